# An example only: installing must not make a machine speak IS-IS.
exampleconfdir = $(docdir)/examples
dist_exampleconf_DATA = etc/aslad.conf

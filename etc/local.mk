# An example only: installing must not make a machine speak IS-IS.
exampleconfdir = $(docdir)/examples
dist_exampleconf_DATA = etc/aslad.conf etc/bgp-ls.env etc/examples/printout.txt

examplelabdir = $(pkgdatadir)/labs
dist_examplelab_DATA = etc/labs/flex-algo.lab etc/labs/forwarding.lab \
	etc/labs/l-flag.lab etc/labs/legacy-router.lab \
	etc/labs/measured-delay.lab etc/labs/migration.lab \
	etc/labs/multi-part.lab etc/labs/per-application.lab etc/labs/repair.lab
dist_pkgdata_DATA = etc/frr-printout.txt etc/alerts.yml
dist_pkgdata_SCRIPTS = etc/demo etc/save-tree

completiondir = $(datadir)/bash-completion/completions

# Bash finds a completion by the program's name.
completion_DATA = etc/completion/aslactl
CLEANFILES += etc/completion/aslactl
etc/completion/aslactl: $(srcdir)/etc/aslactl.bash
	$(AM_V_GEN)$(MKDIR_P) etc/completion && cp $(srcdir)/etc/aslactl.bash $@

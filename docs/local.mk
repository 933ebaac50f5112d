dist_man_MANS += docs/aslactl.8 docs/aslad.8 docs/aslad.conf.5

dist_man_MANS += docs/aslad.8
dist_man_MANS += docs/aslad.conf.5
EXTRA_DIST += docs/configuration.md
EXTRA_DIST += docs/labs.md
dist_man_MANS += docs/aslactl.8
EXTRA_DIST += docs/queries.md docs/demo.svg
EXTRA_DIST += docs/testing.md

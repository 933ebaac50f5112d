libquery_la_SOURCES += \
	cli/export/caveats.c \
	cli/export/caveats.h \
	cli/export/containerlab.c \
	cli/export/containerlab.h \
	cli/export/export.c \
	cli/export/lsps.c \
	cli/export/lsps.h \
	cli/export/metrics.c \
	cli/export/metrics.h \
	cli/export/picture/dot.c \
	cli/export/picture/dot.h \
	cli/export/picture/graphviz.c \
	cli/export/picture/graphviz.h \
	cli/export/picture/heading.c \
	cli/export/picture/heading.h \
	cli/export/picture/layout.c \
	cli/export/picture/layout.h \
	cli/export/picture/lines.c \
	cli/export/picture/lines.h \
	cli/export/picture/picture.c \
	cli/export/picture/picture.h \
	cli/export/picture/scene.c \
	cli/export/picture/scene.h \
	cli/export/picture/style.c \
	cli/export/picture/style.h \
	cli/export/picture/thin.c \
	cli/export/picture/thin.h \
	cli/export/provenance.c \
	cli/export/provenance.h

include cli/export/html/local.mk
include cli/export/twin/local.mk

libquery_la_SOURCES += \
	cli/export/dot.c \
	cli/export/dot.h \
	cli/export/export.c \
	cli/export/lsps.c \
	cli/export/lsps.h \
	cli/export/metrics.c \
	cli/export/metrics.h \
	cli/export/picture.c \
	cli/export/picture.h

# Routes, labels and SIDs.
libquery_la_SOURCES += \
	cli/show/labels.c \
	cli/show/routing.c \
	cli/show/routing.h \
	cli/show/sids.c \
	cli/show/sids.h

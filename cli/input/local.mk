libquery_la_SOURCES += \
	cli/input/capture.c \
	cli/input/capture.h \
	cli/input/framing.c \
	cli/input/framing.h \
	cli/input/source.c \
	cli/input/source.h

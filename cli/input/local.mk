libquery_la_SOURCES += \
	cli/input/capture.c \
	cli/input/capture.h \
	cli/input/coverage.h \
	cli/input/files.c \
	cli/input/files.h \
	cli/input/framing.c \
	cli/input/framing.h \
	cli/input/instance.c \
	cli/input/instance.h \
	cli/input/pcap.c \
	cli/input/pcap.h \
	cli/input/sink.c \
	cli/input/sink.h \
	cli/input/source.c \
	cli/input/source.h \
	cli/input/stream.c \
	cli/input/stream.h

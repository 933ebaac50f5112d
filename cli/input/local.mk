libquery_la_SOURCES += \
	cli/input/capture/frames.c \
	cli/input/capture/frames.h \
	cli/input/capture/framing.c \
	cli/input/capture/framing.h \
	cli/input/capture/layers.h \
	cli/input/capture/link_layers.c \
	cli/input/capture/link_types.c \
	cli/input/capture/mrt.c \
	cli/input/capture/mrt.h \
	cli/input/capture/pcap.c \
	cli/input/capture/pcap.h \
	cli/input/capture/pcapng.c \
	cli/input/capture/pcapng.h \
	cli/input/capture/reassembly.c \
	cli/input/capture/reassembly.h \
	cli/input/capture/sflow.c \
	cli/input/capture/tunnels.c \
	cli/input/capture/wireless.c \
	cli/input/coverage.h \
	cli/input/files.c \
	cli/input/files.h \
	cli/input/instance.c \
	cli/input/instance.h \
	cli/input/export_tlv.c \
	cli/input/export_tlv.h \
	cli/input/moment.c \
	cli/input/moment.h \
	cli/input/sink.c \
	cli/input/sink.h \
	cli/input/source.c \
	cli/input/source.h \
	cli/input/stream.c \
	cli/input/stream.h \
	cli/input/watch_stream.c \
	cli/input/watch_stream.h

include cli/input/printout/local.mk

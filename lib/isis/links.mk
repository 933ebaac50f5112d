# What runs on one link.
libcore_la_SOURCES += \
	lib/bfd/session.c \
	lib/bfd/session.h \
	lib/isis/interface_settings.c \
	lib/isis/interface_settings.h \
	lib/isis/liveness.c \
	lib/isis/liveness.h \
	lib/isis/measure.c \
	lib/isis/measure.h \
	lib/isis/restart_helper.c \
	lib/isis/restart_helper.h \
	lib/isis/startup.c \
	lib/isis/startup.h \
	lib/isis/synchrony.c \
	lib/isis/synchrony.h \
	lib/stamp/announcer.c \
	lib/stamp/announcer.h \
	lib/stamp/packet.c \
	lib/stamp/packet.h \
	lib/stamp/prober.c \
	lib/stamp/prober.h \
	lib/te/send_measured.c \
	lib/te/send_measured.h \
	lib/wire/datagram.h

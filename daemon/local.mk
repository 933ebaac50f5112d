sbin_PROGRAMS += aslad
aslad_LDADD = libconfigfile.la libreport.la libcontrol.la libcore.la $(EV_LIBS) $(NL_LIBS) $(JANSSON_LIBS)
aslad_SOURCES = \
	daemon/answer.c \
	daemon/answer.h \
	daemon/control.c \
	daemon/control.h \
	daemon/counters.c \
	daemon/daemon.c \
	daemon/daemon.h \
	daemon/events.c \
	daemon/hook.c \
	daemon/hook.h \
	daemon/hook_input.c \
	daemon/hook_input.h \
	daemon/interfaces.c \
	daemon/interfaces.h \
	daemon/kernel_link.c \
	daemon/kernel_link.h \
	daemon/leave.c \
	daemon/listener.c \
	daemon/listener.h \
	daemon/log.c \
	daemon/log.h \
	daemon/main.c \
	daemon/packet.c \
	daemon/packet.h \
	daemon/patterns.c \
	daemon/patterns.h \
	daemon/ports.c \
	daemon/ports.h \
	daemon/pulse.c \
	daemon/pulse.h \
	daemon/reload.c \
	daemon/requests.c \
	daemon/service.c \
	daemon/service.h \
	daemon/status.c \
	daemon/status.h \
	daemon/transmit.c \
	daemon/transmit.h \
	daemon/udp.c \
	daemon/udp.h

libconfigfile_la_SOURCES += common/config/measure.c common/config/measure.h

include daemon/routing.mk

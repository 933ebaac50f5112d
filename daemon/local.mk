sbin_PROGRAMS += aslad
aslad_LDADD = libconfigfile.la libreport.la libcontrol.la libcore.la $(EV_LIBS) $(NL_LIBS) $(JANSSON_LIBS)
aslad_SOURCES = \
	daemon/answer.c \
	daemon/answer.h \
	daemon/audit.c \
	daemon/audit.h \
	daemon/control.c \
	daemon/control.h \
	daemon/counters.c \
	daemon/daemon.c \
	daemon/daemon.h \
	daemon/events.c \
	daemon/fib.c \
	daemon/fib.h \
	daemon/hook.c \
	daemon/hook.h \
	daemon/hook_input.c \
	daemon/hook_input.h \
	daemon/interfaces.c \
	daemon/interfaces.h \
	daemon/kernel_link.c \
	daemon/kernel_link.h \
	daemon/kernel_route.c \
	daemon/kernel_route.h \
	daemon/listener.c \
	daemon/listener.h \
	daemon/log.c \
	daemon/log.h \
	daemon/main.c \
	daemon/netlink.c \
	daemon/netlink.h \
	daemon/packet.c \
	daemon/packet.h \
	daemon/ports.c \
	daemon/ports.h \
	daemon/reload.c \
	daemon/requests.c \
	daemon/service.c \
	daemon/service.h \
	daemon/status.c \
	daemon/status.h \
	daemon/transmit.c \
	daemon/transmit.h

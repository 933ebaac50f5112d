noinst_LTLIBRARIES += libcontrol.la
libcontrol_la_LIBADD = $(JANSSON_LIBS)
libcontrol_la_SOURCES = \
	common/control/client.c \
	common/control/client.h \
	common/control/first_hops.c \
	common/control/first_hops.h \
	common/control/protocol.h \
	common/control/request.c \
	common/control/request.h

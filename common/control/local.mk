noinst_LTLIBRARIES += libcontrol.la
libcontrol_la_SOURCES = common/control/client.c common/control/client.h common/control/protocol.h
libcontrol_la_LIBADD = $(JANSSON_LIBS)

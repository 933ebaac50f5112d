noinst_LTLIBRARIES += liblab.la
liblab_la_SOURCES = \
	cli/lab/arguments.c cli/lab/arguments.h cli/lab/capture.c cli/lab/capture.h \
	cli/lab/change.c cli/lab/change.h cli/lab/commands.c cli/lab/compose.c \
	cli/lab/compose.h cli/lab/converge.c cli/lab/converge.h cli/lab/expect.c \
	cli/lab/expect.h cli/lab/frr.c cli/lab/frr.h cli/lab/frr_check.c cli/lab/frr_config.c \
	cli/lab/lab.h cli/lab/labfile.c cli/lab/labfile.h cli/lab/launch.c cli/lab/launch.h \
	cli/lab/network.c cli/lab/network.h cli/lab/plan.c cli/lab/plan.h cli/lab/process.c \
	cli/lab/process.h cli/lab/router.c cli/lab/router.h cli/lab/session.c cli/lab/session.h \
	cli/lab/status.c cli/lab/status.h cli/lab/supervisor.c cli/lab/supervisor.h \
	cli/lab/survey.c cli/lab/survey.h cli/lab/survey_frr.c cli/lab/util.c cli/lab/util.h
liblab_la_CPPFLAGS = $(AM_CPPFLAGS) $(NL_ROUTE_CFLAGS) -DSBINDIR='"$(sbindir)"'
liblab_la_LIBADD = $(NL_ROUTE_LIBS) $(PCAP_LIBS) $(JANSSON_LIBS) $(LIBCONFIG_LIBS)

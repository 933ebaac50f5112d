noinst_LTLIBRARIES += liblab.la
liblab_la_SOURCES = \
	cli/lab/arguments.c \
	cli/lab/arguments.h \
	cli/lab/capture.c \
	cli/lab/capture.h \
	cli/lab/change.c \
	cli/lab/change.h \
	cli/lab/commands.c \
	cli/lab/held_routes.c \
	cli/lab/held_routes.h \
	cli/lab/lab.h \
	cli/lab/launch.c \
	cli/lab/launch.h \
	cli/lab/migrate.c \
	cli/lab/migrate.h \
	cli/lab/programs.c \
	cli/lab/programs.h \
	cli/lab/shared_risk.c \
	cli/lab/shared_risk.h \
	cli/lab/snapshot.c \
	cli/lab/snapshot.h \
	cli/lab/status.c \
	cli/lab/status.h \
	cli/lab/suggest.c \
	cli/lab/words.c \
	cli/lab/words.h \
	cli/lab/converge/converge.c \
	cli/lab/converge/converge.h \
	cli/lab/converge/expect.c \
	cli/lab/converge/expect.h \
	cli/lab/converge/survey.c \
	cli/lab/converge/survey.h \
	cli/lab/converge/survey_aslad.c \
	cli/lab/converge/survey_frr.c \
	cli/lab/frr/daemons.c \
	cli/lab/frr/daemons.h \
	cli/lab/running/forwarding.c \
	cli/lab/running/forwarding.h \
	cli/lab/running/netlink.c \
	cli/lab/running/netlink.h \
	cli/lab/running/network.c \
	cli/lab/running/network.h \
	cli/lab/running/outside.c \
	cli/lab/running/outside.h \
	cli/lab/running/process.c \
	cli/lab/running/process.h \
	cli/lab/running/relay.c \
	cli/lab/running/relay.h \
	cli/lab/running/router.c \
	cli/lab/running/router.h \
	cli/lab/running/session.c \
	cli/lab/running/session.h \
	cli/lab/running/supervisor.c \
	cli/lab/running/supervisor.h
liblab_la_CPPFLAGS = $(AM_CPPFLAGS) $(NL_ROUTE_CFLAGS) -DSBINDIR='"$(sbindir)"'
liblab_la_LIBADD = $(NL_ROUTE_LIBS) $(PCAP_LIBS) $(JANSSON_LIBS) $(LIBCONFIG_LIBS)

# The exports read lab files too.
libquery_la_SOURCES += \
	cli/lab/base/files.c \
	cli/lab/base/files.h \
	cli/lab/base/name.c \
	cli/lab/base/name.h \
	cli/lab/base/plan.c \
	cli/lab/base/plan.h \
	cli/lab/file/addresses.c \
	cli/lab/file/addresses.h \
	cli/lab/file/compose.c \
	cli/lab/file/compose.h \
	cli/lab/file/contents.h \
	cli/lab/file/data_planes.c \
	cli/lab/file/data_planes.h \
	cli/lab/file/frr_check.c \
	cli/lab/file/frr_check.h \
	cli/lab/file/lab_keys.c \
	cli/lab/file/lab_keys.h \
	cli/lab/file/labfile.c \
	cli/lab/file/labfile.h \
	cli/lab/file/links.c \
	cli/lab/file/links.h \
	cli/lab/file/reading.c \
	cli/lab/file/reading.h \
	cli/lab/file/timers.c \
	cli/lab/file/timers.h \
	cli/lab/frr/segments.c \
	cli/lab/frr/segments.h \
	cli/lab/frr/translate.c \
	cli/lab/frr/translate.h

bin_PROGRAMS += aslactl
aslactl_SOURCES = cli/commands.c cli/commands.h cli/help.c cli/help.h cli/main.c cli/no_labs.c
aslactl_LDADD = $(filter liblab.la,$(noinst_LTLIBRARIES)) $(QUERY_LIBS)
aslactl_DEPENDENCIES = $(aslactl_LDADD)

# The queries are a library so that the fuzzers can link them.
QUERY_LIBS = libquery.la libreport.la libcontrol.la libconfigfile.la libcore.la
noinst_LTLIBRARIES += libquery.la
libquery_la_LIBADD = $(PCAP_LIBS) $(JANSSON_LIBS) -lm
libquery_la_SOURCES = \
	cli/capture/file.c \
	cli/capture/file.h \
	cli/capture/framing.c \
	cli/capture/framing.h \
	cli/failure.c \
	cli/failure.h \
	cli/options.c \
	cli/options.h \
	cli/source.c \
	cli/source.h \
	cli/query/queries.h \
	cli/query/query.c \
	cli/query/query.h \
	cli/query/status.c

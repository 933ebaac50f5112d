bin_PROGRAMS += aslactl
aslactl_SOURCES = cli/commands.c cli/commands.h cli/help.c cli/help.h cli/main.c
aslactl_LDADD = liblab.la $(QUERY_LIBS)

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
	cli/query/changes.c \
	cli/query/changes.h \
	cli/query/constraints.c \
	cli/query/constraints.h \
	cli/query/database.c \
	cli/query/dot.c \
	cli/query/dot.h \
	cli/query/explain.c \
	cli/query/export.c \
	cli/query/findings.c \
	cli/query/findings.h \
	cli/query/flex.c \
	cli/query/link.c \
	cli/query/link.h \
	cli/query/migration.c \
	cli/query/path.c \
	cli/query/queries.h \
	cli/query/query.c \
	cli/query/query.h \
	cli/query/routes.c \
	cli/query/search.c \
	cli/query/search.h \
	cli/query/status.c \
	cli/query/ted.c \
	cli/query/watch.c \
	cli/decode/capability.c \
	cli/decode/decode.h \
	cli/decode/item.c \
	cli/decode/item.h \
	cli/decode/links.c \
	cli/decode/outline.c \
	cli/decode/tlvs.c

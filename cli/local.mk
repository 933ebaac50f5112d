bin_PROGRAMS += aslactl
aslactl_SOURCES = cli/commands.c cli/commands.h cli/complete.c cli/complete.h cli/habits.c \
	cli/habits.h cli/help.c cli/help.h cli/main.c
aslactl_LDADD = liblab.la $(QUERY_LIBS)

# The queries are a library so that the fuzzers can link them.
QUERY_LIBS = libquery.la libreport.la libcontrol.la libconfigfile.la libcore.la
noinst_LTLIBRARIES += libquery.la
libquery_la_LIBADD = $(PCAP_LIBS) $(ZLIB_LIBS) $(JANSSON_LIBS) -lm
libquery_la_SOURCES =

include cli/base/local.mk
include cli/input/local.mk
include cli/links/local.mk
include cli/core/local.mk
include cli/suppose/local.mk
include cli/show/local.mk
include cli/compare/local.mk
include cli/judge/local.mk
include cli/audit/local.mk
include cli/history/local.mk
include cli/export/local.mk
include cli/bgp_ls/local.mk

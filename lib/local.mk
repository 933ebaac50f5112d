# The programs and tests link the whole core; libasla exports only the public header's part.
noinst_LTLIBRARIES += libcore.la
libcore_la_LIBADD = $(NETTLE_LIBS) -lm
libcore_la_SOURCES =

include lib/base/local.mk
include lib/wire/local.mk
include lib/db/local.mk
include lib/te/local.mk
include lib/path/local.mk
include lib/isis/local.mk
include lib/isis/links.mk

include lib/api/local.mk

api_sources = lib/api/db.c lib/api/link.c lib/api/search.c lib/api/types.h

lib_LTLIBRARIES += libasla.la
include_HEADERS = lib/api/asla.h
pkgconfig_DATA = lib/api/libasla.pc
libasla_la_SOURCES = $(api_sources)
libasla_la_LIBADD = libcore.la
# current:revision:age. Functions are only ever added, so current and age grow together.
libasla_la_LDFLAGS = $(AM_LDFLAGS) -version-info 0:0:0 -export-symbols-regex '^asla_' \
	-Wl,--gc-sections

libexamplesdir = $(docdir)/examples
dist_libexamples_DATA = etc/examples/tree.c

noinst_LTLIBRARIES += libconfigfile.la
libconfigfile_la_LIBADD = $(LIBCONFIG_LIBS) $(JANSSON_LIBS) -lm
libconfigfile_la_SOURCES = \
	common/config/applications.c \
	common/config/authentication.c \
	common/config/branch.c \
	common/config/branch.h \
	common/config/config.c \
	common/config/config.h \
	common/config/file.c \
	common/config/file.h \
	common/config/foreign.c \
	common/config/foreign.h \
	common/config/further_links.c \
	common/config/groups.c \
	common/config/interface.c \
	common/config/keys.c \
	common/config/keys.h \
	common/config/lexer.c \
	common/config/lexer.h \
	common/config/link_te.c \
	common/config/origin.h \
	common/config/paths.c \
	common/config/prefixes.c \
	common/config/prescan.c \
	common/config/prescan.h \
	common/config/print.c \
	common/config/print.h \
	common/config/route_protocols.c \
	common/config/router.c \
	common/config/sections.h \
	common/config/segment_routing.c \
	common/config/source.c \
	common/config/source.h \
	common/config/synonyms.c \
	common/config/synonyms.h \
	common/config/tree.c \
	common/config/tree.h \
	common/config/understood.c \
	common/config/understood_interface.c \
	common/config/units.c \
	common/config/units.h \
	common/config/value.c \
	common/config/value.h

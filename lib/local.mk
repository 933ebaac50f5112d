# The programs and tests link the whole core; libasla exports only the public header's part.
noinst_LTLIBRARIES += libcore.la
libcore_la_LIBADD = $(NETTLE_LIBS) -lm
libcore_la_SOURCES = \
	lib/base/text.c \
	lib/base/text.h \
	lib/base/time.h \
	lib/base/vec.c \
	lib/base/vec.h \
	lib/isis/settings.c \
	lib/isis/settings.h \
	lib/te/constraints.h \
	lib/te/link_settings.h \
	lib/te/stage.c \
	lib/te/stage.h \
	lib/wire/app.c \
	lib/wire/app.h \
	lib/wire/attribute.c \
	lib/wire/attribute.h \
	lib/wire/auth.h \
	lib/wire/codes.h \
	lib/wire/ids.c \
	lib/wire/ids.h \
	lib/wire/octets.c \
	lib/wire/octets.h

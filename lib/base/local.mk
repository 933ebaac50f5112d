libcore_la_SOURCES += \
	lib/base/bitset.c \
	lib/base/bitset.h \
	lib/base/hash.h \
	lib/base/index.c \
	lib/base/index.h \
	lib/base/text.c \
	lib/base/text.h \
	lib/base/time.h \
	lib/base/vec.c \
	lib/base/vec.h

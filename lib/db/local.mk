libcore_la_SOURCES += \
	lib/db/database.c \
	lib/db/database.h \
	lib/db/lsdb.c \
	lib/db/lsdb.h \
	lib/db/lsp.c \
	lib/db/lsp.h \
	lib/db/missing.c \
	lib/db/missing.h \
	lib/db/node.c \
	lib/db/node.h

libcore_la_SOURCES += \
	lib/path/flex.c \
	lib/path/flex.h \
	lib/path/graph.c \
	lib/path/graph.h \
	lib/path/lfa.c \
	lib/path/lfa.h \
	lib/path/reachable.c \
	lib/path/reachable.h \
	lib/path/routes.c \
	lib/path/routes.h \
	lib/path/spf.c \
	lib/path/spf.h \
	lib/path/te_graph.c \
	lib/path/te_graph.h \
	lib/path/topology.c \
	lib/path/topology.h

libquery_la_SOURCES += \
	cli/core/constraints.c \
	cli/core/constraints.h \
	cli/core/gaps.c \
	cli/core/gaps.h \
	cli/core/lookup.c \
	cli/core/operate.c \
	cli/core/options.c \
	cli/core/options.h \
	cli/core/queries.h \
	cli/core/query.c \
	cli/core/query.h \
	cli/core/search.c \
	cli/core/search.h \
	cli/core/topology.c \
	cli/core/topology.h

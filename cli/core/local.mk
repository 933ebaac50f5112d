libquery_la_SOURCES += \
	cli/core/constraints.c \
	cli/core/constraints.h \
	cli/core/destination.c \
	cli/core/destination.h \
	cli/core/gaps.c \
	cli/core/gaps.h \
	cli/core/lookup.c \
	cli/core/operate.c \
	cli/core/options.c \
	cli/core/options.h \
	cli/core/queries.h \
	cli/core/query.c \
	cli/core/query.h \
	cli/core/readings.c \
	cli/core/readings.h \
	cli/core/router_graphs.c \
	cli/core/router_graphs.h \
	cli/core/router_settings.c \
	cli/core/router_settings.h \
	cli/core/search.c \
	cli/core/search.h \
	cli/core/topology.c \
	cli/core/topology.h \
	cli/core/views.c \
	cli/core/views.h

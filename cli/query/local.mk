libquery_la_SOURCES += \
	cli/query/changes.c \
	cli/query/changes.h \
	cli/query/constraints.c \
	cli/query/constraints.h \
	cli/query/database.c \
	cli/query/explain.c \
	cli/query/findings.c \
	cli/query/findings.h \
	cli/query/flex.c \
	cli/query/forms.c \
	cli/query/forms.h \
	cli/query/link.c \
	cli/query/link.h \
	cli/query/migration.c \
	cli/query/nodes.c \
	cli/query/path.c \
	cli/query/queries.h \
	cli/query/query.c \
	cli/query/query.h \
	cli/query/routes.c \
	cli/query/search.c \
	cli/query/search.h \
	cli/query/status.c \
	cli/query/ted.c \
	cli/query/watch.c

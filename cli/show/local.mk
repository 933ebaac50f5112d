libquery_la_SOURCES += \
	cli/show/database.c \
	cli/show/definition_row.c \
	cli/show/definition_row.h \
	cli/show/equal_cost.c \
	cli/show/equal_cost.h \
	cli/show/explain.c \
	cli/show/explain.h \
	cli/show/finding_row.c \
	cli/show/finding_row.h \
	cli/show/flex_algo.c \
	cli/show/forms.c \
	cli/show/forms.h \
	cli/show/link_row.c \
	cli/show/link_row.h \
	cli/show/nodes.c \
	cli/show/path.c \
	cli/show/routes.c \
	cli/show/segment_rows.c \
	cli/show/segment_rows.h \
	cli/show/status.c \
	cli/show/ted.c

include cli/show/decode/local.mk
include cli/show/routes.mk

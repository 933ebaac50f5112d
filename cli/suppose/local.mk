libquery_la_SOURCES += \
	cli/suppose/borders.c \
	cli/suppose/borders.h \
	cli/suppose/failures.c \
	cli/suppose/failures.h \
	cli/suppose/lsp_edit.c \
	cli/suppose/lsp_edit.h \
	cli/suppose/node_edit.c \
	cli/suppose/node_edit.h \
	cli/suppose/readvertise.c \
	cli/suppose/readvertise.h \
	cli/suppose/supposition.c \
	cli/suppose/supposition.h \
	cli/suppose/value_syntax.c \
	cli/suppose/values.c \
	cli/suppose/values.h

libquery_la_SOURCES += \
	cli/suppose/borders.c \
	cli/suppose/borders.h \
	cli/suppose/failures.c \
	cli/suppose/failures.h \
	cli/suppose/lsp_edit.c \
	cli/suppose/lsp_edit.h \
	cli/suppose/supposition.c \
	cli/suppose/supposition.h \
	cli/suppose/withdraw.c \
	cli/suppose/withdraw.h

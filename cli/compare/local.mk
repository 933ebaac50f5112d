libquery_la_SOURCES += \
	cli/compare/changes.c \
	cli/compare/changes.h \
	cli/compare/comparable.c \
	cli/compare/comparable.h \
	cli/compare/comparison.c \
	cli/compare/comparison.h \
	cli/compare/diff.c \
	cli/compare/diff_table.c \
	cli/compare/diff_table.h \
	cli/compare/facts.c \
	cli/compare/facts.h \
	cli/compare/move_table.c \
	cli/compare/move_table.h \
	cli/compare/moves.c \
	cli/compare/pairs.c \
	cli/compare/pairs.h \
	cli/compare/watch.c

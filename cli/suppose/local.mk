libquery_la_SOURCES += \
	cli/suppose/borders.c \
	cli/suppose/borders.h \
	cli/suppose/failures.c \
	cli/suppose/failures.h \
	cli/suppose/lost_paths.c \
	cli/suppose/lost_paths.h \
	cli/suppose/lsp_edit.c \
	cli/suppose/lsp_edit.h \
	cli/suppose/node_edit.c \
	cli/suppose/node_edit.h \
	cli/suppose/readvertise.c \
	cli/suppose/readvertise.h \
	cli/suppose/step.c \
	cli/suppose/step.h \
	cli/suppose/supposition.c \
	cli/suppose/supposition.h \
	cli/suppose/value_syntax.c \
	cli/suppose/values.c \
	cli/suppose/values.h

check_PROGRAMS += tests/sim/test_suppose
TESTS += tests/sim/test_suppose
tests_sim_test_suppose_LDADD = libtestnetwork.la $(QUERY_LIBS) $(CMOCKA_LIBS)

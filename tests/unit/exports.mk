# The tests of cli/bgp_ls and cli/export.
check_PROGRAMS += tests/unit/test_bgp_ls
TESTS += tests/unit/test_bgp_ls
tests_unit_test_bgp_ls_SOURCES = tests/unit/test_bgp_ls.c
tests_unit_test_bgp_ls_LDADD = $(QUERY_LIBS) $(builder_libs)

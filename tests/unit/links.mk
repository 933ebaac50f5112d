# The tests of what runs on one link.
link_tests = tests/unit/test_bfd tests/unit/test_measure tests/unit/test_restart
check_PROGRAMS += $(link_tests)
TESTS += $(link_tests)
tests_unit_test_bfd_LDADD = $(network_libs)
tests_unit_test_measure_LDADD = $(network_libs) -lm
tests_unit_test_restart_LDADD = $(network_libs)

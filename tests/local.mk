include tests/unit/library.mk
include tests/fuzz/local.mk
include tests/sim/local.mk
include tests/unit/links.mk
include tests/unit/exports.mk

check_PROGRAMS += tests/unit/test_config_keys tests/unit/test_config_syntax
TESTS += tests/unit/test_config_keys tests/unit/test_config_syntax
config_test_support = tests/support/config_file.c tests/support/config_file.h
tests_unit_test_config_keys_SOURCES = tests/unit/test_config_keys.c $(config_test_support)
tests_unit_test_config_keys_LDADD = libconfigfile.la libcore.la $(CMOCKA_LIBS)
tests_unit_test_config_syntax_SOURCES = tests/unit/test_config_syntax.c $(config_test_support)
tests_unit_test_config_syntax_CPPFLAGS = $(AM_CPPFLAGS) -DSOURCE_FOLDER='"$(abs_top_srcdir)"'
tests_unit_test_config_syntax_LDADD = libconfigfile.la libcore.la $(CMOCKA_LIBS)

include tests/unit/library.mk
include tests/fuzz/local.mk
include tests/sim/local.mk

check_PROGRAMS += tests/unit/test_config_keys tests/unit/test_config_syntax
TESTS += tests/unit/test_config_keys tests/unit/test_config_syntax
config_test_support = tests/support/config_file.c tests/support/config_file.h
tests_unit_test_config_keys_SOURCES = tests/unit/test_config_keys.c $(config_test_support)
tests_unit_test_config_keys_LDADD = libconfigfile.la libcore.la $(CMOCKA_LIBS)
tests_unit_test_config_syntax_SOURCES = tests/unit/test_config_syntax.c $(config_test_support)
tests_unit_test_config_syntax_CPPFLAGS = $(AM_CPPFLAGS) -DSOURCE_FOLDER='"$(abs_top_srcdir)"'
tests_unit_test_config_syntax_LDADD = libconfigfile.la libcore.la $(CMOCKA_LIBS)

EXTRA_DIST += tests/interop/conftest.py tests/interop/lab.py tests/interop/test_lab_commands.py \
	tests/interop/test_lab_examples.py tests/interop/test_lab_file.py \
	tests/interop/test_lab_frr.py tests/interop/test_lab_life.py

EXTRA_DIST += tests/cli/ctl.py tests/cli/mirror.py tests/cli/wire.py \
	tests/cli/test_capture_files.py tests/cli/test_database.py tests/cli/test_findings.py \
	tests/cli/test_paths.py tests/cli/test_pictures.py tests/cli/test_reference.py \
	tests/cli/test_scripted_daemon.py tests/cli/test_usage.py tests/interop/test_watch.py \
	tests/fuzz/fuzz_capture.c tests/fuzz/fuzz_query.c

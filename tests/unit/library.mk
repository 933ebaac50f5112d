# The tests of lib/, but for lib/isis.
check_LTLIBRARIES += tests/libbuilder.la
tests_libbuilder_la_SOURCES = \
	tests/support/graph_model.c \
	tests/support/graph_model.h \
	tests/support/lsp_builder.c \
	tests/support/lsp_builder.h \
	tests/support/readings.c \
	tests/support/readings.h \
	tests/support/sending.c \
	tests/support/sending.h
builder_libs = tests/libbuilder.la libcore.la $(CMOCKA_LIBS)

library_tests = \
	tests/unit/test_alternates \
	tests/unit/test_api \
	tests/unit/test_auth \
	tests/unit/test_base \
	tests/unit/test_check \
	tests/unit/test_flex \
	tests/unit/test_lsdb \
	tests/unit/test_migration \
	tests/unit/test_migration_property \
	tests/unit/test_multi_part \
	tests/unit/test_paths \
	tests/unit/test_pdu \
	tests/unit/test_receive_rules \
	tests/unit/test_routes \
	tests/unit/test_send_property \
	tests/unit/test_send_rules \
	tests/unit/test_tlvs
check_PROGRAMS += $(library_tests)
TESTS += $(library_tests)

tests_unit_test_alternates_SOURCES = tests/unit/test_alternates.c
tests_unit_test_alternates_LDADD = $(builder_libs)
tests_unit_test_auth_SOURCES = tests/unit/test_auth.c
tests_unit_test_auth_LDADD = $(builder_libs) $(PCAP_LIBS)
tests_unit_test_base_SOURCES = tests/unit/test_base.c
tests_unit_test_base_LDADD = $(builder_libs)
tests_unit_test_check_SOURCES = tests/unit/test_check.c
tests_unit_test_check_LDADD = $(builder_libs)
tests_unit_test_flex_SOURCES = tests/unit/test_flex.c
tests_unit_test_flex_LDADD = $(builder_libs)
tests_unit_test_lsdb_SOURCES = tests/unit/test_lsdb.c
tests_unit_test_lsdb_LDADD = $(builder_libs)
tests_unit_test_migration_LDADD = $(builder_libs)
tests_unit_test_migration_property_LDADD = $(network_libs)
tests_unit_test_multi_part_SOURCES = tests/unit/test_multi_part.c
tests_unit_test_multi_part_LDADD = $(builder_libs)
tests_unit_test_paths_SOURCES = tests/unit/test_paths.c
tests_unit_test_paths_LDADD = $(builder_libs)
tests_unit_test_pdu_SOURCES = tests/unit/test_pdu.c
tests_unit_test_pdu_LDADD = $(builder_libs)
tests_unit_test_receive_rules_SOURCES = tests/unit/test_receive_rules.c
tests_unit_test_receive_rules_LDADD = $(builder_libs)
tests_unit_test_routes_SOURCES = tests/unit/test_routes.c
tests_unit_test_routes_LDADD = $(builder_libs)
tests_unit_test_send_property_SOURCES = tests/unit/test_send_property.c
tests_unit_test_send_property_LDADD = $(builder_libs)
tests_unit_test_send_rules_SOURCES = tests/unit/test_send_rules.c
tests_unit_test_send_rules_LDADD = $(builder_libs)
tests_unit_test_tlvs_SOURCES = tests/unit/test_tlvs.c
tests_unit_test_tlvs_LDADD = $(builder_libs)
tests_unit_test_auth_CPPFLAGS = $(AM_CPPFLAGS) -DSOURCE_FOLDER='"$(abs_top_srcdir)"'
tests_unit_test_api_SOURCES = tests/unit/test_api.c $(api_sources)
tests_unit_test_api_CPPFLAGS = $(AM_CPPFLAGS)
tests_unit_test_api_LDADD = $(builder_libs)

# Tests of whole routers, on the network in memory.
check_LTLIBRARIES += libtestnetwork.la
libtestnetwork_la_SOURCES = \
	tests/support/model_kernel.c \
	tests/support/model_kernel.h \
	tests/support/network.c \
	tests/support/network.h \
	tests/support/network_build.c \
	tests/support/network_host.c \
	tests/support/network_inspect.c \
	tests/support/network_inspect.h \
	tests/support/network_peer.c \
	tests/support/network_peer.h \
	tests/support/route_tables.c \
	tests/support/route_tables.h
network_libs = libtestnetwork.la libconfigfile.la libcore.la $(CMOCKA_LIBS)

router_tests = \
	tests/unit/test_addresses \
	tests/unit/test_adjacency \
	tests/unit/test_authentication \
	tests/unit/test_backoff \
	tests/unit/test_border \
	tests/unit/test_flooding \
	tests/unit/test_lan \
	tests/unit/test_levels \
	tests/unit/test_links \
	tests/unit/test_listener \
	tests/unit/test_own \
	tests/unit/test_problems \
	tests/unit/test_reload \
	tests/unit/test_rib \
	tests/unit/test_route_choice \
	tests/unit/test_segments \
	tests/unit/test_update
check_PROGRAMS += $(router_tests)
TESTS += $(router_tests)
tests_unit_test_addresses_LDADD = $(network_libs)
tests_unit_test_adjacency_LDADD = $(network_libs)
tests_unit_test_authentication_LDADD = $(network_libs)
tests_unit_test_backoff_LDADD = $(network_libs)
tests_unit_test_border_LDADD = $(network_libs)
tests_unit_test_flooding_LDADD = $(network_libs)
tests_unit_test_lan_LDADD = $(network_libs)
tests_unit_test_levels_LDADD = $(network_libs)
tests_unit_test_links_LDADD = $(network_libs)
tests_unit_test_listener_LDADD = $(network_libs)
tests_unit_test_own_LDADD = $(network_libs)
tests_unit_test_problems_LDADD = $(network_libs)
tests_unit_test_reload_LDADD = $(network_libs)
tests_unit_test_rib_LDADD = $(network_libs)
tests_unit_test_route_choice_LDADD = $(network_libs)
tests_unit_test_segments_LDADD = $(network_libs)
tests_unit_test_update_LDADD = $(network_libs)

seeded_tests = tests/sim/test_forwarding tests/sim/test_sim tests/sim/test_harmless tests/sim/test_repair
check_PROGRAMS += $(seeded_tests)
TESTS += $(seeded_tests)
wrap_allocator = -Wl,--wrap=malloc,--wrap=calloc,--wrap=realloc,--wrap=free
tests_sim_test_sim_SOURCES = \
	tests/sim/allocator.c \
	tests/sim/check_databases.c \
	tests/sim/check_routes.c \
	tests/sim/model.c \
	tests/sim/model.h \
	tests/sim/quirks.c \
	tests/sim/test_sim.c
tests_sim_test_sim_LDADD = $(network_libs)
tests_sim_test_sim_LDFLAGS = $(AM_LDFLAGS) $(wrap_allocator) \
	-Wl,--wrap=originate_router,--wrap=originate_pseudonode
tests_sim_test_forwarding_LDADD = $(network_libs)
tests_sim_test_harmless_LDADD = $(network_libs)
tests_sim_test_repair_SOURCES = tests/sim/allocator.c tests/sim/test_repair.c
tests_sim_test_repair_LDADD = $(network_libs)
tests_sim_test_repair_LDFLAGS = $(AM_LDFLAGS) $(wrap_allocator)

FRR_SEEDS = 100
.PHONY: check-frr-long
check-frr-long: all
	ASLAD_FRR_SEEDS=$(FRR_SEEDS) $(PYTEST) $(PYTEST_FLAGS) \
		$(srcdir)/tests/interop/test_routes_against_frr.py

SIM_SEEDS = 100000
.PHONY: sim-long
sim-long: tests/sim/test_sim$(EXEEXT)
	seq 1 1000 $(SIM_SEEDS) | xargs -P "$$(nproc)" -I FIRST \
		sh -c 'out=$$(tests/sim/test_sim FIRST 1000 2>&1) || { echo "$$out"; exit 1; }; \
		echo "1000 seeds from FIRST passed"'

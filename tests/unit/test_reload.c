/* New settings on a running router, and the migration that is made of them. */
#include "tests/support/network_peer.h"

#define TE                                                                                         \
    "te = { applications = [\"rsvp-te\", \"sr-policy\", \"lfa\", \"flex-algo\"]; te-metric = 7; "  \
    "delay = 1500; admin-groups = [1, 40]; srlgs = [3, 4]; max-bandwidth = \"10G\"; };"

static struct host *host;
static struct host *other;

/* r1 and r2 share a link and a LAN; r3 is on the LAN. */
static void prepare(const char *settings, const char *port_settings)
{
    network_reset(NULL);
    host = host_add(settings);
    other = host_add(settings);
    host_add(settings);
    link_add(host, other, port_settings);
    struct segment *lan = segment_add(true);
    EACH_HOST (each)
        port_add(each, lan, port_settings);
    network_converge();
}

static void assert_no_flap(void)
{
    EACH_HOST (each)
        assert_int_equal(times_logged(each, "is down"), 0);
}

static void the_same_file_changes_nothing(void **state)
{
    (void)state;
    prepare("level = \"1-2\";", TE);
    uint64_t originated = events(host, EVENT_LSPS_ORIGINATED);
    host_reload(host);
    network_converge();
    assert_int_equal(events(host, EVENT_LSPS_ORIGINATED), originated);
    assert_no_flap();
}

static void te_goes_off_and_on_and_the_same_lsp_returns(void **state)
{
    (void)state;
    prepare("migration = \"advertise-both\";", TE);
    struct lsp *before = lsp_hold(lsdb_find(router_lsdb(other->router, LEVEL_2), LSP(1, 0, 0)));
    for (int on = 0; on < 2; on++) {
        port_set(&host->ports[1], "%s", on ? TE : "");
        network_converge();
        assert_int_equal(lsp_contents_differ(before, need_lsp(other, LEVEL_2, LSP(1, 0, 0))), !on);
    }
    lsp_release(before);
    assert_no_flap();
}

static void timers_change_without_a_flap(void **state)
{
    (void)state;
    prepare("", "");
    static const char *const timers[] = {"hello-interval = 100; csnp-interval = 600;",
                                         "hello-interval = \"50ms\"; csnp-interval = 1;"};
    struct port *dis = &network.hosts[2].ports[1];
    for (size_t i = 0; i < COUNT_OF(timers); i++) {
        port_set(&host->ports[1], "%s", timers[i]);
        port_set(dis, "%s", timers[i]);
        capture_clear(dis->segment);
        network_run(60 * SECOND);
    }
    assert_in_range(count_sent(dis->segment, PDU_CSNP), 59, 81);
    assert_no_flap();
}

static void a_new_system_id_takes_the_old_one_away(void **state)
{
    (void)state;
    prepare("", "");
    network.hosts[2].system = 0x33;
    host_reload(&network.hosts[2]);
    network_converge();
    assert_databases_equal(LEVEL_2);
    assert_null(live_lsp_at(host, LEVEL_2, LSP(3, 0, 0)));
    assert_null(live_lsp_at(host, LEVEL_2, LSP(3, 1, 0)));
    assert_non_null(live_lsp_at(host, LEVEL_2, LSP(0x33, 1, 0)));
    assert_route(host, "10.255.0.3/32", "10.0.2.3");
}

static void taking_a_dead_routers_id_purges_what_it_left(void **state)
{
    (void)state;
    prepare("", "");
    struct peer peer = peer_add(other, false, "");
    peer_meet(&peer);
    peer_lsp(&peer, LSP(0x33, 0, 5), 9, 1200, TEST_NET);
    peer_lsp(&peer, LSP(0x33, 7, 0), 9, 1200, "");
    peer_hello(&peer, ADJACENCY_DOWN);
    network_converge();
    host->system = 0x33;
    host_reload(host);
    network_converge();
    assert_route(other, "192.0.2.0/24", "");
    assert_null(live_lsp_at(other, LEVEL_2, LSP(0x33, 7, 0)));
}

static void every_change_of_level_works(void **state)
{
    (void)state;
    for (enum levels from = LEVEL_1; from <= LEVEL_1_2; from++) {
        for (enum levels to = LEVEL_1; to <= LEVEL_1_2; to++) {
            prepare("level = \"1-2\";", "");
            host_set(host, "level = \"%s\";", levels_text(from));
            network_converge();
            host_set(host, "level = \"%s\";", levels_text(to));
            network_converge();
            for (enum levels level = LEVEL_1; level <= LEVEL_2; level++) {
                assert_int_equal(live_lsp_at(other, level, LSP(1, 0, 0)) != NULL, !!(to & level));
                assert_int_equal(router_lsdb(host->router, level)->live, to & level ? 4 : 0);
            }
            assert_route(host, "10.255.0.2/32", "10.0.1.2 10.0.2.2");
        }
    }
}

static void one_interface_changes_and_the_others_stay_up(void **state)
{
    (void)state;
    for (int change = 0; change < 3; change++) {
        prepare("", "");
        for (int undo = 0; undo < 2; undo++) {
            host->ports[1].broadcast = other->ports[1].broadcast = change == 0 && !undo;
            host->ports[1].unlisted = change == 1 && !undo;
            port_set(&host->ports[1], "%s", change == 2 && !undo ? "passive = true;" : "");
            host_reload(other);
            network_converge();
            assert_route(host, "10.255.0.2/32", change && !undo ? "10.0.2.2" : "10.0.1.2 10.0.2.2");
            assert_int_equal(router_lsdb(host->router, LEVEL_2)->live, change || undo ? 4 : 5);
        }
        assert_int_equal(times_logged(&network.hosts[2], "is down"), 0);
    }
}

static void a_new_lsp_size_packs_anew(void **state)
{
    static const unsigned sizes[] = {1492, 512, 1000, 513, 1492};
    (void)state;
    prepare("", TE);
    for (unsigned i = 0; i < 150; i++) {
        char address[32];
        snprintf(address, sizeof address, "172.16.0.%u/32", i);
        port_add_address(host->ports, address);
    }
    for (size_t i = 0; i < COUNT_OF(sizes); i++) {
        host_set(host, "lsp-size = %u;", sizes[i]);
        network_converge();
        assert_int_equal(other->fib.count, 154);
        for (const struct lsp *lsp = need_lsp(other, LEVEL_2, LSP(1, 0, 0)); lsp; lsp = lsp->next)
            assert_in_range(lsp->length, LSP_HEADER_LENGTH, sizes[i]);
    }
    assert_no_flap();
}

static size_t links_seen;

static void assert_every_value_is_seen(struct host *reader)
{
    for (system_id origin = 1; origin <= 3; origin++) {
        struct node_view view = view_at(reader, LEVEL_2, node_of(origin, 0));
        assert_int_equal(view.links.count, origin == 3 ? 1 : 2);
        for (size_t i = 0; i < view.links.count * APP_USER_0; i++) {
            struct link_values values =
                values_at(reader, &view, &view.links.at[i / APP_USER_0], i % APP_USER_0);
            struct admin_groups groups;
            assert_int_equal(number_in(&values, ATTR_TE_METRIC), 7);
            assert_int_equal(number_in(&values, ATTR_DELAY), 1500);
            assert_int_equal(number_in(&values, ATTR_MAX_BANDWIDTH), 10000000000);
            assert_true(link_values_groups(&values, &groups));
            assert_true(groups.word[0] == 1 << 1 && groups.word[1] == 1 << 8);
            assert_true(values.srlgs.count == 2 && values.srlgs.at[1] == 4);
            link_values_free(&values);
            links_seen++;
        }
        view_free(&view);
    }
}

/* The values are read on every router after every frame and timer, there and back again. */
static void the_migration_loses_no_value_at_any_moment(void **state)
{
    static const char *const stages[] = {"advertise-both", "use-asla",  "asla-only",
                                         "legacy-flag",    "asla-only", "use-asla",
                                         "advertise-both", "legacy"};
    (void)state;
    prepare("", TE);
    network.after_step = assert_every_value_is_seen;
    for (size_t i = 0; i < COUNT_OF(stages); i++) {
        EACH_HOST (each) {
            host_set(each, "migration = \"%s\";", stages[i]);
            network_converge();
        }
    }
    assert_true(links_seen > 10000);
    assert_no_flap();
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        NETWORK_TEST(the_same_file_changes_nothing),
        NETWORK_TEST(te_goes_off_and_on_and_the_same_lsp_returns),
        NETWORK_TEST(timers_change_without_a_flap),
        NETWORK_TEST(a_new_system_id_takes_the_old_one_away),
        NETWORK_TEST(taking_a_dead_routers_id_purges_what_it_left),
        NETWORK_TEST(every_change_of_level_works),
        NETWORK_TEST(one_interface_changes_and_the_others_stay_up),
        NETWORK_TEST(a_new_lsp_size_packs_anew),
        NETWORK_TEST(the_migration_loses_no_value_at_any_moment),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

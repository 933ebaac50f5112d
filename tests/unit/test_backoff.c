/* When SPF runs: the state machine of RFC 8405 5. */
#include "tests/support/network_peer.h"

static struct host *host;
static struct peer peer;
static uint32_t sequence;

static void prepare(const char *settings)
{
    host = host_add(settings);
    peer = peer_add(host, false, "");
    peer_meet(&peer);
    network_run(30 * SECOND);
}

static void change_the_topology(void)
{
    sequence++;
    peer_lsp(&peer, LSP(101, 0, 0), sequence, 1200, sequence % 2 ? PEER_OF_1 : PEER_OF_1 TEST_NET);
}

/* Makes changes at these times, and expects SPF at exactly those. All are in milliseconds. */
static void expect_runs(const int *changes, const int *runs)
{
    for (int time = 0; time < 20000; time++) {
        size_t before = host->spf_count;
        network_run(MILLISECOND);
        if (*changes == time) {
            change_the_topology();
            changes++;
        }
        if (host->spf_count - before != (*runs == time))
            fail_msg("at %d ms SPF ran %zu times", time, host->spf_count - before);
        runs += *runs == time;
    }
}

static void the_first_change_after_quiet_is_computed_at_once(void **state)
{
    (void)state;
    prepare("");
    expect_runs((int[]){0, 10, 20, 600, 1600, -1}, (int[]){0, 60, 850, 1600, -1});
}

#define SLOW                                                                                       \
    "spf-delay = { initial = 50; short = 200; long = 2000; time-to-learn = 500; holddown = 3000; " \
    "};"

static void delays_go_from_initial_to_short_to_long_and_back(void **state)
{
    (void)state;
    prepare(SLOW);
    expect_runs((int[]){0, 100, 499, 800, 9000, -1}, (int[]){50, 300, 699, 2800, 9050, -1});
}

static void a_running_timer_is_never_moved(void **state)
{
    (void)state;
    prepare(SLOW);
    expect_runs((int[]){0, 40, 400, 550, 700, 2600, -1}, (int[]){50, 600, 2700, -1});
}

static void every_change_restarts_the_holddown(void **state)
{
    (void)state;
    prepare(SLOW);
    expect_runs((int[]){0, 2999, 5998, 8998, -1}, (int[]){50, 4999, 7998, 9048, -1});
}

static void a_change_that_routes_do_not_need_costs_no_computation(void **state)
{
    (void)state;
    prepare("");
    peer_lsp(&peer, LSP(101, 0, 0), 1, 1200, PEER_OF_1);
    network_run(5 * SECOND);
    uint64_t runs = events(host, EVENT_SPF_RUNS);
    size_t calls = host->spf_count;
    peer_lsp(&peer, LSP(101, 0, 0), 2, 1200, PEER_OF_1);
    assert_int_equal(host->spf_count, calls);
    peer_lsp(&peer, LSP(101, 0, 0), 3, 1200, PEER_OF_1 "89 01 61");
    assert_int_equal(host->spf_count, calls + 1);
    assert_int_equal(events(host, EVENT_SPF_RUNS), runs);
}

/* Whatever our own sequence number does meanwhile, it cannot cancel out a change. */
static void no_change_is_ever_passed_over(void **state)
{
    for (unsigned variant = 0; variant < 64; variant++) {
        network_reset(state);
        host = host_add(variant & 1 ? "level = \"1\";" : "");
        peer = peer_add(host, false, "");
        peer.level = variant & 1 ? LEVEL_1 : LEVEL_2;
        peer_meet(&peer);
        host_set(host, "level = \"%u\"; spf-delay = { initial = 100; };", peer.level);
        for (unsigned round = 0; round < 20; round++) {
            network_run(2 * SECOND);
            change_the_topology();
            uint32_t ours = need_lsp(host, peer.level, LSP(1, 0, 0))->sequence;
            peer_lsp(&peer, LSP(1, 0, 0), ours + (round ? 0 : variant / 2), 0, "");
            network_run(SECOND);
            assert_route(host, "192.0.2.0/24", sequence % 2 ? "" : "10.0.1.101");
            network_run(31 * SECOND);
        }
    }
}

static void only_whole_runs_wait_longer_in_a_large_database(void **state)
{
    (void)state;
    prepare("");
    peer_many_lsps(&peer, 1000, 60000);
    change_the_topology();
    network_run(30 * SECOND);
    uint64_t whole_runs = events(host, EVENT_WHOLE_SPF_RUNS);
    expect_runs((int[]){0, 10, 20, 600, 1600, -1}, (int[]){0, 60, 850, 1600, -1});
    assert_int_equal(events(host, EVENT_WHOLE_SPF_RUNS), whole_runs);

    for (int turn = 0; turn < 20; turn++) {
        port_set(peer.port, "metric = %d;", 20 + turn);
        network_run(100 * MILLISECOND);
    }
    assert_int_equal(events(host, EVENT_WHOLE_SPF_RUNS) - whole_runs, 3);
}

static void a_whole_run_waits_no_longer_than_the_churn_lasts(void **state)
{
    (void)state;
    prepare("spf-delay = { time-to-learn = 50; holddown = 100; };");
    peer_many_lsps(&peer, 1000, 60000);
    network_run(30 * SECOND);
    uint64_t whole_runs = events(host, EVENT_WHOLE_SPF_RUNS);
    for (int turn = 0; turn < 2; turn++) {
        port_set(peer.port, "metric = %d;", 20 + turn);
        network_run(80 * MILLISECOND);
    }
    assert_int_equal(events(host, EVENT_WHOLE_SPF_RUNS) - whole_runs, 1);
    network_run(300 * MILLISECOND);
    assert_int_equal(events(host, EVENT_WHOLE_SPF_RUNS) - whole_runs, 2);
}

static size_t hellos_for_a_whole_run(int metric)
{
    network_run(30 * SECOND);
    uint64_t whole_runs = events(host, EVENT_WHOLE_SPF_RUNS);
    capture_clear(peer.port->segment);
    port_set(peer.port, "metric = %d;", metric);
    assert_int_equal(events(host, EVENT_WHOLE_SPF_RUNS) - whole_runs, 1);
    return count_sent(peer.port->segment, PDU_P2P_HELLO);
}

static void hellos_go_between_the_steps_of_a_very_long_run(void **state)
{
    (void)state;
    prepare("");
    size_t usual = hellos_for_a_whole_run(20);
    peer_many_lsps(&peer, 1000, 200000);
    assert_int_equal(hellos_for_a_whole_run(21), usual + 2);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        NETWORK_TEST(the_first_change_after_quiet_is_computed_at_once),
        NETWORK_TEST(delays_go_from_initial_to_short_to_long_and_back),
        NETWORK_TEST(a_running_timer_is_never_moved),
        NETWORK_TEST(every_change_restarts_the_holddown),
        NETWORK_TEST(a_change_that_routes_do_not_need_costs_no_computation),
        NETWORK_TEST(no_change_is_ever_passed_over),
        NETWORK_TEST(only_whole_runs_wait_longer_in_a_large_database),
        NETWORK_TEST(a_whole_run_waits_no_longer_than_the_churn_lasts),
        NETWORK_TEST(hellos_go_between_the_steps_of_a_very_long_run),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

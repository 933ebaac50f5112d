/*
 * Seeded random networks. With no arguments it runs the suite; `test_sim FIRST [COUNT]` runs those
 * seeds alone. With SIM_TRACE set, it prints every configuration, frame and log line.
 */
#include "tests/sim/model.h"

#include <inttypes.h>

/* A hold time, a handshake and two rounds of CSNPs; far too short for a refresh to hide a fault. */
#define RECOVERY_TIME (45 * SECOND)
/* The overload bit stays for a minute after an LSP was refused. */
#define RECOVERY_TIME_WITHOUT_MEMORY (80 * SECOND)
#define HOUR (3600 * SECOND)

static uint64_t first_seed = 1;
static uint64_t seed_count = 300;
static uint64_t running_seed; /* 0 between seeds */

void __asan_on_error(void);
void __ubsan_on_report(void);

static void name_the_seed(void)
{
    if (running_seed)
        fprintf(stderr,
                "seed %" PRIu64 " failed; replay: SIM_TRACE=1 tests/sim/test_sim %" PRIu64 "\n",
                running_seed, running_seed);
    running_seed = 0;
}

__attribute__((visibility("default"))) void __asan_on_error(void)
{
    name_the_seed();
}

__attribute__((visibility("default"))) void __ubsan_on_report(void)
{
    name_the_seed();
}

static int finish(void **state)
{
    name_the_seed();
    allocation_failure_rate = 0;
    return network_reset(state);
}

static uint64_t total_events(enum event event)
{
    uint64_t total = 0;
    EACH_HOST (host)
        total += host->router ? events(host, event) : 0;
    return total;
}

static uint64_t total_flooding(void)
{
    uint64_t total = 0;
    EACH_HOST (host)
        if (host->router)
            total += host->router->report.sent[PDU_LSP] + host->router->report.sent[PDU_PSNP];
    return total;
}

static uint64_t total_unrest(void)
{
    return total_events(EVENT_ADJACENCY_CHANGES) + total_events(EVENT_DIS_CHANGES) +
           total_events(EVENT_LSPS_RETRANSMITTED);
}

static void check(void)
{
    network_settle();
    check_databases();
    check_routes();
}

static void disturb_and_check(bool short_of_memory)
{
    allocation_failure_rate = short_of_memory ? 1 + random_below(100) : 0;
    model_disturb(3 + random_below(20));
    allocation_failure_rate = 0;
    network_run(short_of_memory ? RECOVERY_TIME_WITHOUT_MEMORY : RECOVERY_TIME);
    check();
}

static void check_silence(void)
{
    if (listens_to_islands(network.hosts, LEVEL_1) || listens_to_islands(network.hosts, LEVEL_2))
        return;
    uint64_t before = total_flooding() + total_unrest() + total_events(EVENT_SPF_RUNS);
    network_run(12 * SECOND);
    assert_int_equal(total_flooding() + total_unrest() + total_events(EVENT_SPF_RUNS), before);
}

static uint64_t count_own_lsps(void)
{
    uint64_t count = 0;
    EACH_HOST (host)
        for (enum levels level = LEVEL_1; host->router && level <= LEVEL_2; level++)
            VEC_EACH (struct lsp *, lsp, &router_lsdb(host->router, level)->slots)
                count += *lsp && !(*lsp)->purged && (*lsp)->id >> 16 == host->system;
    return count;
}

/* For hours nothing happens but refreshes, which come 675 s apart at the least. */
static void rest_and_check(void)
{
    uint64_t unrest = total_unrest();
    uint64_t originated = total_events(EVENT_LSPS_ORIGINATED);
    usec duration = 2 * HOUR + random_below(3600) * SECOND;
    model_set_resting(true);
    network_run(duration);
    check();
    assert_int_equal(total_unrest(), unrest);
    assert_in_range(total_events(EVENT_LSPS_ORIGINATED) - originated,
                    count_own_lsps() * (duration / (900 * SECOND)),
                    count_own_lsps() * (duration / (675 * SECOND) + 2));
    model_set_resting(false);
}

static void run_seed(uint64_t seed)
{
    running_seed = seed;
    model_build(seed);
    bool short_of_memory = seed % 4 == 0;
    disturb_and_check(short_of_memory);
    check_silence();
    rest_and_check();
    if (seed % 5 == 0) {
        network_run(SECOND);
        disturb_and_check(short_of_memory);
    }
    network_reset(NULL);
    assert_int_equal(allocated_octets, 0);
    running_seed = 0;
}

static void random_networks_converge(void **state)
{
    (void)state;
    for (uint64_t seed = first_seed; seed < first_seed + seed_count; seed++)
        run_seed(seed);
    assert_true(seed_count < 100 || allocations_failed > 0);
}

/* No router restarts, and every round brings system IDs and prefixes that were never seen. */
static void churn(unsigned round)
{
    struct host *host = &network.hosts[round % network.host_count];
    struct port *port = &host->ports[1];
    char address[32];
    snprintf(address, sizeof address, "172.16.%u.%u/32", round >> 8, round & 255);
    host->ports[0].state.addresses.count = 2;
    port_add_address(&host->ports[0], address);
    host->system = 0x1000 + round;
    host_reload(host);
    network_run(10 * SECOND);
    port->state.up = false;
    port_changed(port);
    network_run(10 * SECOND);
    port->state.up = true;
    port_changed(port);
}

static void memory_does_not_grow_under_churn(void **state)
{
    (void)state;
    struct segment *lan = segment_add(true);
    for (size_t i = 0; i < 4; i++)
        port_add(host_add("level = \"1-2\"; lsp-lifetime = 120;"), lan, "te = { srlgs = [1]; };");
    for (size_t i = 0; i < 4; i++)
        link_add(&network.hosts[i], &network.hosts[(i + 1) % 4], "hello-padding = false;");
    network_converge();
    size_t peaks[2] = {0};
    for (unsigned round = 0; round < 600; round++) {
        churn(round);
        peaks[round >= 200] = MAX_OF(peaks[round >= 200], allocated_octets);
    }
    /* The smallest leak, 16 octets in each of 400 rounds, would show. */
    assert_in_range(peaks[1], 1, peaks[0] + 4096);
}

int main(int argc, char **argv)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_teardown(random_networks_converge, finish),
        NETWORK_TEST(memory_does_not_grow_under_churn),
    };
    if (argc > 1) {
        first_seed = strtoull(argv[1], NULL, 10);
        seed_count = argc > 2 ? strtoull(argv[2], NULL, 10) : 1;
        if (first_seed == 0 || seed_count == 0) {
            fputs("usage: test_sim [FIRST-SEED [COUNT]], both from 1 up\n", stderr);
            return 2;
        }
        cmocka_set_test_filter("random_networks_converge");
    }
    return cmocka_run_group_tests(tests, NULL, NULL);
}

/*
 * Writes the fuzzers' seeds into the folders router, query, capture, request and bgp of the
 * working directory. The PDUs are those that our own routers send to each other.
 */
#include "cli/bgp_ls/message.h"
#include "common/control/protocol.h"
#include "tests/fuzz/router_input.h"

#define EVERY_ATTRIBUTE                                                                            \
    "te = { applications = [\"rsvp-te\", \"sr-policy\", \"lfa\", \"flex-algo\", \"user-9\"]; "     \
    "te-metric = 1; admin-groups = [0, 70]; max-bandwidth = \"10G\"; delay = 2; loss = 1; "        \
    "max-reservable-bandwidth = \"8G\"; unreserved-bandwidth = \"4G\"; min-max-delay = [3, 4]; "   \
    "delay-variation = 5; residual-bandwidth = \"1G\"; available-bandwidth = \"2G\"; "             \
    "utilized-bandwidth = \"3G\"; srlgs = [1, 7]; "                                                \
    "overrides = ({ applications = [\"flex-algo\"]; te-metric = 9; srlgs = [8]; }); };"
#define FLEX_ALGO                                                                                  \
    "multi-part = true; flex-algo = { lab-participation = [128, 129]; definitions = ("             \
    "{ algorithm = 128; metric = \"min-delay\"; exclude-any = [5]; exclude-srlgs = [3]; }, "       \
    "{ algorithm = 129; include-any-reverse = [0]; min-bandwidth = \"1G\"; max-delay = 9; }); };"

static FILE *create(const char *folder, const char *kind, size_t number)
{
    char path[64];
    snprintf(path, sizeof path, "%s/%s-%zu", folder, kind, number);
    FILE *file = fopen(path, "w");
    assert_non_null(file);
    return file;
}

static void put(FILE *file, struct reader octets)
{
    assert_int_equal(fwrite(octets.at, 1, octets.left, file), octets.left);
}

static void run_network(unsigned options, enum stage stage)
{
    char settings[1024];
    network_reset(NULL);
    snprintf(settings, sizeof settings, FLEX_ALGO "migration = \"%s\";", stage_table[stage].name);
    for (size_t i = 0; i < 3; i++)
        input_host_add(options, settings);
    snprintf(settings, sizeof settings, "hello-padding = false; %s" EVERY_ATTRIBUTE,
             key_settings(options));
    struct host *hosts = network.hosts;
    hosts[2].area = 1 + stage % 2;
    capture_clear(link_add(hosts, hosts + 1, settings));
    struct segment *lan = segment_add(true);
    capture_clear(lan);
    port_add(hosts, lan, settings);
    port_add(hosts + 2, lan, settings);
    EACH_HOST (host)
        host_start(host);
    network_run(2 * SECOND);
}

static void write_query_seed(size_t number)
{
    FILE *file = create("query", "database", number);
    VEC_EACH (struct lsp *, lsp, &router_lsdb(network.hosts->router, LEVEL_2)->slots)
        if (*lsp)
            put(file, reader_of((*lsp)->octets, (*lsp)->length));
    fclose(file);
}

static void write_router_seed(unsigned options, const struct segment *segment, size_t number)
{
    FILE *file = create("router", segment->broadcast ? "lan" : "link", number);
    fputc((int)options, file);
    VEC_EACH (const struct captured, seen, &segment->capture) {
        size_t length = seen->pdu.whole.left;
        uint8_t header[] = {segment->broadcast | 2 << CONTROL_PAUSE_SHIFT, (uint8_t)(length >> 8),
                            (uint8_t)length};
        if (seen->from->host->number == 1)
            continue;
        put(file, reader_of(header, sizeof header));
        put(file, seen->pdu.whole);
    }
    fclose(file);
}

/* The first frame of each kind. */
static void write_capture_seeds(const struct segment *segment)
{
    for (size_t i = segment->capture.count; i-- > 0;) {
        const struct captured *seen = &segment->capture.at[i];
        FILE *file = create("capture", pdu_kind_name(seen->pdu.kind), segment->number);
        put(file, reader_of(seen->frame, seen->length));
        fclose(file);
    }
}

/* A whole session, as a peer would send it. */
static void write_bgp_seed(void)
{
    static const uint8_t farewell[] = "\3bye";
    u8_vec messages = {0};
    assert_true(VEC_ADD(&messages, 0x14));
    bgp_write_open(&messages, &(struct bgp_open){64500, 2, .hold_time = 9});
    bgp_write_keepalive(&messages);
    bgp_write_withdrawal(&messages, reader_of(NULL, 0));
    bgp_write_notification(
        &messages, &(struct notification){ERROR_CEASE, CEASE_SHUTDOWN, reader_of(farewell, 4)});
    FILE *file = create("bgp", "session", 0);
    put(file, reader_of(messages.at, messages.count));
    fclose(file);
    VEC_FREE(&messages);
}

int main(void)
{
    static const char *const requests[] = {"status", "reload", "snapshot", "watch"};
    setenv("CMOCKA_TEST_ABORT", "1", 1);
    for (size_t i = 0; i < COUNT_OF(requests); i++) {
        FILE *file = create("request", "request", i);
        fprintf(file, "{\"version\": %d, \"request\": \"%s\"}\n", CONTROL_VERSION, requests[i]);
        fclose(file);
    }
    write_bgp_seed();
    for (unsigned number = 0; number < 10; number++) {
        unsigned options = number % OPTION_SMALL_LIMITS;
        run_network(options, STAGE_LEGACY + number % (STAGE_COUNT - STAGE_LEGACY));
        write_query_seed(number);
        if (number % 3 == 0) { /* for the purges */
            host_stop(&network.hosts[1]);
            host_stop(&network.hosts[2]);
        }
        for (size_t i = 0; i < network.segment_count; i++) {
            write_router_seed(options, &network.segments[i], number);
            write_capture_seeds(&network.segments[i]);
        }
    }
    return network_reset(NULL);
}

/* The timers of bgp-ls on a simulated clock, and which nodes it takes to be reachable. */
#include "cli/bgp_ls/follower.h"
#include "tests/support/lsp_builder.h"

#include <sys/un.h>
#include <unistd.h>

/* The test plays both the daemon and the controller, over local sockets. */
static struct world {
    usec now;
    char folder[32];
    struct sockaddr_un address;
    int listener, watcher, controller;
    bool daemon_answers, controller_answers;
    struct options options;
    struct data_source source;
    struct query query;
    struct bgp_settings settings;
    struct peer peer;
    struct follower follower;
    struct pollfd polls[FOLLOWER_POLLS + 1];
    unsigned probes, keepalives, announcements, ends_of_rib, error;
} world;

static void send_record(enum record_type type, struct reader body)
{
    struct reader header = hex("%02x %08zx", type, body.left);
    assert_int_equal(write(world.watcher, header.at, header.left), header.left);
    assert_int_equal(write(world.watcher, body.at, body.left), body.left);
}

static void send_json(const char *text)
{
    send_record(RECORD_JSON, reader_of(text, strlen(text)));
}

/* With a link to the other router, unless that is 0. */
static void send_router(system_id router, system_id other)
{
    struct reader tlvs =
        other ? hex("22[%012llx 00 00000a 00]", (unsigned long long)other) : hex("137[72]");
    send_record(RECORD_LSP, lsp_pdu((struct lsp_header){.id = router_lsp(router, 0)}, tlvs).whole);
}

static void play_controller(void)
{
    static uint8_t octets[1 << 16];
    ssize_t length = recv(world.controller, octets, sizeof octets, MSG_DONTWAIT);
    for (struct reader in = reader_of(octets, (size_t)MAX_OF(length, 0)); in.left;) {
        struct bgp_header header;
        assert_int_equal(bgp_read_header(in, BGP_MAX_LENGTH, &header).code, 0);
        struct reader message = read_block(&in, header.length);
        bool is_end = readers_equal(
            message, hex("ffffffffffffffffffffffffffffffff 001e 02 0000 0007 900f 0003 4004 47"));
        world.ends_of_rib += is_end;
        world.announcements += header.type == BGP_UPDATE && !is_end;
        world.keepalives += header.type == BGP_KEEPALIVE;
        if (header.type == BGP_NOTIFICATION)
            world.error = message.at[BGP_HEADER_LENGTH];
        if (header.type == BGP_KEEPALIVE && world.controller_answers)
            send(world.controller, message.at, message.left, MSG_NOSIGNAL);
    }
}

/* It runs only when a socket is ready or its own deadline has come, as under bgp-ls. */
static void wait_until(usec time)
{
    for (;;) {
        usec deadline = follower_run(&world.follower, world.polls, world.now);
        struct pollfd *of_peer = &world.polls[FOLLOWER_POLLS];
        usec peer_deadline = world.peer.fd < 0 ? NEVER : peer_run(&world.peer, of_peer, world.now);
        of_peer->fd = world.peer.fd;
        play_controller();
        int probe = world.daemon_answers ? accept(world.listener, NULL, NULL) : -1;
        world.probes += probe >= 0 && close(probe) == 0;
        if (poll(world.polls, COUNT_OF(world.polls), 0) > 0)
            continue;
        if (world.now == time)
            return;
        deadline = MIN_OF(deadline, peer_deadline);
        world.now = MIN_OF(deadline, time);
    }
}

static void begin(uint16_t hold_time, const char *status, system_id neighbor)
{
    world = (struct world){.folder = "/tmp/aslad-test-XXXXXX",
                           .address.sun_family = AF_UNIX,
                           .watcher = -1,
                           .controller = -1,
                           .controller_answers = true,
                           .settings = {.autonomous_system = 1, .hold_time = 90}};
    assert_non_null(mkdtemp(world.folder));
    snprintf(world.address.sun_path, sizeof world.address.sun_path, "%s/s", world.folder);
    world.listener = socket(AF_UNIX, SOCK_STREAM | SOCK_NONBLOCK, 0);
    assert_int_equal(bind(world.listener, (struct sockaddr *)&world.address, sizeof world.address),
                     0);
    assert_int_equal(listen(world.listener, 64), 0);
    data_source_init(&world.source, world.address.sun_path);
    world.options.text[OPTION_PEER] = "the controller";
    world.query = (struct query){.options = &world.options, .source = &world.source};
    peer_init(&world.peer, &world.query, &world.settings);
    follower_init(&world.follower, &world.query, &world.peer);
    wait_until(0);
    world.watcher = accept(world.listener, NULL, NULL);
    world.daemon_answers = true;
    send_json(status);
    send_router(1, neighbor);
    send_json("{\"event\": \"synchronised\"}");
    wait_until(0);

    int ends[2];
    u8_vec open = {0};
    assert_int_equal(socketpair(AF_UNIX, SOCK_STREAM | SOCK_NONBLOCK, 0, ends), 0);
    world.peer.fd = ends[0];
    world.controller = ends[1];
    session_begin(&world.peer.session, &(struct bgp_open){1, 1, .hold_time = 90}, 1,
                  (struct prefix){0}, 0);
    bgp_write_open(&open, &(struct bgp_open){1, 2, .hold_time = hold_time});
    assert_int_equal(write(world.controller, open.at, open.count), open.count);
    VEC_FREE(&open);
    wait_until(0);
    assert_non_null(peer_feed(&world.peer));
}

static int end(void **state)
{
    peer_stop(&world.peer, "the test is over");
    follower_free(&world.follower);
    data_source_free(&world.source);
    close(world.controller);
    close(world.watcher);
    close(world.listener);
    return unlink(world.address.sun_path) | rmdir(world.folder) | start_afresh(state);
}

TEST_FUNCTION(keepalives_go_on_until_the_peer_falls_silent)
{
    begin(6, "{}", 0);
    wait_until(60 * SECOND);
    assert_int_equal(world.keepalives, 1 + 30);
    world.controller_answers = false;
    wait_until(66 * SECOND - 1);
    assert_int_equal(world.error, 0);
    wait_until(66 * SECOND);
    assert_int_equal(world.error, ERROR_HOLD_TIME);
    assert_int_equal(world.peer.attempt_at, 67 * SECOND);
}

TEST_FUNCTION(a_quiet_daemon_is_told_from_one_that_hangs)
{
    begin(0, "{}", 0);
    wait_until(100 * SECOND);
    assert_int_equal(world.probes, 10);
    world.daemon_answers = false;
    assert_int_equal(write(world.watcher, "L\0\0\1", 4), 4); /* the start of a record */
    wait_until(130 * SECOND - 1);
    assert_int_equal(world.error, 0);
    wait_until(130 * SECOND);
    assert_int_equal(world.error, ERROR_CEASE);
}

TEST_FUNCTION(end_of_rib_waits_while_missing_lsps_keep_coming)
{
    begin(0, "{}", 2);
    for (system_id router = 2; router <= 20; router++) {
        wait_until(world.now + 5 * SECOND);
        assert_int_equal(world.announcements, 2 * (router - 1));
        assert_int_equal(world.ends_of_rib, 0);
        send_router(router, router < 20 ? router + 1 : 0);
    }
    wait_until(world.now + SECOND / 2);
    assert_int_equal(world.ends_of_rib, 1);
}

TEST_FUNCTION(end_of_rib_gives_up_on_an_lsp_that_never_comes)
{
    begin(0, "{}", 2);
    for (unsigned seconds = 1; seconds <= 6; seconds++) {
        assert_int_equal(world.ends_of_rib, 0);
        send_router(1, 2 + seconds);
        wait_until(seconds * SECOND);
    }
    assert_int_equal(world.ends_of_rib, 1);
}

TEST_FUNCTION(end_of_rib_waits_five_minutes_at_most)
{
    begin(0, "{}", 2);
    for (system_id router = 2; world.now < 300 * SECOND; router++) {
        assert_int_equal(world.ends_of_rib, 0);
        send_router(router, router + 1);
        wait_until(world.now + 5 * SECOND);
    }
    assert_int_equal(world.ends_of_rib, 1);
}

TEST_FUNCTION(end_of_rib_waits_for_a_daemon_that_says_it_is_learning)
{
    begin(0, "{\"synchronised\": false}", 0);
    wait_until(20 * SECOND);
    assert_int_equal(world.ends_of_rib, 0);
    send_json("{\"event\": \"database-whole\"}");
    wait_until(21 * SECOND);
    assert_int_equal(world.ends_of_rib, 1);
}

enum {
    ROUTERS = 12
};

/* A bit for each router that two-way links join to router 1. Bit 0 of a list means "alive". */
static unsigned joined_to_first(const unsigned lists[ROUTERS + 1])
{
    unsigned joined = lists[1] & 1 ? 1U << 1 : 0;
    for (unsigned round = 0; round < ROUTERS; round++)
        for (unsigned a = 1; a <= ROUTERS; a++)
            for (unsigned b = 1; b <= ROUTERS; b++)
                joined |= (joined >> a & lists[a] >> b & lists[b] >> a & lists[b] & 1) << b;
    return joined;
}

static void follow_random_changes(void)
{
    unsigned lists[ROUTERS + 1] = {0}, wired[ROUTERS + 1] = {0};
    struct reachable reachable = {level_2, .root = node_of(1, 0)};
    for (unsigned link = ROUTERS + random_below(ROUTERS); link > 0; link--) {
        unsigned a = 1 + random_below(ROUTERS), b = 1 + random_below(ROUTERS);
        wired[a] |= 1U << b;
        wired[b] |= 1U << a;
    }
    for (unsigned change = 0; change < 200; change++) {
        unsigned router = 1 + random_below(ROUTERS), before = joined_to_first(lists);
        struct text tlvs = {" "};
        lists[router] = !one_in(12);
        for (unsigned other = 1; other <= ROUTERS; other++)
            if ((wired[router] >> other & 1) && !one_in(5)) {
                lists[router] |= 1U << other;
                text_add(&tlvs, "22[%012x 00 00000a 00]", other);
            }
        bitset_clear(&level_2->changed);
        reachable_before(&reachable, node_of(router, 0));
        store_lsp((struct lsp_header){router_lsp(router, 0), .purge = !(lists[router] & 1)},
                  hex("%s", tlvs.at));
        reachable_after(&reachable, node_of(router, 0));
        unsigned after = joined_to_first(lists);
        for (unsigned each = 1; each <= ROUTERS; each++) {
            uint32_t node = lsdb_find_node(level_2, node_of(each, 0));
            assert_int_equal(bitset_has(&reachable.nodes, node), after >> each & 1);
            if (each != router && (before | after) >> each & 1)
                assert_int_equal(bitset_has(&level_2->changed, node), (before ^ after) >> each & 1);
        }
    }
    reachable_free(&reachable);
}

TEST_FUNCTION(the_reachable_nodes_follow_every_change)
{
    for_each_seed(30, follow_random_changes);
}

#define TIMED(name) cmocka_unit_test_setup_teardown(name, start_afresh, end)

int main(void)
{
    const struct CMUnitTest tests[] = {
        TIMED(keepalives_go_on_until_the_peer_falls_silent),
        TIMED(a_quiet_daemon_is_told_from_one_that_hangs),
        TIMED(end_of_rib_waits_while_missing_lsps_keep_coming),
        TIMED(end_of_rib_gives_up_on_an_lsp_that_never_comes),
        TIMED(end_of_rib_waits_five_minutes_at_most),
        TIMED(end_of_rib_waits_for_a_daemon_that_says_it_is_learning),
        TEST(the_reachable_nodes_follow_every_change),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

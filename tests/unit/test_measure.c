/* STAMP (RFC 8762), and when its results are advertised (RFC 8570 5 to 7). */
#include "lib/isis/measure.h"
#include "tests/support/network_peer.h"

#define PERIOD (5 * SECOND)
#define TIMES "interval = \"100ms\"; period = \"5s\";"
#define MEASURES(more)                                                                             \
    "te = { applications = [\"rsvp-te\", \"flex-algo\"]; measure = { " TIMES more " }; };"
#define REFLECTS "te = { measure = \"reflect\"; };"
#define PROBE_FIELDS "00000009 e000000080000000 0001 "
#define ZEROS_27 "000000000000000000 000000000000000000 000000000000000000"

static struct host *a;
static struct host *b;
static struct segment *wire;
static struct peer peer;

static void pair(const char *top, const char *near, const char *far)
{
    network_reset(NULL);
    a = host_add(top);
    b = host_add(top);
    b->clock_offset = -INT64_C(86400123456789);
    wire = segment_add(false);
    wire->latency = 5 * MILLISECOND - LATENCY;
    port_add(a, wire, near);
    port_add(b, wire, far);
    EACH_HOST (host)
        host_start(host);
    network_run(SECOND);
}

struct figure_read {
    double value; /* -1 if it is absent */
    bool is_anomalous;
};

/* As the neighbour reads the link. */
static struct figure_read read_for(enum app app, enum attribute attribute, size_t index)
{
    struct node_view view = view_at(&network.hosts[network.host_count - 1], LEVEL_2, node_of(1, 0));
    struct link_values values = values_at(a, &view, view.links.at, app);
    struct figure_read figure = {-1, false};
    if (link_values_number(&values, attribute, index, &figure.value))
        figure.is_anomalous = attribute_is_anomalous(attribute, values.value[attribute]);
    link_values_free(&values);
    view_free(&view);
    return figure;
}

static long advertised(enum attribute attribute)
{
    return (long)read_for(APP_FLEX_ALGO, attribute, 0).value;
}

static bool is_anomalous(enum attribute attribute)
{
    return read_for(APP_FLEX_ALGO, attribute, 0).is_anomalous;
}

static void set_delay(usec delay)
{
    wire->latency = delay - LATENCY;
}

static void measurements_replace_configured_values_but_not_overrides(void **state)
{
    (void)state;
    for (int is_ipv6 = 0; is_ipv6 < 2; is_ipv6++) {
        pair("",
             "te = { applications = [\"rsvp-te\", \"flex-algo\"]; delay = 77; measure = { " TIMES
             " };"
             "overrides = ({ applications = [\"user-1\"]; delay = 9; }); };",
             REFLECTS);
        if (is_ipv6)
            port_set(wire->ports.at[1], "ipv4 = false;" REFLECTS);
        assert_int_equal(advertised(ATTR_DELAY), 77);
        assert_int_equal(advertised(ATTR_LOSS), -1);
        network_run(PERIOD);
        assert_int_equal(wire->ports.at[0]->sent.remote.family, is_ipv6);
        assert_int_equal(advertised(ATTR_DELAY), 5000);
        assert_int_equal(read_for(APP_RSVP_TE, ATTR_MIN_MAX_DELAY, 1).value, 5000);
        assert_int_equal(advertised(ATTR_DELAY_VARIATION), 1);
        assert_int_equal(advertised(ATTR_LOSS), 0);
        assert_int_equal(read_for(APP_USER_0 + 1, ATTR_DELAY, 0).value, 9);
        assert_int_equal(read_for(APP_USER_0 + 1, ATTR_MIN_MAX_DELAY, 0).value, 5000);
        assert_int_equal(b->router->circuits.at[1].measuring->probes, 0);
    }
    port_set(wire->ports.at[0], MEASURES("advertise = [\"loss\"];"));
    network_run(SECOND);
    assert_int_equal(advertised(ATTR_DELAY), -1);
    assert_int_equal(advertised(ATTR_LOSS), 0);
}

static void a_step_is_advertised_within_two_periods_whenever_it_comes(void **state)
{
    (void)state;
    pair("", MEASURES(""), REFLECTS);
    for (usec phase = 0; phase < PERIOD; phase += 230 * MILLISECOND) {
        usec delay = wire->latency < 10 * MILLISECOND ? 20 * MILLISECOND : 5 * MILLISECOND;
        network_run(PERIOD + phase);
        uint64_t before = events(a, EVENT_LSPS_ORIGINATED);
        set_delay(delay);
        network_run(8 * PERIOD / 5);
        assert_int_equal(advertised(ATTR_MIN_MAX_DELAY), delay);
        network_run(PERIOD);
        assert_int_equal(advertised(ATTR_DELAY), delay);
        assert_int_equal(read_for(APP_FLEX_ALGO, ATTR_MIN_MAX_DELAY, 1).value, delay);
        assert_in_range(events(a, EVENT_LSPS_ORIGINATED) - before, 1, 4);
    }
}

static void a_small_change_waits_and_a_smaller_one_is_suppressed(void **state)
{
    (void)state;
    pair("", MEASURES(""), REFLECTS);
    network_run(PERIOD);
    set_delay(5140);
    network_run(20 * PERIOD);
    assert_int_equal(advertised(ATTR_DELAY), 5000);
    set_delay(5300);
    network_run(4 * PERIOD);
    assert_int_equal(advertised(ATTR_DELAY), 5000);
    network_run(2 * PERIOD);
    assert_int_equal(advertised(ATTR_DELAY), 5300);
}

static void steady_jitter_and_loss_cause_no_flooding(void **state)
{
    (void)state;
    for (unsigned i = 0; i < 8; i++) {
        pair("",
             i % 2 ? MEASURES("") "hello-multiplier = 20;"
                   : "te = { applications = [\"flex-algo\"]; measure = true; }; hello-multiplier = "
                     "20;",
             REFLECTS "hello-multiplier = 20;");
        wire->jitter = (usec)300 << 2 * (i / 2 % 3);
        wire->loss = i < 6 ? 0 : 3;
        network_run(i % 2 ? 20 * PERIOD : 600 * SECOND);
        uint64_t before = events(a, EVENT_MEASUREMENTS_ADVERTISED);
        network_run(i % 2 ? 100 * PERIOD : 3000 * SECOND);
        assert_in_range(events(a, EVENT_MEASUREMENTS_ADVERTISED) - before, 0, wire->loss ? 3 : 0);
        assert_in_range(advertised(ATTR_DELAY), 5000 + wire->jitter / 3,
                        5000 + wire->jitter * 2 / 3);
    }
}

static void the_anomalous_flag_has_hysteresis(void **state)
{
    static const struct {
        usec delay;
        bool is_anomalous;
    } steps[] = {{19000, false}, {20500, true},  {19000, true},
                 {16500, true},  {15500, false}, {19000, false}};
    (void)state;
    pair("", MEASURES("anomalous-above = \"20ms\"; anomalous-loss = 10;"), REFLECTS);
    for (size_t i = 0; i < COUNT_OF(steps); i++) {
        set_delay(steps[i].delay);
        network_run(3 * PERIOD);
        assert_int_equal(is_anomalous(ATTR_DELAY), steps[i].is_anomalous);
        assert_int_equal(is_anomalous(ATTR_MIN_MAX_DELAY), steps[i].is_anomalous);
        assert_false(is_anomalous(ATTR_LOSS));
    }
    wire->loss = 20;
    network_run(3 * PERIOD);
    assert_true(is_anomalous(ATTR_LOSS));
    assert_in_range(advertised(ATTR_LOSS), 10, 50);
}

static void silence_keeps_the_last_delay_and_flags_it(void **state)
{
    (void)state;
    pair("", MEASURES(""), "");
    network_run(3 * PERIOD);
    assert_int_equal(advertised(ATTR_DELAY), -1);
    assert_int_equal(advertised(ATTR_LOSS), -1);
    assert_problem(wire->ports.at[0], "no probe is answered");
    for (int answers = 1; answers < 4; answers++) {
        port_set(wire->ports.at[1], "%s", answers % 2 ? REFLECTS : "");
        network_run(answers == 1 ? 3 * PERIOD / 5 : 4 * PERIOD);
        assert_int_equal(advertised(ATTR_DELAY), 5000);
        assert_int_equal(advertised(ATTR_LOSS), answers % 2 ? 0 : 50);
        assert_int_equal(is_anomalous(ATTR_DELAY) + is_anomalous(ATTR_LOSS), answers % 2 ? 0 : 2);
    }
}

static void a_graceful_restart_keeps_what_was_measured(void **state)
{
    (void)state;
    pair("graceful-restart = true;", MEASURES(""), REFLECTS);
    network_run(PERIOD);
    uint32_t sequence = need_lsp(b, LEVEL_2, LSP(1, 0, 0))->sequence;
    host_leave(a, true);
    host_start(a);
    network_run(SECOND);
    assert_int_equal(need_lsp(b, LEVEL_2, LSP(1, 0, 0))->sequence, sequence + 1);
    assert_int_equal(advertised(ATTR_MIN_MAX_DELAY), 5000);
    host_leave(a, true);
    port_set(wire->ports.at[1], "%s", "");
    host_start(a);
    network_run(2 * PERIOD);
    assert_int_equal(advertised(ATTR_MIN_MAX_DELAY), -1);
}

static void on_a_lan_a_neighbor_without_a_reflector_is_passed_over(void **state)
{
    (void)state;
    wire = segment_add(true);
    port_add(a = host_add(""), wire, MEASURES(""));
    port_add(host_add(""), wire, "");
    port_add(host_add(""), wire, REFLECTS);
    network_converge();
    assert_int_equal(advertised(ATTR_DELAY), LATENCY);
    assert_int_equal(advertised(ATTR_LOSS), 0);
}

static void max_bandwidth_follows_the_speed_and_can_be_kept_from_some(void **state)
{
    static const char *const lists[] = {"[\"rsvp-te\", \"flex-algo\", \"user-1\"]", "\"any\""};
    (void)state;
    for (size_t i = 0; i < COUNT_OF(lists); i++) {
        pair("migration = \"advertise-both\";", "", "");
        port_set(wire->ports.at[0],
                 "te = { applications = %s; max-bandwidth = \"auto\"; max-bandwidth-except = "
                 "[\"user-1\"]; };",
                 lists[i]);
        for (uint32_t speed = 1000; speed <= 3000; speed += 1000) {
            wire->ports.at[0]->state.speed = speed % 3000;
            port_changed(wire->ports.at[0]);
            network_run(SECOND);
            assert_int_equal(advertised(ATTR_MAX_BANDWIDTH), speed < 3000 ? speed * 1000000L : -1);
            assert_true(read_for(APP_USER_0 + 1, ATTR_MAX_BANDWIDTH, 0).value < 0);
        }
    }
}

static void deliver(enum endpoint endpoint, const char *from, const char *to, struct reader payload)
{
    struct datagram datagram = {endpoint, .remote_port = 4000, .payload = payload, .ttl = 250};
    assert_true(prefix_parse(from, &datagram.remote) && prefix_parse(to, &datagram.local));
    port_receive_datagram(peer.port, datagram);
}

static void send_probe(const char *from, const char *to, const char *hex)
{
    uint8_t octets[100];
    struct writer out = writer_of(octets, sizeof octets);
    write_hex(&out, hex);
    deliver(ENDPOINT_STAMP_REFLECTOR, from, to, writer_contents(&out));
}

/* The clock shows 1,800,001,000 s since 1970, which is 0xeef45468 since 1900. */
static void a_reply_is_as_long_as_its_probe(void **state)
{
#define REPLY "00000009 eef4546800000000 0c01 0000 eef4546800000000 " PROBE_FIELDS "0000 fa"
    (void)state;
    peer = peer_add(a = host_add(""), false, REFLECTS);
    send_probe("10.0.1.77", "10.0.1.1", PROBE_FIELDS ZEROS_27 "000000");
    assert_octets(peer.port->sent.payload, REPLY "000000");
    assert_int_equal(peer.port->sent.remote_port, 4000);
    send_probe("fe80::9", "fe80::1", PROBE_FIELDS ZEROS_27);
    assert_octets(peer.port->sent.payload, REPLY);
    send_probe("10.0.1.77", "10.255.0.1", PROBE_FIELDS ZEROS_27 "ffffff abcdef");
    assert_octets(peer.port->sent.payload, REPLY "000000 abcdef");
}

static void the_reflector_answers_only_its_link_and_at_a_bounded_rate(void **state)
{
    (void)state;
    peer = peer_add(a = host_add(""), false, REFLECTS);
    send_probe("10.0.1.77", "10.0.1.1", PROBE_FIELDS);
    send_probe("10.0.1.77", "10.0.1.1",
               PROBE_FIELDS "0000 0000000000000000 00000009 eef4546800000000 0c01 0000 ff 000000");
    assert_int_equal(drops(a, DROP_STAMP_MALFORMED), 2);
    send_probe("10.0.2.77", "10.0.1.1", PROBE_FIELDS ZEROS_27);
    send_probe("2001:db8:9::1", "2001:db8:1::1", PROBE_FIELDS ZEROS_27);
    send_probe("10.0.1.77", "10.0.1.255", PROBE_FIELDS ZEROS_27);
    send_probe("fe80::9", "ff02::1", PROBE_FIELDS ZEROS_27);
    assert_int_equal(drops(a, DROP_STAMP_OFF_LINK), 4);
    assert_int_equal(peer.port->datagram_count, 0);
    for (int i = 0; i < 2000; i++) {
        send_probe("10.0.1.77", "10.0.1.1", PROBE_FIELDS ZEROS_27);
        network_run(MILLISECOND);
    }
    assert_in_range(peer.port->datagram_count, 495, 505);
    assert_int_equal(drops(a, DROP_STAMP_RATE), 2000 - peer.port->datagram_count);
}

/* As a stateful TWAMP Light reflector sends it. `times` are its time stamp, error and arrival. */
static struct reader reply_to_last_probe(uint8_t octets[41], const char *times)
{
    struct writer out = writer_of(octets, 41);
    write_hex(&out, "00001234");
    write_hex(&out, times);
    write_octets(&out, peer.port->sent.payload.at, 14);
    write_hex(&out, "0000 ff");
    return writer_contents(&out);
}

static void await_probe(void)
{
    for (size_t count = peer.port->datagram_count; count == peer.port->datagram_count;)
        network_run(MILLISECOND);
}

static void only_a_sound_reply_counts_and_without_the_reflectors_time(void **state)
{
    /* 1/256 s in NTP's form across a wrap of its seconds, and in PTP's. */
    static const char *const times[] = {"0000000000800000 0001 0000 ffffffffff800000",
                                        "0000000a002dc6c0 4001 0000 000000093b8cf5f6"};
    uint8_t octets[41];
    (void)state;
    peer = peer_add(a = host_add(""), false, MEASURES(""));
    peer_hello(&peer, ADJACENCY_INITIALIZING);
    for (size_t i = 0; i < 60; i++) {
        await_probe();
        assert_int_equal(peer.port->sent.remote_port, 862);
        assert_int_equal(read_u32(&(struct reader){peer.port->sent.payload.at, 4, false}), i);
        assert_octets(reader_of(peer.port->sent.payload.at + 12, peer.port->sent.payload.left - 12),
                      "0c01" ZEROS_27 "000000");
        deliver(ENDPOINT_STAMP_SENDER, "10.0.1.101", "10.0.1.1",
                reply_to_last_probe(octets, times[0]));
        struct reader reply = reply_to_last_probe(octets, times[i % 2]);
        deliver(ENDPOINT_STAMP_SENDER, "10.0.1.101", "10.0.1.1", reader_of(octets, 40));
        deliver(ENDPOINT_STAMP_SENDER, "10.0.1.102", "10.0.1.1", reply);
        octets[i % 2 ? 24 : 35] ^= 1;
        deliver(ENDPOINT_STAMP_SENDER, "10.0.1.101", "10.0.1.1", reply);
        octets[i % 2 ? 24 : 35] ^= 1;
        network_run(10 * MILLISECOND);
        deliver(ENDPOINT_STAMP_SENDER, "10.0.1.101", "10.0.1.1", reply);
        deliver(ENDPOINT_STAMP_SENDER, "10.0.1.101", "10.0.1.1", reply);
    }
    assert_int_equal(drops(a, DROP_STAMP_MALFORMED), 120);
    assert_int_equal(drops(a, DROP_STAMP_FORGED), 120);
    assert_int_equal(drops(a, DROP_STAMP_REPEATED), 60);
    assert_int_equal(advertised(ATTR_MIN_MAX_DELAY), (10000 - 3907) / 2);
    assert_int_equal(advertised(ATTR_DELAY), (10000 - 3907) / 2);
    await_probe();
    struct reader late = reply_to_last_probe(octets, times[0]);
    for (int i = 0; i < 2; i++) {
        network_run(4 * SECOND);
        deliver(ENDPOINT_STAMP_SENDER, "10.0.1.101", "10.0.1.1", late);
    }
    assert_int_equal(drops(a, DROP_STAMP_LATE), 2);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        NETWORK_TEST(measurements_replace_configured_values_but_not_overrides),
        NETWORK_TEST(a_step_is_advertised_within_two_periods_whenever_it_comes),
        NETWORK_TEST(a_small_change_waits_and_a_smaller_one_is_suppressed),
        NETWORK_TEST(steady_jitter_and_loss_cause_no_flooding),
        NETWORK_TEST(the_anomalous_flag_has_hysteresis),
        NETWORK_TEST(silence_keeps_the_last_delay_and_flags_it),
        NETWORK_TEST(a_graceful_restart_keeps_what_was_measured),
        NETWORK_TEST(on_a_lan_a_neighbor_without_a_reflector_is_passed_over),
        NETWORK_TEST(max_bandwidth_follows_the_speed_and_can_be_kept_from_some),
        NETWORK_TEST(a_reply_is_as_long_as_its_probe),
        NETWORK_TEST(the_reflector_answers_only_its_link_and_at_a_bounded_rate),
        NETWORK_TEST(only_a_sound_reply_counts_and_without_the_reflectors_time),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

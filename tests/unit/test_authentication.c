/* Routers with keys: what they accept, what they refuse, and changing a key. */
#include "lib/wire/codes.h"
#include "tests/support/network_peer.h"

#define X LSP(9, 0, 0)
#define OLD "{ algorithm = \"hmac-md5\"; key = \"old\"; }"
#define NEW "{ algorithm = \"hmac-sha-256\"; key = \"new\"; }"

static void set_keys(struct host *host, const char *keys)
{
    host_set(host, "level = \"1-2\"; lsp-size = 512; authentication = (%s);", keys);
    for (size_t i = 1; i < host->port_count; i++)
        port_set(&host->ports[i], "authentication = (%s);", keys);
}

static const char *key_for(enum auth_algorithm algorithm)
{
    static char text[80];
    snprintf(text, sizeof text, "{ algorithm = \"%s\"; key = \"secret\"; }",
             auth_algorithm_name(algorithm));
    return text;
}

static void line_with_a_lan(const char *keys)
{
    network_reset(NULL);
    struct host *first = host_add("");
    link_add(first, host_add(""), "");
    struct segment *lan = segment_add(true);
    port_add(first + 1, lan, "");
    port_add(host_add(""), lan, "");
    EACH_HOST (host)
        set_keys(host, keys);
    capture_clear(lan);
    network_converge();
}

static void every_algorithm_covers_every_pdu(void **state)
{
    static const uint8_t types[] = {1, 54, 3, 3, 3, 3, 3};
    static const size_t lengths[] = {7, 17, 23, 31, 35, 51, 67};
    (void)state;
    for (enum auth_algorithm algorithm = 0; algorithm < AUTH_ALGORITHM_COUNT; algorithm++) {
        line_with_a_lan(key_for(algorithm));
        assert_route(network.hosts, "10.255.0.3/32", "10.0.1.2");
        host_stop(&network.hosts[2]);
        network_run(SECOND);
        assert_true(need_lsp(network.hosts, LEVEL_2, LSP(3, 0, 0))->purged);
        VEC_EACH (const struct captured, seen, &network.segments[1].capture) {
            struct reader value = need_tlv(seen->pdu.tlvs, TLV_AUTHENTICATION);
            assert_int_equal(value.left, lengths[algorithm]);
            assert_int_equal(value.at[0], types[algorithm]);
        }
    }
}

static void a_key_is_rolled_over_without_loss(void **state)
{
    static const char *const steps[] = {OLD "," NEW, NEW "," OLD, NEW};
    (void)state;
    line_with_a_lan(OLD);
    for (size_t step = 0; step < COUNT_OF(steps); step++) {
        EACH_HOST (host) {
            set_keys(host, steps[step]);
            network_converge();
            assert_route(network.hosts, "10.255.0.3/32", "10.0.1.2");
        }
    }
    host_kill(network.hosts);
    network_converge();
    assert_databases_equal(LEVEL_1);
    EACH_HOST (host)
        assert_int_equal(drops(host, DROP_AUTHENTICATION), 0);
    assert_int_equal(times_logged(&network.hosts[2], "is down"), 0);
}

/* RFC 5304 2.1. Our old LSP cannot be verified, but a CSNP that lists it can. */
static void a_restart_after_a_change_of_key_outbids_the_old_lsp(void **state)
{
    (void)state;
    line_with_a_lan(OLD);
    host_kill(network.hosts);
    EACH_HOST (host)
        set_keys(host, NEW);
    network_converge();
    assert_databases_equal(LEVEL_2);
    assert_route(network.hosts, "10.255.0.3/32", "10.0.1.2");
}

static void each_level_may_have_its_own_key(void **state)
{
    (void)state;
    struct host *host = host_add("level = \"1-2\"; level-1-authentication = " OLD
                                 "; level-2-authentication = " NEW ";");
    link_add(host, host_add("level = \"1\"; authentication = " OLD ";"), "");
    link_add(host, host_add("authentication = " NEW ";"), "");
    network_converge();
    assert_route(host + 2, "10.255.0.2/32", "10.0.2.1");
}

static struct peer trusted_peer(enum auth_algorithm algorithm, bool broadcast)
{
    network_reset(NULL);
    struct host *host = host_add("");
    struct peer peer = peer_add(host, broadcast, "");
    set_keys(host, key_for(algorithm));
    peer.keys = host->config->router.keys[1];
    peer_meet(&peer);
    peer_lsp(&peer, X, 5, 1200, TEST_NET);
    network_run(2 * SECOND);
    capture_clear(peer.segment);
    return peer;
}

/* Returns how many PDUs it sent. With the key, each would change something. */
static size_t try_everything(struct peer peer)
{
    const struct lsp_summary entries[] = {{X, 9, 900, 1}, {LSP(1, 0, 0), 99, 900, 1}};
    peer_lsp(&peer, LSP(10, 0, 0), 1, 1200, "");
    peer_lsp(&peer, X, 6, 1200, "");
    peer_lsp(&peer, X, 4, 1200, "");
    peer_lsp(&peer, X, 6, 0, "");
    peer_lsp(&peer, LSP(1, 0, 0), 99, 1200, "");
    peer_lsp(&peer, LSP(1, 0, 0), 99, 0, "");
    peer_lsp(&peer, LSP(1, 0, 9), 99, 1200, "");
    peer_snp(&peer, PDU_CSNP, NULL, 0);
    peer_snp(&peer, PDU_PSNP, entries, 2);
    peer.holding_time = 1;
    peer.priority = 127;
    peer_hello(&peer, ADJACENCY_UP);
    peer_hello(&peer, ADJACENCY_DOWN);
    peer.level = LEVEL_1;
    peer.area = AREA_2;
    peer_hello(&peer, ADJACENCY_UP);
    peer.system = 1;
    peer_hello(&peer, ADJACENCY_DOWN);
    return 13;
}

static void nothing_unauthenticated_changes_any_state(void **state)
{
    (void)state;
    for (unsigned variant = 0; variant < 2 * AUTH_ALGORITHM_COUNT; variant++) {
        struct peer peer = trusted_peer(variant / 2, variant % 2);
        struct host *host = network.hosts;
        const struct lsdb before = *router_lsdb(host->router, LEVEL_2);
        const struct adjacency adjacency = *circuit_of(peer.port)->adjacencies.at;
        struct auth_key wrong[3] = {*peer.keys.at, *peer.keys.at, *peer.keys.at};
        wrong[0].secret[5] ^= 1;
        wrong[1].length--;
        wrong[2].algorithm = (wrong[2].algorithm + 1) % AUTH_ALGORITHM_COUNT;
        size_t sent = 0;
        for (size_t i = 0; i <= COUNT_OF(wrong); i++) {
            peer.keys = (keychain){wrong + i, i < COUNT_OF(wrong), 1};
            sent += try_everything(peer);
        }
        network_run(5 * SECOND);
        assert_int_equal(drops(host, DROP_AUTHENTICATION), sent);
        assert_int_equal(router_lsdb(host->router, LEVEL_2)->digest, before.digest);
        assert_int_equal(router_lsdb(host->router, LEVEL_2)->octets, before.octets);
        assert_int_equal(circuit_of(peer.port)->adjacencies.count, 1);
        assert_int_equal(circuit_of(peer.port)->adjacencies.at->state, ADJACENCY_UP);
        assert_int_equal(circuit_of(peer.port)->adjacencies.at->expires, adjacency.expires);
        assert_int_equal(count_sent(peer.segment, PDU_LSP) + count_sent(peer.segment, PDU_PSNP), 0);
        assert_int_equal(alarms(host, ALARM_DUPLICATE_SYSTEM_ID), 0);
    }
}

/* RFC 6233 3. No digest covers the lifetime, so an LSP with a zeroed one is still signed. */
static void a_purge_is_judged_by_its_body(void **state)
{
#define ORIGIN "0d 07 01 000000000042 "
    static const struct {
        const char *tlvs;
        uint16_t lifetime;
        bool accepted;
    } cases[] = {
        {TEST_NET, 0, false},
        {ORIGIN TEST_NET, 0, false},
        {"fa 00", 0, false},
        {ORIGIN, 1200, false},
        {"", 0, true},
        {ORIGIN "89 01 61", 0, true},
        {ORIGIN "fa 00", 0, true},
    };
    (void)state;
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct peer peer = trusted_peer(AUTH_HMAC_SHA_1, false);
        peer_lsp(&peer, X, 6, cases[i].lifetime, cases[i].tlvs);
        const struct lsp *held = need_lsp(network.hosts, LEVEL_2, X);
        struct pdu pdu;
        assert_int_equal(held->sequence, cases[i].accepted ? 6 : 5);
        assert_int_equal(drops(network.hosts, DROP_BAD_PURGE), !cases[i].accepted);
        assert_int_equal(pdu_parse(reader_of(held->octets, held->length), &pdu), DROP_NONE);
        assert_int_equal(auth_verify(&pdu, &peer.keys), AUTH_ACCEPTED);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        NETWORK_TEST(every_algorithm_covers_every_pdu),
        NETWORK_TEST(a_key_is_rolled_over_without_loss),
        NETWORK_TEST(a_restart_after_a_change_of_key_outbids_the_old_lsp),
        NETWORK_TEST(each_level_may_have_its_own_key),
        NETWORK_TEST(nothing_unauthenticated_changes_any_state),
        NETWORK_TEST(a_purge_is_judged_by_its_body),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

/*
 * PDUs from neighbours that are up, with time passing between them, through to SPF, routes and
 * flooding. Lengths, digests and checksums are repaired, so that mutations reach the TLVs.
 * Beyond not crashing: all that the router sends is sound, its route changes fit the table that
 * it wrote, and it comes to rest.
 */
#include "tests/fuzz/router_input.h"
#include "tests/support/network_peer.h"

int LLVMFuzzerInitialize(int *argc, char ***argv);
int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

#define LONGEST_RUN (2000 * SECOND)

int LLVMFuzzerInitialize(int *argc, char ***argv)
{
    (void)argc, (void)argv;
    return setenv("CMOCKA_TEST_ABORT", "1", 1);
}

static struct host *start_router(unsigned options, struct peer peers[2])
{
    char settings[300];
    snprintf(settings, sizeof settings,
             "hello-interval = 600; csnp-interval = 600; hello-padding = false; %s %s",
             key_settings(options),
             options & OPTION_DATAGRAMS
                 ? "bfd = { interval = \"5s\"; }; te = { measure = { interval = \"5s\"; }; };"
                 : "");
    struct host *host = input_host_add(options, "flex-algo = { lab-participation = [128]; };");
    for (unsigned i = 0; i < 2; i++)
        peers[i] = peer_on(port_add(host, segment_add(i), settings), 2 + i);
    host_start(host);
    if (options & OPTION_RESTART)
        startup_restart(host->router);
    for (unsigned i = 0; i < 2; i++) {
        peers[i].segment->capturing = false;
        peers[i].circuit = 2;
        peers[i].keys = host->config->router.keys[0];
    }
    peers[0].level = LEVEL_1_2;
    peer_hello(&peers[0], ADJACENCY_INITIALIZING);
    for (peers[1].level = LEVEL_1; peers[1].level <= LEVEL_2; peers[1].level++)
        peer_hello(&peers[1], ADJACENCY_UP);
    assert_int_equal(events(host, EVENT_ADJACENCY_CHANGES), 3);
    return host;
}

static void send_pdu(const struct peer *peer, struct reader pdu, bool repair)
{
    uint8_t octets[2048];
    struct writer out = writer_of(octets, sizeof octets);
    write_octets(&out, pdu.at, MIN_OF(pdu.left, sizeof octets));
    if (repair && out.used > PDU_TYPE_OFFSET)
        pdu_set_length(&out, (octets[PDU_TYPE_OFFSET] & PDU_TYPE_BITS) <= PDU_LAST_HELLO_TYPE
                                 ? PDU_P2P_HELLO
                                 : PDU_LSP);
    peer_send(peer, writer_contents(&out));
}

static void act(struct peer *peer, unsigned action, struct reader pdu)
{
    if (action >= 1 && action <= ENDPOINT_COUNT) {
        uint8_t segment = (uint8_t)peer->segment->number;
        port_receive_datagram(
            peer->port,
            (struct datagram){action - 1, .local = {FAMILY_IPV4, 32, {10, 0, segment, 1}},
                              .remote = {FAMILY_IPV4, 32, {10, 0, segment, (uint8_t)peer->number}},
                              .payload = pdu, .ttl = DATAGRAM_TTL});
    } else if (action == 5) {
        peer->mac ^= 1; /* another station */
    } else if (action == 6) {
        peer->port->refuses = !peer->port->refuses;
    } else if (action == 7) {
        peer->port->state.up = !peer->port->state.up;
        port_changed(peer->port);
    }
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static const usec pauses[8] = {0,      MILLISECOND, 20 * MILLISECOND, 300 * MILLISECOND,
                                   SECOND, 6 * SECOND,  61 * SECOND,      1201 * SECOND};
    struct reader in = reader_of(data, size);
    struct peer peers[2];
    network_reset(NULL);
    const usec end = network.now + LONGEST_RUN;
    struct host *host = start_router(read_u8(&in), peers);
    while (in.left) {
        unsigned control = read_u8(&in);
        size_t length = read_u16(&in);
        struct peer *peer = &peers[control & CONTROL_ON_LAN];
        struct reader pdu = read_block(&in, MIN_OF(length, in.left));
        send_pdu(peer, pdu, !(control & CONTROL_UNREPAIRED));
        act(peer, control >> CONTROL_ACTION_SHIFT, pdu);
        network_run(MIN_OF(pauses[control >> CONTROL_PAUSE_SHIFT & 7], end - network.now));
    }
    network_run(10 * SECOND);
    size_t spf_count = host->spf_count;
    network_run(20 * SECOND);
    /* Timers may still end, a few a second. A route that flaps would run SPF 80 times. */
    assert_in_range(host->spf_count - spf_count, 0, 60);
    host_stop(host);
    return network_reset(NULL);
}

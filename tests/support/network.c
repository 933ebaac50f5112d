/* The clock, and frames on their way. */
#include "tests/support/network.h"

#include "lib/base/hash.h"
#include "lib/wire/frame.h"

#include <inttypes.h>

struct flight {
    usec due;
    struct port *to;
    uint8_t *frame;
    size_t length;
    bool is_datagram;
    struct datagram datagram; /* as it arrives, but for its payload */
};

struct network network;
static VEC(struct flight) flights; /* the next to arrive is the last */

unsigned random_below(unsigned limit)
{
    network.random_state = hash_number(network.random_state, 7);
    return (unsigned)(network.random_state % limit);
}

static uint8_t *copy_of(struct reader frame)
{
    uint8_t *copy = malloc(frame.left);
    assert_non_null(copy);
    return memcpy(copy, frame.at, frame.left);
}

static void launch(struct port *to, struct reader frame, const struct datagram *datagram)
{
    usec jitter = to->segment->jitter ? random_below((unsigned)to->segment->jitter) : 0;
    struct flight flight = {.due = network.now + LATENCY + to->segment->latency + jitter,
                            .to = to,
                            .frame = copy_of(frame),
                            .length = frame.left,
                            .is_datagram = datagram != NULL,
                            .datagram = datagram ? *datagram : (struct datagram){0}};
    assert_true(VEC_ADD(&flights, flight));
    size_t at = flights.count - 1;
    for (; at > 0 && flights.at[at - 1].due <= flight.due; at--)
        flights.at[at] = flights.at[at - 1];
    flights.at[at] = flight;
}

static void trace_frame(const struct port *from, const struct pdu *pdu)
{
    printf("%.6f r%u sends on segment %u: %s, level %u", (double)network.now / SECOND,
           from->host->number, from->segment->number, pdu_kind_name(pdu->kind), pdu->level);
    if (pdu->kind == PDU_LSP) {
        struct lsp_summary lsp = lsp_summary_of_pdu(pdu);
        printf(", %s sequence %" PRIu32 " lifetime %u checksum %04x", lsp_id_text(lsp.id).text,
               lsp.sequence, lsp.lifetime, lsp.checksum);
    }
    putchar('\n');
}

/* Whatever a router sends, in any test, must be a sound PDU that fits the link. */
static struct pdu judge(const struct port *from, struct reader octets)
{
    struct frame frame;
    struct pdu pdu;
    assert_true(frame_parse(octets, &frame));
    assert_int_equal(pdu_parse(frame.payload, &pdu), DROP_NONE);
    assert_true(frame.payload.left + LLC_LENGTH <= from->state.mtu);
    if (pdu.kind == PDU_LSP)
        assert_true(lsp_checksum_is_valid(&pdu));
    return pdu;
}

static bool happens(unsigned percent)
{
    return percent && random_below(100) < percent;
}

bool segment_carry(struct port *from, struct reader frame)
{
    struct segment *segment = from->segment;
    struct pdu pdu = judge(from, frame);
    if (from->refuses)
        return false;
    if (network.trace)
        trace_frame(from, &pdu);
    if (segment->capturing) {
        uint8_t *copy = copy_of(frame);
        struct captured seen = {network.now, from, copy, frame.left,
                                judge(from, reader_of(copy, frame.left))};
        assert_true(VEC_ADD(&segment->capture, seen));
    }
    for (size_t i = 0; i < segment->ports.count && !segment->cut; i++) {
        struct port *to = segment->ports.at[i];
        if (to == from || pdu.whole.left + LLC_LENGTH > to->state.mtu || happens(segment->loss))
            continue;
        launch(to, frame, NULL);
        if (happens(segment->duplication))
            launch(to, frame, NULL);
    }
    return true;
}

static bool host_owns(const struct host *host, const struct port *port,
                      const struct prefix *address)
{
    for (const struct port *any = host->ports; any < host->ports + host->port_count; any++)
        VEC_EACH (const struct interface_address, own, &any->state.addresses)
            if ((any == port || !any->segment) && own->local.family == address->family &&
                memcmp(own->local.octets, address->octets, sizeof address->octets) == 0)
                return true;
    return false;
}

void segment_carry_datagram(struct port *from, const struct datagram *datagram)
{
    static const enum endpoint far_end[ENDPOINT_COUNT] = {
        [ENDPOINT_BFD_SENDER] = ENDPOINT_BFD_LISTENER,
        [ENDPOINT_STAMP_SENDER] = ENDPOINT_STAMP_REFLECTOR,
        [ENDPOINT_STAMP_REFLECTOR] = ENDPOINT_STAMP_SENDER};
    struct segment *segment = from->segment;
    struct datagram arriving = {far_end[datagram->endpoint], .local = datagram->remote,
                                .remote = datagram->local, .ttl = DATAGRAM_TTL};
    from->sent = *datagram;
    from->sent.payload =
        reader_of(from->sent_octets, MIN_OF(datagram->payload.left, sizeof from->sent_octets));
    memcpy(from->sent_octets, datagram->payload.at, from->sent.payload.left);
    from->datagram_count++;
    if (segment->cut || from->refuses || segment->drops_datagrams[datagram->remote.family])
        return;
    VEC_EACH (struct port *, to, &segment->ports) {
        if (*to == from || !host_owns((*to)->host, *to, &datagram->remote) ||
            happens(segment->loss))
            continue;
        launch(*to, datagram->payload, &arriving);
        if (happens(segment->duplication))
            launch(*to, datagram->payload, &arriving);
    }
}

void capture_clear(struct segment *segment)
{
    VEC_EACH (struct captured, seen, &segment->capture)
        free(seen->frame);
    VEC_FREE(&segment->capture);
    segment->capturing = true;
}

void network_drop_frames(void)
{
    VEC_EACH (struct flight, flight, &flights)
        free(flight->frame);
    VEC_FREE(&flights);
}

static struct host *first_to_wake(void)
{
    struct host *first = NULL;
    EACH_HOST (host)
        if (host->router && (!first || host->wake_at < first->wake_at))
            first = host;
    return first;
}

void network_run(usec duration)
{
    const usec end = network.now + duration;
    for (unsigned steps_in_no_time = 0;; steps_in_no_time++) {
        struct host *host = first_to_wake();
        usec wake_at = host ? host->wake_at : NEVER;
        usec arrival = flights.count ? flights.at[flights.count - 1].due : NEVER;
        if (MIN_OF(wake_at, arrival) > end)
            break;
        if (MIN_OF(wake_at, arrival) > network.now) {
            network.now = MIN_OF(wake_at, arrival);
            steps_in_no_time = 0;
        }
        if (steps_in_no_time > 100000)
            fail_msg("a router spins: its deadline never moves on");
        if (arrival <= wake_at) {
            struct flight flight = flights.at[--flights.count];
            flight.datagram.payload = reader_of(flight.frame, flight.length);
            if (flight.is_datagram)
                port_receive_datagram(flight.to, flight.datagram);
            else
                port_receive(flight.to, flight.datagram.payload);
            free(flight.frame);
        } else {
            host_step(host);
        }
    }
    network.now = end;
}

static const struct host *first_unsettled(void)
{
    EACH_HOST (host)
        if (host->router && !router_is_settled(host->router))
            return host;
    return NULL;
}

/* BFD and STAMP never rest. */
static bool has_frames_in_flight(void)
{
    VEC_EACH (const struct flight, flight, &flights)
        if (!flight->is_datagram)
            return true;
    return false;
}

void network_settle(void)
{
    for (unsigned steps = 0; first_unsettled() || has_frames_in_flight(); steps++) {
        if (steps == 1000)
            fail_msg("r%u does not settle", first_unsettled() ? first_unsettled()->number : 0);
        network_run(30 * MILLISECOND);
    }
}

void network_converge(void)
{
    EACH_HOST (host)
        if (!host->router)
            host_start(host);
    network_run(15 * SECOND);
    network_settle();
}

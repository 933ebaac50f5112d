#include "lib/isis/addresses.h"
#include "lib/isis/adjacency.h"
#include "lib/isis/flood.h"
#include "lib/isis/hello.h"
#include "lib/isis/router.h"
#include "lib/wire/frame.h"

const char *circuit_state_name(const struct circuit *circuit)
{
    if (circuit->state.ifindex == 0)
        return "missing";
    if (circuit->settings->passive && circuit->state.up)
        return "passive";
    return circuit->active ? "up" : "down";
}

const char *circuit_problem(const struct circuit *circuit, usec now)
{
    if (circuit->state.ifindex == 0)
        return "there is no such interface";
    if (!circuit->state.up)
        return "the interface is down or has no carrier";
    if (now < circuit->problem.until)
        return circuit->problem.text;
    if (circuit->active && circuit->adjacencies.count == 0 &&
        now > circuit->active_since + 2 * circuit->settings->hello_interval)
        return "no hello is heard; hellos padded to a larger MTU than ours would not arrive";
    return "";
}

size_t circuit_largest_pdu(const struct circuit *circuit)
{
    return MIN_OF(MAX_OF(circuit->state.mtu, LLC_LENGTH) - LLC_LENGTH, PDU_MAX_LENGTH);
}

unsigned circuit_planes(const struct router *router, const struct circuit *circuit)
{
    if (!router->settings->multi_topology)
        return 1U << PLANE_STANDARD;
    return (unsigned)circuit_has_family(router, circuit, FAMILY_IPV4) << PLANE_STANDARD |
           (unsigned)circuit_has_family(router, circuit, FAMILY_IPV6) << PLANE_IPV6;
}

static bool can_run(struct router *router, struct circuit *circuit)
{
    if (circuit->settings->passive || !circuit->state.up)
        return false;
    if (!circuit->state.ethernet) {
        report_problem(router, circuit, NEVER, "it is not an Ethernet; set passive = true");
        return false;
    }
    if (circuit_largest_pdu(circuit) < router->settings->lsp_size) {
        report_problem(router, circuit, NEVER,
                       "MTU %u is too small for lsp-size %u; raise the MTU to %u, or lower "
                       "lsp-size on every router",
                       circuit->state.mtu, router->settings->lsp_size,
                       router->settings->lsp_size + LLC_LENGTH);
        return false;
    }
    return true;
}

void circuit_stop(struct router *router, struct circuit *circuit, const char *reason)
{
    if (circuit->active && circuit->state.up)
        hello_send_goodbye(router, circuit);
    circuit->active = false;
    while (circuit->adjacencies.count)
        adjacency_remove(router, circuit, circuit->adjacencies.at, reason);
}

void circuit_review(struct router *router, struct circuit *circuit)
{
    if (circuit->problem.until == NEVER)
        circuit->problem.until = 0;
    if (!can_run(router, circuit)) {
        circuit_stop(router, circuit,
                     circuit->state.up ? "the interface cannot be used" : "the interface is down");
    } else if (!circuit->active) {
        circuit->active = true;
        circuit->active_since = circuit->hello_at = router->now;
    }
}

/* Loopback addresses (127/8, ::1) mean nothing to any other router. */
static bool is_worth_telling(const struct prefix *address)
{
    static const uint8_t ipv6_loopback[16] = {[15] = 1};
    return address->family == FAMILY_IPV4 ? address->octets[0] != 127
                                          : memcmp(address->octets, ipv6_loopback, 16) != 0;
}

static int compare_addresses(const void *left, const void *right)
{
    const struct interface_address *a = left;
    const struct interface_address *b = right;
    int order = prefix_compare(&a->local, &b->local);
    return order ? order : prefix_compare(&a->subnet, &b->subnet);
}

static bool states_equal(const struct interface_state *a, const struct interface_state *b)
{
    size_t size = sizeof *a->addresses.at;
    return a->ifindex == b->ifindex && a->mac == b->mac && a->mtu == b->mtu && a->up == b->up &&
           a->ethernet == b->ethernet &&
           readers_equal(reader_of(a->addresses.at, a->addresses.count * size),
                         reader_of(b->addresses.at, b->addresses.count * size));
}

bool circuit_set_state(struct router *router, struct circuit *circuit,
                       const struct interface_state *state)
{
    struct interface_state fresh = {state->ifindex, state->mac, state->mtu, state->up,
                                    .ethernet = state->ethernet};
    if (!VEC_RESERVE(&fresh.addresses, state->addresses.count))
        return false;
    VEC_EACH (const struct interface_address, address, &state->addresses)
        if (is_worth_telling(&address->local))
            fresh.addresses.at[fresh.addresses.count++] = *address;
    VEC_SORT(&fresh.addresses, compare_addresses);
    if (states_equal(&fresh, &circuit->state)) {
        VEC_FREE(&fresh.addresses);
        return true;
    }
    if (fresh.ifindex != circuit->state.ifindex)
        circuit_stop(router, circuit, "the interface has gone");
    else if (fresh.mac != circuit->state.mac && circuit_is_lan(circuit))
        circuit_stop(router, circuit, "our MAC address changed");
    VEC_FREE(&circuit->state.addresses);
    circuit->state = fresh;
    circuit_review(router, circuit);
    /* Unnumbered links borrow this interface's address, so they may have news as well. */
    VEC_EACH (struct circuit, other, &router->circuits)
        if (other == circuit || !circuit_is_numbered(router, other))
            hello_trigger(router, other);
    own_schedule(router);
    decision_schedule(router);
    return true;
}

void circuit_free(struct circuit *circuit)
{
    VEC_FREE(&circuit->state.addresses);
    VEC_FREE(&circuit->adjacencies);
    for (size_t i = 0; i < LEVEL_COUNT; i++)
        flood_queue_free(&circuit->level[i].flood);
}

struct writer circuit_begin_pdu(struct router *router, const struct circuit *circuit)
{
    return writer_of(router->buffer + FRAME_HEADER_LENGTH, circuit_largest_pdu(circuit));
}

bool circuit_send(struct router *router, const struct circuit *circuit, enum pdu_kind kind,
                  enum levels level, const struct writer *pdu)
{
    uint64_t group = level == LEVEL_1 ? MAC_ALL_LEVEL_1 : MAC_ALL_LEVEL_2;
    struct writer header = writer_of(router->buffer, FRAME_HEADER_LENGTH);
    /* RFC 5309 4.1. */
    frame_write_header(&header, circuit_is_lan(circuit) ? group : MAC_ALL_ROUTERS,
                       circuit->state.mac, pdu->used);
    bool sent =
        !pdu->failed && router->io.send(router->io.context, circuit->state.ifindex,
                                        reader_of(router->buffer, FRAME_HEADER_LENGTH + pdu->used));
    if (sent)
        router->report.sent[kind]++;
    else
        router->report.events[EVENT_SEND_FAILURES]++;
    return sent;
}

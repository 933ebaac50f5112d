#include "lib/isis/addresses.h"
#include "lib/isis/adjacency.h"
#include "lib/isis/flood.h"
#include "lib/isis/hello.h"
#include "lib/isis/measure.h"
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

static size_t link_overhead(const struct circuit *circuit)
{
    return circuit->state.tunnel ? 0 : LLC_LENGTH;
}

size_t circuit_largest_pdu(const struct circuit *circuit)
{
    size_t overhead = link_overhead(circuit);
    return MIN_OF(MAX_OF(circuit->state.mtu, overhead) - overhead, PDU_MAX_LENGTH);
}

/* A listener's links need only carry its own LSPs. */
static size_t least_pdu(const struct router *router, enum levels level)
{
    size_t with_one_tlv = LSP_HEADER_LENGTH + auth_tlv_size(router_keys(router, level)) +
                          TLV_HEADER_LENGTH + TLV_MAX_LENGTH;
    return may_speak_for_others(router->settings) ? router->settings->lsp_size
                                                  : MAX_OF(with_one_tlv, MIN_LSP_SIZE);
}

size_t largest_own_lsp(const struct router *router, enum levels level)
{
    size_t size = router->settings->lsp_size;
    VEC_EACH (const struct circuit, circuit, &router->circuits)
        if (circuit->active && (circuit->levels & level))
            size = MIN_OF(size, circuit_largest_pdu(circuit));
    return size;
}

unsigned circuit_planes(const struct router *router, const struct circuit *circuit)
{
    if (!router->settings->multi_topology)
        return 1U << PLANE_STANDARD;
    return (unsigned)circuit_has_family(router, circuit, FAMILY_IPV4) << PLANE_STANDARD |
           (unsigned)circuit_has_family(router, circuit, FAMILY_IPV6) << PLANE_IPV6;
}

bool circuit_has_link(const struct circuit *circuit, enum levels level)
{
    if (circuit_is_lan(circuit) && !circuit->level[level - 1].lan)
        return false;
    VEC_EACH (const struct adjacency, adjacency, &circuit->adjacencies)
        if (adjacency_is_up_at(adjacency, level))
            return true;
    return false;
}

struct link_te circuit_te(const struct circuit *circuit)
{
    struct link_te te = circuit->settings->te;
    if (te.follows_speed && circuit->state.speed) {
        te.base.given |= 1U << ATTR_MAX_BANDWIDTH;
        te.base.numbers[ATTR_MAX_BANDWIDTH][0] = circuit->state.speed * 1e6;
    }
    if (circuit->measuring)
        announcer_apply(&circuit->measuring->announcer, &te.measure, &te.base);
    return te;
}

struct prefix circuit_source_for(const struct router *router, const struct circuit *circuit,
                                 const struct prefix *remote)
{
    if (remote->length == 0 || !circuit_has_family(router, circuit, remote->family))
        return (struct prefix){0};
    if (remote->family == FAMILY_IPV6 && prefix_is_link_local(remote))
        return circuit_link_local(router, circuit);
    const struct interface_address *facing = circuit_address_towards(circuit, remote);
    if (facing)
        return address_of(remote->family, facing->local.octets);
    struct prefix own = circuit_address(router, circuit, remote->family);
    return own.length ? own : router_address(router, remote->family);
}

static bool has_enough_mtu(struct router *router, struct circuit *circuit)
{
    size_t least = MAX_OF(least_pdu(router, LEVEL_1), least_pdu(router, LEVEL_2));
    if (circuit_largest_pdu(circuit) >= least)
        return true;
    if (!may_speak_for_others(router->settings))
        report_problem(router, circuit, NEVER, "MTU %u is too small for IS-IS; raise it to %zu",
                       circuit->state.mtu, least + link_overhead(circuit));
    else
        report_problem(router, circuit, NEVER,
                       "MTU %u is too small for lsp-size %zu; raise the MTU to %zu, or lower "
                       "lsp-size on every router",
                       circuit->state.mtu, least, least + link_overhead(circuit));
    return false;
}

static bool can_run(struct router *router, struct circuit *circuit)
{
    if (circuit->settings->passive || !circuit->state.up)
        return false;
    if (router->retreat.has_left) {
        report_problem(router, circuit, NEVER,
                       "duplicate system ID: this listener gives way; change its net");
        return false;
    }
    if (circuit->state.ethernet || circuit->state.tunnel)
        return has_enough_mtu(router, circuit);
    report_problem(router, circuit, NEVER,
                   "it is not an Ethernet, a tun device or a GRE tunnel to one remote address; "
                   "set passive = true");
    return false;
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
    router->liveness.is_stale = true;
    if (circuit->problem.until == NEVER)
        circuit->problem.until = 0;
    if (!can_run(router, circuit)) {
        circuit_stop(router, circuit,
                     circuit->state.up ? "the interface cannot be used" : "the interface is down");
    } else if (!circuit->active) {
        circuit->active = true;
        circuit->active_since = circuit->hello_at = router->now;
        if (circuit_largest_pdu(circuit) < router->settings->lsp_size)
            report_log(router, LOG_LEVEL_WARNING,
                       "%s: MTU %u is below lsp-size; an LSP of more than %zu octets may not "
                       "reach this listener",
                       circuit->settings->name, circuit->state.mtu, circuit_largest_pdu(circuit));
    }
}

void circuit_restart(struct router *router, struct circuit *circuit)
{
    if (!circuit->active)
        return;
    circuit_stop(router, circuit, "it was cleared");
    circuit_review(router, circuit);
}

/* Loopback and multicast addresses mean nothing to any other router. */
static bool is_worth_telling(const struct prefix *address)
{
    struct prefix host = address_of(address->family, address->octets);
    return prefix_is_routable(&host) || prefix_is_link_local(&host);
}

static bool states_equal(const struct interface_state *a, const struct interface_state *b)
{
    size_t size = sizeof *a->addresses.at;
    return a->ifindex == b->ifindex && a->mac == b->mac && a->mtu == b->mtu && a->up == b->up &&
           a->speed == b->speed && a->ethernet == b->ethernet && a->tunnel == b->tunnel &&
           memcmp(a->failed_members, b->failed_members, sizeof a->failed_members) == 0 &&
           readers_equal(reader_of(a->addresses.at, a->addresses.count * size),
                         reader_of(b->addresses.at, b->addresses.count * size));
}

bool circuit_set_state(struct router *router, struct circuit *circuit,
                       const struct interface_state *state)
{
    struct interface_state fresh = *state;
    memset(&fresh.addresses, 0, sizeof fresh.addresses);
    if (!VEC_RESERVE(&fresh.addresses, state->addresses.count))
        return false;
    VEC_EACH (const struct interface_address, address, &state->addresses)
        if (is_worth_telling(&address->local))
            fresh.addresses.at[fresh.addresses.count++] = *address;
    if (states_equal(&fresh, &circuit->state)) {
        VEC_FREE(&fresh.addresses);
        return true;
    }
    if (fresh.ifindex != circuit->state.ifindex || fresh.tunnel != circuit->state.tunnel)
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
    measure_free(circuit);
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
    struct reader bare = reader_of(router->buffer + FRAME_HEADER_LENGTH, pdu->used);
    struct reader frame =
        circuit->state.tunnel ? bare : reader_of(router->buffer, FRAME_HEADER_LENGTH + pdu->used);
    bool sent = !pdu->failed && router->io.send(router->io.context, circuit->state.ifindex, frame);
    trace_sent(router, circuit, bare, sent);
    if (sent)
        router->report.sent[kind]++;
    else
        router->report.events[EVENT_SEND_FAILURES]++;
    return sent;
}

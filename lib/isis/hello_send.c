#include "lib/isis/addresses.h"
#include "lib/isis/adjacency.h"
#include "lib/isis/flood.h"
#include "lib/isis/hello.h"
#include "lib/isis/restart_helper.h"
#include "lib/isis/router.h"
#include "lib/wire/codes.h"
#include "lib/wire/list.h"

#define TRIGGERED_HELLO_SPACING (10 * MILLISECOND)

enum {
    /* A hello always has room for this many, and takes more while neighbours leave it room. */
    SURE_IPV4_ADDRESSES = 16,
    MAX_IPV4_ADDRESSES = TLV_MAX_LENGTH / 4,
    /* The header, and every TLV but authentication and neighbours, at their longest. */
    HELLO_BASE_LENGTH = 27 + 44 + 4 + 6 + (2 + 4 * SURE_IPV4_ADDRESSES) + 18 + 18 + 26 + 11 + 8,
    MACS_PER_TLV = TLV_MAX_LENGTH / MAC_LENGTH,
};

size_t hello_neighbor_room(const struct circuit *circuit)
{
    size_t taken =
        HELLO_BASE_LENGTH + auth_tlv_size(&circuit->settings->hello_keys) + TLV_HEADER_LENGTH;
    size_t room = MAX_OF(circuit_largest_pdu(circuit), taken) - taken;
    return room * MACS_PER_TLV / (TLV_HEADER_LENGTH + MACS_PER_TLV * MAC_LENGTH);
}

void write_areas(struct writer *out, const struct settings *settings)
{
    for (size_t i = 0; i < settings->area_count; i++) {
        write_number(out, settings->areas[i].length, 1);
        write_octets(out, settings->areas[i].octets, settings->areas[i].length);
    }
}

static void list_address(struct list_writer *list, uint8_t type, struct prefix address)
{
    if (address.length)
        list_add(list, type, 0, reader_of(address.octets, family_octets(address.family)));
}

static size_t ipv4_address_room(const struct circuit *circuit)
{
    size_t room = hello_neighbor_room(circuit);
    size_t spare = room - MIN_OF(room, circuit->adjacencies.count);
    return MIN_OF(SURE_IPV4_ADDRESSES + spare, MAX_IPV4_ADDRESSES);
}

/* Whether it is our first address in a subnet that a neighbour is in. */
static bool faces_a_neighbor(const struct circuit *circuit, const struct interface_address *address)
{
    VEC_EACH (const struct adjacency, adjacency, &circuit->adjacencies) {
        const struct prefix *gateway = &adjacency->gateway[FAMILY_IPV4];
        if (prefix_contains(&address->subnet, gateway) &&
            circuit_address_towards(circuit, gateway) == address)
            return true;
    }
    return false;
}

/* Those that neighbours need come first: some read only one, and not all may fit. */
static void list_ipv4_addresses(struct list_writer *list, const struct router *router,
                                const struct circuit *circuit)
{
    size_t room = ipv4_address_room(circuit);
    size_t count = 0;
    for (size_t pass = 0; pass < 2; pass++) {
        VEC_EACH (const struct interface_address, address, &circuit->state.addresses) {
            if (count == room || address->local.family != FAMILY_IPV4 ||
                faces_a_neighbor(circuit, address) != (pass == 0))
                continue;
            list_address(list, TLV_IPV4_ADDRESSES, address_of(FAMILY_IPV4, address->local.octets));
            count++;
        }
    }
    if (count == 0)
        list_address(list, TLV_IPV4_ADDRESSES, router_address(router, FAMILY_IPV4));
}

static void write_identity(struct writer *out, const struct router *router,
                           const struct circuit *circuit)
{
    size_t mark = write_tlv_begin(out, TLV_AREAS);
    write_areas(out, router->settings);
    write_length_end(out, mark);

    struct list_writer list = {.out = out};
    struct prefix link_local = circuit_link_local(router, circuit);
    bool ipv4 = circuit_has_family(router, circuit, FAMILY_IPV4);
    if (ipv4)
        list_add_number(&list, TLV_PROTOCOLS, NLPID_IPV4, 1);
    if (link_local.length)
        list_add_number(&list, TLV_PROTOCOLS, NLPID_IPV6, 1);
    for (enum plane plane = 0; router->settings->multi_topology && plane < PLANE_COUNT; plane++)
        if (circuit_planes(router, circuit) >> plane & 1)
            list_add_number(&list, TLV_TOPOLOGIES, plane_topology(plane), 2);
    if (ipv4)
        list_ipv4_addresses(&list, router, circuit);
    list_address(&list, TLV_IPV6_ADDRESSES, link_local);
    list_address(&list, TLV_IPV6_GLOBAL_ADDRESSES, circuit_address(router, circuit, FAMILY_IPV6));
}

static void write_handshake(struct writer *out, const struct router *router,
                            const struct circuit *circuit, bool goodbye)
{
    struct three_way three_way = {.state =
                                      goodbye ? ADJACENCY_DOWN : p2p_idle_state(router, circuit),
                                  .circuit = circuit->state.ifindex};
    if (circuit->adjacencies.count && !goodbye) {
        const struct adjacency *adjacency = circuit->adjacencies.at;
        three_way.state = adjacency->awaits_bfd ? ADJACENCY_DOWN : adjacency->state;
        three_way.has_neighbor = true;
        three_way.neighbor = adjacency->system;
        three_way.has_neighbor_circuit = adjacency->has_circuit_id;
        three_way.neighbor_circuit = adjacency->circuit_id;
    }
    three_way_write(out, &three_way);
}

static void write_neighbors(struct writer *out, const struct circuit *circuit, enum levels level)
{
    struct list_writer list = {.out = out};
    VEC_EACH (const struct adjacency, adjacency, &circuit->adjacencies)
        if (adjacency->levels == level && !adjacency->is_shunned && !adjacency->awaits_bfd)
            list_add_number(&list, TLV_LAN_NEIGHBORS, adjacency->mac, MAC_LENGTH);
}

/* ISO 10589 8.4.1: a DIS is missed sooner. Its interval is a third, but not below a second. */
static usec hello_interval(const struct circuit *circuit)
{
    usec interval = circuit->settings->hello_interval;
    if (circuit->level[0].is_dis || circuit->level[1].is_dis)
        return MAX_OF(interval / 3, MIN_OF(interval, SECOND));
    return interval;
}

/*
 * An acknowledgement takes the place of our own flags, so another hello follows it. On a LAN it
 * would end our own request to everyone, who may not all be listed yet.
 */
static struct restart_signal choose_signal(const struct router *router, struct circuit *circuit,
                                           enum levels level, usec *holding_time)
{
    struct restart_signal signal = startup_signal(router, circuit, holding_time);
    bool has_own = signal.flags != 0;
    if (!(level && signal.flags == RESTART_REQUEST) &&
        helper_next_acknowledgement(router, circuit, level ? level : LEVEL_1_2, &signal) &&
        (has_own || level))
        circuit->hello_at = MIN_OF(circuit->hello_at, router->now + TRIGGERED_HELLO_SPACING);
    return signal;
}

/* A goodbye lists no neighbour and soon expires, which ends the adjacency on any router. */
static void send_hello(struct router *router, struct circuit *circuit, enum levels level,
                       bool goodbye)
{
    const struct interface_settings *settings = circuit->settings;
    usec holding_time = hello_interval(circuit) * settings->hello_multiplier;
    struct restart_signal signal =
        goodbye ? (struct restart_signal){0} : choose_signal(router, circuit, level, &holding_time);
    struct hello hello = {
        .kind = level ? PDU_LAN_HELLO : PDU_P2P_HELLO,
        .level = level,
        .circuit_levels = circuit->levels,
        .source = router->settings->system,
        .holding_time = goodbye ? 1 : (uint16_t)((holding_time + SECOND - 1) / SECOND),
        .priority = goodbye ? 0 : lan_priority(router, circuit),
        .lan = level ? circuit->level[level - 1].lan : 0,
        .local_circuit = (uint8_t)circuit->state.ifindex,
    };
    if (!hello.lan)
        hello.lan = node_of(hello.source, circuit->pseudonode);
    struct flooding_parameters flooding = flood_advertise(router, circuit);
    struct writer out = circuit_begin_pdu(router, circuit);
    hello_write_header(&out, &hello);
    auth_write_tlv(&out, &settings->hello_keys);
    write_identity(&out, router, circuit);
    flooding_parameters_write(&out, &flooding);
    restart_signal_write(&out, &signal);
    liveness_write_tlv(&out, router, circuit);
    if (!level)
        write_handshake(&out, router, circuit, goodbye);
    else if (!goodbye)
        write_neighbors(&out, circuit, level);
    if (settings->hello_padding && !goodbye)
        hello_pad(&out);
    pdu_set_length(&out, hello.kind);
    auth_sign(&out, &settings->hello_keys);
    circuit_send(router, circuit, hello.kind, level, &out);
}

static void send_hellos(struct router *router, struct circuit *circuit, bool goodbye)
{
    if (!circuit_is_lan(circuit))
        send_hello(router, circuit, LEVEL_NONE, goodbye);
    for (enum levels level = LEVEL_1; circuit_is_lan(circuit) && level <= LEVEL_2; level++)
        if (circuit->levels & level)
            send_hello(router, circuit, level, goodbye);
}

void hello_send_extra(struct router *router)
{
    VEC_EACH (struct circuit, circuit, &router->circuits)
        if (circuit->active)
            send_hellos(router, circuit, false);
}

void hello_send_goodbye(struct router *router, struct circuit *circuit)
{
    send_hellos(router, circuit, true);
}

void hello_trigger(const struct router *router, struct circuit *circuit)
{
    usec soonest = MAX_OF(router->now, circuit->hello_sent_at + TRIGGERED_HELLO_SPACING);
    circuit->hello_at = MIN_OF(circuit->hello_at, soonest);
    circuit->hello_owed = true;
}

usec hello_run(struct router *router, struct circuit *circuit)
{
    if (circuit->hello_at <= router->now) {
        circuit->hello_owed = false;
        circuit->hello_sent_at = router->now;
        circuit->hello_at = router->now + router_jitter(router, hello_interval(circuit));
        send_hellos(router, circuit, false);
    }
    return circuit->hello_at;
}

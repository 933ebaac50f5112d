/* The tests that every hello must pass (ISO 10589 8.2.5.2, 8.4.2), and the reasons for failing. */
#include "lib/db/node.h"
#include "lib/isis/addresses.h"
#include "lib/isis/adjacency.h"
#include "lib/isis/gateway.h"
#include "lib/isis/hello.h"
#include "lib/isis/router.h"
#include "lib/wire/codes.h"
#include "lib/wire/frame.h"

/* A handshake takes milliseconds. One that takes this long is stuck. */
#define STUCK_AFTER (1500 * MILLISECOND)
#define ADDRESS_DELAY (5 * SECOND)

struct arrival {
    struct router *router;
    struct circuit *circuit;
    struct hello hello;
    struct id_text sender;
    usec duration;      /* of a problem */
    enum levels levels; /* that an adjacency could have */
};

usec hello_problem_duration(const struct hello *hello)
{
    return MIN_OF(MAX_OF(hello->holding_time, 3), 120) * SECOND;
}

static enum drop test_circuit_type(const struct arrival *arrival)
{
    bool is_lan = circuit_is_lan(arrival->circuit);
    if (is_lan == (arrival->hello.kind == PDU_LAN_HELLO))
        return DROP_NONE;
    report_problem(arrival->router, arrival->circuit, arrival->duration,
                   "circuit type mismatch: %s sends %s hellos, but network is \"%s\" here",
                   arrival->sender.text, is_lan ? "point-to-point" : "broadcast",
                   is_lan ? "broadcast" : "point-to-point");
    return DROP_CIRCUIT_TYPE;
}

static struct id_text first_area(const struct hello *hello)
{
    struct reader value;
    struct area area;
    if (find_tlv(hello->tlvs, TLV_AREAS, &value) && area_read(&value, &area))
        return area_text(&area);
    return (struct id_text){"none"};
}

/* A LAN hello of one level is no problem while the two routers have the other level in common. */
static enum drop test_levels(struct arrival *arrival)
{
    const struct settings *settings = arrival->router->settings;
    const struct hello *hello = &arrival->hello;
    enum levels common = arrival->circuit->levels & hello->circuit_levels;
    enum levels usable = areas_shared(hello->tlvs, settings->areas, settings->area_count)
                             ? common
                             : common & LEVEL_2;
    enum levels offered = hello->level ? hello->level : LEVEL_1_2;
    arrival->levels = usable & offered;
    if (!common)
        report_problem(arrival->router, arrival->circuit, arrival->duration,
                       "level mismatch: %s is level %s, and this interface level %s",
                       arrival->sender.text, levels_text(hello->circuit_levels),
                       levels_text(arrival->circuit->levels));
    else if (!usable)
        report_problem(arrival->router, arrival->circuit, arrival->duration,
                       "area mismatch: %s is in area %s, and we in %s; level 1 needs one area",
                       arrival->sender.text, first_area(hello).text,
                       area_text(&settings->areas[0]).text);
    if (arrival->levels)
        return DROP_NONE;
    return common & offered ? DROP_AREA : DROP_LEVEL;
}

static void report_mtu(const struct arrival *arrival)
{
    report_problem(
        arrival->router, arrival->circuit, arrival->duration,
        "MTU mismatch: %s pads its hellos to %zu, and our MTU is %u; make them equal, or "
        "turn hello-padding off",
        arrival->sender.text,
        arrival->hello.length + (arrival->circuit->state.tunnel ? 0 : LLC_LENGTH),
        arrival->circuit->state.mtu);
}

/* A listener only needs the neighbour's PDUs to arrive, as this one has. */
static enum drop test_mtu(const struct arrival *arrival)
{
    if (arrival->router->settings->listen_only ||
        arrival->hello.length <= circuit_largest_pdu(arrival->circuit))
        return DROP_NONE;
    report_mtu(arrival);
    return DROP_MTU;
}

/*
 * RFC 3787 10. On a point-to-point link the neighbour's address may be a borrowed one, which
 * cannot be told from a wrong one, so there the adjacency forms and the problem is only shown.
 * It also forms on a LAN where it can carry IPv6.
 */
static bool subnets_differ(const struct arrival *arrival)
{
    struct prefix theirs = hello_ipv4_address(arrival->circuit, &arrival->hello);
    if (!circuit_is_numbered(arrival->router, arrival->circuit) || theirs.length == 0 ||
        circuit_subnets_contain(arrival->circuit, &theirs))
        return false;
    report_problem(arrival->router, arrival->circuit, arrival->duration,
                   "subnet mismatch: %s has address %s, which is in no subnet of this interface",
                   arrival->sender.text, address_text(&theirs).text);
    return true;
}

static void report_topologies(const struct arrival *arrival)
{
    bool ours = arrival->router->settings->multi_topology;
    report_problem(arrival->router, arrival->circuit, arrival->duration,
                   "multi-topology mismatch: %s has IPv6 in %s, and we in %s; IPv6 is not routed "
                   "between us",
                   arrival->sender.text, ours ? "the single topology" : "its own topology",
                   ours ? "its own" : "the single one");
}

/* RFC 5120 2.1 and 2.2: only a point-to-point adjacency needs a topology in common. */
static enum drop test_topologies(const struct arrival *arrival)
{
    unsigned ours = circuit_planes(arrival->router, arrival->circuit);
    for (enum plane plane = 0; plane < PLANE_COUNT; plane++)
        if ((ours >> plane & 1) && hello_lists_topology(&arrival->hello, plane_topology(plane)))
            return DROP_NONE;
    report_problem(arrival->router, arrival->circuit, arrival->duration,
                   "multi-topology mismatch: %s is in none of this interface's topologies",
                   arrival->sender.text);
    return circuit_is_lan(arrival->circuit) ? DROP_NONE : DROP_TOPOLOGY;
}

static bool shares_ipv6(const struct arrival *arrival)
{
    return circuit_link_local(arrival->router, arrival->circuit).length &&
           hello_lists_protocol(&arrival->hello, NLPID_IPV6);
}

static enum drop test_compatibility(struct arrival *arrival)
{
    enum drop drop = test_levels(arrival);
    if (!drop)
        drop = test_mtu(arrival);
    if (!drop)
        drop = test_topologies(arrival);
    if (!drop && circuit_is_lan(arrival->circuit) && !shares_ipv6(arrival) &&
        subnets_differ(arrival))
        drop = DROP_SUBNET;
    return drop;
}

static void explain_being_unheard(const struct arrival *arrival, const struct adjacency *adjacency)
{
    const struct hello *hello = &arrival->hello;
    const struct circuit *circuit = arrival->circuit;
    if (adjacency->is_shunned)
        report_problem(arrival->router, arrival->circuit, arrival->duration,
                       "this listener would be elected DIS, so it stays out; give another router a "
                       "priority above 0, or this interface a lower MAC address");
    else if (adjacency->awaits_bfd)
        report_problem(arrival->router, arrival->circuit, arrival->duration,
                       "BFD with %s does not come up, and the adjacency waits for it; UDP port "
                       "3784 must be open both ways",
                       arrival->sender.text);
    else if (hello->authenticated && circuit->settings->hello_keys.count == 0)
        report_problem(arrival->router, arrival->circuit, arrival->duration,
                       "authentication mismatch: %s uses a key, and this interface has none",
                       arrival->sender.text);
    else if (hello->padded && circuit->settings->hello_padding &&
             hello->length + 1 < circuit_largest_pdu(circuit))
        report_mtu(arrival);
    else
        report_problem(arrival->router, arrival->circuit, arrival->duration,
                       "%s does not hear or accept our hellos; compare MTU, subnet and keys",
                       arrival->sender.text);
}

static bool shares_a_family(const struct arrival *arrival)
{
    return (circuit_has_family(arrival->router, arrival->circuit, FAMILY_IPV4) &&
            hello_lists_protocol(&arrival->hello, NLPID_IPV4)) ||
           shares_ipv6(arrival);
}

/* What an accepted hello still shows to be wrong. */
static void diagnose(const struct arrival *arrival, const struct adjacency *adjacency)
{
    const struct router *router = arrival->router;
    const struct hello *hello = &arrival->hello;
    if (adjacency->state != ADJACENCY_UP && router->now >= adjacency->since + STUCK_AFTER)
        explain_being_unheard(arrival, adjacency);
    subnets_differ(arrival);
    if (shares_ipv6(arrival) &&
        hello_lists_topology(hello, TOPOLOGY_IPV6) != router->settings->multi_topology)
        report_topologies(arrival);
    /* A link-local address takes a moment to become usable, on either side. */
    if (adjacency->state == ADJACENCY_UP && router->now >= adjacency->since + ADDRESS_DELAY &&
        !shares_a_family(arrival))
        report_problem(arrival->router, arrival->circuit, arrival->duration,
                       "protocol mismatch: %s and this interface have neither IPv4 nor IPv6 in "
                       "common, so the link carries nothing",
                       arrival->sender.text);
}

enum drop hello_receive(struct router *router, struct circuit *circuit, const struct pdu *pdu,
                        uint64_t mac)
{
    struct arrival arrival = {.router = router, .circuit = circuit};
    const struct hello *hello = &arrival.hello;
    enum drop drop = hello_read(pdu, &arrival.hello);
    if (drop)
        return drop;
    arrival.sender = system_id_text(hello->source);
    arrival.duration = hello_problem_duration(hello);
    if (hello->source == router->settings->system) {
        report_alarm(router, ALARM_DUPLICATE_SYSTEM_ID,
                     "duplicate system ID: %s on %s also calls itself %s", sender_text(mac).text,
                     circuit->settings->name, arrival.sender.text);
        report_problem(router, circuit, arrival.duration, "duplicate system ID: %s has ours",
                       sender_text(mac).text);
        return DROP_DUPLICATE_SYSTEM_ID;
    }
    if ((drop = test_circuit_type(&arrival)))
        return drop;

    enum levels level = hello->level ? hello->level : LEVEL_1_2;
    if ((drop = test_compatibility(&arrival))) {
        struct adjacency *broken = adjacency_find(circuit, mac, level);
        if (broken && broken->system == hello->source)
            adjacency_remove(router, circuit, broken, drop_name(drop));
        return drop;
    }
    drop = hello->level ? lan_take_hello(router, circuit, hello, mac)
                        : p2p_take_hello(router, circuit, hello, mac, arrival.levels);
    const struct adjacency *adjacency = adjacency_find(circuit, mac, level);
    if (!drop && adjacency)
        diagnose(&arrival, adjacency);
    return drop;
}

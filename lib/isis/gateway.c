#include "lib/isis/gateway.h"

#include "lib/isis/addresses.h"
#include "lib/isis/router.h"
#include "lib/wire/codes.h"

/* Walks the addresses in a hello's TLVs of one type. */
struct listing {
    uint8_t type;
    struct reader tlvs;
    struct reader rest;
};

struct choice {
    const struct router *router;
    const struct circuit *circuit;
    const struct adjacency *adjacency;
};

/* An address's rank is a subnet's place, or a sum of these. The first of the lowest is taken. */
enum {
    RANK_OUTSIDE_OUR_SUBNETS = 1 << 28,
    RANK_SHARED = 1 << 29,
    RANK_UNUSABLE = 1 << 30,
};

/* Whether anything can be routed to it: not a loopback, multicast or unspecified address. */
static bool is_ipv4_host(const struct prefix *address)
{
    return address->octets[0] != 0 && address->octets[0] != 127 && address->octets[0] < 224;
}

static bool next_address(struct listing *listing, struct prefix *address)
{
    enum family family = listing->type == TLV_IPV4_ADDRESSES ? FAMILY_IPV4 : FAMILY_IPV6;
    for (struct tlv tlv;;) {
        if (listing->rest.left >= family_octets(family)) {
            *address = address_of(family, read_block(&listing->rest, family_octets(family)).at);
            if (family == FAMILY_IPV4
                    ? is_ipv4_host(address)
                    : prefix_is_link_local(address) == (listing->type == TLV_IPV6_ADDRESSES))
                return true;
        } else if (!read_tlv(&listing->tlvs, &tlv)) {
            return false;
        } else if (tlv.type == listing->type) {
            listing->rest = tlv.value;
        }
    }
}

struct prefix hello_ipv4_address(const struct circuit *circuit, const struct hello *hello)
{
    struct listing listing = {.type = TLV_IPV4_ADDRESSES, .tlvs = hello->tlvs};
    struct prefix first = {0};
    for (struct prefix address; next_address(&listing, &address);) {
        if (circuit_subnets_contain(circuit, &address))
            return address;
        first = first.length ? first : address;
    }
    return first;
}

/*
 * With several subnets in common both ends must name the link by the same one, so the order of
 * the router with the lower system ID decides.
 */
static size_t rank_by_subnet(const struct choice *choice, const struct prefix *address)
{
    const struct circuit *circuit = choice->circuit;
    const struct interface_address *ours = circuit_address_towards(circuit, address);
    bool we_decide = choice->router->settings->system < choice->adjacency->system;
    if (ours)
        return we_decide ? (size_t)(ours - circuit->state.addresses.at) : 0;
    /* RFC 3787 10: on a LAN with a subnet, only an address in that is the link's. */
    bool is_refused = address->family == FAMILY_IPV4 && circuit_is_lan(circuit) &&
                      circuit_is_numbered(choice->router, circuit);
    return is_refused ? RANK_UNUSABLE : RANK_OUTSIDE_OUR_SUBNETS;
}

static bool is_ours_too(const struct choice *choice, const struct prefix *address)
{
    VEC_EACH (const struct circuit, circuit, &choice->router->circuits)
        if ((circuit == choice->circuit || !prefix_is_link_local(address)) &&
            circuit_owns(circuit, address))
            return true;
    return false;
}

static struct prefix choose(const struct choice *choice, const struct hello *hello, uint8_t type)
{
    struct listing listing = {.type = type, .tlvs = hello->tlvs};
    struct prefix best = {0};
    size_t best_rank = RANK_UNUSABLE;
    for (struct prefix address; next_address(&listing, &address);) {
        size_t rank = rank_by_subnet(choice, &address);
        if (prefix_compare(&address, &choice->adjacency->shared[address.family]) == 0)
            rank += RANK_SHARED;
        if (rank < best_rank && !is_ours_too(choice, &address)) {
            best = address;
            best_rank = rank;
        }
    }
    return best;
}

/* An address that two neighbours list, such as an anycast gateway, could lead to either. */
static void note_shared(struct circuit *circuit, struct adjacency *adjacency,
                        const struct hello *hello, uint8_t type)
{
    struct listing listing = {.type = type, .tlvs = hello->tlvs};
    for (struct prefix address; next_address(&listing, &address);)
        VEC_EACH (struct adjacency, other, &circuit->adjacencies)
            if (other->system != adjacency->system &&
                (prefix_compare(&address, &other->gateway[address.family]) == 0 ||
                 prefix_compare(&address, &other->shared[address.family]) == 0))
                other->shared[address.family] = adjacency->shared[address.family] = address;
}

void gateway_learn(const struct router *router, struct circuit *circuit,
                   struct adjacency *adjacency, const struct hello *hello)
{
    const struct choice choice = {router, circuit, adjacency};
    note_shared(circuit, adjacency, hello, TLV_IPV4_ADDRESSES);
    note_shared(circuit, adjacency, hello, TLV_IPV6_ADDRESSES);
    memset(adjacency->gateway, 0, sizeof adjacency->gateway);
    if (circuit_has_family(router, circuit, FAMILY_IPV4))
        adjacency->gateway[FAMILY_IPV4] = choose(&choice, hello, TLV_IPV4_ADDRESSES);
    if (hello_lists_protocol(hello, NLPID_IPV6))
        adjacency->gateway[FAMILY_IPV6] = choose(&choice, hello, TLV_IPV6_ADDRESSES);
    adjacency->global_ipv6 = choose(&choice, hello, TLV_IPV6_GLOBAL_ADDRESSES);
}

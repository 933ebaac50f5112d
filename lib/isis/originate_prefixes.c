/* The prefixes that are the router's own: those of its interfaces, and those in its settings. */
#include "lib/base/hash.h"
#include "lib/isis/addresses.h"
#include "lib/isis/originate.h"
#include "lib/isis/router.h"
#include "lib/wire/codes.h"

typedef VEC(struct reach_entry) reach_vec;

/* For a prefix of level 2 alone, while level 1's are collected. */
static bool add_if_leaked(const struct router *router, struct reach_entry entry, reach_vec *own)
{
    entry.down = true;
    return router->overloaded ||
           !ranges_contain(&router->settings->leak_to_level_1, &entry.prefix) ||
           VEC_ADD(own, entry);
}

/* RFC 1195 3.2: level 2 lists all that can be reached in the area. */
static bool add_subnet(const struct router *router, const struct circuit *circuit,
                       enum levels level, struct reach_entry entry, reach_vec *own)
{
    if (!(circuit->levels & LEVEL_1))
        return level == LEVEL_2 ? VEC_ADD(own, entry) : add_if_leaked(router, entry, own);
    return (level == LEVEL_2 && ranges_contain(&router->settings->keep_in_area, &entry.prefix)) ||
           VEC_ADD(own, entry);
}

static bool collect_subnets(const struct router *router, enum levels level, reach_vec *own)
{
    VEC_EACH (const struct circuit, circuit, &router->circuits) {
        VEC_EACH (const struct interface_address, address, &circuit->state.addresses) {
            struct reach_entry entry = {.prefix = interface_address_prefix(address),
                                        .metric = circuit->settings->metric};
            if (circuit->state.up && circuit_has_family(router, circuit, address->local.family) &&
                !prefix_is_link_local(&address->local) &&
                !add_subnet(router, circuit, level, entry, own))
                return false;
        }
    }
    return true;
}

static bool collect_configured(const struct router *router, enum levels level, reach_vec *own)
{
    VEC_EACH (const struct prefix_settings, wanted, &router->settings->prefixes) {
        struct reach_entry entry = {.prefix = wanted->prefix, .metric = wanted->metric};
        if (wanted->prefix.family == FAMILY_IPV6 && !router->settings->ipv6)
            continue;
        if (!wanted->levels || (wanted->levels & level)
                ? !VEC_ADD(own, entry)
                : level == LEVEL_1 && !add_if_leaked(router, entry, own))
            return false;
    }
    return true;
}

static int compare_entries(const void *left, const void *right)
{
    const struct reach_entry *a = left;
    const struct reach_entry *b = right;
    int order = prefix_compare(&a->prefix, &b->prefix);
    if (order == 0)
        order = ORDER_OF(a->down, b->down);
    return order ? order : ORDER_OF(a->metric, b->metric);
}

struct entry prefix_entry(const struct settings *settings, const struct prefix *prefix)
{
    struct entry entry = {hash_octets(0, prefix, sizeof *prefix), TLV_IPV4_PREFIXES,
                          .shares_tlv = true};
    if (prefix->family == FAMILY_IPV6) {
        entry.type = settings->multi_topology ? TLV_MT_IPV6_PREFIXES : TLV_IPV6_PREFIXES;
        entry.topology = settings->multi_topology ? TOPOLOGY_IPV6 : TOPOLOGY_STANDARD;
    }
    return entry;
}

void originate_prefixes(const struct router *router, enum levels level, struct entries *entries,
                        prefix_vec *listed)
{
    reach_vec own = {0};
    entries->failed |=
        !collect_subnets(router, level, &own) || !collect_configured(router, level, &own);
    VEC_SORT(&own, compare_entries);
    VEC_EACH (const struct reach_entry, reach, &own) {
        if (reach > own.at && prefix_compare(&reach->prefix, &reach[-1].prefix) == 0)
            continue;
        uint8_t octets[32];
        struct writer out = writer_of(octets, sizeof octets);
        reach_write(&out, reach);
        entries_add(entries, prefix_entry(router->settings, &reach->prefix), &out);
        entries->failed |= !VEC_ADD(listed, reach->prefix);
    }
    VEC_FREE(&own);
}

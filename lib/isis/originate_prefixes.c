/* The prefixes that a router advertises: its own, and those it carries between levels. */
#include "lib/base/hash.h"
#include "lib/isis/addresses.h"
#include "lib/isis/originate.h"
#include "lib/isis/router.h"
#include "lib/wire/codes.h"

struct candidate {
    struct reach_entry entry;
    bool leaked;
};

typedef VEC(struct candidate) candidate_vec;

static bool collect_own(const struct router *router, enum levels level, candidate_vec *candidates)
{
    VEC_EACH (const struct circuit, circuit, &router->circuits) {
        /* RFC 1195 3.2: level 2 lists all that can be reached in the area. */
        if (!circuit->state.up || (level == LEVEL_1 && !(circuit->levels & LEVEL_1)))
            continue;
        VEC_EACH (const struct interface_address, address, &circuit->state.addresses) {
            struct candidate candidate = {.entry = {.prefix = interface_address_prefix(address),
                                                    .metric = circuit->settings->metric}};
            if (circuit_has_family(router, circuit, address->local.family) &&
                !prefix_is_link_local(&address->local) && !VEC_ADD(candidates, candidate))
                return false;
        }
    }
    return true;
}

/* RFC 5302 2: what came down from level 2 never goes back up. */
static bool crosses_into(const struct settings *settings, enum levels level,
                         const struct route *route, const struct prefix *prefix)
{
    if (route->own)
        return false;
    if (level == LEVEL_2)
        return route->rank == RANK_LEVEL_1;
    VEC_EACH (const struct prefix, range, &settings->leak_to_level_1)
        if (route->rank != RANK_NONE && route->level == LEVEL_2 && prefix_contains(range, prefix))
            return true;
    return false;
}

static bool collect_leaked(const struct router *router, enum levels level,
                           candidate_vec *candidates)
{
    const struct decision *decision = &router->decision;
    if (router->settings->levels != LEVEL_1_2 || router->overloaded || !decision->table_is_valid)
        return true;
    for (size_t i = 0; i < decision->table.routes.count; i++) {
        const struct route *route = &decision->table.routes.at[i];
        struct candidate candidate = {{.prefix = decision->topology.destinations.at[i].prefix,
                                       .metric = route->metric,
                                       .down = level == LEVEL_1,
                                       .external = route->external},
                                      .leaked = true};
        if (crosses_into(router->settings, level, route, &candidate.entry.prefix) &&
            !VEC_ADD(candidates, candidate))
            return false;
    }
    return true;
}

static int compare_candidates(const void *left, const void *right)
{
    const struct candidate *a = left;
    const struct candidate *b = right;
    int order = prefix_compare(&a->entry.prefix, &b->entry.prefix);
    if (order == 0)
        order = ORDER_OF(a->leaked, b->leaked);
    return order ? order : ORDER_OF(a->entry.metric, b->entry.metric);
}

static void add_prefix(const struct router *router, const struct reach_entry *reach,
                       struct entries *entries)
{
    struct entry entry = {hash_octets(0, &reach->prefix, sizeof reach->prefix), TLV_IPV4_PREFIXES,
                          .shares_tlv = true};
    if (reach->prefix.family == FAMILY_IPV6) {
        entry.type = router->settings->multi_topology ? TLV_MT_IPV6_PREFIXES : TLV_IPV6_PREFIXES;
        entry.topology = router->settings->multi_topology ? TOPOLOGY_IPV6 : TOPOLOGY_STANDARD;
    }
    uint8_t octets[32];
    struct writer out = writer_of(octets, sizeof octets);
    reach_write(&out, reach);
    entries_add(entries, entry, &out);
}

void originate_prefixes(const struct router *router, enum levels level, struct entries *entries)
{
    candidate_vec candidates = {0};
    entries->failed |=
        !collect_own(router, level, &candidates) || !collect_leaked(router, level, &candidates);
    VEC_SORT(&candidates, compare_candidates);
    for (size_t i = 0; i < candidates.count; i++) {
        const struct reach_entry *reach = &candidates.at[i].entry;
        if (i == 0 || prefix_compare(&reach->prefix, &candidates.at[i - 1].entry.prefix) != 0)
            add_prefix(router, reach, entries);
    }
    VEC_FREE(&candidates);
}

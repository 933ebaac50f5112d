#include "cli/core/destination.h"

#include "cli/base/complain.h"
#include "lib/te/node_read.h"

/* What it leaks or has readvertised is another router's. */
static bool has_own_sid(const struct prefix_advert *advert, uint8_t algorithm)
{
    struct prefix_values values = {0};
    bool has_one = false;
    need_memory(prefix_read(advert, &values));
    VEC_EACH (const struct prefix_sid, sid, &values.sids)
        has_one |= sid->algorithm == algorithm && !(sid->flags & PREFIX_SID_READVERTISED);
    prefix_values_free(&values);
    return has_one && !advert->entry.down;
}

static void strike_others(bool *is_shared, const struct prefix_list *own, const struct lsdb *db,
                          uint32_t node)
{
    struct prefix_list others = {0};
    for (uint32_t other = 0; other < db->nodes.count; other++) {
        need_memory(prefixes_read(&others, &db->nodes.at[other], PREFIXES_PLAIN, PARTS_JOINED));
        VEC_EACH (const struct prefix_advert, advert, &others) {
            const struct prefix_advert *same =
                prefixes_find(own, advert->entry.topology, &advert->entry.prefix);
            if (same && other != node)
                is_shared[same - own->at] = true;
        }
    }
    prefixes_free(&others);
}

/* 0 for no use; its router ID comes first, and a SID before an address. */
static unsigned merit_of(const struct prefix_advert *advert, const struct node_reading *router,
                         uint8_t algorithm, bool prefers_ipv6)
{
    const struct prefix *prefix = &advert->entry.prefix;
    bool is_host = prefix->length == 8 * family_octets(prefix->family) && !advert->entry.down;
    if (algorithm ? !has_own_sid(advert, algorithm) : !is_host)
        return 0;
    return 1U + (prefix_compare(prefix, &router->router_id[prefix->family]) == 0) +
           2U * ((prefix->family == FAMILY_IPV6) == prefers_ipv6);
}

static void take_with_algorithm(struct router_address *found, const struct prefix_list *list,
                                uint8_t algorithm)
{
    VEC_EACH (const struct prefix_advert, advert, list) {
        if (!found->how && algorithm && advert->algorithm == algorithm && !advert->is_void &&
            !advert->entry.down) {
            found->how = BY_ADDRESS;
            found->prefix = advert->entry.prefix;
        }
    }
}

struct router_address router_address_find(const struct database *database, node_id id,
                                          uint8_t algorithm, bool prefers_ipv6)
{
    const struct lsdb *db =
        &database->levels[lsdb_find_live_node(database->levels, id) == NO_INDEX];
    uint32_t node = lsdb_find_live_node(db, id);
    struct node_reading router = {0};
    struct prefix_list own = {0};
    VEC(bool) is_shared = {0};
    unsigned best = 0;
    need_memory(node_read(&router, db, node) &&
                prefixes_read(&own, &db->nodes.at[node], PREFIXES_PLAIN, PARTS_JOINED) &&
                VEC_RESIZE(&is_shared, own.count));
    struct router_address found = {.has_segment_routing =
                                       router.srgb.ranges.count || router.locators.count};
    if (!algorithm)
        strike_others(is_shared.at, &own, db, node);
    for (size_t i = 0; i < own.count; i++) {
        unsigned merit =
            is_shared.at[i] ? 0 : merit_of(&own.at[i], &router, algorithm, prefers_ipv6);
        if (merit > best) {
            found.how = algorithm ? BY_LABEL : BY_ADDRESS;
            found.prefix = own.at[i].entry.prefix;
        }
        best = MAX_OF(best, merit);
    }
    take_with_algorithm(&found, &router.locators, algorithm);
    take_with_algorithm(&found, &router.algorithm_prefixes, algorithm);
    node_reading_free(&router);
    prefixes_free(&own);
    VEC_FREE(&is_shared);
    return found;
}

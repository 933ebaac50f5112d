#include "lib/isis/own_sids.h"

#include "lib/base/hash.h"
#include "lib/isis/addresses.h"
#include "lib/isis/adjacency.h"
#include "lib/isis/router.h"
#include "lib/te/node_read.h"

enum {
    MOST_NUMBERS = 0x10000 - FUNCTION_FIRST_END_X,
    FUNCTION_BITS = 16,
};

bool advertises_labels(const struct router *router)
{
    return router->settings->segments.has_mpls &&
           (!router->decision.sids.lacks_mpls ||
            router->settings->segments.advertises_regardless) &&
           may_attract_traffic(router->settings);
}

bool advertises_srv6_sids(const struct router *router)
{
    return router->settings->segments.locators.count &&
           (!router->decision.sids.lacks_seg6 ||
            router->settings->segments.advertises_regardless) &&
           may_attract_traffic(router->settings);
}

bool takes_part_by_segments(const struct router *router, enum levels levels, uint8_t algorithm)
{
    for (enum levels level = LEVEL_1; algorithm && level <= LEVEL_2; level++)
        if ((levels & level) &&
            bit_is_set(router->decision.algorithms[level - 1].by_segments, algorithm))
            return u32_set_has(&router->settings->sr_participation, algorithm);
    return algorithm == 0;
}

struct prefix sid_in_locator(const struct prefix *locator, unsigned function)
{
    struct prefix sid = address_of(FAMILY_IPV6, locator->octets);
    for (unsigned i = 0, bit = locator->length; i < FUNCTION_BITS; i++, bit++)
        sid.octets[bit / 8] |=
            (uint8_t)((function >> (FUNCTION_BITS - 1 - i) & 1) << (7 - bit % 8));
    return sid;
}

static uint32_t function_of(const struct prefix *locator, const struct prefix *sid)
{
    uint32_t function = 0;
    for (unsigned bit = locator->length; bit < locator->length + (unsigned)FUNCTION_BITS; bit++)
        function = function << 1 | (sid->octets[bit / 8] >> (7 - bit % 8) & 1);
    return function;
}

/* Where IPv6 has a topology of its own, no repair of IPv4 can go by SRv6. */
enum srv6_behavior end_behavior(const struct settings *settings, unsigned function)
{
    if (function == FUNCTION_END_DT4)
        return settings->multi_topology ? 0 : SRV6_END_DT4;
    return function == FUNCTION_END ? SRV6_END : SRV6_END_DT6;
}

static int compare_adjacencies(const void *left, const void *right)
{
    const struct numbered_adjacency *a = left;
    const struct numbered_adjacency *b = right;
    return a->ifindex != b->ifindex ? ORDER_OF(a->ifindex, b->ifindex)
                                    : ORDER_OF(a->system, b->system);
}

uint32_t adjacency_number(const struct router *router, const struct circuit *circuit,
                          const struct adjacency *adjacency)
{
    struct numbered_adjacency key = {circuit->state.ifindex, .system = adjacency->system};
    const struct numbered_adjacency *found =
        VEC_FIND(&router->decision.sids.adjacencies, &key, compare_adjacencies);
    return found && adjacency_is_up_at(adjacency, LEVEL_1_2) ? found->number : NO_INDEX;
}

uint32_t adjacency_label(const struct router *router, const struct adjacency *adjacency,
                         uint32_t number, enum family family)
{
    const label_range_vec *srlb = &router->settings->segments.srlb;
    return advertises_labels(router) && number != NO_INDEX && adjacency->gateway[family].length
               ? label_at(srlb->at, srlb->count, FAMILY_COUNT * number + family)
               : 0;
}

static uint32_t count_numbers(const struct segment_settings *segments)
{
    uint32_t labels = segments->has_mpls ? 0 : FAMILY_COUNT * MOST_NUMBERS;
    VEC_EACH (const struct label_range, range, &segments->srlb)
        labels += range->size;
    return MIN_OF(labels / FAMILY_COUNT, MOST_NUMBERS);
}

static uint32_t number_in_sids(const struct segment_settings *segments,
                               const struct link_sids *sids, system_id neighbor)
{
    VEC_EACH (const struct adjacency_sid, sid, &sids->labels) {
        uint32_t before = 0;
        VEC_EACH (const struct label_range, range, &segments->srlb) {
            if ((!sid->is_on_lan || sid->neighbor == neighbor) &&
                sid->sid.number - range->first < range->size)
                return (before + sid->sid.number - range->first) / FAMILY_COUNT;
            before += range->size;
        }
    }
    VEC_EACH (const struct srv6_sid, sid, &sids->end_x)
        VEC_EACH (const struct locator_settings, locator, &segments->locators)
            if ((!sid->is_on_lan || sid->neighbor == neighbor) &&
                prefix_contains(&locator->prefix, &sid->address))
                return function_of(&locator->prefix, &sid->address) - FUNCTION_FIRST_END_X;
    return NO_INDEX;
}

/* The LSPs that this router had before a restart. */
struct former_self {
    struct node_view views[LEVEL_COUNT];
    struct node_reading readings[LEVEL_COUNT];
    struct link_sids sids;
};

static bool recall(const struct router *router, struct former_self *former)
{
    for (size_t i = 0; i < LEVEL_COUNT; i++) {
        const struct lsdb *db = &router->database.levels[i];
        uint32_t node = lsdb_find_live_node(db, node_of(router->settings->system, 0));
        if (node != NO_INDEX &&
            !(view_build(&former->views[i], db, node) && node_read(&former->readings[i], db, node)))
            return false;
    }
    return true;
}

static uint32_t former_number(const struct router *router, struct former_self *former,
                              const struct circuit *circuit, const struct adjacency *adjacency)
{
    size_t at = adjacency->levels & LEVEL_2 ? 1 : 0;
    bool is_lan = circuit_is_lan(circuit);
    struct link_ids ids = circuit_link_ids(router, circuit, is_lan ? NULL : adjacency);
    VEC_EACH (const struct link, link, &former->views[at].links)
        if (link->kind == LINK_NEIGHBOR && link_ids_match(&link->ids, &ids) &&
            link_read_sids(&former->readings[at], link, &former->sids))
            return number_in_sids(&router->settings->segments, &former->sids, adjacency->system);
    return NO_INDEX;
}

/* A number follows from the link where it can, so that the order of events leaves no trace. */
static uint32_t free_number(const struct numbered_adjacency *adjacency, const uint64_t *taken,
                            uint32_t count)
{
    uint64_t first = adjacency->is_on_lan ? hash_number(adjacency->ifindex, adjacency->system) >> 1
                                          : adjacency->ifindex;
    for (uint32_t i = 0; i < count; i++)
        if (!bit_is_set(taken, (first + i) % count))
            return (uint32_t)((first + i) % count);
    return NO_INDEX;
}

static bool list_adjacencies(const struct router *router, struct former_self *former,
                             struct own_sids *fresh)
{
    VEC_EACH (const struct circuit, circuit, &router->circuits) {
        VEC_EACH (const struct adjacency, adjacency, &circuit->adjacencies) {
            struct numbered_adjacency entry = {circuit->state.ifindex, adjacency->system,
                                               adjacency_number(router, circuit, adjacency),
                                               circuit_is_lan(circuit)};
            if (!adjacency_is_up_at(adjacency, LEVEL_1_2))
                continue;
            if (entry.number == NO_INDEX)
                entry.number = former_number(router, former, circuit, adjacency);
            if (!VEC_ADD(&fresh->adjacencies, entry))
                return false;
        }
    }
    VEC_SORT_UNIQUE(&fresh->adjacencies, compare_adjacencies);
    return true;
}

static void number_the_new(struct router *router, struct own_sids *fresh)
{
    uint64_t taken[MOST_NUMBERS / 64] = {0};
    uint32_t count = count_numbers(&router->settings->segments);
    VEC_EACH (struct numbered_adjacency, entry, &fresh->adjacencies) {
        if (entry->number >= count || bit_is_set(taken, entry->number))
            entry->number = NO_INDEX;
        else
            set_bit(taken, entry->number);
    }
    VEC_EACH (struct numbered_adjacency, entry, &fresh->adjacencies) {
        if (entry->number == NO_INDEX)
            entry->number = free_number(entry, taken, count);
        if (entry->number != NO_INDEX)
            set_bit(taken, entry->number);
        else
            log_once(
                router,
                "the srlb is too small: each adjacency takes two labels, and some have no SID");
    }
}

bool own_sids_renew(struct router *router)
{
    struct own_sids *sids = &router->decision.sids;
    struct own_sids fresh = {sids->lacks_mpls, .lacks_seg6 = sids->lacks_seg6};
    struct former_self former = {0};
    bool may_have_restarted = router->settings->graceful_restart && !sids->adjacencies.count;
    bool done = !(advertises_labels(router) || advertises_srv6_sids(router)) ||
                ((!may_have_restarted || recall(router, &former)) &&
                 list_adjacencies(router, &former, &fresh));
    if (done) {
        number_the_new(router, &fresh);
        VEC_FREE(&sids->adjacencies);
        *sids = fresh;
    } else {
        VEC_FREE(&fresh.adjacencies);
    }
    for (size_t i = 0; i < LEVEL_COUNT; i++) {
        view_free(&former.views[i]);
        node_reading_free(&former.readings[i]);
    }
    link_sids_free(&former.sids);
    return done;
}

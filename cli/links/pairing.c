#include "cli/links/pairing.h"

#include "cli/base/complain.h"
#include "lib/base/hash.h"

enum {
    MOST_RIVALS = 64 /* thousands of links may borrow one address */
};

/* What may show that an advertisement is of a link, the best first. */
enum evidence {
    SAME_NEIGHBORING_ADDRESSES = LINK_ID_TYPE_COUNT, /* before it, each type of identifier */
    SAME_SMALL_SUBNET,
    SAME_METRIC,
    SAME_METRIC_BACK,
    OTHER_DIRECTION,
    NO_CONTRADICTION,
    EVIDENCE_COUNT,
};

struct keyed {
    uint64_t key;
    uint32_t index;
};

struct pairing {
    struct physical_links *links;
    uint32_t first; /* of the links between the two nodes at hand */
    u32_vec lanes;  /* by link: that of its last advertisement */
    VEC(struct keyed) open_links;
    VEC(struct keyed) open_ends;
};

/* A level, a topology and, in the lowest bit, a direction: a link has one entry in each. */
static uint32_t lane_of(const struct link_end *end)
{
    return (uint32_t)end->advert.level << 17 | (uint32_t)end->advert.topology << 1 |
           end->advert.is_from_far;
}

static int compare_ends(const void *left, const void *right)
{
    const struct link_end *a = left;
    const struct link_end *b = right;
    if (a->near != b->near)
        return ORDER_OF(a->near, b->near);
    if (a->far != b->far)
        return ORDER_OF(a->far, b->far);
    if (lane_of(a) != lane_of(b))
        return ORDER_OF(lane_of(a), lane_of(b));
    int order = memcmp(a->ids.octets, b->ids.octets, sizeof a->ids.octets);
    return order ? order : ORDER_OF(a->metric, b->metric);
}

static int compare_keyed(const void *left, const void *right)
{
    const struct keyed *a = left;
    const struct keyed *b = right;
    return a->key != b->key ? ORDER_OF(a->key, b->key) : ORDER_OF(a->index, b->index);
}

static uint64_t subnet_key(const struct link_ids *ids, bool is_smallest)
{
    for (enum link_id_type type = LINK_ID_LOCAL_IPV4; type < LINK_ID_TYPE_COUNT; type++) {
        struct prefix subnet = link_ids_address(ids, type);
        subnet.length = (uint8_t)(subnet.length - (is_smallest                    ? 1
                                                   : subnet.family == FAMILY_IPV4 ? 2
                                                                                  : 64));
        subnet = prefix_masked(subnet);
        if (link_ids_has(ids, type))
            return hash_octets(0, &subnet, sizeof subnet);
    }
    return 0;
}

/* 0 where there is no such evidence. */
static uint64_t key_of(unsigned evidence, const struct link_ids *ids, uint32_t metric)
{
    if (evidence < LINK_ID_TYPE_COUNT) {
        struct reader id = link_ids_get(ids, evidence);
        return link_ids_has(ids, evidence) ? hash_octets(0, id.at, id.left) : 0;
    }
    if (evidence <= SAME_SMALL_SUBNET)
        return subnet_key(ids, evidence == SAME_NEIGHBORING_ADDRESSES);
    return evidence <= SAME_METRIC_BACK ? (uint32_t)(metric + 1) : 1;
}

/* The two-way check pairs the directions of one topology whatever they say, so this does too. */
static bool may_join(const struct pairing *pairing, unsigned evidence, const struct link_end *end,
                     uint32_t index)
{
    const struct link_ids *ids = &pairing->links->list.at[index].ids;
    bool is_other_direction = pairing->lanes.at[index] == (lane_of(end) ^ 1);
    bool agrees = !(ids->present & end->ids.present) || link_ids_match(ids, &end->ids);
    if (pairing->lanes.at[index] == lane_of(end))
        return false;
    if (evidence == OTHER_DIRECTION)
        return is_other_direction;
    return agrees && (is_other_direction || !end->advert.is_from_far ||
                      evidence < LINK_ID_TYPE_COUNT || evidence == NO_CONTRADICTION);
}

static void join(struct pairing *pairing, struct link_end *end, uint32_t index)
{
    struct physical_link *link = &pairing->links->list.at[index];
    end->physical = index;
    link->advert_count++;
    pairing->lanes.at[index] = lane_of(end);
    if (link->metrics[end->advert.is_from_far] == NO_METRIC)
        link->metrics[end->advert.is_from_far] = end->metric;
    for (enum link_id_type type = 0; type < LINK_ID_TYPE_COUNT; type++)
        if (link_ids_has(&end->ids, type) && !link_ids_has(&link->ids, type))
            link_ids_set(&link->ids, type, link_ids_get(&end->ids, type).at);
}

static void list_open(struct pairing *pairing, unsigned evidence, const struct link_end *lane,
                      size_t count)
{
    bool direction = lane->advert.is_from_far != (evidence == SAME_METRIC_BACK);
    pairing->open_links.count = pairing->open_ends.count = 0;
    for (uint32_t i = 0; i < count; i++) {
        struct keyed open = {key_of(evidence, &lane[i].ids, lane[i].metric), i};
        need_memory(!open.key || lane[i].physical != NO_INDEX ||
                    VEC_ADD(&pairing->open_ends, open));
    }
    for (uint32_t i = pairing->first; pairing->open_ends.count && i < pairing->lanes.count; i++) {
        const struct physical_link *link = &pairing->links->list.at[i];
        struct keyed open = {key_of(evidence, &link->ids, link->metrics[direction]), i};
        need_memory(pairing->lanes.at[i] == lane_of(lane) || VEC_ADD(&pairing->open_links, open));
    }
    VEC_SORT(&pairing->open_links, compare_keyed);
    VEC_SORT(&pairing->open_ends, compare_keyed);
}

static void join_by(struct pairing *pairing, unsigned evidence, struct link_end *lane, size_t count)
{
    size_t first = 0;
    list_open(pairing, evidence, lane, count);
    const struct keyed *open = pairing->open_links.at;
    VEC_EACH (const struct keyed, end, &pairing->open_ends) {
        while (
            first < pairing->open_links.count &&
            (open[first].key < end->key || pairing->lanes.at[open[first].index] == lane_of(lane)))
            first++;
        size_t limit = MIN_OF(pairing->open_links.count, first + MOST_RIVALS);
        for (size_t i = first; i < limit && open[i].key == end->key; i++) {
            if (may_join(pairing, evidence, &lane[end->index], open[i].index)) {
                join(pairing, &lane[end->index], open[i].index);
                break;
            }
        }
    }
}

static void join_lane(struct pairing *pairing, struct link_end *lane, size_t count)
{
    struct physical_link fresh = {lane->near, lane->far, .metrics = {NO_METRIC, NO_METRIC}};
    for (unsigned evidence = 0; pairing->first < pairing->lanes.count && evidence < EVIDENCE_COUNT;
         evidence++)
        join_by(pairing, evidence, lane, count);
    for (struct link_end *end = lane; end < lane + count; end++) {
        if (end->physical != NO_INDEX)
            continue;
        need_memory(VEC_ADD(&pairing->links->list, fresh) && VEC_ADD(&pairing->lanes, 0));
        join(pairing, end, (uint32_t)pairing->lanes.count - 1);
    }
}

static bool are_parallel(const struct link_end *a, const struct link_end *b)
{
    return a->near == b->near && a->far == b->far;
}

void pair_ends(struct physical_links *links, link_end_vec *ends)
{
    struct pairing pairing = {.links = links};
    VEC_SORT(ends, compare_ends);
    for (size_t first = 0, limit = 0; first < ends->count; first = limit) {
        struct link_end *lane = &ends->at[first];
        if (first > 0 && !are_parallel(lane - 1, lane))
            pairing.first = (uint32_t)links->list.count;
        while (limit < ends->count && are_parallel(lane, &ends->at[limit]) &&
               lane_of(lane) == lane_of(&ends->at[limit]))
            limit++;
        join_lane(&pairing, lane, limit - first);
    }
    VEC_FREE(&pairing.lanes);
    VEC_FREE(&pairing.open_links);
    VEC_FREE(&pairing.open_ends);
}

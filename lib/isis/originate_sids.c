/* The sub-TLVs that carry this router's own SIDs. */
#include "lib/base/hash.h"
#include "lib/isis/adjacency.h"
#include "lib/isis/originate.h"
#include "lib/isis/router.h"
#include "lib/te/send_frame.h"
#include "lib/wire/codes.h"

enum {
    STRUCTURE_SIZE = TLV_HEADER_LENGTH + 4,
    NODE_BITS = 16,
};

static int compare_prefixes(const void *a, const void *b)
{
    return prefix_compare(a, b);
}

const struct sid_settings *first_sid_of(const struct router *router, const struct prefix *prefix)
{
    return advertises_labels(router)
               ? VEC_FIND(&router->settings->segments.sids, prefix, compare_prefixes)
               : NULL;
}

void write_prefix_sids(struct writer *out, const struct router *router, enum levels level,
                       const struct reach_entry *reach, bool is_redistributed)
{
    const struct prefix *prefix = &reach->prefix;
    static const uint8_t flags[] = {[LAST_HOP_KEEP] = PREFIX_SID_NO_PHP,
                                    [LAST_HOP_EXPLICIT_NULL] =
                                        PREFIX_SID_NO_PHP | PREFIX_SID_EXPLICIT_NULL};
    const struct segment_settings *segments = &router->settings->segments;
    bool is_host = prefix->length == 8 * family_octets(prefix->family);
    for (const struct sid_settings *own = first_sid_of(router, prefix);
         own && own < segments->sids.at + segments->sids.count &&
         !prefix_compare(&own->prefix, prefix);
         own++) {
        struct prefix_sid sid = {flags[own->last_hop], own->algorithm, .sid.number = own->index};
        if (is_redistributed)
            sid.flags |= PREFIX_SID_READVERTISED;
        else if (is_host && !own->is_anycast)
            sid.flags |= PREFIX_SID_NODE;
        if (!takes_part_by_segments(router, level, own->algorithm))
            continue;
        prefix_sid_write(out, &sid);
        /* RFC 9350 13.1 needs this with the M-flag, and without it others ignore it. */
        if (own->algorithm >= FLEX_FIRST && (is_redistributed || reach->down))
            write_number_tlv(out, PREFIX_FLEX_METRIC,
                             (uint64_t)own->algorithm << 32 | reach->metric, 5);
    }
}

/* `structure` gets the SID's one sub-sub-TLV (RFC 9352 9). */
static struct srv6_sid srv6_sid_of(const struct locator_settings *locator, unsigned function,
                                   enum srv6_behavior behavior, uint8_t structure[STRUCTURE_SIZE])
{
    uint8_t node_bits = MIN_OF(locator->prefix.length, NODE_BITS);
    const uint8_t lengths[] = {locator->prefix.length - node_bits, node_bits, 16, 0};
    struct writer out = writer_of(structure, STRUCTURE_SIZE);
    write_tlv(&out, SRV6_STRUCTURE_SUB_TLV, lengths, sizeof lengths);
    return (struct srv6_sid){.algorithm = locator->algorithm,
                             .behavior = behavior,
                             .address = sid_in_locator(&locator->prefix, function),
                             .sub_tlvs = writer_contents(&out)};
}

void write_end_sids(struct writer *out, const struct router *router,
                    const struct locator_settings *locator)
{
    for (unsigned function = FUNCTION_END; function <= FUNCTION_END_DT4; function++) {
        uint8_t structure[STRUCTURE_SIZE];
        struct srv6_sid sid =
            srv6_sid_of(locator, function, end_behavior(router->settings, function), structure);
        if (sid.behavior && advertises_srv6_sids(router))
            srv6_end_write(out, &sid);
    }
}

/* SIDs take the room that a link's attributes leave, so that they never displace one. */
struct link_filler {
    struct router *router;
    const struct circuit *circuit;
    enum levels level;
    enum plane plane;
    struct entries *entries;
    struct sent_link link;
    size_t entry; /* the part that is being filled */
    bool is_short;
};

static void begin_part(struct link_filler *filler)
{
    uint8_t octets[TLV_MAX_LENGTH];
    struct writer ids = frame_begin(octets, &filler->link, plane_topology(filler->plane));
    filler->link.key = hash_number(filler->link.key, 2);
    filler->entry = filler->entries->list.count;
    frame_add(filler->entries, &filler->link, plane_topology(filler->plane), filler->link.key,
              writer_contents(&ids));
}

static void add_to_link(struct link_filler *filler, const struct writer *sid)
{
    struct entries *entries = filler->entries;
    if (entries->failed)
        return;
    struct entry *entry = &entries->list.at[filler->entry];
    if (entry->length + sid->used + (entry->topology ? 2 : 0) > TLV_MAX_LENGTH) {
        if (!filler->router->settings->multi_part[entry->type]) {
            filler->is_short = true;
            return;
        }
        begin_part(filler);
    }
    size_t offset = entries->octets.count;
    entries->failed |= !VEC_RESERVE(&entries->octets, offset + TLV_MAX_LENGTH);
    if (entries->failed)
        return;
    entry = &entries->list.at[filler->entry];
    uint8_t *moved =
        memcpy(entries->octets.at + offset, entries->octets.at + entry->offset, entry->length);
    memcpy(moved + entry->length, sid->start, sid->used);
    moved[NEIGHBOR_FIXED_LENGTH - 1] += (uint8_t)sid->used;
    entry->offset = (uint32_t)offset;
    entry->length += (uint8_t)sid->used;
    entries->octets.count += entry->length;
}

static void add_label(struct link_filler *filler, const struct adjacency *adjacency,
                      uint32_t number, enum family family)
{
    uint8_t octets[TLV_MAX_LENGTH];
    struct writer out = writer_of(octets, sizeof octets);
    struct adjacency_sid sid = {
        .flags = ADJACENCY_SID_VALUE | ADJACENCY_SID_LOCAL |
                 (family == FAMILY_IPV6 ? ADJACENCY_SID_IPV6 : 0),
        .is_on_lan = circuit_is_lan(filler->circuit),
        .neighbor = adjacency->system,
        .sid = {adjacency_label(filler->router, adjacency, number, family), true}};
    adjacency_sid_write(&out, &sid);
    if (sid.sid.number)
        add_to_link(filler, &out);
}

static void add_end_x(struct link_filler *filler, const struct adjacency *adjacency,
                      uint32_t number, const struct locator_settings *locator)
{
    uint8_t octets[TLV_MAX_LENGTH];
    uint8_t structure[STRUCTURE_SIZE];
    struct writer out = writer_of(octets, sizeof octets);
    struct srv6_sid sid =
        srv6_sid_of(locator, FUNCTION_FIRST_END_X + number, SRV6_END_X, structure);
    sid.is_on_lan = circuit_is_lan(filler->circuit);
    sid.neighbor = adjacency->system;
    srv6_end_x_write(&out, &sid);
    if (advertises_srv6_sids(filler->router) && adjacency->gateway[FAMILY_IPV6].length &&
        takes_part_by_segments(filler->router, filler->level, locator->algorithm))
        add_to_link(filler, &out);
}

/* Turn by turn, so that on a crowded LAN every neighbour has one SID before any has two. */
static void add_for_each_neighbor(struct link_filler *filler, size_t turn)
{
    const struct settings *settings = filler->router->settings;
    bool is_ipv6 = turn != FAMILY_IPV4;
    if (filler->plane != (is_ipv6 && settings->multi_topology ? PLANE_IPV6 : PLANE_STANDARD))
        return;
    VEC_EACH (const struct adjacency, adjacency, &filler->circuit->adjacencies) {
        uint32_t number = adjacency_number(filler->router, filler->circuit, adjacency);
        if (number == NO_INDEX || !(adjacency->levels & filler->level))
            continue;
        if (turn < FAMILY_COUNT)
            add_label(filler, adjacency, number, (enum family)turn);
        else
            add_end_x(filler, adjacency, number,
                      &settings->segments.locators.at[turn - FAMILY_COUNT]);
    }
}

static int compare_members(const void *left, const void *right)
{
    return ORDER_OF(((const struct adjacency *)left)->system,
                    ((const struct adjacency *)right)->system);
}

void originate_link_sids(struct router *router, const struct circuit *circuit, enum levels level,
                         const struct sent_link *link, size_t first_entry, struct entries *entries)
{
    struct circuit ordered = *circuit;
    size_t size = circuit->adjacencies.count * sizeof(struct adjacency);
    if (!router->decision.sids.adjacencies.count)
        return;
    ordered.adjacencies.at = malloc(size);
    if (!ordered.adjacencies.at) {
        entries->failed = true;
        return;
    }
    memcpy(ordered.adjacencies.at, circuit->adjacencies.at, size);
    VEC_SORT(&ordered.adjacencies, compare_members);
    struct link_filler filler = {router, &ordered, level, .entries = entries, .link = *link};
    filler.link.kind = LINK_NEIGHBOR;
    for (; filler.plane < PLANE_COUNT; filler.plane++) {
        uint8_t type = neighbor_tlv_type(LINK_NEIGHBOR, plane_topology(filler.plane));
        filler.entry = SIZE_MAX;
        for (size_t i = first_entry; i < entries->list.count; i++)
            filler.entry = entries->list.at[i].type == type ? i : filler.entry;
        for (size_t turn = 0; filler.entry != SIZE_MAX &&
                              turn < FAMILY_COUNT + router->settings->segments.locators.count;
             turn++)
            add_for_each_neighbor(&filler, turn);
    }
    free(ordered.adjacencies.at);
    if (filler.is_short)
        report_alarm(router, ALARM_MULTI_PART_NEEDED,
                     "the link on %s needs a multi-part TLV, but multi-part is off; some of its "
                     "adjacency SIDs are left out",
                     circuit->settings->name);
}

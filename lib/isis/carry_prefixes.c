/* The routes that a border router carries from one level into the other, with their sub-TLVs. */
#include "lib/db/node.h"
#include "lib/isis/originate.h"
#include "lib/isis/router.h"
#include "lib/wire/segments.h"

struct carried {
    struct prefix prefix; /* first, so that a prefix can be the key of a search */
    uint32_t destination;
    const struct offer *source; /* if it may have sub-TLVs */
};

/* One block of sub-TLVs. A prefix in several parts has several. */
struct cargo {
    uint32_t carried;
    uint32_t position;
    struct reader sub_tlvs;
};

struct carrier {
    struct router *router;
    enum levels level; /* into which */
    struct entries *entries;
    VEC(struct carried) carried; /* by prefix */
    VEC(struct cargo) cargo;
};

/*
 * RFC 5302 2: what came down from level 2 never goes back up. Nor does an area's default route,
 * which would draw in whatever the backbone has no route for.
 */
static bool crosses_into(const struct settings *settings, enum levels level,
                         const struct route *route, const struct prefix *prefix)
{
    if (route->own)
        return false;
    if (level == LEVEL_1)
        return route->rank == RANK_LEVEL_2 && ranges_contain(&settings->leak_to_level_1, prefix);
    return route->rank == RANK_LEVEL_1 && prefix->length > 0 &&
           !ranges_contain(&settings->keep_in_area, prefix);
}

static int compare_prefixes(const void *a, const void *b)
{
    return prefix_compare(a, b);
}

static bool collect_routes(struct carrier *carrier, const prefix_vec *own)
{
    const struct decision *decision = &carrier->router->decision;
    for (uint32_t i = 0; i < decision->table.routes.count; i++) {
        const struct route *route = &decision->table.routes.at[i];
        struct carried carried = {decision->topology.destinations.at[i].prefix, i, NULL};
        if (!crosses_into(carrier->router->settings, carrier->level, route, &carried.prefix) ||
            (own->count &&
             bsearch(&carried.prefix, own->at, own->count, sizeof *own->at, compare_prefixes)))
            continue;
        if (route->may_have_attributes)
            carried.source = route_offer(&decision->table, &decision->topology, i);
        if (!VEC_ADD(&carrier->carried, carried))
            return false;
    }
    VEC_SORT(&carrier->carried, compare_prefixes);
    return true;
}

static bool collect_entry(struct carrier *carrier, uint32_t node, const struct reach_entry *entry)
{
    const struct carried *found = bsearch(&entry->prefix, carrier->carried.at,
                                          carrier->carried.count, sizeof *found, compare_prefixes);
    const struct offer *source = found ? found->source : NULL;
    if (!source || source->node != node || source->metric != entry->metric ||
        plane_topology(source->plane) != entry->topology)
        return true;
    return VEC_ADD(&carrier->cargo,
                   (struct cargo){(uint32_t)(found - carrier->carried.at),
                                  (uint32_t)carrier->cargo.count, entry->sub_tlvs});
}

static bool collect_from(struct carrier *carrier, uint32_t node)
{
    const struct lsdb *db = router_lsdb(carrier->router, other_level(carrier->level));
    for (struct tlv_walk walk = node_tlvs(&db->nodes.at[node]); tlv_walk_next(&walk);) {
        struct reach_walk reach;
        if (!reach_walk_begin(&reach, &walk.tlv))
            continue;
        while (reach_walk_next(&reach))
            if (reach.entry.sub_tlvs.left && !collect_entry(carrier, node, &reach.entry))
                return false;
    }
    return true;
}

static int compare_cargo(const void *left, const void *right)
{
    const struct cargo *a = left;
    const struct cargo *b = right;
    return a->carried != b->carried ? ORDER_OF(a->carried, b->carried)
                                    : ORDER_OF(a->position, b->position);
}

static bool collect_cargo(struct carrier *carrier)
{
    u32_vec sources = {0};
    bool done = true;
    if (!carrier->carried.at)
        return true;
    VEC_EACH (const struct carried, carried, &carrier->carried)
        done &= !carried->source || VEC_ADD(&sources, carried->source->node);
    u32_set_normalise(&sources);
    for (size_t i = 0; done && i < sources.count; i++)
        done = collect_from(carrier, sources.at[i]);
    VEC_FREE(&sources);
    VEC_SORT(&carrier->cargo, compare_cargo);
    return done;
}

/* RFC 5130 4, RFC 7794 2 and RFC 8667 2.1.2. What is not known here may not be true elsewhere. */
static bool is_carried(const struct tlv *sub)
{
    static const uint8_t types[] = {PREFIX_TAGS,        PREFIX_LONG_TAGS,
                                    PREFIX_SID,         PREFIX_ATTRIBUTE_FLAGS,
                                    PREFIX_SOURCE_IPV4, PREFIX_SOURCE_IPV6};
    return sub->value.left && memchr(types, sub->type, sizeof types);
}

/* RFC 7794 2.1; RFC 8667 2.1.1.2 and 2.1.1.3. */
static void write_readvertised(struct writer *out, struct tlv sub)
{
    size_t mark = write_tlv_begin(out, sub.type);
    unsigned first = read_u8(&sub.value);
    if (sub.type == PREFIX_ATTRIBUTE_FLAGS)
        first |= PREFIX_FLAG_READVERTISED;
    if (sub.type == PREFIX_SID)
        first = (first | PREFIX_SID_READVERTISED | PREFIX_SID_NO_PHP) &
                ~(unsigned)PREFIX_SID_EXPLICIT_NULL;
    write_number(out, first, 1);
    write_octets(out, sub.value.at, sub.value.left);
    write_length_end(out, mark);
}

/* Adds one part with these sub-TLVs, and empties the writer. */
static void add_part(struct carrier *carrier, struct entry *entry, struct reach_entry reach,
                     struct writer *sub_tlvs)
{
    uint8_t octets[TLV_MAX_LENGTH];
    struct writer out = writer_of(octets, sizeof octets);
    reach.sub_tlvs = writer_contents(sub_tlvs);
    reach_write(&out, &reach);
    entries_add(carrier->entries, *entry, &out);
    entry->key++;
    sub_tlvs->used = 0;
}

static size_t room_for_sub_tlvs(const struct entry *entry, const struct prefix *prefix)
{
    size_t fixed = (prefix->family == FAMILY_IPV4 ? 6U : 7U) + (prefix->length + 7U) / 8;
    return TLV_MAX_LENGTH - fixed - (entry->topology ? 2 : 0);
}

static void add_route(struct carrier *carrier, const struct carried *carried, size_t first_cargo,
                      size_t end_of_cargo)
{
    struct router *router = carrier->router;
    const struct route *route = &router->decision.table.routes.at[carried->destination];
    const struct reach_entry reach = {.prefix = carried->prefix,
                                      .metric = route->metric,
                                      .down = carrier->level == LEVEL_1,
                                      .external = route->external};
    struct entry entry = prefix_entry(router->settings, &carried->prefix);
    uint8_t octets[TLV_MAX_LENGTH];
    struct writer out = writer_of(octets, room_for_sub_tlvs(&entry, &carried->prefix));
    entry.is_carried = true;
    for (size_t i = first_cargo; i < end_of_cargo; i++) {
        struct reader in = carrier->cargo.at[i].sub_tlvs;
        for (struct tlv sub; read_tlv(&in, &sub);) {
            size_t length = TLV_HEADER_LENGTH + sub.value.left;
            if (!is_carried(&sub))
                continue;
            if (length > writer_room(&out) && out.used && router->settings->multi_part[entry.type])
                add_part(carrier, &entry, reach, &out);
            if (length <= writer_room(&out))
                write_readvertised(&out, sub);
            else /* RFC 9885 8.1 */
                report_alarm(router, ALARM_MULTI_PART_NEEDED,
                             "%s needs a multi-part TLV at level %u, but multi-part is off; its "
                             "sub-TLV %u is left out",
                             prefix_text(&carried->prefix).text, carrier->level, sub.type);
        }
    }
    add_part(carrier, &entry, reach, &out);
}

void carry_prefixes(struct router *router, enum levels level, const prefix_vec *own,
                    struct entries *entries)
{
    struct carrier carrier = {router, level, .entries = entries};
    if (level == LEVEL_1 && router->settings->leak_to_level_1.count == 0)
        return;
    entries->failed |= !collect_routes(&carrier, own) || !collect_cargo(&carrier);
    for (size_t i = 0, cargo = 0; i < carrier.carried.count && !entries->failed; i++) {
        size_t first = cargo;
        while (cargo < carrier.cargo.count && carrier.cargo.at[cargo].carried == i)
            cargo++;
        add_route(&carrier, &carrier.carried.at[i], first, cargo);
    }
    VEC_FREE(&carrier.carried);
    VEC_FREE(&carrier.cargo);
}

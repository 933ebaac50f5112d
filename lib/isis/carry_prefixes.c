/* The routes that a border router carries from one level into the other, with their sub-TLVs. */
#include "lib/isis/prefix_writer.h"
#include "lib/isis/router.h"

struct carried {
    struct prefix prefix;
    uint8_t kind;
    uint8_t algorithm;
    uint32_t destination;
    const struct offer *source; /* if it may have sub-TLVs */
    size_t offset;              /* of those, in the cargo */
    size_t length;
};

struct carrier {
    const struct decision *decision;
    enum levels level; /* into which */
    bool has_srv6;
    VEC(struct carried) carried;
    u8_vec cargo;
    struct prefix_list lists[PREFIXES_LOCATORS + 1]; /* of one source, by kind */
};

static int compare_prefixes(const void *a, const void *b)
{
    return prefix_compare(a, b);
}

static bool is_wanted(const struct prefix_writer *writer, const struct prefix *prefix)
{
    const struct settings *settings = writer->router->settings;
    return (writer->level == LEVEL_1 ? ranges_contain(&settings->leak_to_level_1, prefix)
                                     : !ranges_contain(&settings->keep_in_area, prefix)) &&
           !VEC_FIND(&writer->own, prefix, compare_prefixes);
}

static bool collect_routes(struct carrier *carrier, const struct prefix_writer *writer)
{
    const struct decision *decision = carrier->decision;
    for (uint32_t i = 0; i < decision->table.routes.count; i++) {
        const struct route *route = &decision->table.routes.at[i];
        struct carried carried = {decision->topology.destinations.at[i].prefix, route->kind,
                                  route->algorithm, .destination = i};
        if (!route_may_cross(route, &carried.prefix, carrier->level) ||
            !is_wanted(writer, &carried.prefix))
            continue;
        if (carried.kind == PREFIXES_LOCATORS && !carrier->has_srv6)
            continue;
        if (route->may_have_attributes)
            carried.source = route_offer(&decision->table, &decision->topology, i);
        if (!VEC_ADD(&carrier->carried, carried))
            return false;
    }
    return true;
}

/* RFC 5130 4, RFC 7794 2, RFC 8667 2.1.2 and RFC 9352 7. What is not known here may not be true
 * elsewhere. */
static bool is_carried(const struct carried *carried, const struct tlv *sub)
{
    static const uint8_t types[] = {PREFIX_TAGS, PREFIX_LONG_TAGS, PREFIX_ATTRIBUTE_FLAGS,
                                    PREFIX_SOURCE_IPV4, PREFIX_SOURCE_IPV6};
    if (sub->type == PREFIX_SID)
        return sub->value.left && carried->kind == PREFIXES_PLAIN;
    if (sub->type == PREFIX_SRV6_END)
        return sub->value.left && carried->kind == PREFIXES_LOCATORS;
    return sub->value.left && memchr(types, sub->type, sizeof types);
}

/* RFC 7794 2.1; RFC 8667 2.1.1.2 and 2.1.1.3. */
static bool load(struct carrier *carrier, struct tlv sub)
{
    uint8_t head[] = {sub.type, (uint8_t)sub.value.left, sub.value.at[0]};
    if (sub.type == PREFIX_ATTRIBUTE_FLAGS)
        head[2] |= PREFIX_FLAG_READVERTISED;
    if (sub.type == PREFIX_SID)
        head[2] = (uint8_t)((head[2] | PREFIX_SID_READVERTISED | PREFIX_SID_NO_PHP) &
                            ~PREFIX_SID_EXPLICIT_NULL);
    return u8_vec_append(&carrier->cargo, head, sizeof head) &&
           u8_vec_append(&carrier->cargo, sub.value.at + 1, sub.value.left - 1);
}

/*
 * A flex-algo's SID crosses only while the algorithm reaches its prefix from here: else others
 * would send us what we send back. With the M-flag its metric goes along (RFC 9350 13.1).
 */
static bool load_sid(struct carrier *carrier, const struct carried *carried, struct tlv sub)
{
    const struct topology *topology = &carrier->decision->topology;
    const struct route_table *table = &carrier->decision->table;
    struct prefix_sid sid;
    uint32_t slot = prefix_sid_read(sub.value, &sid) && topology->data_planes.mpls
                        ? algorithm_slot(&topology->data_planes, false, sid.algorithm)
                        : 0;
    if (slot == 0 || slot == NO_INDEX)
        return load(carrier, sub);
    uint32_t labelled = topology_find_key(
        topology, &(struct destination){carried->prefix, true, .algorithm = sid.algorithm});
    if (labelled >= table->routes.count ||
        table->routes.at[labelled].rank != table->routes.at[carried->destination].rank)
        return true;
    uint8_t octets[5];
    struct writer metric = writer_of(octets, sizeof octets);
    write_number(&metric, (uint64_t)sid.algorithm << 32 | table->routes.at[labelled].metric,
                 sizeof octets);
    return load(carrier, sub) &&
           (!topology->data_planes.flex.at[slot - 1]
                 .definitions[carrier->level - 1]
                 .prefix_metric_flag ||
            load(carrier, (struct tlv){PREFIX_FLEX_METRIC, writer_contents(&metric)}));
}

static bool load_sub_tlvs(struct carrier *carrier, struct carried *carried,
                          const struct prefix_advert *advert)
{
    static const uint8_t no_flags[1] = {0};
    bool has_flags = false;
    carried->offset = carrier->cargo.count;
    for (uint32_t i = 0; advert && i < advert->entry_count; i++) {
        struct reader in = advert->entries[i].sub_tlvs;
        bool counts = carried->kind == PREFIXES_LOCATORS ||
                      advert->entries[i].metric == carried->source->metric;
        for (struct tlv sub; counts && read_tlv(&in, &sub);) {
            has_flags |= sub.type == PREFIX_ATTRIBUTE_FLAGS;
            if (is_carried(carried, &sub) &&
                !(sub.type == PREFIX_SID ? load_sid(carrier, carried, sub) : load(carrier, sub)))
                return false;
        }
    }
    /* RFC 9352 7.1: nothing else shows that a locator is another router's. */
    if (carried->kind == PREFIXES_LOCATORS && !has_flags &&
        !load(carrier, (struct tlv){PREFIX_ATTRIBUTE_FLAGS, reader_of(no_flags, 1)}))
        return false;
    carried->length = carrier->cargo.count - carried->offset;
    return true;
}

/* A plain prefix may be a locator as well (RFC 9352 5), and then crosses as both. */
static bool load_route(struct carrier *carrier, size_t index)
{
    struct carried *carried = &carrier->carried.at[index];
    uint16_t topology = plane_topology(carried->source->plane);
    const struct prefix_advert *locator =
        prefixes_find(&carrier->lists[PREFIXES_LOCATORS], topology, &carried->prefix);
    if (!load_sub_tlvs(carrier, carried,
                       prefixes_find(&carrier->lists[carried->kind], topology, &carried->prefix)))
        return false;
    if (carried->kind != PREFIXES_PLAIN || !carrier->has_srv6 || !locator || locator->is_void ||
        locator->algorithm >= FLEX_FIRST)
        return true;
    struct carried twin = *carried;
    twin.kind = PREFIXES_LOCATORS;
    twin.algorithm = locator->algorithm;
    return load_sub_tlvs(carrier, &twin, locator) && VEC_ADD(&carrier->carried, twin);
}

static bool load_all(struct carrier *carrier)
{
    const struct lsdb *db =
        &carrier->decision->topology.database->levels[other_level(carrier->level) - 1];
    u64_vec order = {0}; /* a source, then a route of its */
    bool done = true;
    for (size_t i = 0; done && i < carrier->carried.count; i++)
        done = !carrier->carried.at[i].source ||
               VEC_ADD(&order, (uint64_t)carrier->carried.at[i].source->node << 32 | i);
    VEC_SORT(&order, compare_u64);
    for (size_t i = 0; done && i < order.count; i++) {
        uint64_t node = order.at[i] >> 32;
        for (enum prefix_kind kind = 0;
             kind <= PREFIXES_LOCATORS && (i == 0 || order.at[i - 1] >> 32 != node); kind++)
            done = done &&
                   prefixes_read(&carrier->lists[kind], &db->nodes.at[node], kind, PARTS_JOINED);
        done = done && load_route(carrier, (uint32_t)order.at[i]);
    }
    VEC_FREE(&order);
    return done;
}

static int compare_carried(const void *left, const void *right)
{
    const struct carried *a = left;
    const struct carried *b = right;
    return a->kind != b->kind ? ORDER_OF(a->kind, b->kind) : prefix_compare(&a->prefix, &b->prefix);
}

void carry_prefixes(struct prefix_writer *writer)
{
    struct carrier carrier = {&writer->router->decision, writer->level,
                              .has_srv6 = writer->router->settings->segments.locators.count > 0};
    if (writer->level == LEVEL_1 && writer->router->settings->leak_to_level_1.count == 0)
        return;
    writer->entries->failed |= !collect_routes(&carrier, writer) || !load_all(&carrier);
    VEC_SORT(&carrier.carried, compare_carried);
    for (size_t i = 0; i < carrier.carried.count && !writer->entries->failed; i++) {
        const struct carried *carried = &carrier.carried.at[i];
        const struct route *route = &carrier.decision->table.routes.at[carried->destination];
        struct sent_prefix sent = {{.prefix = carried->prefix,
                                    .metric = route->metric,
                                    .down = writer->level == LEVEL_1,
                                    .external = route->external},
                                   carried->kind,
                                   carried->algorithm,
                                   .is_carried = true};
        if (carried->length)
            sent.reach.sub_tlvs = reader_of(carrier.cargo.at + carried->offset, carried->length);
        prefix_writer_add(writer, &sent);
    }
    VEC_FREE(&carrier.carried);
    VEC_FREE(&carrier.cargo);
    for (size_t kind = 0; kind < COUNT_OF(carrier.lists); kind++)
        prefixes_free(&carrier.lists[kind]);
}

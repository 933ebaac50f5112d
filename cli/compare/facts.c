#include "cli/compare/facts.h"

#include "cli/base/complain.h"
#include "cli/base/json.h"
#include "cli/input/coverage.h"
#include "cli/show/decode/segments.h"
#include "cli/show/definition_row.h"
#include "cli/show/segment_rows.h"
#include "lib/db/node.h"
#include "lib/te/advert.h"
#include "lib/wire/codes.h"

struct sortable {
    json_t *item;
    char *text;
};

static int compare_items(const void *left, const void *right)
{
    const struct sortable *a = left;
    const struct sortable *b = right;
    return strverscmp(a->text, b->text);
}

/* Takes over a list, and puts it in order and without repeats, unless it is empty. */
static void put_set(json_t *facts, const char *key, json_t *list)
{
    VEC(struct sortable) order = {0};
    json_t *set = json_array();
    for (size_t i = 0; i < json_array_size(list); i++) {
        json_t *item = json_array_get(list, i);
        struct sortable sortable = {item, json_dumps(item, JSON_ENCODE_ANY | JSON_COMPACT)};
        need_memory(sortable.text && VEC_ADD(&order, sortable));
    }
    VEC_SORT(&order, compare_items);
    VEC_EACH (const struct sortable, each, &order) {
        if (each == order.at || !json_equal(each->item, each[-1].item))
            json_array_append(set, each->item);
        free(each->text);
    }
    if (order.count)
        json_object_set(facts, key, set);
    VEC_FREE(&order);
    json_decref(set);
    json_decref(list);
}

/* As "129 cc8e". */
static json_t *raw_json(const char *lead, const struct tlv *tlv)
{
    char hex[2 * TLV_MAX_LENGTH + 1] = "";
    for (size_t i = 0; i < tlv->value.left; i++)
        snprintf(hex + 2 * i, sizeof "00", "%02x", tlv->value.at[i]);
    return json_sprintf("%s%u%s%s", lead, tlv->type, tlv->value.left ? " " : "", hex);
}

static void put_raw(json_t *facts, const char *key, const struct tlv *tlvs, size_t count)
{
    json_t *list = json_array();
    for (size_t i = 0; i < count; i++)
        json_array_append_new(list, raw_json("", &tlvs[i]));
    put_set(facts, key, list);
}

static unsigned spot_of_sub_tlv(uint8_t type)
{
    static const unsigned spots[] = {
        [PREFIX_TAGS] = BLIND_TAGS,
        [PREFIX_LONG_TAGS] = BLIND_TAGS,
        [PREFIX_SID] = BLIND_PREFIX_SIDS,
        [PREFIX_ATTRIBUTE_FLAGS] = BLIND_PREFIX_FLAGS,
        [PREFIX_SRV6_END] = BLIND_END_SIDS,
        [PREFIX_FLEX_METRIC] = BLIND_FLEX_PREFIX_METRICS,
        [PREFIX_SOURCE_IPV4] = BLIND_PREFIX_SOURCES,
        [PREFIX_SOURCE_IPV6] = BLIND_PREFIX_SOURCES,
    };
    return type < COUNT_OF(spots) && spots[type] ? spots[type] : BLIND_OTHER_TLVS;
}

/* Decoded as `show database` has them. Each tag is an item, however many were sent together. */
static void append_sub_tlvs(json_t *list, struct reader in, unsigned left_out)
{
    for (struct tlv sub; read_tlv(&in, &sub);) {
        size_t width = sub.type == PREFIX_TAGS ? 4 : sub.type == PREFIX_LONG_TAGS ? 8 : SIZE_MAX;
        if (left_out & spot_of_sub_tlv(sub.type))
            continue;
        do {
            uint8_t octets[TLV_HEADER_LENGTH + TLV_MAX_LENGTH];
            struct writer out = writer_of(octets, sizeof octets);
            struct reader value = read_block(&sub.value, MIN_OF(width, sub.value.left));
            write_tlv(&out, sub.type, value.at, value.left);
            json_t *decoded = decode_list(writer_contents(&out), prefix_sub_tlvs);
            json_array_extend(list, decoded);
            json_decref(decoded);
        } while (sub.value.left);
    }
}

/* Of two SIDs or metrics for one algorithm the first counts, so their order is no mere packing. */
static void mark_later_ones(json_t *items)
{
    json_t *firsts = json_object();
    for (size_t i = 0; i < json_array_size(items); i++) {
        json_t *item = json_array_get(items, i);
        char key[48];
        snprintf(key, sizeof key, "%lld %lld", number_at(item, "type"),
                 number_at(item, "algorithm"));
        if (!json_object_get(firsts, key))
            json_object_set(firsts, key, item);
        put_flag(item, "later",
                 json_object_get(item, "algorithm") &&
                     !json_equal(json_object_get(firsts, key), item));
    }
    json_decref(firsts);
}

static json_t *listing_json(json_t *facts, const struct reach_entry *entry)
{
    put_number(facts, "metric", entry->metric);
    put_flag(facts, "down", entry->down);
    put_flag(facts, "external", entry->external);
    put_flag(facts, "external-metric", entry->external_metric);
    return facts;
}

json_t *prefix_facts(const struct prefix_advert *advert, unsigned left_out)
{
    json_t *facts = json_pack("{ss si}", "prefix", prefix_text(&advert->entry.prefix).text,
                              "topology", advert->entry.topology);
    json_t *first = listing_json(json_object(), &advert->entry);
    json_t *others = json_array();
    json_t *sub_tlvs = json_array();
    json_object_update(facts, first);
    if (advert->algorithm || advert->tlv_type == TLV_SRV6_LOCATORS)
        put_number(facts, "algorithm", advert->algorithm);
    put_flag(facts, "ignored", advert->is_void);
    for (uint32_t i = 0; i < advert->entry_count; i++) {
        json_t *other = listing_json(json_object(), &advert->entries[i]);
        if (!json_equal(other, first))
            json_array_append(others, other);
        json_decref(other);
    }
    for (uint32_t i = 0; i < advert->part_count; i++)
        append_sub_tlvs(sub_tlvs, advert->parts[i].sub_tlvs, left_out);
    mark_later_ones(sub_tlvs);
    put_set(facts, "also-listed", others);
    put_set(facts, "sub-tlvs", sub_tlvs);
    json_decref(first);
    return facts;
}

static void put_address(json_t *facts, const char *key, const struct prefix *address)
{
    if (address && address->length)
        put_text(facts, key, address_text(address).text);
}

static void put_identity(json_t *facts, const struct node_reading *reading, unsigned left_out)
{
    const struct prefix *id = node_router_id(reading);
    char name[SAFE_TEXT_SIZE];
    json_t *areas = json_array();
    json_t *further_ids = json_array();
    text_make_safe(name, sizeof name, reading->hostname.at, reading->hostname.left);
    if (reading->hostname.at)
        put_text(facts, "hostname", name);
    if (!(left_out & BLIND_IPV4_ROUTER_ID) &&
        !(id && id->family == FAMILY_IPV6 && (left_out & BLIND_IPV6_ROUTER_ID)))
        put_address(facts, "router-id", id);
    put_address(facts, "ipv6-router-id", &reading->router_id[FAMILY_IPV6]);
    const struct prefix *further[] = {&reading->capability_id[FAMILY_IPV4],
                                      &reading->capability_id[FAMILY_IPV6], &reading->header_id};
    for (size_t i = 0; i < COUNT_OF(further); i++)
        if (further[i]->length &&
            prefix_compare(further[i], &reading->router_id[further[i]->family]))
            append_text(further_ids, address_text(further[i]).text);
    put_set(facts, "further-router-ids", further_ids);
    VEC_EACH (const struct area, area, &reading->areas)
        append_text(areas, area_text(area).text);
    put_set(facts, "areas", areas);
}

static void put_protocols(json_t *facts, const struct node_reading *reading)
{
    json_t *protocols = json_array();
    json_t *topologies = json_array();
    VEC_EACH (const uint8_t, nlpid, &reading->protocols)
        json_array_append_new(protocols, *nlpid == NLPID_IPV4   ? json_string("ipv4")
                                         : *nlpid == NLPID_IPV6 ? json_string("ipv6")
                                                                : json_sprintf("0x%02x", *nlpid));
    put_set(facts, "protocols", protocols);
    VEC_EACH (const uint32_t, entry, &reading->topologies) {
        json_t *topology = json_pack("{si}", "topology", *entry & TOPOLOGY_ID_MASK);
        put_flag(topology, "overload", *entry & TOPOLOGY_OVERLOAD);
        put_flag(topology, "attached", *entry & TOPOLOGY_ATTACHED);
        json_array_append_new(topologies, topology);
    }
    put_set(facts, "topologies", topologies);
}

static void put_depths(json_t *facts, const sid_depth_vec *depths)
{
    json_t *list = json_array();
    VEC_EACH (const struct sid_depth, depth, depths)
        json_array_append_new(list,
                              json_pack("{si si}", "type", depth->type, "value", depth->value));
    put_set(facts, "sid-depths", list);
}

static void put_segment_routing(json_t *facts, const struct node_reading *reading,
                                unsigned left_out)
{
    json_t *locators = json_array();
    json_t *bindings = json_array();
    put(facts, "algorithms", json_array());
    put_set(facts, "algorithms", octets_json(reading->algorithms));
    put_set(facts, "ip-algorithms", octets_json(reading->ip_algorithms));
    put_label_blocks(facts, reading);
    if (reading->srgb.ranges.count)
        put_number(facts, "srgb-flags", reading->srgb.flags);
    if (reading->has_mapping_preference)
        put_number(facts, "mapping-server-preference", reading->mapping_preference);
    if (reading->has_srv6)
        put_number(facts, "srv6-flags", reading->srv6_flags);
    put_depths(facts, &reading->depths);
    VEC_EACH (const struct prefix_advert, locator, &reading->locators)
        json_array_append_new(locators, prefix_facts(locator, left_out));
    put_set(facts, "locators", locators);
    VEC_EACH (const struct sid_binding, binding, &reading->bindings) {
        json_t *row =
            json_pack("{ss si si si}", "prefix", prefix_text(&binding->prefix).text, "topology",
                      binding->topology, "range", binding->range, "flags", binding->flags);
        json_t *sub_tlvs = json_array();
        append_sub_tlvs(sub_tlvs, binding->sub_tlvs, 0);
        put_set(row, "sub-tlvs", sub_tlvs);
        json_array_append_new(bindings, row);
    }
    put_set(facts, "bindings", bindings);
}

static void put_the_rest(json_t *facts, const struct node_reading *reading)
{
    json_t *capabilities = json_array();
    put_raw(facts, "other-tlvs", reading->other_tlvs.at, reading->other_tlvs.count);
    VEC_EACH (const struct capability_item, item, &reading->other_capabilities) {
        char lead[sizeof "of 00000000, flags 00: "] = "";
        if (item->flags & (CAPABILITY_DOMAIN_WIDE | CAPABILITY_LEAKED_DOWN))
            snprintf(lead, sizeof lead, "of %08x, flags %02x: ", item->router_id, item->flags);
        json_array_append_new(capabilities, raw_json(lead, &item->sub));
    }
    put_set(facts, "other-capabilities", capabilities);
}

static void leave_out(json_t *facts, unsigned left_out)
{
    static const struct {
        unsigned spot;
        const char *key;
    } keys[] = {
        {BLIND_HOSTNAME, "hostname"},
        {BLIND_IPV6_ROUTER_ID, "ipv6-router-id"},
        {BLIND_OTHER_TLVS, "further-router-ids"},
        {BLIND_AREAS, "areas"},
        {BLIND_PROTOCOLS, "protocols"},
        {BLIND_TOPOLOGIES, "topologies"},
        {BLIND_MULTI_PART_CAPABILITY, "multi-part"},
        {BLIND_ALGORITHMS, "algorithms"},
        {BLIND_OTHER_TLVS, "ip-algorithms"},
        {BLIND_SRGB, "srgb"},
        {BLIND_SRGB, "srgb-flags"},
        {BLIND_SRLB, "srlb"},
        {BLIND_OTHER_TLVS, "mapping-server-preference"},
        {BLIND_SRV6_CAPABILITY, "srv6-flags"},
        {BLIND_NODE_MSD, "sid-depths"},
        {BLIND_LOCATORS, "locators"},
        {BLIND_BINDINGS, "bindings"},
        {BLIND_OTHER_TLVS, "partition-repair"},
        {BLIND_OTHER_TLVS, "is-type"},
        {BLIND_OTHER_TLVS, "other-tlvs"},
        {BLIND_OTHER_TLVS, "other-capabilities"},
    };
    for (size_t i = 0; i < COUNT_OF(keys); i++)
        if (left_out & keys[i].spot)
            json_object_del(facts, keys[i].key);
}

json_t *router_facts(const struct node_reading *reading, const struct node *node, unsigned left_out)
{
    json_t *facts = json_object();
    struct node_role role = node_role(node, TOPOLOGY_STANDARD);
    if (!node_pseudonode(node->id)) {
        put_identity(facts, reading, left_out);
        put(facts, "overload", json_boolean(role.overloaded));
        put(facts, "attached", json_boolean(role.attached));
        put_flag(facts, "partition-repair", lsp_flags(node->fragments) & LSP_PARTITION_REPAIR);
        put_number(facts, "is-type", lsp_flags(node->fragments) & LEVEL_1_2);
        put(facts, "multi-part", json_boolean(reading->joins_parts));
        put_protocols(facts, reading);
        put_segment_routing(facts, reading, left_out);
    }
    put_the_rest(facts, reading);
    leave_out(facts, left_out);
    return facts;
}

/* Other adjacency SIDs come and go with every adjacency, so they are no change. */
static void put_persistent_sids(json_t *row, const struct link_sids *sids, unsigned left_out)
{
    json_t *list = json_array();
    VEC_EACH (const struct adjacency_sid, sid, &sids->labels)
        if ((sid->flags & ADJACENCY_SID_PERSISTENT) && !(left_out & BLIND_ADJACENCY_SIDS) &&
            json_array_append_new(list, json_object()) == 0)
            put_adjacency_sid(json_array_get(list, json_array_size(list) - 1), sid);
    VEC_EACH (const struct srv6_sid, sid, &sids->end_x)
        if ((sid->flags & END_X_PERSISTENT) && !(left_out & BLIND_END_X_SIDS) &&
            json_array_append_new(list, json_object()) == 0)
            put_end_x_sid(json_array_get(list, json_array_size(list) - 1), sid);
    put_set(row, "persistent-sids", list);
}

static void put_unknown_in_aslas(json_t *row, const struct link *link)
{
    json_t *list = json_array();
    enum attribute attribute;
    for (struct advert_walk walk = link_adverts(link); advert_next(&walk);) {
        struct reader in = walk.asla;
        for (struct tlv sub; walk.kind == ADVERT_ASLA && read_tlv(&in, &sub);)
            if (!attribute_from_code(sub.type, &attribute))
                json_array_append_new(list, raw_json("", &sub));
    }
    put_set(row, "other-asla-sub-tlvs", list);
}

void put_link_facts(json_t *row, const struct node_reading *reading, const struct link *link,
                    unsigned left_out)
{
    struct link_sids sids = {0};
    json_t *metrics = json_array();
    size_t kept = 0;
    need_memory(link_read_sids(reading, link, &sids));
    for (uint32_t i = 0; i <= link->part_count; i++) {
        uint32_t metric = i < link->part_count ? link->parts[i].metric : link->least_metric;
        if (metric != link->metric)
            json_array_append_new(metrics, json_integer(metric));
    }
    put_set(row, "other-metrics", metrics);
    put_persistent_sids(row, &sids, left_out);
    if (!(left_out & BLIND_LINK_MSD))
        put_depths(row, &sids.depths);
    VEC_EACH (const struct tlv, sub, &sids.others)
        if (sub->type != SUB_ADJACENCY_SID && sub->type != SUB_LAN_ADJACENCY_SID &&
            sub->type != SUB_SRV6_END_X && sub->type != SUB_SRV6_LAN_END_X &&
            !(link->kind == LINK_INTER_AS && sub->type >= SUB_REMOTE_AS &&
              sub->type <= SUB_REMOTE_ASBR_IPV6))
            sids.others.at[kept++] = *sub;
    put_raw(row, "other-sub-tlvs", sids.others.at, left_out & BLIND_OTHER_TLVS ? 0 : kept);
    if (!(left_out & BLIND_OTHER_TLVS))
        put_unknown_in_aslas(row, link);
    link_sids_free(&sids);
}

static json_t *definition_json(const struct node *node, uint8_t algorithm)
{
    struct flex_definition definition;
    need_memory(flex_definition_read(node, algorithm, &definition));
    json_t *facts = json_pack("{si si}", "algorithm", algorithm, "priority", definition.priority);
    put_definition(facts, &definition);
    flex_definition_free(&definition);
    return facts;
}

/* Of a definition that aslad cannot honour, each rule is compared as it was sent. */
static void put_unread_rules(json_t *facts, const struct flex_tlv *part)
{
    json_t *rules = json_object_get(facts, "rules");
    if (part->calculation && !json_object_get(facts, "calculation-type"))
        put_number(facts, "calculation-type", part->calculation);
    if (!json_object_get(facts, "unsupported"))
        return;
    rules = rules ? json_copy(rules) : json_array();
    struct reader in = part->sub_tlvs;
    for (struct tlv sub; read_tlv(&in, &sub);)
        json_array_append_new(rules, raw_json("", &sub));
    put_number(facts, "metric-type", part->metric_code);
    put_set(facts, "rules", rules);
}

json_t *definition_facts(const struct node *node)
{
    json_t *all = json_object();
    struct flex_tlv part;
    for (struct capability_walk walk = node_capabilities(node); flex_next_part(&walk, &part);) {
        char key[sizeof "255"];
        snprintf(key, sizeof key, "%u", part.algorithm);
        if (!json_object_get(all, key))
            put(all, key, definition_json(node, part.algorithm));
        put_unread_rules(json_object_get(all, key), &part);
    }
    return all;
}

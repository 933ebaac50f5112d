/* What a database holds that no stage of its twin has read, and what `check` finds in it. */
#include "cli/export/twin/stages.h"

#include "lib/db/node.h"
#include "lib/te/check.h"
#include "lib/wire/codes.h"

#define SEGMENT_ROUTING                                                                            \
    "segment routing (SIDs, locators, label blocks and stack depths) is left out"

/* Each list of type codes ends in 0. */
struct registry {
    const char *name;
    const uint8_t *copied;
    const uint8_t *segment_routing;
};

/* Those that say nothing of the network count as copied. */
static const struct registry tlvs = {
    "TLV",
    (const uint8_t[]){TLV_AREAS,
                      TLV_PADDING,
                      TLV_BUFFER_SIZE,
                      TLV_NEIGHBORS,
                      TLV_NEIGHBOR_ATTRIBUTES,
                      TLV_BUNDLE_MEMBERS,
                      TLV_PROTOCOLS,
                      TLV_IPV4_ADDRESSES,
                      TLV_ROUTER_ID,
                      TLV_IPV4_PREFIXES,
                      TLV_HOSTNAME,
                      TLV_SRLG,
                      TLV_IPV6_SRLG,
                      TLV_IPV6_ROUTER_ID,
                      TLV_INTER_AS,
                      TLV_MT_NEIGHBORS,
                      TLV_MT_NEIGHBOR_ATTRIBUTES,
                      TLV_TOPOLOGIES,
                      TLV_IPV6_ADDRESSES,
                      TLV_MT_IPV4_PREFIXES,
                      TLV_IPV6_PREFIXES,
                      TLV_MT_IPV6_PREFIXES,
                      TLV_APP_SRLG,
                      TLV_CAPABILITY,
                      0},
    (const uint8_t[]){27, 149, 150, 0}, /* RFC 9352 7.1, RFC 8667 2.4 and 2.5 */
};

static const struct registry link_sub_tlvs = {
    "link sub-TLV",
    (const uint8_t[]){SUB_LINK_IDS, SUB_LOCAL_IPV4, SUB_REMOTE_IPV4, SUB_LOCAL_IPV6,
                      SUB_REMOTE_IPV6, SUB_ASLA, 0},
    (const uint8_t[]){15, 31, 32, 43, 44, 0}, /* RFC 8491 3, RFC 8667 2.2, RFC 9352 8 */
};

static const struct registry prefix_sub_tlvs = {
    "prefix sub-TLV", (const uint8_t[]){0}, (const uint8_t[]){3, 0}, /* RFC 8667 2.1 */
};

static const struct registry capabilities = {
    "capability",
    (const uint8_t[]){CAPABILITY_IPV6_ROUTER_ID, CAPABILITY_ALGORITHMS, CAPABILITY_FLEX_DEFINITION,
                      CAPABILITY_MULTI_PART, 0},
    (const uint8_t[]){2, 22, 23, 24, 25, 0}, /* RFC 8667 3, RFC 8491 2, RFC 9352 2 */
};

static bool is_among(uint8_t type, const uint8_t *types)
{
    return type && strchr((const char *)types, type);
}

static void note_type(struct twin *twin, const char *place, const struct registry *registry,
                      uint8_t type)
{
    if (is_among(type, registry->segment_routing))
        twin_note(twin, place, SEGMENT_ROUTING);
    else if (!is_among(type, registry->copied))
        twin_note(twin, place, "%s %u is left out", registry->name, type);
}

static void note_tlvs(struct twin *twin, const char *name, const struct node *node)
{
    for (struct tlv_walk walk = node_tlvs(node); tlv_walk_next(&walk);) {
        uint8_t type = walk.tlv.type;
        if (type == TLV_AUTHENTICATION)
            twin_note(twin, name, "authentication is left out");
        else if (type == TLV_NARROW_NEIGHBORS || type == TLV_NARROW_PREFIXES ||
                 type == TLV_NARROW_EXTERNAL_PREFIXES)
            twin_note(twin, name, "narrow metrics become wide ones");
        else
            note_type(twin, name, &tlvs, type);
    }
    for (struct capability_walk walk = node_capabilities(node); capability_walk_next(&walk);)
        note_type(twin, name, &capabilities, walk.sub.type);
    if (!node_find_capability(node, CAPABILITY_MULTI_PART, &(struct reader){0}))
        twin_note(twin, name, "support for multi-part TLVs is announced too");
}

static void note_link_sub_tlvs(struct twin *twin, const char *name, struct reader in)
{
    enum attribute attribute;
    for (struct tlv sub; read_tlv(&in, &sub);) {
        struct app_mask mask;
        if (!attribute_from_code(sub.type, &attribute))
            note_type(twin, name, &link_sub_tlvs, sub.type);
        if (sub.type != SUB_ASLA || !app_mask_read(&sub.value, &mask))
            continue;
        if (mask.has_unknown_bits)
            twin_note(twin, name, "applications that aslad does not know are left out");
        for (struct tlv inner; read_tlv(&sub.value, &inner);)
            if (!attribute_from_code(inner.type, &attribute))
                twin_note(twin, name, "ASLA sub-sub-TLV %u is left out", inner.type);
    }
}

static void note_sub_tlvs(struct twin *twin, const char *name, const struct node_view *view)
{
    VEC_EACH (const struct link, link, &view->links)
        for (uint32_t i = 0; link->kind == LINK_NEIGHBOR && i < link->part_count; i++)
            note_link_sub_tlvs(twin, name, link->parts[i].sub_tlvs);
    VEC_EACH (const struct prefix_advert, advert, &view->prefixes) {
        struct reader in = advert->entry.sub_tlvs;
        for (struct tlv sub; read_tlv(&in, &sub);)
            note_type(twin, name, &prefix_sub_tlvs, sub.type);
    }
}

static void note_finding(void *context, const struct finding *finding)
{
    struct twin *twin = context;
    /* Zero-length masks cause this one, and are copied. */
    if (strcmp(finding->rule, "ambiguous-rsvp") == 0)
        return;
    const struct twin_router *router = twin_find_router(twin, finding->node);
    struct twin_place place = router && finding->link ? twin_link_place(twin, router, finding->link)
                                                      : twin_node_place(twin, finding->node);
    twin_note(twin, place.text, "the violation that check calls %s is not copied", finding->rule);
}

static void note_nodes(struct twin *twin, const struct lsdb *db)
{
    const struct finding_sink sink = {note_finding, twin};
    for (uint32_t index = 0; index < db->nodes.count; index++) {
        const struct node *node = &db->nodes.at[index];
        if (node_is_alive(node))
            need_memory(check_node(db, index, RULES_RFC9479, &sink));
        else if (node->fragments && !node->fragments->purged)
            twin_note(twin, twin_node_place(twin, node->id).text,
                      "a router or LAN without its first LSP is left out");
    }
}

void twin_note_leftovers(struct twin *twin)
{
    for (size_t at = 0; at < LEVEL_COUNT; at++) {
        if (!(twin->levels & (at + 1)))
            continue;
        note_nodes(twin, &twin->database->levels[at]);
        VEC_EACH (const struct twin_router, router, &twin->routers) {
            if (!router->nodes[at])
                continue;
            note_tlvs(twin, router->name, router->nodes[at]);
            note_sub_tlvs(twin, router->name, &router->views[at]);
        }
    }
}

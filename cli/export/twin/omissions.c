/* What a database holds that no step of its twin has taken, and what `check` finds in it. */
#include "cli/export/twin/model.h"

#include "lib/db/node.h"
#include "lib/te/check.h"
#include "lib/wire/codes.h"

static void note_type(struct twin *twin, const char *name, const char *registry, uint8_t type)
{
    twin_note(twin, name, "%s %u is left out", registry, type);
}

static void note_node(struct twin *twin, const char *name, const struct node *node,
                      const struct node_reading *reading)
{
    static const uint8_t narrow[] = {TLV_NARROW_NEIGHBORS, TLV_NARROW_PREFIXES,
                                     TLV_NARROW_EXTERNAL_PREFIXES};
    struct reader unused;
    VEC_EACH (const struct tlv, tlv, &reading->other_tlvs)
        if (tlv->type != TLV_BUFFER_SIZE)
            note_type(twin, name, "TLV", tlv->type);
    VEC_EACH (const struct capability_item, item, &reading->other_capabilities)
        if (!(item->flags & CAPABILITY_LEAKED_DOWN))
            note_type(twin, name, "capability", item->sub.type);
    if (reading->bindings.count || reading->has_mapping_preference)
        twin_note(twin, name, "a mapping server's ranges are left out");
    if (reading->has_srv6 && !reading->locators.count)
        twin_note(twin, name, "SRv6 is not announced without a locator");
    if (node_find_tlv(node, TLV_AUTHENTICATION, &unused))
        twin_note(twin, name, "authentication is left out");
    for (size_t i = 0; i < COUNT_OF(narrow); i++)
        if (node_find_tlv(node, narrow[i], &unused))
            twin_note(twin, name, "narrow metrics become wide ones");
    if (!reading->joins_parts)
        twin_note(twin, name, "support for multi-part TLVs is announced too");
}

static void note_aslas(struct twin *twin, const char *name, struct reader in)
{
    enum attribute attribute;
    struct app_mask mask;
    for (struct tlv sub; read_tlv(&in, &sub);) {
        if (sub.type != SUB_ASLA || !app_mask_read(&sub.value, &mask))
            continue;
        if (mask.has_unknown_bits)
            twin_note(twin, name, "applications that aslad does not know are left out");
        for (struct tlv inner; read_tlv(&sub.value, &inner);)
            if (!attribute_from_code(inner.type, &attribute))
                note_type(twin, name, "ASLA sub-sub-TLV", inner.type);
    }
}

static void note_unused(struct twin *twin, const struct twin_router *router, size_t at,
                        const struct link *link)
{
    struct twin_place place = twin_link_place(twin, router, link);
    if (link->kind != LINK_NEIGHBOR)
        twin_note(twin, link->to ? place.text : router->name, "a link of the kind %s is left out",
                  link_kind_name(link->kind));
    else if (link->topology != TOPOLOGY_STANDARD && link->topology != TOPOLOGY_IPV6)
        twin_note(twin, place.text, "a link in topology %u is left out", link->topology);
    else if (lsdb_find_live_node(&twin->database->levels[at], link->to) == NO_INDEX)
        twin_note(twin, place.text,
                  "a router or LAN that is only mentioned is left out, with the link to it");
    else
        twin_note(twin, place.text, "a link that is advertised in one direction only is left out");
}

static void note_links(struct twin *twin, const struct twin_router *router, size_t at)
{
    struct link_sids sids = {0};
    enum link_id_type identifier;
    VEC_EACH (const struct link, link, &router->views[at].links) {
        if (router->uses[at].at[link - router->views[at].links.at] < link_parallel_count(link))
            note_unused(twin, router, at, link);
        if (link->kind != LINK_NEIGHBOR)
            continue;
        need_memory(link_read_sids(&router->readings[at], link, &sids));
        VEC_EACH (const struct tlv, sub, &sids.others)
            if (!link_id_type_from_code(sub->type, &identifier))
                note_type(twin, router->name, "link sub-TLV", sub->type);
        if (sids.labels.count || sids.end_x.count || sids.depths.count)
            twin_note(twin, router->name, OWN_SIDS_NOTE);
        for (uint32_t i = 0; i < link->part_count; i++)
            note_aslas(twin, router->name, link->parts[i].sub_tlvs);
    }
    link_sids_free(&sids);
}

static void note_prefixes(struct twin *twin, const struct twin_router *router, size_t at)
{
    const struct prefix_values *values = &twin->values;
    VEC_EACH (const struct twin_prefix, entry, &router->prefixes[at]) {
        if (entry->is_carried)
            continue;
        need_memory(prefix_read(entry->advert, &twin->values));
        VEC_EACH (const struct tlv, sub, &values->others)
            note_type(twin, router->name, "prefix sub-TLV", sub->type);
        if (values->flags.left || values->source[FAMILY_IPV4].length ||
            values->source[FAMILY_IPV6].length)
            twin_note(twin, router->name, "a prefix's flags and source router are left out");
        if (values->long_tags.count || values->tags.count > MAX_TAGS)
            twin_note(twin, router->name, "64-bit tags, and tags after the %dth, are left out",
                      MAX_TAGS);
        if (values->flex_metrics.count)
            twin_note(twin, router->name, "a prefix's flex-algo metrics are left out");
    }
}

static void note_lan(struct twin *twin, const struct lsdb *db, uint32_t index)
{
    struct twin_place lan = twin_node_place(twin, db->nodes.at[index].id);
    const struct vertex *vertices = twin->topology.vertices[db->level - 1].at;
    for (const struct edge *edge = vertices[index].edges; edge < vertex_edges_end(&vertices[index]);
         edge++) {
        if (edge->metric)
            twin_note(twin, lan.text, "a pseudonode's own metric becomes 0");
        if (vertex_metric(&vertices[edge->to], PLANE_STANDARD, index) == NO_WAY &&
            vertex_metric(&vertices[edge->to], PLANE_IPV6, index) == NO_WAY)
            twin_note(twin, twin_node_place(twin, db->nodes.at[edge->to].id).text,
                      "LAN %s lists a router that does not list it", lan.text);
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
        if (node_is_alive(node) && node_pseudonode(node->id))
            note_lan(twin, db, index);
        if (node_is_alive(node))
            need_memory(check_node(db, index, RULES_RFC9479, &sink));
        else if (node->fragments && !node->fragments->purged)
            twin_note(twin, twin_node_place(twin, node->id).text,
                      "a router or LAN without its first LSP is left out");
    }
}

void twin_note_omissions(struct twin *twin)
{
    for (size_t at = 0; at < LEVEL_COUNT; at++) {
        if (!(twin->levels & (at + 1)))
            continue;
        note_nodes(twin, &twin->database->levels[at]);
        VEC_EACH (const struct twin_router, router, &twin->routers) {
            if (!router->nodes[at])
                continue;
            note_node(twin, router->name, router->nodes[at], &router->readings[at]);
            note_links(twin, router, at);
            note_prefixes(twin, router, at);
        }
    }
}

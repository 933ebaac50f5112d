/* show sids: every SID that the routers advertise. */
#include "cli/show/sids.h"

#include "lib/te/node_read.h"

void cell_sid_target(struct report *report, json_t *row)
{
    if (json_object_get(row, "neighbor"))
        cell_node(report, json_object_get(row, "neighbor"));
    else
        cell_add(report, text_at(row, "prefix"));
}

static void cell_sid(struct report *report, json_t *row)
{
    const char *kind = json_object_get(row, "index") ? "index" : "label";
    if (json_object_get(row, "sid"))
        cell_add(report, text_at(row, "sid"));
    else
        cell_printf(report, "%s %lld", kind, (long long)number_at(row, kind));
}

static void cell_notes(struct report *report, json_t *row)
{
    if (strcmp(text_at(row, "last-hop"), "pop") != 0)
        cell_add(report, text_at(row, json_object_get(row, "endpoint") ? "endpoint" : "last-hop"));
    if (json_object_get(row, "range")) {
        cell_separate(report, ", ");
        cell_printf(report, "maps %lld prefixes", (long long)number_at(row, "range"));
    }
    if (json_object_get(row, "readvertised")) {
        cell_separate(report, ", ");
        cell_add(report, "readvertised");
    }
}

static const struct table sid_table = {
    "sids",
    "No SIDs.",
    .columns = {{"NODE", "node", .format = cell_node},
                {"L", .key = "level"},
                {"KIND", .key = "kind"},
                {"ALGORITHM", "algorithm", .right = true},
                {"FOR", .format = cell_sid_target},
                {"SID", .format = cell_sid},
                {"NOTES", .format = cell_notes}},
};

static void put_srv6_sid(json_t *row, const struct srv6_sid *sid)
{
    put_text(row, "sid", address_text(&sid->address).text);
    put_number(row, "behavior", sid->behavior);
    if (srv6_behavior_name(sid->behavior))
        put_text(row, "endpoint", srv6_behavior_name(sid->behavior));
}

struct listing {
    const struct query *query;
    node_id wanted; /* if the query has an argument */
    struct node_view view;
    struct node_reading router;
    struct prefix_values values;
    struct link_sids sids;
};

static json_t *begin_row(const struct listing *listing, const char *kind, unsigned algorithm)
{
    return json_pack("{so si ss si}", "node", node_json(listing->view.id), "level",
                     listing->view.level, "kind", kind, "algorithm", algorithm);
}

static void end_row(const struct listing *listing, json_t *row)
{
    if (!query_has(listing->query, WITH(ALGORITHM)) ||
        number_at(row, "algorithm") == listing->query->options->algorithm)
        report_row(listing->query->report, row);
    else
        json_decref(row);
}

static json_t *prefix_row(const struct listing *listing, const struct prefix *prefix,
                          const struct prefix_sid *sid)
{
    json_t *row = begin_row(listing, "prefix", sid->algorithm);
    put_text(row, "prefix", prefix_text(prefix).text);
    put_number(row, sid->sid.is_label ? "label" : "index", sid->sid.number);
    return row;
}

static void list_prefix(struct listing *listing, const struct prefix_advert *advert)
{
    const struct prefix_values *values = &listing->values;
    need_memory(prefix_read(advert, &listing->values));
    bool is_carried = values->flags.left && values->flags.at[0] & PREFIX_FLAG_READVERTISED;
    for (size_t i = 0; i < values->sids.count + values->end_sids.count; i++) {
        const struct prefix_sid *sid = i < values->sids.count ? &values->sids.at[i] : NULL;
        json_t *row = sid ? prefix_row(listing, &advert->entry.prefix, sid)
                          : begin_row(listing, "end", advert->algorithm);
        if (sid) {
            put_text(row, "last-hop", last_hop_names[prefix_sid_last_hop(sid)]);
        } else {
            put_text(row, "prefix", prefix_text(&advert->entry.prefix).text);
            put_srv6_sid(row, &values->end_sids.at[i - values->sids.count]);
        }
        if (is_carried || (sid && sid->flags & PREFIX_SID_READVERTISED))
            put(row, "readvertised", json_true());
        end_row(listing, row);
    }
}

static void list_binding(const struct listing *listing, const struct sid_binding *binding)
{
    struct reader in = binding->sub_tlvs;
    struct prefix_sid sid;
    for (struct tlv sub; read_tlv(&in, &sub);) {
        if (sub.type != PREFIX_SID || !prefix_sid_read(sub.value, &sid))
            continue;
        json_t *row = prefix_row(listing, &binding->prefix, &sid);
        put_number(row, "range", binding->range);
        end_row(listing, row);
    }
}

static json_t *link_row(const struct listing *listing, const char *kind, unsigned algorithm,
                        const struct link *link, const system_id *on_lan)
{
    json_t *row = begin_row(listing, kind, algorithm);
    put(row, "neighbor", node_json(on_lan ? node_of(*on_lan, 0) : link->to));
    if (link->ids.present)
        put_text(row, "link", link_ids_text(&link->ids).text);
    return row;
}

static void list_link(struct listing *listing, const struct link *link)
{
    need_memory(link_read_sids(&listing->router, link, &listing->sids));
    VEC_EACH (const struct adjacency_sid, sid, &listing->sids.labels) {
        json_t *row =
            link_row(listing, "adjacency", 0, link, sid->is_on_lan ? &sid->neighbor : NULL);
        put_number(row, sid->sid.is_label ? "label" : "index", sid->sid.number);
        put_text(row, "family", sid->flags & ADJACENCY_SID_IPV6 ? "ipv6" : "ipv4");
        end_row(listing, row);
    }
    VEC_EACH (const struct srv6_sid, sid, &listing->sids.end_x) {
        json_t *row = link_row(listing, "end-x", sid->algorithm, link,
                               sid->is_on_lan ? &sid->neighbor : NULL);
        put_srv6_sid(row, sid);
        end_row(listing, row);
    }
}

static void list_router(void *context, const struct lsdb *db, uint32_t index)
{
    struct listing *listing = context;
    const struct node *node = &db->nodes.at[index];
    if (!node_is_alive(node) || node_pseudonode(node->id) ||
        (listing->query->from && node->id != listing->wanted))
        return;
    need_memory(view_build(&listing->view, db, index) && view_add_prefixes(&listing->view, node) &&
                node_read(&listing->router, db, index));
    VEC_EACH (const struct prefix_advert, advert, &listing->view.prefixes)
        list_prefix(listing, advert);
    VEC_EACH (const struct sid_binding, binding, &listing->router.bindings)
        list_binding(listing, binding);
    VEC_EACH (const struct prefix_advert, advert, &listing->router.locators)
        list_prefix(listing, advert);
    VEC_EACH (const struct link, link, &listing->view.links)
        list_link(listing, link);
}

enum outcome show_sids(struct query *query)
{
    struct listing listing = {.query = query};
    enum outcome outcome =
        query->from ? query_look_up(query, query->from, &listing.wanted) : OUTCOME_DONE;
    if (outcome == OUTCOME_ERROR)
        return outcome;
    report_table(query->report, &sid_table);
    if (outcome == OUTCOME_DONE)
        query_each_node(query, NULL, list_router, &listing);
    report_table_end(query->report);
    view_free(&listing.view);
    node_reading_free(&listing.router);
    prefix_values_free(&listing.values);
    link_sids_free(&listing.sids);
    return outcome;
}

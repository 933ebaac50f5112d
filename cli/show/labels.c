/* show labels: any router's label table. */
#include "cli/show/routing.h"
#include "cli/show/sids.h"

static const struct table label_table = {
    "labels",
    "No labels.",
    .columns = {{"LABEL", "label", .right = true},
                {"ALGORITHM", "algorithm", .right = true},
                {"FOR", .format = cell_sid_target},
                {"NEXT HOPS", "next-hops", .format = cell_next_hops},
                {"BACKUPS (WHAT THEY PROTECT)", "backups", .format = cell_hops}},
};

/* A prefix's label, or one way of an adjacency's. */
struct incoming {
    uint32_t label;
    uint32_t destination; /* or NO_INDEX */
    node_id neighbor;
    uint32_t hop; /* NO_INDEX: it is not among the root's first hops */
    enum family family;
};

typedef VEC(struct incoming) incoming_vec;

static bool is_wanted(const struct query *query, unsigned algorithm)
{
    return !query_has(query, WITH(ALGORITHM)) || query->options->algorithm == algorithm;
}

static void list_prefixes(struct routing *routing, incoming_vec *labels)
{
    const struct route_table *table = &routing->table;
    for (uint32_t destination = 0; destination < table->routes.count; destination++) {
        const struct route *route = &table->routes.at[destination];
        uint32_t label = route->kind == OFFER_SID && route->rank != RANK_NONE
                             ? own_label(table, sid_index(table, destination))
                             : NO_LABEL;
        if (label == NO_LABEL || !is_wanted(routing->query, route->algorithm))
            continue;
        bitset_add(&routing->covered, destination);
        need_memory(VEC_ADD(labels, (struct incoming){label, .destination = destination}));
    }
}

static uint32_t hop_over(const struct route_table *table, const struct link *link, node_id neighbor)
{
    for (uint32_t i = 0; i < table->hops.count; i++) {
        const struct first_hop *hop = &table->hops.at[i];
        if (hop->neighbor == neighbor && (hop->lan ? hop->lan : neighbor) == link->to &&
            (link->ids.present ? link_ids_match(&link->ids, &hop->ids) : !hop->ids.present))
            return i;
    }
    return NO_INDEX;
}

static void list_adjacencies(const struct routing *routing, const struct lsdb *db,
                             incoming_vec *labels)
{
    uint32_t root = lsdb_find_live_node(db, routing->root);
    struct node_view view = {0};
    struct node_reading reading = {0};
    struct link_sids sids = {0};
    need_memory(root == NO_INDEX || (view_build(&view, db, root) && node_read(&reading, db, root)));
    VEC_EACH (const struct link, link, &view.links) {
        need_memory(link_read_sids(&reading, link, &sids));
        for (size_t i = 0; link->kind == LINK_NEIGHBOR && i < sids.labels.count; i++) {
            const struct adjacency_sid *sid = &sids.labels.at[i];
            node_id neighbor = sid->is_on_lan ? node_of(sid->neighbor, 0) : link->to;
            struct incoming entry = {
                sid->sid.is_label ? sid->sid.number : own_label(&routing->table, sid->sid.number),
                NO_INDEX, neighbor, hop_over(&routing->table, link, neighbor),
                sid->flags & ADJACENCY_SID_IPV6 ? FAMILY_IPV6 : FAMILY_IPV4};
            need_memory(entry.label == NO_LABEL || VEC_ADD(labels, entry));
        }
    }
    link_sids_free(&sids);
    node_reading_free(&reading);
    view_free(&view);
}

static int compare_labels(const void *left, const void *right)
{
    const struct incoming *a = left;
    const struct incoming *b = right;
    if (a->label != b->label)
        return ORDER_OF(a->label, b->label);
    return a->destination != b->destination ? ORDER_OF(a->destination, b->destination)
                                            : ORDER_OF(a->hop, b->hop);
}

/* An adjacency's label may stand for a set of links, and for one link at both levels. */
static void put_adjacency(json_t *row, const struct routing *routing, const struct incoming *first,
                          const struct incoming *end)
{
    json_t *hops = json_array();
    for (const struct incoming *way = first; way < end && way->hop != NO_INDEX; way++) {
        if (routing->table.hops.at[way->hop].level != routing->table.hops.at[first->hop].level)
            continue;
        json_t *hop = routing_hop_json(routing, way->hop, way->family);
        put(hop, "labels", json_array());
        json_array_append_new(hops, hop);
    }
    if (json_array_size(hops) == 0)
        json_array_append_new(hops,
                              json_pack("{so s[]}", "node", node_json(first->neighbor), "labels"));
    put_number(row, "algorithm", 0);
    put(row, "neighbor", node_json(first->neighbor));
    put(row, "next-hops", hops);
    put(row, "backups", json_array());
}

static void report_labels(const struct routing *routing, const incoming_vec *labels)
{
    struct report *report = routing->query->report;
    routing_report_heading(routing);
    report_table(report, &label_table);
    for (size_t first = 0, end = 0; labels->at && first < labels->count; first = end) {
        const struct incoming *entry = &labels->at[first];
        while (end < labels->count && labels->at[end].label == entry->label &&
               labels->at[end].destination == entry->destination)
            end++;
        json_t *row = json_object();
        put_number(row, "label", entry->label);
        if (entry->destination == NO_INDEX) {
            put_adjacency(row, routing, entry, labels->at + end);
        } else {
            const struct destination *prefix =
                &routing->topology.destinations.at[entry->destination];
            put_number(row, "algorithm", prefix->algorithm);
            put_text(row, "prefix", prefix_text(&prefix->prefix).text);
            routing_put_hops(row, routing, entry->destination);
        }
        report_row(report, row);
    }
    report_table_end(report);
}

enum outcome show_labels(struct query *query)
{
    struct routing routing = {query, .topology.database = &query->source->database};
    incoming_vec labels = {0};
    node_id root;
    bool computed = query_find_root(query, &root) && routing_compute(&routing, root, true);
    if (computed) {
        list_prefixes(&routing, &labels);
        for (size_t i = 0; i < LEVEL_COUNT && is_wanted(query, 0); i++)
            list_adjacencies(&routing, &query->source->database.levels[i], &labels);
        VEC_SORT_UNIQUE(&labels, compare_labels);
        computed = routing_protect(&routing);
    }
    if (computed)
        report_labels(&routing, &labels);
    VEC_FREE(&labels);
    routing_free(&routing);
    return computed ? OUTCOME_DONE : OUTCOME_ERROR;
}

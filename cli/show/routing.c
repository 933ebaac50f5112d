#include "cli/show/routing.h"

#include "cli/core/constraints.h"
#include "cli/suppose/supposition.h"
#include "common/control/first_hops.h"

const char *const protection_names[3] = {"link", "node", "srlg"};

static void cell_stack(struct report *report, json_t *hop)
{
    json_t *labels = json_object_get(hop, "labels");
    json_t *stack = labels ? labels : json_object_get(hop, "segments");
    if (!stack)
        return;
    cell_add(report, json_array_size(stack) ? " [" : " [pop");
    cell_plain(report, stack);
    cell_add(report, "]");
}

void cell_hops(struct report *report, json_t *hops)
{
    for (size_t i = 0; i < json_array_size(hops); i++) {
        json_t *hop = json_array_get(hops, i);
        cell_separate(report, "\n");
        cell_node(report, json_object_get(hop, "node"));
        if (json_object_get(hop, "interface"))
            cell_printf(report, " on %s", text_at(hop, "interface"));
        else if (json_object_get(hop, "link"))
            cell_printf(report, " over %s", text_at(hop, "link"));
        cell_stack(report, hop);
        if (json_object_get(hop, "protects")) {
            cell_add(report, " (");
            cell_plain(report, json_object_get(hop, "protects"));
            cell_add(report,
                     json_is_true(json_object_get(hop, "installed")) ? "; installed)" : ")");
        }
    }
}

void cell_next_hops(struct report *report, json_t *hops)
{
    cell_hops(report, hops);
    if (json_array_size(hops) == 0)
        cell_add(report, "local");
}

static bool find_hops(struct routing *routing, node_id root)
{
    json_t *hops = query_status(routing->query, "first-hops");
    if (!hops || !routing->is_daemon) {
        need_memory(
            first_hops_from_lsps(&routing->table.hops, &routing->topology, node_system(root)));
        return true;
    }
    for (size_t i = 0; i < json_array_size(hops); i++) {
        struct first_hop hop;
        if (!first_hop_from_json(json_array_get(hops, i), &hop))
            return REFUSE("the daemon's first hops cannot be read");
        if (!supposition_keeps_hop(routing->query->supposition, root, &hop))
            continue;
        need_memory(VEC_ADD(&routing->table.hops, hop) &&
                    VEC_ADD(&routing->interfaces, text_at(json_array_get(hops, i), "interface")));
    }
    return true;
}

static int compare_hops(const void *left, const void *right, void *context)
{
    const struct first_hop *a = (const struct first_hop *)context + *(const uint32_t *)left;
    const struct first_hop *b = (const struct first_hop *)context + *(const uint32_t *)right;
    if (a->neighbor != b->neighbor)
        return ORDER_OF(a->neighbor, b->neighbor);
    int order = memcmp(&a->ids, &b->ids, sizeof a->ids);
    return order ? order : ORDER_OF(a, b);
}

/* The hops to one neighbour are side by side in the order. */
static void order_hops(struct routing *routing)
{
    struct first_hop *hops = routing->table.hops.at;
    size_t count = routing->table.hops.count;
    for (uint32_t i = 0; i < count; i++)
        need_memory(VEC_ADD(&routing->hop_order, i));
    if (count)
        qsort_r(routing->hop_order.at, count, sizeof(uint32_t), compare_hops, hops);
    const uint32_t *order = routing->hop_order.at;
    need_memory(VEC_RESIZE(&routing->has_parallel, count) &&
                VEC_RESIZE(&routing->hop_places, count));
    for (uint32_t place = 0; place < count; place++)
        routing->hop_places.at[order[place]] = place;
    for (size_t first = 0, end = 0; first < count; first = end) {
        unsigned once[LEVEL_1_2 + 1] = {0}; /* by level: the planes that have a hop */
        unsigned twice[LEVEL_1_2 + 1] = {0};
        for (; end < count && hops[order[end]].neighbor == hops[order[first]].neighbor; end++) {
            const struct first_hop *hop = &hops[order[end]];
            twice[hop->level & LEVEL_1_2] |= once[hop->level & LEVEL_1_2] & hop->planes;
            once[hop->level & LEVEL_1_2] |= hop->planes;
        }
        for (size_t i = first; i < end; i++)
            routing->has_parallel.at[order[i]] =
                twice[hops[order[i]].level & LEVEL_1_2] & hops[order[i]].planes;
    }
}

static void tell_conflict(void *context, const char *message)
{
    (void)context;
    complain("%s", message);
}

bool routing_compute(struct routing *routing, node_id root, bool tells_conflicts)
{
    const struct query *query = routing->query;
    node_id daemon;
    routing->root = root;
    routing->is_daemon = query_daemon_node(query, &daemon) && daemon == root;
    routing->topology.repeated_metric =
        json_is_true(query_status(query, "takes-first-metric")) ? REPEATED_FIRST : REPEATED_LEAST;
    routing->topology.rules = query_rules(query);
    routing->table.ignores_attached =
        routing->is_daemon && json_is_true(query_status(query, "ignore-attached"));
    routing->table.on_conflict = tells_conflicts ? tell_conflict : NULL;
    for (size_t i = 0; i < LEVEL_COUNT; i++)
        lsdb_mark_all_changed(&routing->topology.database->levels[i]);
    need_memory(topology_update(&routing->topology));
    if (!find_hops(routing, root))
        return false;
    order_hops(routing);
    need_memory(routes_of_root(&routing->table, &routing->topology, node_system(root)) &&
                bitset_reserve(&routing->covered, routing->table.routes.count));
    return true;
}

/* A daemon says how it repairs. Any other root is shown what its SIDs would allow. */
bool routing_protect(struct routing *routing)
{
    const struct query *query = routing->query;
    struct protection_search *search = &routing->protection;
    const char *method =
        routing->is_daemon ? json_string_value(query_status(query, "fast-reroute")) : NULL;
    routing->reroutes = method && strcmp(method, "off") != 0;
    routing->has_backups = !query_has(query, WITH(NO_BACKUPS));
    *search = (struct protection_search){
        &routing->table, &routing->topology, .viewpoint = query_viewpoint(query, APP_LFA),
        .uses_segments = !method || strcmp(method, "ti-lfa") == 0, .wanted = &routing->covered};
    if (!query_has(query, WITH_AFFINITY))
        affinity_from_json(query_status(query, "lfa"), &search->constraints.forward);
    if (!constraints_from_options(query, &search->constraints))
        return false;
    need_memory(!routing->has_backups || protection_compute(search));
    return true;
}

void routing_free(struct routing *routing)
{
    protection_free(&routing->protection);
    constraints_free(&routing->protection.constraints);
    routes_free(&routing->table);
    topology_free(&routing->topology);
    bitset_free(&routing->covered);
    VEC_FREE(&routing->interfaces);
    VEC_FREE(&routing->hop_order);
    VEC_FREE(&routing->hop_places);
    VEC_FREE(&routing->has_parallel);
}

void routing_report_heading(const struct routing *routing)
{
    const struct query *query = routing->query;
    report_field(query->report, "root", node_json(routing->root));
    if (json_is_true(query_status(query, "routes-pending"))) {
        report_field(query->report, "routes-pending", json_true());
        complain("the daemon is still computing or installing routes; the kernel may differ");
    }
    supposition_report(query);
    if (query->supposition)
        report_line(query->report, "%s", "");
}

json_t *routing_hop_json(const struct routing *routing, uint32_t index, enum family family)
{
    const struct first_hop *hop = &routing->table.hops.at[index];
    json_t *row = json_object();
    put(row, "node", node_json(hop->neighbor));
    if (index < routing->interfaces.count)
        put_text(row, "interface", routing->interfaces.at[index]);
    if (hop->gateway[family].length)
        put_text(row, "address", address_text(&hop->gateway[family]).text);
    if (hop->lan)
        put(row, "lan", node_json(hop->lan));
    if (hop->ids.present && routing->has_parallel.at[index])
        put_text(row, "link", link_ids_text(&hop->ids).text);
    return row;
}

static json_t *protection_json(unsigned protection)
{
    json_t *list = json_array();
    for (size_t bit = 0; bit < COUNT_OF(protection_names); bit++)
        if (protection >> bit & 1)
            append_text(list, protection_names[bit]);
    return list;
}

/* The places in `hop_order` of the hops that may appear in a route's row, in order. */
static u32_vec hops_to_list(const struct routing *routing, uint32_t destination)
{
    size_t words = routing->table.words;
    const u64_vec *sets[] = {&routing->table.hop_bits, &routing->protection.lfa.candidates};
    u32_vec places = {0};
    for (size_t i = 0; i < COUNT_OF(sets) && sets[i]->count; i++) {
        const uint64_t *bits = sets[i]->at + destination * words;
        for (uint32_t hop = 0; (hop = next_bit(bits, words, hop)) != NO_INDEX; hop++)
            need_memory(VEC_ADD(&places, routing->hop_places.at[hop]));
    }
    u32_set_normalise(&places);
    return places;
}

static json_t *labels_json(const struct repair_list *repair, uint32_t last)
{
    json_t *labels = json_array();
    for (size_t i = 0; repair && i < repair->count; i++)
        json_array_append_new(labels, json_integer(repair->labels[i]));
    if (last != LABEL_IMPLICIT_NULL)
        json_array_append_new(labels, json_integer(last));
    return labels;
}

static json_t *hop_towards(const struct routing *routing, uint32_t destination, uint32_t hop)
{
    const struct destination *wanted = &routing->topology.destinations.at[destination];
    json_t *row = routing_hop_json(routing, hop, wanted->prefix.family);
    if (wanted->labelled)
        put(row, "labels",
            labels_json(NULL,
                        label_for_hop(&routing->table, &routing->topology, destination, hop)));
    return row;
}

/* The one that the kernel has, or NULL. Under other values than the daemon's, that is not known. */
static const struct backup *installed_backup(const struct routing *routing, uint32_t destination)
{
    const struct query *query = routing->query;
    bool has_sids = json_is_true(query_status(query, "installs-sids"));
    if (!routing->reroutes || query->supposition ||
        query_has(query, WITH_AFFINITY | WITH(STAGE) | WITH(RULES)) ||
        (routing->topology.destinations.at[destination].labelled && !has_sids))
        return NULL;
    uint32_t index =
        usable_backup(&routing->protection.backups, destination, has_sids, has_sids)->backup;
    return index == NO_INDEX ? NULL : &routing->protection.backups.list.at[index];
}

static void add_backup(json_t *backups, json_t *backup, unsigned protection, bool is_installed)
{
    put(backup, "protects", protection_json(protection));
    put(backup, "installed", json_boolean(is_installed));
    json_array_append_new(backups, backup);
}

static void add_repair(json_t *backups, const struct routing *routing, uint32_t destination)
{
    const struct route_backup *chosen = &routing->protection.backups.of_route.at[destination];
    const struct backup *backup =
        chosen->backup != NO_INDEX ? &routing->protection.backups.list.at[chosen->backup] : NULL;
    if (!backup || !backup->repair.count)
        return;
    json_t *row = routing_hop_json(routing, backup->hop, backup->family);
    bool has_labels = backup->repair.form == REPAIR_LABELS;
    json_t *stack = has_labels ? labels_json(&backup->repair, chosen->label) : json_array();
    for (size_t i = 0; !has_labels && i < backup->repair.count; i++) {
        struct prefix sid = address_of(FAMILY_IPV6, backup->repair.segments[i]);
        append_text(stack, address_text(&sid).text);
    }
    put(row, has_labels ? "labels" : "segments", stack);
    if (backup->repair.form == REPAIR_INSERTED)
        put(row, "inserted", json_true());
    add_backup(backups, row, chosen->protection, backup == installed_backup(routing, destination));
}

/* With one backup in the kernel a route may survive less than all its alternates together would
 * allow. */
unsigned routing_protection(const struct routing *routing, uint32_t destination)
{
    unsigned as_installed = routing->reroutes || routing->protection.backups.plain.count
                                ? protection_of_route(&routing->protection, destination)
                                : 0;
    return as_installed |
           (routing->reroutes ? 0 : lfa_coverage(&routing->protection.lfa, destination));
}

void routing_put_hops(json_t *row, const struct routing *routing, uint32_t destination)
{
    const uint64_t *primaries = routing->table.hop_bits.at + destination * routing->table.words;
    const struct backup *installed =
        routing->has_backups ? installed_backup(routing, destination) : NULL;
    json_t *next_hops = json_array();
    json_t *backups = json_array();
    u32_vec places = hops_to_list(routing, destination);
    VEC_EACH (const uint32_t, place, &places) {
        uint32_t hop = routing->hop_order.at[*place];
        unsigned protection;
        if (bit_is_set(primaries, hop))
            json_array_append_new(next_hops, hop_towards(routing, destination, hop));
        else if ((protection =
                      lfa_protection(&routing->protection.lfa, destination, ANY_PRIMARY, hop)))
            add_backup(backups, hop_towards(routing, destination, hop), protection,
                       installed && installed->hop == hop && !installed->repair.count);
    }
    VEC_FREE(&places);
    if (routing->has_backups)
        add_repair(backups, routing, destination);
    put(row, "next-hops", next_hops);
    put(row, "backups", backups);
    if (routing->has_backups && !routing->table.routes.at[destination].own)
        put(row, "protected", protection_json(routing_protection(routing, destination)));
}

/* impact: every single failure, ranked by what it does to the paths from one router. */
#include "cli/progress.h"
#include "cli/query/detour.h"
#include "cli/query/harm.h"
#include "cli/query/outage.h"
#include "cli/query/queries.h"
#include "cli/query/withdraw.h"

enum {
    ROUTERS_NAMED = 8 /* in text; JSON has them all */
};

enum failure_kind {
    FAILURE_NODE,
    FAILURE_SRLG,
    FAILURE_LINK,
};

static const char *const kind_names[] = {"node", "srlg", "link"};

/* Only the counts are kept. The routers are found again for the row, to save their memory. */
struct trial {
    enum failure_kind kind;
    uint32_t position; /* among the trials as they were listed */
    uint32_t what;     /* a node's index, an SRLG or a span's index */
    size_t unreachable;
    size_t costlier;
    uint64_t added_cost;
};

struct impact {
    const struct search *search;
    node_id root;
    struct graph graph;
    struct spans spans;
    u32_vec arcs; /* by link number; NO_INDEX where it has none in the graph */
    struct failures failures;
    struct detour detour;
    struct harm harm;
    VEC(struct trial) trials;
};

static void cell_routers(struct report *report, json_t *routers)
{
    size_t count = json_array_size(routers);
    if (count)
        cell_printf(report, "%zu: ", count);
    for (size_t i = 0; i < MIN_OF(count, (size_t)ROUTERS_NAMED); i++) {
        cell_add(report, i ? ", " : "");
        cell_node(report, json_array_get(routers, i));
    }
    if (count > ROUTERS_NAMED)
        cell_add(report, ", ...");
}

/* These are never cut short. */
static void cell_unreachable(struct report *report, json_t *routers)
{
    if (json_array_size(routers))
        cell_printf(report, "%zu: ", json_array_size(routers));
    cell_node(report, routers);
}

static const struct table failure_table = {
    "failures",
    "No single failure cuts a router off or makes it costlier.",
    .columns = {{"KIND", .key = "kind"},
                {"WHAT", "what", .format = cell_span, .limit = 24},
                {"UNREACHABLE", "unreachable", .format = cell_unreachable, .limit = 30},
                {"COSTLIER", "costlier", .format = cell_routers}},
};

static json_t *row_json(const char *kind, json_t *what, const struct harm *harm)
{
    return json_pack("{ss so so so sI}", "kind", kind, "what", what, "unreachable",
                     nodes_json(&harm->unreachable), "costlier", nodes_json(&harm->costlier),
                     "added-cost", (json_int_t)harm->added_cost);
}

static void map_arcs(struct impact *impact)
{
    const struct graph *graph = &impact->graph;
    for (size_t link = 0; link < impact->spans.shares.count; link++)
        need_memory(VEC_ADD(&impact->arcs, NO_INDEX));
    for (uint32_t arc = 0; arc < graph->arcs.count; arc++)
        impact->arcs.at[spans_link_number(&impact->spans, impact->search->db->level,
                                          impact->detour.tails.at[arc], graph->arcs.at[arc].link)] =
            arc;
}

static void fail_arcs(struct impact *impact)
{
    const struct spans *spans = &impact->spans;
    VEC_EACH (const uint32_t, index, &impact->failures.failed_spans) {
        const struct span *span = &spans->list.at[*index];
        for (uint32_t i = 0; i < span->link_count; i++) {
            uint32_t link = spans->links.at[span->first_link + i];
            if (impact->arcs.at[link] != NO_INDEX && failures_have_link(&impact->failures, link))
                detour_fail_arc(&impact->detour, impact->arcs.at[link]);
        }
    }
}

static void read_detour(struct impact *impact)
{
    const struct detour *detour = &impact->detour;
    struct harm *harm = &impact->harm;
    harm->unreachable.count = harm->costlier.count = harm->added_cost = 0;
    VEC_EACH (const uint32_t, node, &detour->touched) {
        node_id id = impact->search->db->nodes.at[*node].id;
        uint64_t before = detour->before.nodes.at[*node].cost;
        uint64_t after = detour->costs.at[*node];
        if (after == before || *node == detour->failed_node || node_pseudonode(id))
            continue;
        need_memory(VEC_ADD(after == UNREACHABLE ? &harm->unreachable : &harm->costlier, id));
        harm->added_cost += after == UNREACHABLE ? 0 : after - before;
    }
}

/* A flex-algo's definition goes with its router, and then the graph itself is another. */
static bool may_lose_definition(const struct impact *impact)
{
    const struct detour *detour = &impact->detour;
    uint32_t definer = impact->search->definer;
    return impact->search->query->options->algorithm && bitset_has(&detour->is_touched, definer) &&
           detour->costs.at[definer] == UNREACHABLE;
}

static void compute_afresh(struct impact *impact, const struct trial *trial)
{
    const struct lsdb *db = impact->search->db;
    struct database after;
    if (trial->kind == FAILURE_NODE)
        failures_add_node(&impact->failures, db->nodes.at[trial->what].id);
    withdraw_failures(&impact->failures, &after);
    harm_find(&impact->harm, impact->search->query, impact->root, db, &after.levels[db->level - 1],
              &impact->failures);
    database_free(&after);
}

/* Leaves the result in `harm`, in no order. */
static void run_trial(struct impact *impact, const struct trial *trial)
{
    if (trial->kind == FAILURE_NODE)
        detour_fail_node(&impact->detour, trial->what);
    else if (trial->kind == FAILURE_SRLG)
        failures_add_srlg(&impact->failures, trial->what);
    else
        failures_add_span(&impact->failures, trial->what);
    fail_arcs(impact);
    detour_run(&impact->detour);
    if (may_lose_definition(impact))
        compute_afresh(impact, trial);
    else
        read_detour(impact);
    detour_restore(&impact->detour);
    failures_clear(&impact->failures);
}

static void add_trial(struct impact *impact, enum failure_kind kind, uint32_t what)
{
    struct trial trial = {kind, (uint32_t)impact->trials.count, .what = what};
    need_memory(VEC_ADD(&impact->trials, trial));
}

static void list_trials(struct impact *impact)
{
    const struct lsdb *db = impact->search->db;
    const u64_vec *srlgs = &impact->spans.srlgs;
    u32_vec nodes = {0};
    need_memory(nodes_in_order(db, &nodes));
    VEC_EACH (const uint32_t, node, &nodes)
        if (*node != impact->detour.root && !node_pseudonode(db->nodes.at[*node].id))
            add_trial(impact, FAILURE_NODE, *node);
    for (size_t i = 0; i < srlgs->count; i++)
        if (i == 0 || srlgs->at[i] >> 32 != srlgs->at[i - 1] >> 32)
            add_trial(impact, FAILURE_SRLG, (uint32_t)(srlgs->at[i] >> 32));
    for (uint32_t span = 0; span < impact->spans.list.count; span++)
        add_trial(impact, FAILURE_LINK, span);
    VEC_FREE(&nodes);
}

static int compare_worst_first(const void *left, const void *right)
{
    const struct trial *a = left;
    const struct trial *b = right;
    if (a->unreachable != b->unreachable)
        return ORDER_OF(b->unreachable, a->unreachable);
    if (a->costlier != b->costlier)
        return ORDER_OF(b->costlier, a->costlier);
    if (a->added_cost != b->added_cost)
        return ORDER_OF(b->added_cost, a->added_cost);
    return ORDER_OF(a->position, b->position);
}

static void rank_trials(struct impact *impact)
{
    struct progress progress = progress_begin("failures tried", impact->trials.count);
    VEC_EACH (struct trial, trial, &impact->trials) {
        run_trial(impact, trial);
        trial->unreachable = impact->harm.unreachable.count;
        trial->costlier = impact->harm.costlier.count;
        trial->added_cost = impact->harm.added_cost;
        progress_step(&progress);
    }
    progress_end(&progress);
    VEC_SORT(&impact->trials, compare_worst_first);
}

static json_t *what_json(const struct impact *impact, const struct trial *trial)
{
    if (trial->kind == FAILURE_NODE)
        return node_json(impact->search->db->nodes.at[trial->what].id);
    return trial->kind == FAILURE_SRLG ? json_sprintf("%u", trial->what)
                                       : span_json(&impact->spans, trial->what);
}

static void report_trials(struct impact *impact, struct report *report)
{
    report_field(report, "tried", json_integer((json_int_t)impact->trials.count));
    report_table(report, &failure_table);
    VEC_EACH (const struct trial, trial, &impact->trials) {
        if (!trial->unreachable && !trial->costlier)
            break;
        run_trial(impact, trial);
        VEC_SORT(&impact->harm.unreachable, compare_u64);
        VEC_SORT(&impact->harm.costlier, compare_u64);
        report_row(report,
                   row_json(kind_names[trial->kind], what_json(impact, trial), &impact->harm));
    }
    report_table_end(report);
    if (report->rows)
        report_line(report,
                    "\n%zu of %zu single failures cut%s a router off or make%s it costlier.",
                    report->rows, impact->trials.count, report->rows == 1 ? "s" : "",
                    report->rows == 1 ? "s" : "");
}

static void try_every_failure(const struct search *search, node_id root)
{
    struct impact impact = {search, .root = root};
    need_memory(te_graph_build(&impact.graph, search->db, &search->te));
    spans_find(&impact.spans, &search->query->source->database);
    failures_init(&impact.failures, &impact.spans);
    detour_init(&impact.detour, &impact.graph, lsdb_find_live_node(search->db, root));
    map_arcs(&impact);
    list_trials(&impact);
    rank_trials(&impact);
    report_trials(&impact, search->query->report);
    graph_free(&impact.graph);
    spans_free(&impact.spans);
    VEC_FREE(&impact.arcs);
    failures_free(&impact.failures);
    detour_free(&impact.detour);
    harm_free(&impact.harm);
    VEC_FREE(&impact.trials);
}

/* The options as they were typed, but for their dashes. */
static json_t *given_json(const struct options *options)
{
    u8_vec text = {0};
    VEC_EACH (const struct failure_option, option, &options->failures) {
        char item[SAFE_TEXT_SIZE + sizeof "; link "];
        int used = snprintf(item, sizeof item, "%s%s ", text.count ? "; " : "",
                            option_table[option->id].name + strlen("fail-"));
        text_make_safe(item + used, SAFE_TEXT_SIZE, option->text, strlen(option->text));
        need_memory(u8_vec_append(&text, item, strlen(item)));
    }
    json_t *what = json_stringn_nocheck((const char *)text.at, text.count);
    VEC_FREE(&text);
    return what;
}

static void try_given_failure(const struct search *search, node_id root)
{
    const struct query *query = search->query;
    struct harm harm = {0};
    harm_of_outage(&harm, query, root, search->db->level);
    report_table(query->report, &failure_table);
    report_row(query->report, row_json("given", given_json(query->options), &harm));
    report_table_end(query->report);
    if (!harm.unreachable.count && !harm.costlier.count)
        report_line(query->report, "\nNo other router is cut off or made costlier.");
    harm_free(&harm);
}

static enum outcome report_impact(struct search *search, node_id root)
{
    const struct query *query = search->query;
    struct report *report = query->report;
    const struct lsdb *db = query_level_of_root(query, root);
    if (!db)
        return OUTCOME_ERROR;
    if (lsdb_find_live_node(db, root) == NO_INDEX) {
        complain("%s has no live LSP in the database", query_name(query, root).text);
        return OUTCOME_ERROR;
    }
    bool is_computable =
        search_at_level(search, query->outage ? &query->outage->intact.levels[db->level - 1] : db);
    search_report(search);
    report_field(report, "root", node_json(root));
    if (!is_computable) {
        report_fields(report, json_pack("{ss s[]}", "reason", search->problem, "failures"));
        report_line(report, "No tree: %s.", search->problem);
        return OUTCOME_NO;
    }
    report_fields(report,
                  json_pack("{si si ss}", "level", db->level, "topology", search->te.topology,
                            "metric", metric_type_name(search->te.metric)));
    if (search->te.participants &&
        !bitset_has(&search->participants, lsdb_find_node(search->db, root)))
        report_line(report, "The root does not take part, so it reaches nobody.");
    report_line(report, "Impact on the paths from %s for %s\n", query_name(query, root).text,
                search_title(search).text);
    (query->outage ? try_given_failure : try_every_failure)(search, root);
    return OUTCOME_DONE;
}

enum outcome run_impact(struct query *query)
{
    struct search search = {0};
    node_id root;
    enum outcome outcome = search_begin(&search, query) && query_find_root(query, &root)
                               ? report_impact(&search, root)
                               : OUTCOME_ERROR;
    search_free(&search);
    return outcome;
}

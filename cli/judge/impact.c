#include "cli/judge/impact.h"

#include "cli/base/json.h"
#include "cli/base/progress.h"
#include "cli/core/queries.h"
#include "cli/core/views.h"
#include "cli/judge/single_failures.h"
#include "cli/links/names.h"
#include "cli/suppose/supposition.h"
#include "common/report/cell.h"

enum {
    ROUTERS_NAMED = 8 /* in text; JSON has them all */
};

static const char *const kind_names[] = {"node", "srlg", "link"};

/* Only the counts are kept. The routers are found again for the row, to save their memory. */
struct result {
    struct single_failure failure;
    uint64_t unreachable;
    uint64_t costlier;
    uint64_t added_cost;
    size_t position; /* among the failures as they were listed */
};

struct impact {
    struct single_failures failures;
    struct loss loss;
    VEC(struct result) results;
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
                {"WHAT", "what", .format = cell_physical_link, .limit = 24},
                {"UNREACHABLE", "unreachable", .format = cell_unreachable, .limit = 30},
                {"COSTLIER", "costlier", .format = cell_routers}},
};

static json_t *row_json(const char *kind, json_t *what, const struct loss *loss)
{
    return json_pack("{ss so so so sI}", "kind", kind, "what", what, "unreachable",
                     nodes_json(&loss->unreachable), "costlier", nodes_json(&loss->costlier),
                     "added-cost", (json_int_t)loss->added_cost);
}

static int compare_worst_first(const void *left, const void *right)
{
    const struct result *a = left;
    const struct result *b = right;
    if (a->unreachable != b->unreachable)
        return ORDER_OF(b->unreachable, a->unreachable);
    if (a->costlier != b->costlier)
        return ORDER_OF(b->costlier, a->costlier);
    if (a->added_cost != b->added_cost)
        return ORDER_OF(b->added_cost, a->added_cost);
    return ORDER_OF(a->position, b->position);
}

static void add_root(struct impact *impact, node_id root, struct progress *progress)
{
    single_failures_set_root(&impact->failures, root);
    VEC_EACH (struct result, result, &impact->results) {
        single_failures_try(&impact->failures, result->failure, &impact->loss);
        result->unreachable += impact->loss.unreachable.count;
        result->costlier += impact->loss.costlier.count;
        result->added_cost += impact->loss.added_cost;
        if (progress)
            progress_step(progress);
    }
}

/* The worst come first. `root` is NO_NODE for all routers. */
static void rank_failures(struct impact *impact, const struct query *view,
                          const struct readings *readings, enum levels levels, node_id root)
{
    single_failures_init(&impact->failures, view, readings, levels);
    VEC_EACH (const struct single_failure, failure, &impact->failures.list)
        need_memory((failure->kind == FAILURE_NODE && failure->what == root) ||
                    VEC_ADD(&impact->results,
                            (struct result){*failure, .position = impact->results.count}));
    u64_vec routers = routers_of(&view->source->database);
    struct progress progress = root == NO_NODE
                                   ? progress_begin("routers' paths tried", routers.count)
                                   : progress_begin("failures tried", impact->results.count);
    for (size_t i = 0; root == NO_NODE && i < routers.count; i++, progress_step(&progress))
        add_root(impact, routers.at[i], NULL);
    if (root != NO_NODE)
        add_root(impact, root, &progress);
    progress_end(&progress);
    VEC_FREE(&routers);
    VEC_SORT(&impact->results, compare_worst_first);
}

static void impact_free(struct impact *impact)
{
    single_failures_free(&impact->failures);
    loss_free(&impact->loss);
    VEC_FREE(&impact->results);
}

static json_t *what_json(const struct impact *impact, const struct single_failure *failure)
{
    if (failure->kind == FAILURE_NODE)
        return node_json(failure->what);
    return failure->kind == FAILURE_SRLG
               ? json_sprintf("%u", (uint32_t)failure->what)
               : physical_link_json(&impact->failures.links, (uint32_t)failure->what);
}

static void report_failures(struct impact *impact, struct report *report)
{
    report_field(report, "tried", json_integer((json_int_t)impact->results.count));
    report_table(report, &failure_table);
    VEC_EACH (const struct result, result, &impact->results) {
        if (!result->unreachable && !result->costlier)
            break;
        single_failures_try(&impact->failures, result->failure, &impact->loss);
        VEC_SORT(&impact->loss.unreachable, compare_u64);
        VEC_SORT(&impact->loss.costlier, compare_u64);
        report_row(report, row_json(kind_names[result->failure.kind],
                                    what_json(impact, &result->failure), &impact->loss));
    }
    report_table_end(report);
    if (report->rows)
        report_line(report,
                    "\n%zu of %zu single failures cut%s a router off or make%s it costlier.",
                    report->rows, impact->results.count, report->rows == 1 ? "s" : "",
                    report->rows == 1 ? "s" : "");
}

static void try_every_failure(const struct search *search, node_id root)
{
    const struct query *query = search->query;
    struct impact impact = {0};
    struct readings readings;
    readings_init(&readings, query);
    readings.routers.count = 0;
    readings.usual.parts = search->db->mode.parts;
    readings.usual.falls_back = search->db->mode.flex_algo_falls_back;
    rank_failures(&impact, query, &readings, search->db->level, root);
    report_failures(&impact, query->report);
    impact_free(&impact);
    readings_free(&readings);
}

static void try_given_failure(const struct search *search, node_id root)
{
    const struct query *query = search->query;
    struct loss loss = {0};
    loss_of_supposition(&loss, query, root, search->db->level);
    report_table(query->report, &failure_table);
    report_row(query->report,
               row_json("given", supposition_text(query->options, WITH_SUPPOSITIONS), &loss));
    report_table_end(query->report);
    if (!loss.unreachable.count && !loss.costlier.count)
        report_line(query->report, "\nNo other router is cut off or made costlier.");
    loss_free(&loss);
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
    bool is_computable = search_at_level(
        search, query_has(query, WITH_FAILURES) ? &query->intact->levels[db->level - 1] : db);
    search_report(search);
    supposition_report(query);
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
    (query_has(query, WITH_FAILURES) ? try_given_failure : try_every_failure)(search, root);
    loss_mention_other_level(query, root, db->level);
    return OUTCOME_DONE;
}

static const struct table network_table = {
    "failures",
    "No single failure cuts a pair of routers off or makes it costlier.",
    .columns = {{"VIEW", .format = cell_view},
                {"KIND", .key = "kind"},
                {"WHAT", "what", .format = cell_physical_link},
                {"PAIRS LOST", "pairs-lost", .right = true},
                {"PAIRS COSTLIER", "pairs-costlier", .right = true}},
};

/* Returns how many were tried. */
static size_t report_view(const struct query *view, const struct readings *readings, size_t most)
{
    struct impact impact = {0};
    rank_failures(&impact, view, readings, view->options->level ? view->options->level : LEVEL_1_2,
                  NO_NODE);
    size_t tried = impact.results.count;
    for (size_t i = 0; i < MIN_OF(tried, most); i++) {
        const struct result *result = &impact.results.at[i];
        if (!result->unreachable && !result->costlier)
            break;
        json_t *row =
            json_pack("{ss so sI sI sI}", "kind", kind_names[result->failure.kind], "what",
                      what_json(&impact, &result->failure), "pairs-lost",
                      (json_int_t)result->unreachable, "pairs-costlier",
                      (json_int_t)result->costlier, "added-cost", (json_int_t)result->added_cost);
        put_view(row, view);
        report_row(view->report, row);
    }
    impact_free(&impact);
    return tried;
}

enum outcome report_network_impact(const struct query *query, size_t most)
{
    const struct lsdb *levels = query->source->database.levels;
    struct report *report = query->report;
    struct readings readings;
    struct views views;
    size_t tried = 0;
    readings_init(&readings, query);
    bool is_sound =
        views_begin(&views, query) && views_exist(&views) && readings_suppose(&readings, query);
    views.covers_both_topologies = true;
    if (is_sound) {
        supposition_report(query);
        report_table(report, &network_table);
        for (const struct query *view; (view = views_next(&views));)
            tried = report_view(view, &readings, most);
        report_table_end(report);
        report_field(report, "tried", json_integer((json_int_t)tried));
        report_line(report, "\n%zu single failures were tried in each view%s.", tried,
                    levels[0].live && levels[1].live
                        ? ", on the pairs of routers that share an area or level 2"
                        : "");
    }
    readings_free(&readings);
    return is_sound ? OUTCOME_DONE : OUTCOME_ERROR;
}

enum outcome run_impact(struct query *query)
{
    if (query_has(query, WITH(ALL)) && query_has(query, WITH(ROOT))) {
        complain("--all takes every router as the root, so it takes no --root");
        return OUTCOME_ERROR;
    }
    if (query_has(query, WITH(ALL)))
        return report_network_impact(query, SIZE_MAX);
    struct search search = {0};
    node_id root;
    enum outcome outcome = search_begin(&search, query) && query_find_root(query, &root)
                               ? report_impact(&search, root)
                               : OUTCOME_ERROR;
    search_free(&search);
    return outcome;
}

/* impact: every single failure, ranked by what it does to the paths from one router. */
#include "cli/base/progress.h"
#include "cli/core/queries.h"
#include "cli/judge/single_failures.h"
#include "cli/links/names.h"
#include "cli/suppose/supposition.h"

enum {
    ROUTERS_NAMED = 8 /* in text; JSON has them all */
};

static const char *const kind_names[] = {"node", "srlg", "link"};

/* Only the counts are kept. The routers are found again for the row, to save their memory. */
struct result {
    struct trial trial;
    size_t unreachable;
    size_t costlier;
    uint64_t added_cost;
    size_t position; /* among the trials as they were listed */
};

struct impact {
    struct trials trials;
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

static void add_trial(struct impact *impact, enum failure_kind kind, uint32_t what)
{
    struct result result = {{kind, what}, .position = impact->results.count};
    need_memory(VEC_ADD(&impact->results, result));
}

static void list_trials(struct impact *impact)
{
    const struct lsdb *db = impact->trials.search->db;
    const struct physical_links *links = &impact->trials.links;
    u32_vec nodes = {0};
    u32_vec srlgs = {0};
    need_memory(nodes_in_order(db, &nodes));
    VEC_EACH (const uint32_t, node, &nodes)
        if (*node != impact->trials.root && !node_pseudonode(db->nodes.at[*node].id))
            add_trial(impact, FAILURE_NODE, *node);
    VEC_EACH (const uint64_t, member, &links->srlgs)
        if (physical_link_is_at_level(links, (uint32_t)*member, db->level))
            need_memory(VEC_ADD(&srlgs, (uint32_t)(*member >> 32)));
    u32_set_normalise(&srlgs);
    VEC_EACH (const uint32_t, srlg, &srlgs)
        add_trial(impact, FAILURE_SRLG, *srlg);
    for (uint32_t link = 0; link < links->list.count; link++)
        if (physical_link_is_at_level(links, link, db->level))
            add_trial(impact, FAILURE_LINK, link);
    VEC_FREE(&srlgs);
    VEC_FREE(&nodes);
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

static void rank_trials(struct impact *impact)
{
    struct progress progress = progress_begin("failures tried", impact->results.count);
    VEC_EACH (struct result, result, &impact->results) {
        trials_run(&impact->trials, result->trial, &impact->loss);
        result->unreachable = impact->loss.unreachable.count;
        result->costlier = impact->loss.costlier.count;
        result->added_cost = impact->loss.added_cost;
        progress_step(&progress);
    }
    progress_end(&progress);
    VEC_SORT(&impact->results, compare_worst_first);
}

static json_t *what_json(const struct impact *impact, const struct trial *trial)
{
    if (trial->kind == FAILURE_NODE)
        return node_json(impact->trials.search->db->nodes.at[trial->what].id);
    return trial->kind == FAILURE_SRLG ? json_sprintf("%u", trial->what)
                                       : physical_link_json(&impact->trials.links, trial->what);
}

static void report_trials(struct impact *impact, struct report *report)
{
    report_field(report, "tried", json_integer((json_int_t)impact->results.count));
    report_table(report, &failure_table);
    VEC_EACH (const struct result, result, &impact->results) {
        if (!result->unreachable && !result->costlier)
            break;
        trials_run(&impact->trials, result->trial, &impact->loss);
        VEC_SORT(&impact->loss.unreachable, compare_u64);
        VEC_SORT(&impact->loss.costlier, compare_u64);
        report_row(report, row_json(kind_names[result->trial.kind],
                                    what_json(impact, &result->trial), &impact->loss));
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
    struct impact impact = {0};
    trials_init(&impact.trials, search, root);
    list_trials(&impact);
    rank_trials(&impact);
    report_trials(&impact, search->query->report);
    trials_free(&impact.trials);
    loss_free(&impact.loss);
    VEC_FREE(&impact.results);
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
        search, query->supposition ? &query->supposition->intact.levels[db->level - 1] : db);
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
    (query->supposition ? try_given_failure : try_every_failure)(search, root);
    loss_mention_other_level(query, root, db->level);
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

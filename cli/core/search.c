#include "cli/core/search.h"

#include "cli/core/constraints.h"
#include "cli/core/topology.h"
#include "common/report/tree.h"
#include "lib/te/finding.h"

enum {
    LINKS_NAMED = 3
};

static bool options_agree(const struct query *query)
{
    const struct options *options = query->options;
    if (query_has(query, WITH(ALGORITHM))) {
        if (query_has(query, WITH(METRIC) | WITH_CONSTRAINTS))
            return REFUSE("--algorithm takes its metric and constraints from the definition");
        return !query_has(query, WITH(APP)) || options->app == APP_FLEX_ALGO ||
               REFUSE("--algorithm is computed for flex-algo, not for %s",
                      app_name(options->app).text);
    }
    bool needs_values = query_has(query, WITH_CONSTRAINTS) ||
                        (query_has(query, WITH(METRIC)) && options->metric != METRIC_IGP);
    if (needs_values && !query_has(query, WITH(APP)))
        return REFUSE("metrics and constraints are an application's: give --app APP");
    return !query_has(query, WITH(PRIORITY)) || options->app == APP_RSVP_TE ||
           REFUSE("--priority is for rsvp-te only: other applications reserve nothing");
}

bool search_begin(struct search *search, const struct query *query)
{
    bool has_app = query_has(query, WITH(APP));
    search->query = query;
    /* Any application but RSVP-TE uses every link, so by IGP metric its tree is the plain one. */
    search->te = (struct te_query){
        .viewpoint = query_viewpoint(query, has_app ? query->options->app : APP_FLEX_ALGO),
        .metric = has_app ? query->options->metric : METRIC_IGP,
        .takes_least_metric = !has_app && !json_is_true(query_status(query, "takes-first-metric")),
        .constraints = query_has(query, WITH_CONSTRAINTS) ? &search->constraints : NULL,
    };
    return options_agree(query) && constraints_from_options(query, &search->constraints);
}

static void forget_algorithm(struct search *search)
{
    flex_definition_free(&search->definition);
    bitset_free(&search->participants);
    search->participants = (struct bitset){0};
}

bool search_at_level(struct search *search, const struct lsdb *db)
{
    node_id viewer = NO_VIEWER;
    if (search->query->options->algorithm)
        query_find_viewer(search->query, &viewer);
    return search_from(search, db, viewer);
}

bool search_from(struct search *search, const struct lsdb *db, node_id viewer)
{
    uint8_t algorithm = (uint8_t)search->query->options->algorithm;
    uint16_t topology = query_topology(search->query, db);
    search->db = db;
    search->te.topology = topology;
    search->problem[0] = '\0';
    if (!algorithm)
        return true;
    struct flex_problem problem;
    forget_algorithm(search);
    need_memory(
        flex_prepare(db, viewer, algorithm, &search->definition, &search->participants, &problem));
    snprintf(search->problem, sizeof search->problem, "%s", problem.text);
    if (problem.text[0])
        return false;
    search->definer = lsdb_find_node(db, search->definition.sender);
    search->te = flex_query(&search->definition, &search->participants, search->te.viewpoint.rules);
    search->te.topology = topology;
    return true;
}

void search_free(struct search *search)
{
    constraints_free(&search->constraints);
    forget_algorithm(search);
}

bool search_is_rehearsal(const struct search *search)
{
    return search->te.constraints == &search->definition.constraints && !search->participants.count;
}

void search_report(const struct search *search)
{
    struct report *report = search->query->report;
    if (query_has(search->query, WITH(APP) | WITH(ALGORITHM)))
        report_viewpoint(report, search->te.viewpoint);
    else
        report_field(report, "application", json_null());
    if (query_has(search->query, WITH(ALGORITHM))) {
        report_field(report, "algorithm", json_integer(search->query->options->algorithm));
        report_field(report, "all-routers-assumed", json_boolean(search_is_rehearsal(search)));
    }
    if (search_is_rehearsal(search))
        report_line(report, REHEARSAL_NOTE);
}

struct phrase search_title(const struct search *search)
{
    struct phrase title;
    char who[32] = "the IGP";
    if (query_has(search->query, WITH(ALGORITHM)))
        snprintf(who, sizeof who, "flex-algo %u", search->query->options->algorithm);
    else if (query_has(search->query, WITH(APP)))
        snprintf(who, sizeof who, "%s", app_name(search->te.viewpoint.app).text);
    char topology[sizeof ", topology 65535"] = "";
    if (search->te.topology)
        snprintf(topology, sizeof topology, ", topology %u", search->te.topology);
    snprintf(title.text, sizeof title.text, "%s (level %u%s, metric %s)", who, search->db->level,
             topology, metric_type_name(search->te.metric));
    return title;
}

static const char *cut_phrase(enum cut cut)
{
    switch (cut) {
    case CUT_NO_METRIC:
        return "links that lack the metric";
    case CUT_RSVP_NOT_ENABLED:
        return "links without RSVP enabled";
    case CUT_NOT_PARTICIPATING:
        return "routers that do not take part";
    case CUT_MAX_METRIC:
        return "links at the maximum metric";
    case CUT_ONE_WAY:
        return "links that only one end advertises";
    case CUT_OVERLOAD:
        return "overloaded routers";
    default:
        return cut_name(cut);
    }
}

static const char *attribute_of_metric(enum metric_type metric)
{
    if (metric == METRIC_TE)
        return attribute_table[ATTR_TE_METRIC].name;
    return metric == METRIC_MIN_DELAY ? attribute_table[ATTR_MIN_MAX_DELAY].name
                                      : metric_type_name(metric);
}

static void name_link(FILE *out, const struct search *search, uint32_t from, const struct arc *arc)
{
    struct node_view view = {0};
    need_memory(view_build(&view, search->db, from));
    const struct link *link = &view.links.at[arc->link];
    fprintf(out, "%s to %s%s%s", finding_node_name(search->db, view.id).text,
            finding_node_name(search->db, link->to).text, link->ids.present ? " " : "",
            link_ids_text(&link->ids).text);
    view_free(&view);
}

/* Those on the path that there would be without the obstacles. */
static void name_links_without_metric(FILE *out, const struct search *search, struct path *path)
{
    uint32_t at = lsdb_find_node(search->db, path->from);
    size_t count = 0;
    path->graph.waived = path->obstacles.each_suffices ? 1U << CUT_NO_METRIC : path->obstacles.cuts;
    need_memory(spf_run(&path->spf, &path->graph, at) &&
                spf_path(&path->spf, lsdb_find_node(search->db, path->to), &path->arcs));
    path->graph.waived = 0;
    fprintf(out, " (no %s on ", attribute_of_metric(search->te.metric));
    VEC_EACH (const uint32_t, index, &path->arcs) {
        const struct arc *arc = &path->graph.arcs.at[*index];
        if ((arc->cuts >> CUT_NO_METRIC & 1) && count++ < LINKS_NAMED) {
            fputs(count > 1 ? ", " : "", out);
            name_link(out, search, at, arc);
        }
        at = arc->to;
    }
    if (count > LINKS_NAMED)
        fprintf(out, " and %zu more", count - LINKS_NAMED);
    fputc(')', out);
    path->arcs.count = 0;
}

static void describe_obstacles(struct search *search, struct path *path)
{
    struct obstacles obstacles = path->obstacles;
    FILE *out = fmemopen(search->problem, sizeof search->problem, "w");
    need_memory(out != NULL);
    const char *separator = path->is_cut_by_failure ? ", and what remains by " : "it is cut by ";
    if (path->is_cut_by_failure)
        fputs("it is cut by the failure", out);
    for (enum cut cut = 0; cut < CUT_COUNT; cut++) {
        if (obstacles.cuts >> cut & 1) {
            fprintf(out, "%s%s", separator, cut_phrase(cut));
            if (cut == CUT_NO_METRIC)
                name_links_without_metric(out, search, path);
            separator = " and ";
        }
    }
    if (!obstacles.cuts && !path->is_cut_by_failure)
        fprintf(out, "nothing connects them at level %u", search->db->level);
    else if (obstacles.cuts & (obstacles.cuts - 1))
        fputs(obstacles.each_suffices ? "; lifting any one gives a path" : ", all together", out);
    fclose(out);
}

static bool had_path(const struct path *path, const struct query *query, enum levels level)
{
    const struct lsdb *db = &query->intact->levels[level - 1];
    struct search search = {0};
    struct path before = {0};
    bool had_one = search_begin(&search, query) && search_at_level(&search, db);
    if (had_one) {
        need_memory(te_graph_build(&before.graph, db, &search.te) &&
                    spf_run(&before.spf, &before.graph, lsdb_find_node(db, path->from)));
        had_one = before.spf.nodes.at[lsdb_find_node(db, path->to)].cost != UNREACHABLE;
    }
    path_free(&before);
    search_free(&search);
    return had_one;
}

static bool try_level(struct path *path, struct search *search, const struct lsdb *db)
{
    uint32_t from = lsdb_find_live_node(db, path->from);
    uint32_t to = lsdb_find_live_node(db, path->to);
    path->obstacles = (struct obstacles){0};
    path->is_cut_by_failure = false;
    path->has_graph = search_at_level(search, db);
    if (!path->has_graph)
        return false;
    need_memory(te_graph_build(&path->graph, db, &search->te) &&
                spf_run(&path->spf, &path->graph, from));
    if (path->spf.nodes.at[to].cost != UNREACHABLE) {
        need_memory(spf_path(&path->spf, to, &path->arcs));
        return true;
    }
    need_memory(spf_find_obstacles(&path->spf, &path->graph, from, to, &path->obstacles));
    path->is_cut_by_failure = search->query->intact && had_path(path, search->query, db->level);
    describe_obstacles(search, path);
    return false;
}

enum outcome path_find(struct path *path, struct search *search)
{
    const struct query *query = search->query;
    if (!query_find_router(query, query->from, &path->from) ||
        !query_find_router(query, query->to, &path->to))
        return OUTCOME_ERROR;
    const struct lsdb *most_telling = NULL;
    bool has_cuts = false;
    for (uint32_t turn = 0; turn < LEVEL_COUNT; turn++) {
        uint32_t level = turn ? LEVEL_1_2 - query_first_level(query) : query_first_level(query);
        const struct lsdb *db = &query->source->database.levels[level - 1];
        if (!query_covers_level(query, level) || lsdb_find_live_node(db, path->from) == NO_INDEX ||
            lsdb_find_live_node(db, path->to) == NO_INDEX)
            continue;
        if (try_level(path, search, db))
            return OUTCOME_DONE;
        bool is_cut = path->obstacles.cuts || path->is_cut_by_failure;
        if (!most_telling || (is_cut && !has_cuts))
            most_telling = db;
        has_cuts |= is_cut;
    }
    if (!most_telling) {
        search->db = node_level(&query->source->database, path->from);
        snprintf(search->problem, sizeof search->problem, "%s",
                 query->options->level ? "they are not both at that level"
                                       : "they share no level, and a path stays within one");
    } else if (most_telling != search->db) {
        try_level(path, search, most_telling);
    }
    return OUTCOME_NO;
}

void path_free(struct path *path)
{
    graph_free(&path->graph);
    spf_free(&path->spf);
    VEC_FREE(&path->arcs);
}

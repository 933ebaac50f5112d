#include "cli/judge/blockers.h"

#include "cli/base/json.h"
#include "cli/show/finding_row.h"
#include "cli/show/link_row.h"
#include "lib/te/compare.h"

static json_t *value_json(const struct link_values *values, enum app app, unsigned key)
{
    json_t *reading = json_object();
    put_link_values(reading, app, values);
    json_t *holder = key < ATTR_COUNT ? json_object_get(reading, "attributes") : reading;
    json_t *value = json_incref(json_object_get(holder, reading_key_name(key)));
    json_decref(reading);
    return value ? value : json_null();
}

void blocker_from_finding(void *context, const struct finding *finding)
{
    const struct blocker_sink *sink = context;
    const struct value_change *change = finding->change;
    json_t *row = finding_json(finding, "reason");
    if (change) {
        put_text(row, "application", app_name(change->app).text);
        put_text(row, "attribute", reading_key_name(change->key));
        put(row, "old", value_json(change->before, change->app, change->key));
        put(row, "new", value_json(change->after, change->app, change->key));
    }
    sink->take(sink->context, row);
}

struct step {
    const struct step_check *check;
    struct blocker_sink sink;
    const struct known_router *router; /* that is being judged; NULL if its settings are unknown */
    struct migration_facts facts;
    bool has_unknown_settings;
};

static bool find_origin(void *context, const struct link *link, struct link_origin *origin)
{
    struct step *step = context;
    bool found = step->router && origin_of_link(step->router, link, origin);
    step->has_unknown_settings |= !found;
    return found;
}

static void check_node_step(void *context, const struct lsdb *db, uint32_t node)
{
    struct step *step = context;
    node_id id = db->nodes.at[node].id;
    if (step->check->routers && !VEC_FIND(step->check->routers, &id, compare_u64))
        return;
    step->router = known_router_find(step->check->known, id);
    step->facts.find_origin = node_pseudonode(id) ? NULL : find_origin;
    need_memory(migration_check_node(db, node, &step->check->step, &step->facts,
                                     &(struct finding_sink){blocker_from_finding, &step->sink}));
}

bool blockers_of_step(const struct step_check *check)
{
    struct step step = {check, check->sink, .facts.context = &step};
    for (const struct lsdb *db = NULL; (db = query_next_level(check->query, db));) {
        step.facts.unable = migration_find_unable(db);
        query_each_node(check->query, db, check_node_step, &step);
    }
    return !step.has_unknown_settings;
}

static void report_gap(const struct query *query, struct blocker_sink *blockers,
                       const struct missing_lsp *gap)
{
    static const char *const evidence[] = {
        [GAP_OUTDATED] = "an SNP lists a newer copy",
        [GAP_LISTED] = "an SNP lists it",
        [GAP_FRAGMENT_0] = "the other fragments do not count without it",
        [GAP_NEIGHBOR] = "the node is a neighbor of ",
    };
    struct finding_sink sink = {blocker_from_finding, blockers};
    finding_report(&(struct finding_place){&sink, gap->level, .node = lsp_id_node(gap->id)},
                   "incomplete", MIGRATION_SECTION, "LSP %s is %s: %s%s",
                   lsp_name(&query->source->database, gap->id).text,
                   gap->kind == GAP_OUTDATED ? "out of date" : "missing", evidence[gap->kind],
                   gap->kind == GAP_NEIGHBOR ? query_name(query, gap->witness).text : "");
}

/* A blocker that is no one router's. It takes over `reason`. */
static void report_unseen(const struct blocker_sink *sink, json_t *reason)
{
    sink->take(sink->context,
               json_pack("{ss sn so ss sn sn}", "rule", "incomplete", "router", "reason", reason,
                         "section", MIGRATION_SECTION, "level", "node"));
}

static void check_completeness(const struct query *query, struct blocker_sink *sink)
{
    const struct gaps *gaps = &query->gaps;
    VEC_EACH (const struct missing_lsp, gap, &gaps->missing)
        report_gap(query, sink, gap);
    if (gaps->unread && query->source->status)
        report_unseen(sink, json_string("the daemon refuses LSPs, as its database is full"));
    else if (gaps->unread)
        report_unseen(sink, json_sprintf("the input has %zu %s not understood", gaps->unread,
                                         gaps->unread == 1 ? "frame or line that was"
                                                           : "frames or lines that were"));
    if (gaps->is_cut_short)
        report_unseen(sink, json_string("a printout seems to be cut short"));
}

void blockers_of_source(const struct query *query, struct blocker_sink *sink)
{
    if (!query_has(query, WITH(ASSUME_COMPLETE)))
        check_completeness(query, sink);
    if (query->source->coverage.blind_spots & BLIND_LINK_ATTRIBUTES)
        report_unseen(sink, json_string("the printout shows no link attributes"));
}

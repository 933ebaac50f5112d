#include "cli/judge/plan.h"

#include "cli/base/json.h"
#include "cli/compare/pairs.h"
#include "cli/core/views.h"
#include "cli/judge/blockers.h"
#include "cli/judge/remedies.h"
#include "cli/show/forms.h"
#include "cli/suppose/lsp_edit.h"
#include "cli/suppose/step.h"

struct planner {
    struct data_source source; /* as the steps so far would leave it */
    struct query query;        /* of that */
    known_router_vec known;
    struct app_set apps;
    u64_vec routers;
    struct readings stages;   /* that each router is at; STAGE_UNSET where nothing shows it */
    struct readings readings; /* by which each is taken to read */
};

/* Of a router that cannot be asked: its link that has come least far. */
static enum stage stage_by_form(const struct planner *planner, node_id router, enum app app)
{
    static const enum stage stages[] = {[SENT_NONE] = STAGE_COUNT,
                                        [SENT_LEGACY] = STAGE_LEGACY,
                                        [SENT_ASLA] = STAGE_ASLA_ONLY,
                                        [SENT_BOTH] = STAGE_ADVERTISE_BOTH,
                                        [SENT_LEGACY_FLAG] = STAGE_LEGACY_FLAG,
                                        [SENT_MIXED] = STAGE_ADVERTISE_BOTH};
    const struct query *query = &planner->query;
    struct node_view view = {0};
    struct link_values values = {0};
    unsigned seen = 0;
    for (const struct lsdb *db = NULL; (db = query_next_level(query, db));) {
        uint32_t node = lsdb_find_live_node(db, router);
        need_memory(node == NO_INDEX || view_build(&view, db, node));
        for (size_t i = 0; node != NO_INDEX && i < view.links.count; i++)
            seen |= 1U << stages[link_sent_form(&view, &view.links.at[i], app, query_rules(query),
                                                &values)];
    }
    view_free(&view);
    link_values_free(&values);
    seen &= ~(1U << STAGE_COUNT);
    seen &= seen >> STAGE_LEGACY_FLAG ? ~(1U << STAGE_ASLA_ONLY) : ~0U;
    enum stage least = seen ? (enum stage)__builtin_ctz(seen) : STAGE_UNSET;
    /* What a router that sends both forms reads, only --stage can tell. */
    return least == STAGE_ADVERTISE_BOTH && stage_table[query->options->stage].reads_asla
               ? STAGE_USE_ASLA
               : least;
}

static void find_stages(struct planner *planner)
{
    VEC_EACH (const uint64_t, router, &planner->routers) {
        const struct known_router *known = known_router_find(&planner->known, *router);
        struct router_reading *stages = reading_to_change(&planner->stages, *router);
        struct router_reading *reading = reading_to_change(&planner->readings, *router);
        for (enum app app = 0; app < APP_COUNT; app++) {
            enum stage stage = STAGE_UNSET;
            if (!app_set_has(planner->apps, app))
                continue;
            if (!known ||
                !stage_parse(text_at(json_object_get(known->status, "stages"), app_name(app).text),
                             &stage))
                stage = stage_by_form(planner, *router, app);
            stages->stages[app] = (uint8_t)stage;
            reading->stages[app] = known ? (uint8_t)stage : reading->stages[app];
        }
    }
}

/* The L-flag is a way round advertise-both: its routers read ASLA already. */
static bool must_step(enum stage at, enum stage to, bool is_rollback)
{
    if (at == STAGE_UNSET || at == to)
        return false;
    if (at == STAGE_LEGACY_FLAG)
        return is_rollback ? to == STAGE_LEGACY : to != STAGE_ADVERTISE_BOTH;
    return to == STAGE_LEGACY_FLAG || (is_rollback ? at > to : at < to);
}

static bool is_a_rollback(const struct planner *planner, enum stage goal)
{
    bool has_any_short = false;
    bool has_any_at_goal = false;
    VEC_EACH (const struct router_reading, router, &planner->stages.routers) {
        for (enum app app = 0; app < APP_COUNT; app++) {
            has_any_short |= must_step(router->stages[app], goal, false);
            has_any_at_goal |= router->stages[app] == goal;
        }
    }
    return goal == STAGE_LEGACY || (!has_any_short && !has_any_at_goal);
}

/* In order. One that sends nothing may still read, so it joins a step that changes the reading. */
static u64_vec routers_to_change(const struct planner *planner, enum app app, enum stage to,
                                 bool is_rollback)
{
    bool changes_reading = to == (is_rollback ? STAGE_ADVERTISE_BOTH : STAGE_USE_ASLA);
    bool is_needed = false;
    u64_vec routers = {0};
    VEC_EACH (const struct router_reading, router, &planner->stages.routers) {
        bool must = must_step(router->stages[app], to, is_rollback);
        is_needed |= must;
        if (must || (changes_reading && router->stages[app] == STAGE_UNSET))
            need_memory(VEC_ADD(&routers, router->node));
    }
    routers.count = is_needed ? routers.count : 0;
    return routers;
}

static enum stage stage_before(enum stage to, bool is_rollback)
{
    return is_rollback ? to + 1 : migration_previous_stage(to);
}

struct step_plan {
    enum stage to;
    bool is_rollback;
    struct readings before;
    u64_vec routers;
    json_t *apps;
    json_t *remedies;
    json_t *changes; /* for each router, the applications whose stage it must change */
};

static void note_change(json_t *changes, node_id router, enum app app)
{
    struct id_text id = node_id_text(router);
    if (!json_object_get(changes, id.text))
        put(changes, id.text, json_array());
    append_text(json_object_get(changes, id.text), app_name(app).text);
}

/* All links are judged where the step changes how they are read, and else those that change. */
static void plan_for_app(struct planner *planner, struct step_plan *plan, enum app app)
{
    enum stage from = app_predates_asla(app)        ? stage_before(plan->to, plan->is_rollback)
                      : plan->to == STAGE_ASLA_ONLY ? STAGE_LEGACY_FLAG
                                                    : STAGE_ASLA_ONLY;
    u64_vec routers = routers_to_change(planner, app, plan->to, plan->is_rollback);
    bool is_for_all = stage_table[from].reads_asla != stage_table[plan->to].reads_asla;
    struct step_check check = {&planner->query,
                               {app, plan->to, .rules = query_rules(&planner->query)},
                               &planner->known,
                               is_for_all ? NULL : &routers,
                               {remedies_add, plan->remedies}};
    for (enum app other = 0; other < APP_COUNT; other++)
        check.step.stages[other] = other == app ? from
                                   : app_set_has(planner->apps, other)
                                       ? plan->to
                                       : planner->readings.usual.stages[other];
    if (routers.count) {
        append_text(plan->apps, app_name(app).text);
        blockers_of_step(&check);
    }
    VEC_EACH (const uint64_t, router, &planner->routers) {
        uint8_t *stage = &reading_to_change(&planner->stages, *router)->stages[app];
        bool is_known = known_router_find(&planner->known, *router) != NULL;
        bool steps = VEC_FIND(&routers, router, compare_u64) != NULL;
        if (steps)
            note_change(plan->changes, *router, app);
        if (routers.count && !is_known)
            reading_to_change(&plan->before, *router)->stages[app] = (uint8_t)from;
        if (routers.count && (steps || !is_known))
            reading_to_change(&planner->readings, *router)->stages[app] = (uint8_t)plan->to;
        if (!steps || !VEC_ADD(&plan->routers, *router) || *stage == STAGE_UNSET)
            continue;
        check.step.stages[app] = *stage;
        suppose_step(&planner->source.database, *router, &check.step, &planner->known);
        *stage = (uint8_t)plan->to;
    }
    VEC_FREE(&routers);
}

static void put_moves(json_t *step, const struct planner *planner,
                      const struct network_state *states)
{
    struct options options = *planner->query.options;
    struct query whole = planner->query;
    struct views views;
    json_t *moves = json_array();
    uint64_t moved = 0;
    options.given &= ~WITH(APP);
    whole.options = &options;
    views_begin(&views, &whole);
    views_add(&views, states[OLD].database);
    views.covers_both_topologies = true;
    for (const struct query *view; (view = views_next(&views));) {
        struct pair_walk walk;
        for (pair_walk_begin(&walk, view, states); pair_walk_next(&walk);)
            if (moved++ < PLAN_MOST_MOVES)
                json_array_append_new(moves, move_json(&walk));
        pair_walk_free(&walk);
    }
    put(step, "moves", moves);
    put_number(step, "moved", moved);
}

static void add_step(struct planner *planner, json_t *steps, enum stage to, bool is_rollback)
{
    struct step_plan plan = {to, is_rollback, .apps = json_array(), .remedies = json_object(),
                             .changes = json_object()};
    struct database before;
    database_copy(&before, &planner->source.database);
    readings_copy(&plan.before, &planner->readings);
    for (enum app app = 0; app < APP_COUNT; app++)
        if (app_set_has(planner->apps, app) && (app_predates_asla(app) || to >= STAGE_ASLA_ONLY))
            plan_for_app(planner, &plan, app);
    VEC_SORT_UNIQUE(&plan.routers, compare_u64);
    if (plan.routers.count) {
        enum stage from = stage_before(to, is_rollback);
        json_t *step = json_pack("{ss sO so so}", "stage", stage_table[to].name, "applications",
                                 plan.apps, "routers", nodes_json(&plan.routers), "blockers",
                                 remedies_json(plan.remedies, from, to));
        put_moves(step, planner,
                  (struct network_state[]){{&before, &plan.before},
                                           {&planner->source.database, &planner->readings}});
        json_object_set(step, "changes", plan.changes);
        put_advice(step, from, to);
        json_array_append_new(steps, step);
    }
    json_decref(plan.apps);
    json_decref(plan.changes);
    json_decref(plan.remedies);
    VEC_FREE(&plan.routers);
    readings_free(&plan.before);
    database_free(&before);
}

/* A router that sends both forms is taken to have the longer way before it. */
static void assume_asla_is_read(struct planner *planner)
{
    VEC_EACH (struct router_reading, router, &planner->stages.routers)
        for (enum app app = 0; !known_router_find(&planner->known, router->node) && app < APP_COUNT;
             app++)
            if (router->stages[app] == STAGE_ADVERTISE_BOTH)
                router->stages[app] = STAGE_USE_ASLA;
}

/* Once the steps are made. */
static json_t *beyond_json(const struct planner *planner, enum stage goal)
{
    json_t *routers = json_array();
    VEC_EACH (const struct router_reading, router, &planner->stages.routers) {
        bool is_beyond = false;
        for (enum app app = 0; app < APP_COUNT; app++)
            is_beyond |= router->stages[app] > goal;
        if (is_beyond)
            json_array_append_new(routers, node_json(router->node));
    }
    return routers;
}

static json_t *plan_steps(struct planner *planner, enum stage goal)
{
    json_t *steps = json_array();
    bool is_rollback = goal < STAGE_ASLA_ONLY && is_a_rollback(planner, goal);
    if (is_rollback && !planner->query.options->stage)
        assume_asla_is_read(planner);
    for (enum stage to = STAGE_USE_ASLA; is_rollback && to >= goal; to--)
        add_step(planner, steps, to, true);
    for (enum stage to = goal == STAGE_LEGACY_FLAG ? goal : STAGE_ADVERTISE_BOTH;
         !is_rollback && to <= goal; to++)
        add_step(planner, steps, to, false);
    return steps;
}

/* A row for each router, with a key for each application whose stage can be told. */
static json_t *stages_json(const struct readings *stages)
{
    json_t *rows = json_array();
    VEC_EACH (const struct router_reading, router, &stages->routers) {
        json_t *row = json_pack("{so}", "node", node_json(router->node));
        for (enum app app = 0; app < APP_COUNT; app++)
            if (router->stages[app])
                put_text(row, app_name(app).text, stage_table[router->stages[app]].name);
        json_array_append_new(rows, row);
    }
    return rows;
}

static void append_row(void *list, json_t *row)
{
    json_array_append_new(list, row);
}

/* What the source does not show blocks the first step, and so all. */
static json_t *plan_json(const struct query *query, struct app_set apps, json_t *steps)
{
    json_t *unseen = json_array();
    json_t *names = json_array();
    blockers_of_source(query, &(struct blocker_sink){append_row, unseen});
    bool is_safe = json_array_size(unseen) == 0;
    json_array_extend(json_object_get(json_array_get(steps, 0), "blockers"), unseen);
    for (size_t i = 0; i < json_array_size(steps); i++)
        is_safe &= json_array_size(json_object_get(json_array_get(steps, i), "blockers")) == 0 &&
                   number_at(json_array_get(steps, i), "moved") == 0;
    for (enum app app = 0; app < APP_COUNT; app++)
        if (app_set_has(apps, app))
            append_text(names, app_name(app).text);
    return json_pack("{sb ss so so so}", "safe", is_safe, "to-stage",
                     stage_table[query->options->to].name, "applications", names, "steps", steps,
                     "unseen", unseen);
}

json_t *migration_plan(const struct query *query)
{
    const struct app_set older = {.standard = (1U << APP_FLEX_ALGO) - 1};
    if (query_has(query, WITH(APP)) && !stage_is_open_to(query->options->app, query->options->to))
        return NULL;
    struct planner planner = {*query->source, *query,
                              .routers = routers_of(&query->source->database)};
    planner.query.source = &planner.source;
    planner.apps = query_has(query, WITH(APP))
                       ? app_set_of(query->options->app)
                       : app_set_common(older, apps_with_values(query, &query->source->database));
    database_copy(&planner.source.database, &query->source->database);
    known_routers_fetch(&planner.known, query->source);
    readings_init(&planner.readings, query);
    find_stages(&planner);
    json_t *stages = stages_json(&planner.stages);
    json_t *plan = plan_json(query, planner.apps, plan_steps(&planner, query->options->to));
    put(plan, "stages", stages);
    put(plan, "beyond", beyond_json(&planner, query->options->to));
    database_free(&planner.source.database);
    known_routers_free(&planner.known);
    VEC_FREE(&planner.routers);
    readings_free(&planner.stages);
    readings_free(&planner.readings);
    return plan;
}

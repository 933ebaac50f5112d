/*
 * After each router, all paths are compared with those before the step. While a step is under way,
 * a pair that the plan names may have any path; at its end, the moves must be the plan's.
 */
#include "cli/lab/migrate.h"

#include "cli/compare/move_table.h"
#include "cli/compare/pairs.h"
#include "cli/core/views.h"
#include "cli/judge/plan.h"
#include "cli/lab/change.h"
#include "cli/lab/converge/converge.h"
#include "cli/lab/file/compose.h"
#include "cli/lab/running/router.h"
#include "cli/lab/snapshot.h"
#include "common/config/tree.h"

#include <string.h>

enum {
    MOVES_SHOWN = 20
};

struct rehearsal {
    struct lab *lab;
    const struct options *options;
    usec patience;
    struct report *report;
    json_t *aslads;          /* from node ID to the number of a router that runs */
    struct snapshot *before; /* the step */
};

struct router_step {
    const json_t *applications;
    enum stage to;
};

static void step_stages(struct migration *migration, const struct router_step *step)
{
    enum app app;
    for (size_t i = 0; i < json_array_size(step->applications); i++)
        if (app_parse(json_string_value(json_array_get(step->applications, i)), &app))
            migration->app[app] = (uint8_t)step->to;
}

/* Where the older applications agree, their stage is written once, as a user would. */
static void write_stages(config_setting_t *parent, struct migration migration)
{
    bool agree = true;
    enum stage first = migration.app[0] ? migration.app[0] : migration.stage;
    for (enum app app = 0; app_predates_asla(app); app++)
        agree &= first == (migration.app[app] ? migration.app[app] : migration.stage);
    if (agree) {
        migration.stage = (uint8_t)first;
        memset(migration.app, STAGE_UNSET, APP_FLEX_ALGO);
    }
    config_setting_t *group = tree_add(parent, "migration", CONFIG_TYPE_GROUP, NULL);
    need_memory(!migration.stage ||
                tree_add_string(group, "stage", stage_table[migration.stage].name, NULL));
    for (enum app app = 0; app < APP_COUNT; app++)
        need_memory(
            !migration.app[app] ||
            tree_add_string(group, app_name(app).text, stage_table[migration.app[app]].name, NULL));
}

/* A link that has a stage of its own takes the step too, as the plan supposes. */
static void edit_stages(config_setting_t *root, const struct settings *old, const void *step)
{
    struct migration migration = old->migration;
    step_stages(&migration, step);
    write_stages(root, migration);
    VEC_EACH (const struct interface_settings, interface, &old->interfaces) {
        config_setting_t *entry = compose_find_interface(root, interface->name);
        migration = interface->migration;
        step_stages(&migration, step);
        if (entry && config_setting_get_member(entry, "migration"))
            write_stages(entry, migration);
    }
}

struct pair_key {
    char text[96];
};

static struct pair_key key_of(const json_t *move)
{
    struct pair_key key;
    snprintf(key.text, sizeof key.text, "%s %s %s %lld", text_at(move, "from"), text_at(move, "to"),
             text_at(move, "application"), number_at(move, "algorithm"));
    return key;
}

/* Of several shortest paths a move shows any one, so only costs can be compared. */
static bool ends_alike(const json_t *a, const json_t *b)
{
    const json_t *of_a = json_object_get(a, "new"), *of_b = json_object_get(b, "new");
    return json_is_null(of_a) == json_is_null(of_b) &&
           number_at(of_a, "cost") == number_at(of_b, "cost");
}

/* Puts in `made` the moves since the step began, and those that are not the plan's. */
static void compare(const struct rehearsal *rehearsal, const struct snapshot *now,
                    const json_t *planned, json_t *made, bool is_last)
{
    const json_t *listed = json_object_get(planned, "moves");
    json_t *awaited = json_object(), *moves = json_array(), *unforetold = json_array(),
           *missing = json_array(), *move;
    for (size_t i = 0; (move = json_array_get(listed, i)); i++)
        json_object_set(awaited, key_of(move).text, move);
    json_int_t unlisted = number_at(planned, "moved") - (json_int_t)json_array_size(listed),
               moved = 0;
    const struct network_state states[] = {
        {&rehearsal->before->source.database, &rehearsal->before->readings},
        {&now->source.database, &now->readings}};
    struct options options = *rehearsal->options;
    struct query whole = now->query;
    options.given &= ~WITH(APP);
    whole.options = &options;
    struct views views;
    views_begin(&views, &whole);
    views_add(&views, states[OLD].database);
    for (const struct query *view; (view = views_next(&views));) {
        struct pair_walk walk;
        for (pair_walk_begin(&walk, view, states); pair_walk_next(&walk); json_decref(move)) {
            move = move_json(&walk);
            const json_t *foretold = json_object_get(awaited, key_of(move).text);
            if (moved++ < PLAN_MOST_MOVES)
                json_array_append(moves, move);
            if ((foretold ? is_last && !ends_alike(foretold, move) : unlisted-- <= 0) &&
                json_array_size(unforetold) < PLAN_MOST_MOVES)
                json_array_append(unforetold, move);
            json_object_del(awaited, key_of(move).text);
        }
        pair_walk_free(&walk);
    }
    for (void *at = json_object_iter(awaited); is_last && at;
         at = json_object_iter_next(awaited, at))
        json_array_append(missing, json_object_iter_value(at));
    bool is_foretold =
        !json_array_size(unforetold) && !json_array_size(missing) && (!is_last || unlisted <= 0);
    json_object_update_new(made,
                           json_pack("{so sI sb so so}", "moves", moves, "moved", moved, "foretold",
                                     is_foretold, "unforetold", unforetold, "not-moved", missing));
    json_decref(awaited);
}

static void report_moves(struct report *report, const json_t *moves, const char *heading)
{
    if (report->json || !json_array_size(moves))
        return;
    report_line(report, "\n%s\n", heading);
    report_table(report, &move_table);
    for (size_t i = 0; i < MIN_OF(json_array_size(moves), (size_t)MOVES_SHOWN); i++)
        report_row(report, json_incref(json_array_get(moves, i)));
    report_table_end(report);
    if (json_array_size(moves) > MOVES_SHOWN)
        report_line(report, "... and more; --json lists them.");
}

/* A router that is not one of the lab's aslads stays as it is. */
static enum outcome step_router(struct rehearsal *rehearsal, const json_t *planned, json_t *made,
                                json_t *node)
{
    const json_t *number = json_object_get(rehearsal->aslads, json_string_value(node));
    size_t router = (size_t)json_integer_value(number);
    struct router_step step = {
        json_object_get(json_object_get(planned, "changes"), json_string_value(node)), STAGE_UNSET};
    stage_parse(text_at(planned, "stage"), &step.to);
    if (number && !change_settings(rehearsal->lab, &(struct change_request){.router = &router,
                                                                            .edit = edit_stages,
                                                                            .context = &step}))
        return OUTCOME_ERROR;
    json_array_append(json_object_get(made, number ? "routers" : "unchanged"), node);
    return converge_wait(rehearsal->lab, monotonic_now(), rehearsal->patience, false);
}

static enum outcome make_step(struct rehearsal *rehearsal, const json_t *planned, json_t *made)
{
    struct report *report = rehearsal->report;
    const json_t *routers = json_object_get(planned, "routers");
    struct snapshot *now = NULL;
    enum outcome outcome = OUTCOME_DONE;
    for (size_t i = 0; outcome == OUTCOME_DONE && i < json_array_size(routers); i++) {
        json_t *node = json_array_get(routers, i);
        snapshot_free(now);
        outcome = step_router(rehearsal, planned, made, node);
        now = outcome == OUTCOME_DONE ? snapshot_take(rehearsal->lab, rehearsal->options, report)
                                      : NULL;
        if (!now)
            return outcome == OUTCOME_DONE ? OUTCOME_ERROR : outcome;
        compare(rehearsal, now, planned, made, i + 1 == json_array_size(routers));
        outcome = json_is_true(json_object_get(made, "foretold")) ? OUTCOME_DONE : OUTCOME_NO;
        node_id id = 0;
        node_id_parse(json_string_value(node), &id);
        json_int_t moved = number_at(made, "moved");
        report_line(report, "  %s%s: %lld pair%s moved so far%s", report_name(report, id).text,
                    json_object_get(rehearsal->aslads, json_string_value(node))
                        ? ""
                        : " is no aslad of this lab, and stays as it is",
                    moved, moved == 1 ? " has" : "s have",
                    outcome != OUTCOME_DONE ? ", which is NOT what the plan foretold" : "");
        fflush(report->out);
    }
    if (outcome == OUTCOME_DONE)
        report_moves(report, json_object_get(made, "moves"), "These moved, as the plan foretold:");
    report_moves(report, json_object_get(made, "unforetold"), "The plan did not foretell these:");
    report_moves(report, json_object_get(made, "not-moved"),
                 "The plan foretold these, which have not moved:");
    report_line(report, "%s", "");
    snapshot_free(rehearsal->before);
    rehearsal->before = now;
    return outcome;
}

static json_t *list_aslads(const struct lab *lab)
{
    json_t *aslads = json_object();
    for (size_t router = 0; router < lab->plan.routers.count; router++) {
        struct config *config = router_working_config(lab, router, &(bool){0});
        if (config && !lab->plan.routers.at[router].is_frr && router_pid(lab, router))
            put_number(aslads, node_id_text(node_of(config->router.system, 0)).text, router);
        config_free(config);
    }
    return aslads;
}

/* Turns the plan into the record of what was made. */
static enum outcome make_steps(struct rehearsal *rehearsal, json_t *plan)
{
    struct report *report = rehearsal->report;
    json_t *steps = json_array(), *planned;
    enum outcome outcome = OUTCOME_DONE;
    for (size_t i = 0;
         outcome == OUTCOME_DONE && (planned = json_array_get(json_object_get(plan, "steps"), i));
         i++) {
        char lead[64];
        snprintf(lead, sizeof lead, "Step %zu: %.20s, for ", i + 1, text_at(planned, "stage"));
        report_paragraph(report, lead, cell_plain, json_object_get(planned, "applications"));
        size_t blockers = json_array_size(json_object_get(planned, "blockers"));
        if (blockers)
            report_line(report,
                        "  The plan has %zu thing%s to mend first: see \"migration --plan\".",
                        blockers, blockers == 1 ? "" : "s");
        json_t *made = json_copy(planned);
        json_object_update_new(made, json_pack("{s[] s[] s[] si sb}", "routers", "unchanged",
                                               "moves", "moved", 0, "foretold", false));
        json_array_append_new(steps, made);
        outcome = make_step(rehearsal, planned, made);
    }
    size_t count = json_array_size(steps);
    if (outcome != OUTCOME_DONE)
        report_line(report, "Stopped in step %zu. The lab stays as it is now.", count);
    else if (count)
        report_line(report, "Made %zu step%s to %s, as the plan foretold.", count,
                    count == 1 ? "" : "s", text_at(plan, "to-stage"));
    else
        report_line(report, "No router has a step left to %s.", text_at(plan, "to-stage"));
    json_object_update_new(
        plan, json_pack("{so sb sb}", "steps", steps, "completed", outcome == OUTCOME_DONE, "safe",
                        outcome == OUTCOME_DONE && json_is_true(json_object_get(plan, "safe"))));
    return outcome;
}

enum outcome lab_migrate(struct lab *lab, const struct options *options, usec patience)
{
    struct report report = {stdout, options->given & WITH(JSON), .database = NULL};
    enum outcome outcome = converge_wait(lab, monotonic_now(), patience, false);
    if (outcome != OUTCOME_DONE)
        return outcome;
    /* One for the plan and the names, and one that moves on with the steps. */
    struct snapshot *first = snapshot_take(lab, options, &report);
    struct rehearsal rehearsal = {
        lab,     options,          patience,
        &report, list_aslads(lab), first ? snapshot_take(lab, options, &report) : NULL};
    report.database = first ? &first->source.database : NULL;
    json_t *plan = rehearsal.before ? migration_plan(&first->query) : NULL;
    outcome = plan ? make_steps(&rehearsal, plan) : OUTCOME_ERROR;
    if (plan && report.json)
        report_begin_naming(&report, first->source.status);
    if (plan)
        report_fields(&report, plan);
    if (plan && !report_finish(&report) && !REFUSE_ERRNO("cannot write the answer"))
        outcome = OUTCOME_ERROR;
    json_decref(rehearsal.aslads);
    snapshot_free(rehearsal.before);
    snapshot_free(first);
    return outcome;
}

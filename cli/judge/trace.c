/* trace: where a packet goes when each router decides for itself. */
#include "cli/judge/trace.h"

#include "cli/base/json.h"
#include "cli/base/progress.h"
#include "cli/core/queries.h"
#include "cli/core/views.h"
#include "cli/judge/disagreement.h"
#include "cli/judge/hop_by_hop.h"
#include "cli/suppose/supposition.h"
#include "common/report/cell.h"

/* The worst last. */
enum fate {
    FATE_DELIVERED,
    FATE_DROPPED,
    FATE_LOOP,
};

static const char *const fate_names[] = {"delivered", "dropped", "loop"};

struct visit {
    struct forwarding_decision decision;
    bool is_seen;
    bool is_on_way;
    size_t tried; /* of its next routers */
    size_t taken; /* the one on the worst branch */
    enum fate fate;
};

struct trace {
    struct forwarding forwarding;
    u64_vec routers;
    VEC(struct visit) visits; /* by place among those */
    u32_vec way;
    u64_vec hops; /* of the worst branch; a loop ends with the router that is met again */
};

static struct visit *visit_of(const struct trace *trace, node_id router)
{
    return &trace->visits.at[VEC_SEEK(&trace->routers, &router, compare_u64)];
}

static void enter(struct trace *trace, node_id router)
{
    struct visit *visit = visit_of(trace, router);
    visit->is_seen = visit->is_on_way = true;
    forwarding_decide(&trace->forwarding, router, &visit->decision);
    visit->fate =
        visit->decision.next.count || visit->decision.is_delivered ? FATE_DELIVERED : FATE_DROPPED;
    need_memory(VEC_ADD(&trace->way, (uint32_t)(visit - trace->visits.at)));
}

/* Depth first, over every branch of equal cost. Each router decides once. */
static void follow(struct trace *trace, node_id from)
{
    struct progress progress = progress_begin("routers at most have decided", trace->routers.count);
    for (enter(trace, from); trace->way.count;) {
        struct visit *visit = &trace->visits.at[trace->way.at[trace->way.count - 1]];
        if (visit->tried == visit->decision.next.count || visit->fate == FATE_LOOP) {
            visit->is_on_way = false;
            trace->way.count--;
            progress_step(&progress);
            continue;
        }
        node_id next = visit->decision.next.at[visit->tried].router;
        const struct visit *onward = visit_of(trace, next);
        enum fate fate = onward->is_on_way ? FATE_LOOP : onward->fate;
        if (!onward->is_seen) {
            enter(trace, next);
            continue;
        }
        visit->taken = fate > visit->fate ? visit->tried : visit->taken;
        visit->fate = MAX_OF(visit->fate, fate);
        visit->tried++;
    }
    progress_end(&progress);
}

static void take_worst_branch(struct trace *trace, node_id from)
{
    for (node_id at = from;;) {
        struct visit *visit = visit_of(trace, at);
        need_memory(VEC_ADD(&trace->hops, at));
        if (visit->is_on_way || visit->decision.next.count == 0)
            return;
        visit->is_on_way = true;
        at = visit->decision.next.at[visit->taken].router;
    }
}

/* From the end of the way, where the packet goes wrong, back to its start. */
static json_t *find_disagreement(struct trace *trace)
{
    json_t *found = NULL;
    for (size_t i = trace->hops.count; i-- > 1;) {
        for (struct router_graphs *graphs = trace->forwarding.graphs;
             !found && graphs < trace->forwarding.graphs + LEVEL_COUNT; graphs++) {
            uint32_t one = lsdb_find_live_node(graphs->db, trace->hops.at[i - 1]);
            uint32_t other = lsdb_find_live_node(graphs->db, trace->hops.at[i]);
            uint32_t to = lsdb_find_live_node(graphs->db, trace->forwarding.to);
            if (one != NO_INDEX && other != NO_INDEX && to != NO_INDEX)
                found = disagreement_json(graphs, one, other, to);
        }
    }
    return found;
}

static json_t *reason_json(const struct trace *trace, enum fate fate, const json_t *disagreement)
{
    const struct query *view = trace->forwarding.view;
    node_id last = trace->hops.at[trace->hops.count - 1];
    const char *why = text_at(disagreement, "text");
    if (fate == FATE_DELIVERED)
        return json_null();
    if (fate == FATE_DROPPED)
        return json_sprintf("%s %s.%s%s", query_name(view, last).text,
                            visit_of(trace, last)->decision.problem, *why ? " " : "", why);
    return json_sprintf("%s sends it back to %s.%s%s",
                        query_name(view, trace->hops.at[trace->hops.count - 2]).text,
                        query_name(view, last).text, *why ? " " : "", why);
}

static void cell_labels(struct report *report, json_t *labels)
{
    cell_plain(report, labels);
    cell_add(report, json_array_size(labels) ? "" : "pop");
}

static const struct table step_table = {
    "steps",
    .columns = {{"ROUTER", "node", .format = cell_node},
                {"COST", "cost", cell_cost, .right = true},
                {"SENDS TO", "next", .format = cell_node},
                {"LABEL", "labels", .format = cell_labels},
                {"OR TO", "other-next", .format = cell_node}},
};

static json_t *step_json(const struct visit *visit, node_id router)
{
    const struct next_router *taken = &visit->decision.next.at[visit->taken];
    json_t *others = json_array();
    VEC_EACH (const struct next_router, next, &visit->decision.next)
        if (next != taken)
            json_array_append_new(others, node_json(next->router));
    json_t *row = json_pack("{so sI so so}", "node", node_json(router), "cost",
                            (json_int_t)visit->decision.cost, "next", node_json(taken->router),
                            "other-next", others);
    if (taken->label != NO_LABEL)
        put(row, "labels",
            taken->label == LABEL_IMPLICIT_NULL ? json_array()
                                                : json_pack("[i]", (int)taken->label));
    return row;
}

static json_t *answer_json(struct trace *trace, node_id from)
{
    const struct forwarding *forwarding = &trace->forwarding;
    enum fate fate = visit_of(trace, from)->fate;
    json_t *disagreement = fate == FATE_DELIVERED ? NULL : find_disagreement(trace);
    json_t *fields =
        json_pack("{ss so so so}", "outcome", fate_names[fate], "hops", nodes_json(&trace->hops),
                  "reason", reason_json(trace, fate, disagreement), "from", node_json(from));
    if (forwarding->to != NO_NODE)
        put(fields, "to", node_json(forwarding->to));
    if (forwarding->address.how)
        put_text(fields, "prefix", prefix_text(&forwarding->address.prefix).text);
    if (disagreement)
        put(fields, "disagreement", disagreement);
    put_view(fields, forwarding->view);
    return fields;
}

static enum outcome report_trace(struct trace *trace, node_id from)
{
    const struct forwarding *forwarding = &trace->forwarding;
    const struct query *view = forwarding->view;
    struct report *report = view->report;
    enum fate fate = visit_of(trace, from)->fate;
    json_t *fields = answer_json(trace, from);
    json_t *reason = json_incref(json_object_get(fields, "reason"));
    report_fields(report, fields);
    supposition_report(view);
    report_line(report, "A packet from %s to %s%s%s%s, for %s\n", query_name(view, from).text,
                forwarding->to == NO_NODE ? "" : query_name(view, forwarding->to).text,
                forwarding->to != NO_NODE && forwarding->address.how ? " (" : "",
                forwarding->address.how ? prefix_text(&forwarding->address.prefix).text : "",
                forwarding->to != NO_NODE && forwarding->address.how ? ")" : "",
                view_name(view).text);
    report->metric = visit_of(trace, from)->decision.metric;
    report_table(report, &step_table);
    for (size_t i = 0; i + 1 < trace->hops.count; i++)
        report_row(report, step_json(visit_of(trace, trace->hops.at[i]), trace->hops.at[i]));
    report_table_end(report);
    report_line(report, "%s%s", report->rows ? "\n" : "",
                (const char *[]){"It is delivered.", "It is dropped.", "It loops."}[fate]);
    if (fate != FATE_DELIVERED)
        report_paragraph(report, "", cell_plain, reason);
    json_decref(reason);
    return fate == FATE_DELIVERED ? OUTCOME_DONE : OUTCOME_NO;
}

/* An address is routed as it is, even if a router has it. With a view, it names that router. */
static bool find_target(const struct query *query, node_id *to, struct prefix *address)
{
    *to = NO_NODE;
    return (!query_has(query, WITH(APP) | WITH(ALGORITHM)) &&
            !database_has_name(&query->source->database, query->to) &&
            prefix_parse(query->to, address)) ||
           query_find_router(query, query->to, to);
}

static void trace_run(struct trace *trace, const struct query *view,
                      const struct readings *readings, node_id from, node_id to,
                      const struct prefix *address)
{
    *trace = (struct trace){.routers = routers_of(&view->source->database)};
    need_memory(VEC_RESIZE(&trace->visits, trace->routers.count));
    forwarding_begin(&trace->forwarding, view, readings, to, address);
    follow(trace, from);
    take_worst_branch(trace, from);
}

static void trace_free(struct trace *trace)
{
    forwarding_end(&trace->forwarding);
    VEC_EACH (struct visit, visit, &trace->visits)
        VEC_FREE(&visit->decision.next);
    VEC_FREE(&trace->visits);
    VEC_FREE(&trace->routers);
    VEC_FREE(&trace->way);
    VEC_FREE(&trace->hops);
}

json_t *trace_json(const struct query *view, const struct readings *readings, node_id from,
                   node_id to)
{
    struct lsdb *levels = view->source->database.levels;
    const struct reading_mode modes[] = {levels[0].mode, levels[1].mode};
    struct trace trace;
    trace_run(&trace, view, readings, from, to, &(struct prefix){0});
    json_t *answer = answer_json(&trace, from);
    trace_free(&trace);
    for (size_t i = 0; i < LEVEL_COUNT; i++) {
        levels[i].mode = modes[i];
        lsdb_mark_all_changed(&levels[i]);
    }
    return answer;
}

enum outcome run_trace(struct query *query)
{
    struct search search = {0};
    struct readings readings;
    struct trace trace;
    struct prefix address;
    node_id from, to;
    enum outcome outcome = OUTCOME_ERROR;
    readings_init(&readings, query);
    if (search_begin(&search, query) && readings_suppose(&readings, query) &&
        query_find_router(query, query->from, &from) && find_target(query, &to, &address)) {
        trace_run(&trace, query, &readings, from, to, &address);
        outcome = report_trace(&trace, from);
        trace_free(&trace);
    }
    readings_free(&readings);
    search_free(&search);
    return outcome;
}

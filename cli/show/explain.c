#include "cli/show/explain.h"

#include "cli/core/queries.h"
#include "cli/core/search.h"
#include "cli/show/decode/decode.h"
#include "cli/show/link_row.h"
#include "lib/te/describe.h"
#include "lib/te/finding.h"

struct explanation {
    const struct query *query;
    node_id to;
    struct node_view view;
    struct node_view far_view; /* of TO, for the LANs that it is on */
    struct link_values values;
    struct search search; /* of --algorithm, at the level at hand */
    struct graph graph;
    size_t readings;  /* one for each link and application */
    bool prints_used; /* as text, the values in use come first */
    const char *last_reason;
};

static void cell_form(struct report *report, json_t *note)
{
    json_t *apps = json_object_get(note, "applications");
    cell_add(report, apps ? "ASLA " : "legacy");
    if (json_array_size(apps))
        cell_plain(report, apps);
    else if (apps)
        cell_add(report, json_is_true(json_object_get(note, "any-application")) ? "any" : "nobody");
    if (json_is_true(json_object_get(note, "legacy-flag")))
        cell_add(report, ", L-flag");
    if (!apps && strcmp(text_at(note, "attribute"), "srlgs") == 0)
        cell_printf(report, ", TLV %lld", number_at(note, "tlv"));
}

static void cell_value(struct report *report, json_t *note)
{
    bool is_groups =
        strcmp(text_at(note, "attribute"), attribute_table[ATTR_ADMIN_GROUP].name) == 0;
    if (is_groups && json_object_get(note, "value"))
        cell_groups(report, json_object_get(note, "value"));
    else if (json_object_get(note, "text"))
        cell_add(report, text_at(note, "text"));
    else if (json_array_size(json_object_get(note, "value")))
        cell_plain(report, json_object_get(note, "value"));
    else
        cell_add(report, json_object_get(note, "value") ? "none" : "?");
}

static void cell_outcome(struct report *report, json_t *note)
{
    if (json_is_true(json_object_get(note, "used")))
        cell_add(report, "used");
    else if (!json_object_get(note, "reason"))
        cell_add(report, "ignored likewise");
    else
        cell_printf(report, "ignored, %s:" CELL_GAP "%s", text_at(note, "section"),
                    text_at(note, "reason"));
}

static const struct table note_table = {
    .if_empty = "No values are advertised.",
    .columns = {{"ATTRIBUTE", .key = "attribute"},
                {"VALUE", .format = cell_value, .limit = 13},
                {"SENT AS", .format = cell_form, .limit = 24},
                {"LSP", "lsp", .format = cell_node},
                {"OUTCOME", .format = cell_outcome}},
};

static json_t *note_json(const struct note *note)
{
    const struct verdict_info *verdict = &verdict_table[note->verdict];
    json_t *row = json_object();
    put_text(row, "attribute", note->is_srlg ? "srlgs" : attribute_table[note->attribute].name);
    if (note->verdict != VERDICT_MALFORMED && note->is_srlg) {
        put(row, "value", srlgs_json(note->value));
    } else if (note->verdict != VERDICT_MALFORMED) {
        put(row, "value", attribute_json(note->attribute, note->value));
        put_text(row, "text", describe_value(note->attribute, note->value).text);
    }
    put_text(row, "form", note->mask ? "asla" : "legacy");
    if (note->mask)
        put_mask(row, note->mask);
    put_text(row, "lsp", lsp_id_text(note->lsp).text);
    put_number(row, "tlv", note->tlv_type);
    put(row, "used", json_boolean(note->verdict == VERDICT_USED));
    put_text(row, "rule", verdict->name);
    put_text(row, "section", verdict->section);
    put_text(row, "reason", verdict->reason);
    return row;
}

static void write_note(void *report, const struct note *note)
{
    report_row_item(report, note_json(note));
}

/* A reason is not repeated from one row to the next. */
static void print_note(void *context, const struct note *note)
{
    struct explanation *explanation = context;
    const char *reason = verdict_table[note->verdict].reason;
    if ((note->verdict == VERDICT_USED) != explanation->prints_used)
        return;
    json_t *row = note_json(note);
    if (strcmp(reason, explanation->last_reason) == 0)
        json_object_del(row, "reason");
    explanation->last_reason = reason;
    report_row(explanation->query->report, row);
}

static void print_heading(const struct explanation *explanation, const struct link *link,
                          json_t *reading)
{
    const struct query *query = explanation->query;
    struct report *report = query->report;
    struct id_text id = link_ids_text(&link->ids);
    const char *rsvp = text_at(reading, "rsvp");
    char scope[96];
    int used = snprintf(scope, sizeof scope, "level %u", explanation->view.level);
    if (link->topology)
        used +=
            snprintf(scope + used, sizeof scope - (size_t)used, ", topology %u", link->topology);
    if (link->kind == LINK_BUNDLE_MEMBER)
        snprintf(scope + used, sizeof scope - (size_t)used, ", bundle member %u", link->member);
    else if (link->kind != LINK_NEIGHBOR)
        snprintf(scope + used, sizeof scope - (size_t)used, ", %s", link_kind_name(link->kind));
    report_line(report, "%s%s to %s (%s%s%s) for %s at stage %s: source %s%s%s",
                explanation->readings ? "\n" : "", query_name(query, explanation->view.id).text,
                query_name(query, link->to).text, id.text, id.text[0] ? ", " : "", scope,
                text_at(reading, "application"), text_at(reading, "stage"),
                text_at(reading, "source"), rsvp[0] ? ", RSVP " : "", rsvp);
}

static void print_notes(struct explanation *explanation, const struct link *link,
                        struct viewpoint viewpoint)
{
    explanation->last_reason = "";
    report_table(explanation->query->report, &note_table);
    for (int pass = 0; pass < 2; pass++) {
        explanation->prints_used = pass == 0;
        need_memory(link_read(&explanation->view, link, viewpoint, &explanation->values,
                              &(struct tracer){print_note, explanation}));
    }
    report_table_end(explanation->query->report);
}

/* The keys "algorithm", and "cost" or "cut-by". Returns the same in words. */
static struct sentence put_use(json_t *reading, const struct explanation *explanation,
                               const struct link *link)
{
    const struct search *search = &explanation->search;
    const struct graph *graph = &explanation->graph;
    uint32_t node = lsdb_find_node(search->db, explanation->view.id);
    const struct arc *found = NULL;
    struct sentence words = {{0}};
    json_t *cuts = json_array();
    for (const struct arc *arc = search->problem[0] ? NULL : graph_arcs(graph, node);
         arc && arc < graph_arcs_end(graph, node); arc++)
        found = &explanation->view.links.at[arc->link] == link ? arc : found;
    sentence_add(&words, "Algorithm %u ", search->query->options->algorithm);
    if (!found)
        sentence_add(&words, "does not use it: %.800s",
                     search->problem[0] ? search->problem : "it is in no tree of this topology");
    else if (!found->cuts)
        sentence_add(&words, "uses it, at %s %s", metric_type_name(search->te.metric),
                     describe_path_cost(search->te.metric, found->cost).text);
    for (enum cut cut = 0; found && cut < CUT_COUNT; cut++) {
        if (found->cuts >> cut & 1) {
            sentence_add(&words, "%s%s",
                         json_array_size(cuts) ? " and " : "does not use it: it is cut by ",
                         cut_name(cut));
            append_text(cuts, cut_name(cut));
        }
    }
    put_number(reading, "algorithm", search->query->options->algorithm);
    put(reading, "cost", found && !found->cuts ? json_integer(found->cost) : json_null());
    put(reading, "cut-by", cuts);
    return words;
}

static void explain_reading(struct explanation *explanation, const struct link *link, enum app app)
{
    struct report *report = explanation->query->report;
    struct viewpoint viewpoint = query_viewpoint(explanation->query, app);
    json_t *reading = link_json(&explanation->view, link);
    need_memory(link_read(&explanation->view, link, viewpoint, &explanation->values, NULL));
    put_text(reading, "application", app_name(app).text);
    put_text(reading, "stage", stage_table[viewpoint.stage].name);
    put_link_values(reading, app, &explanation->values);
    struct sentence use =
        explanation->search.db ? put_use(reading, explanation, link) : (struct sentence){{0}};
    if (report->json) {
        report_row_begin(report, reading, "values");
        need_memory(link_read(&explanation->view, link, viewpoint, &explanation->values,
                              &(struct tracer){write_note, report}));
        report_row_end(report);
    } else {
        print_heading(explanation, link, reading);
        print_notes(explanation, link, viewpoint);
        if (use.text[0])
            report_line(report, "%s.", use.text);
        json_decref(reading);
    }
    explanation->readings++;
}

void explain_link(const struct query *query, const struct node_view *view, const struct link *link,
                  enum app app)
{
    struct explanation explanation = {query, .view = *view};
    explain_reading(&explanation, link, app);
    link_values_free(&explanation.values);
}

static bool leads_to_target(const struct explanation *explanation, const struct link *link)
{
    if (link->kind == LINK_INTER_AS || !node_pseudonode(link->to) || link->to == explanation->to)
        return link->kind != LINK_INTER_AS && link->to == explanation->to;
    VEC_EACH (const struct link, far, &explanation->far_view.links)
        if (far->to == link->to)
            return explanation->view.id != explanation->to;
    return false;
}

static void explain_level(struct explanation *explanation, const struct lsdb *db, node_id from)
{
    const struct query *query = explanation->query;
    uint32_t near = lsdb_find_live_node(db, from);
    uint32_t far = lsdb_find_live_node(db, explanation->to);
    explanation->far_view.links.count = 0;
    if (near == NO_INDEX)
        return;
    need_memory(view_build(&explanation->view, db, near) &&
                (far == NO_INDEX || view_build(&explanation->far_view, db, far)));
    if (query_has(query, WITH(ALGORITHM)) && search_from(&explanation->search, db, from))
        need_memory(te_graph_build(&explanation->graph, db, &explanation->search.te));
    struct app_set apps = query_has(query, WITH(APP) | WITH(ALGORITHM))
                              ? app_set_of(explanation->search.te.viewpoint.app)
                              : app_set_union(STANDARD_APPS, apps_named(&explanation->view));
    VEC_EACH (const struct link, link, &explanation->view.links) {
        if (!leads_to_target(explanation, link) ||
            !query_covers_link(query, &explanation->view, link))
            continue;
        for (enum app app = 0; app < APP_COUNT; app++)
            if (app_set_has(apps, app))
                explain_reading(explanation, link, app);
    }
}

enum outcome run_explain(struct query *query)
{
    static const struct table reading_table = {.key = "links"};
    struct report *report = query->report;
    struct explanation explanation = {.query = query};
    node_id from;
    /* A link is advertised whether or not its far end has an LSP, so an ID is taken as it is. */
    if (!search_begin(&explanation.search, query) || !query_find_node(query, query->from, &from) ||
        (!node_id_parse(query->to, &explanation.to) &&
         !query_find_node(query, query->to, &explanation.to)))
        return OUTCOME_ERROR;
    report_fields(report,
                  json_pack("{so so ss}", "from", node_json(from), "to", node_json(explanation.to),
                            "rules", rules_name(query_rules(query))));
    if (report->json)
        report_table(report, &reading_table);
    for (const struct lsdb *db = NULL; (db = query_next_level(query, db));)
        explain_level(&explanation, db, from);
    if (report->json)
        report_table_end(report);
    bool found = explanation.readings > 0;
    if (!found)
        report_line(report, "%s advertises no link to %s.", query_name(query, from).text,
                    query_name(query, explanation.to).text);
    search_free(&explanation.search);
    graph_free(&explanation.graph);
    view_free(&explanation.view);
    view_free(&explanation.far_view);
    link_values_free(&explanation.values);
    return found ? OUTCOME_DONE : OUTCOME_NO;
}

#include "cli/audit/audit.h"

#include "cli/audit/survey.h"
#include "cli/show/finding_row.h"
#include "cli/suppose/supposition.h"
#include "common/config/keys.h"

#include <strings.h>

enum {
    ROUTERS_SHOWN = 8
};

/* An --ignore. */
struct waiver {
    const char *rule;
    node_id node;     /* NO_NODE for any, or for those of `name` */
    const char *name; /* that several routers have; or NULL */
};

typedef VEC(struct waiver) waiver_vec;

static void complain_of_rule(const char *name)
{
    VEC(const char *) names = {0};
    for (size_t i = 0; i < audit_rule_count; i++)
        need_memory(VEC_ADD(&names, audit_rules[i].name));
    const char *nearest = nearest_word(name, names.at, names.count);
    if (nearest)
        complain("--ignore: no rule is named \"%s\"; did you mean \"%s\"?", name, nearest);
    else
        complain("--ignore takes RULE or RULE:NODE, and no rule is named \"%s\"", name);
    VEC_FREE(&names);
}

static bool take_waiver(waiver_vec *waivers, const struct query *query, const char *text)
{
    const char *colon = strchr(text, ':');
    char name[64];
    snprintf(name, sizeof name, "%.*s", (int)MIN_OF(strcspn(text, ":"), sizeof name - 1), text);
    const struct audit_rule *rule = audit_rule_named(name);
    if (!rule) {
        complain_of_rule(name);
        return false;
    }
    struct waiver waiver = {rule->name, .node = NO_NODE};
    if (colon && strcmp(rule->name, "duplicate-hostname") == 0 &&
        database_has_name(&query->source->database, colon + 1))
        waiver.name = colon + 1;
    else if (colon && query_look_up(query, colon + 1, &waiver.node) != OUTCOME_DONE)
        return false;
    need_memory(VEC_ADD(waivers, waiver));
    return true;
}

static bool waives(const struct waiver *waiver, const struct query *query, json_t *row)
{
    json_t *nodes = json_object_get(row, "nodes");
    node_id node;
    if (strcmp(waiver->rule, text_at(row, "rule")) != 0)
        return false;
    for (size_t i = 0; i < json_array_size(nodes); i++)
        if (node_id_parse(json_string_value(json_array_get(nodes, i)), &node) &&
            (waiver->name
                 ? strcasecmp(node_name(&query->source->database, node).text, waiver->name) == 0
                 : waiver->node == NO_NODE || waiver->node == node))
            return true;
    return false;
}

static void survey_database(struct survey *survey, const struct query *query)
{
    survey_begin(survey, query);
    VEC_EACH (const struct surveyed_level, level, &survey->levels)
        findings_add_check(&survey->findings, level->db);
    audit_identity(survey);
    audit_links(survey);
    audit_sids(survey);
    audit_locators(survey);
    audit_algorithms(survey);
}

/* The messages of check leave the link to a column. */
static void add_message(struct report *report, json_t *one, const char *rule_name)
{
    const struct audit_rule *rule = audit_rule_named(rule_name);
    if (json_object_get(one, "link") && !(rule && rule->section)) {
        cell_finding_link(report, one);
        cell_add(report, ": ");
    }
    cell_add(report, text_at(one, "message"));
}

static void cell_finding(struct report *report, json_t *row)
{
    add_message(report, row, text_at(row, "rule"));
    if (!strstr(text_at(row, "message"), text_at(row, "section")))
        cell_printf(report, " (%s)", text_at(row, "section"));
}

static void add_paragraph(struct report *report, const char *lead, const char *text)
{
    size_t mark = cell_mark(report);
    cell_add(report, lead);
    cell_add(report, text);
    cell_make_paragraph(report, mark, 4);
}

static void add_advice(struct report *report, json_t *row)
{
    if (json_object_get(row, "uncertain"))
        add_paragraph(report, "Doubt: ", "what the database lacks may explain it.");
    add_paragraph(report, "Effect: ", text_at(row, "effect"));
    add_paragraph(report, "Change: ", text_at(row, "remedy"));
}

static void add_routers(struct report *report, json_t *row, size_t most)
{
    json_t *nodes = json_object_get(row, "nodes");
    size_t count = json_array_size(nodes);
    size_t mark = cell_mark(report);
    if (count < 2 ||
        (count == 2 && !json_object_get(row, "reads") && !json_object_get(row, "algorithm")))
        return;
    for (size_t i = 0; i < MIN_OF(count, most); i++) {
        cell_add(report, i ? ", " : "Routers: ");
        cell_node(report, json_array_get(nodes, i));
    }
    if (count > most)
        cell_printf(report, " and %zu more", count - most);
    cell_make_paragraph(report, mark, 4);
}

static void beneath_in_brief(struct report *report, json_t *row)
{
    size_t cases = json_array_size(json_object_get(row, "cases"));
    add_routers(report, row, ROUTERS_SHOWN);
    if (cases > MAX_OF(json_array_size(json_object_get(row, "algorithms")), 1U)) {
        size_t mark = cell_mark(report);
        cell_printf(report, "Cases: %zu, which audit --detail lists.", cases);
        cell_make_paragraph(report, mark, 4);
    }
    add_advice(report, row);
}

static void beneath_in_detail(struct report *report, json_t *row)
{
    json_t *cases = json_object_get(row, "cases");
    add_routers(report, row, SIZE_MAX);
    for (size_t i = 0; json_array_size(cases) > 1 && i < json_array_size(cases); i++) {
        size_t mark = cell_mark(report);
        cell_add(report, "Case: ");
        add_message(report, json_array_get(cases, i), text_at(row, "rule"));
        cell_make_paragraph(report, mark, 4);
    }
    add_advice(report, row);
}

struct tally {
    size_t shown[SEVERITY_COUNT];
    size_t ignored;
    size_t milder; /* than --severity */
};

static void report_findings(const struct query *query, json_t *rows, const waiver_vec *waivers,
                            struct tally *tally)
{
    const struct table table = {"findings",
                                .beneath = query_has(query, WITH(DETAIL)) ? beneath_in_detail
                                                                          : beneath_in_brief,
                                .columns = {{"SEVERITY", .key = "severity"},
                                            {"RULE", .key = "rule"},
                                            {"ROUTER", "node", .format = cell_node},
                                            {"FINDING", .format = cell_finding}}};
    enum severity mildest = severity_named(query->options->text[OPTION_SEVERITY]);
    report_table(query->report, &table);
    for (size_t i = 0; i < json_array_size(rows); i++) {
        json_t *row = json_array_get(rows, i);
        enum severity severity = severity_named(text_at(row, "severity"));
        bool is_ignored = false;
        VEC_EACH (const struct waiver, waiver, waivers)
            is_ignored |= waives(waiver, query, row);
        if (is_ignored) {
            tally->ignored++;
        } else if (mildest && severity > mildest) {
            tally->milder++;
        } else {
            tally->shown[severity]++;
            report_row(query->report, json_incref(row));
        }
    }
    report_table_end(query->report);
}

/* No verdict may rest on what the source does not show. */
static void report_limits(const struct query *query)
{
    static const struct {
        unsigned spots;
        const char *name;
    } subjects[] = {{BLIND_LINK_ATTRIBUTES, "link attributes"},
                    {BLIND_PREFIX_SIDS, "prefix SIDs"},
                    {BLIND_SRGB, "SRGBs"},
                    {BLIND_LOCATORS, "locators"},
                    {BLIND_ALGORITHMS, "participation in algorithms"},
                    {BLIND_DEFINITIONS, "definitions of algorithms"}};
    struct sentence words = {{0}};
    json_t *unseen = json_array();
    for (size_t i = 0; i < COUNT_OF(subjects); i++) {
        if (!(query->source->coverage.blind_spots & subjects[i].spots))
            continue;
        sentence_add(&words, "%s no %s", words.text[0] ? "," : "", subjects[i].name);
        append_text(unseen, subjects[i].name);
    }
    if (words.text[0]) {
        report_line(query->report, "The printout shows%s, so they were not checked.", words.text);
        report_field(query->report, "not-checked", json_incref(unseen));
    }
    json_decref(unseen);
    if (gaps_exist(&query->gaps))
        report_line(
            query->report,
            "The database is incomplete, so the network may have faults that are not here.");
    gaps_name_instance(query->source, query->report);
}

static void report_tally(const struct query *query, const struct tally *tally)
{
    const struct data_source *source = query->source;
    struct sentence line = {{0}};
    json_t *counts = json_object();
    for (enum severity severity = SEVERITY_ERROR; severity < SEVERITY_COUNT; severity++) {
        size_t count = tally->shown[severity];
        put_number(counts, severity_name(severity), count);
        if (count)
            sentence_add(&line, "%s%zu %s%s", line.text[0] ? ", " : "\n", count,
                         severity_name(severity), count == 1 ? "" : "s");
    }
    if (!line.text[0])
        sentence_add(
            &line, "No findings%s%s%s", source->other_instances.count ? " in instance " : "",
            source->other_instances.count ? source->instance.text : "",
            gaps_exist(&query->gaps) || (source->coverage.blind_spots & BLIND_LINK_ATTRIBUTES)
                ? " in what is here"
                : "");
    if (tally->ignored)
        sentence_add(&line, "; %zu ignored", tally->ignored);
    if (tally->milder)
        sentence_add(&line, "; %zu below --severity", tally->milder);
    report_line(query->report, "%s.", line.text);
    report_fields(query->report,
                  json_pack("{so sI}", "counts", counts, "ignored", (json_int_t)tally->ignored));
}

static enum outcome report_audit(const struct query *query, struct views *views,
                                 const struct readings *readings, const waiver_vec *waivers)
{
    struct survey survey;
    struct tally tally = {0};
    survey_database(&survey, query);
    audit_readings(&survey, views, readings);
    json_t *rows = survey_finish(&survey);
    report_field(query->report, "rules", json_string(rules_name(query_rules(query))));
    supposition_report(query);
    report_findings(query, rows, waivers, &tally);
    report_tally(query, &tally);
    report_limits(query);
    json_decref(rows);
    return tally.shown[SEVERITY_ERROR] || tally.shown[SEVERITY_WARNING] ? OUTCOME_NO : OUTCOME_DONE;
}

enum outcome run_audit(struct query *query)
{
    struct views views;
    struct readings readings;
    waiver_vec waivers = {0};
    readings_init(&readings, query);
    bool is_sound =
        views_begin(&views, query) && views_exist(&views) && readings_suppose(&readings, query);
    VEC_EACH (const struct repeated_option, option, &query->options->repeated)
        is_sound =
            is_sound && (option->id != OPTION_IGNORE || take_waiver(&waivers, query, option->text));
    enum outcome outcome =
        is_sound ? report_audit(query, &views, &readings, &waivers) : OUTCOME_ERROR;
    readings_free(&readings);
    VEC_FREE(&waivers);
    return outcome;
}

json_t *audit_counts(const struct query *query)
{
    struct survey survey;
    survey_database(&survey, query);
    json_t *algorithms = json_incref(survey.algorithms);
    json_t *rows = survey_finish(&survey);
    json_t *severities = json_object();
    json_t *rules = json_array();
    json_t *last = NULL;
    for (enum severity severity = SEVERITY_ERROR; severity < SEVERITY_COUNT; severity++)
        put_number(severities, severity_name(severity), 0);
    for (size_t i = 0; i < json_array_size(rows); i++) {
        const char *rule = text_at(json_array_get(rows, i), "rule");
        const char *severity = text_at(json_array_get(rows, i), "severity");
        if (strcmp(rule, text_at(last, "rule")) != 0 ||
            strcmp(severity, text_at(last, "severity")) != 0)
            json_array_append_new(rules,
                                  last = json_pack("{ss ss}", "rule", rule, "severity", severity));
        put_number(last, "count", (uint64_t)number_at(last, "count") + 1);
        put_number(severities, severity, (uint64_t)number_at(severities, severity) + 1);
    }
    json_decref(rows);
    return json_pack("{so so so}", "severities", severities, "rules", rules, "algorithms",
                     algorithms);
}

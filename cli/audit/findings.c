#include "cli/audit/findings.h"

#include "cli/show/finding_row.h"
#include "lib/te/check.h"

#include <inttypes.h>
#include <stdarg.h>

/* A group has its gravest fault as "row", and these sets: objects, whose keys keep out repeats. */
static const char *const sets[] = {"nodes", "levels", "algorithms", "cases"};

static json_t *group_of(struct findings *findings, const struct fault *fault)
{
    char key[80];
    snprintf(key, sizeof key, "%s %" PRIx64, fault->rule, fault->cause);
    json_t *group = json_object_get(findings->by_cause, key);
    if (!group) {
        put(findings->by_cause, key, group = json_object());
        for (size_t i = 0; i < COUNT_OF(sets); i++)
            put(group, sets[i], json_object());
    }
    return group;
}

static void add_number(json_t *set, unsigned number)
{
    char key[sizeof "4294967295"];
    snprintf(key, sizeof key, "%u", number);
    put_number(set, key, number);
}

static void add_node(json_t *group, node_id node)
{
    put(json_object_get(group, "nodes"), node_id_text(node).text, node_json(node));
}

void findings_add_node(struct findings *findings, const struct fault *fault, node_id node)
{
    add_node(group_of(findings, fault), node);
}

/* The same fault at the other level is no further case. */
static void add_case(json_t *cases, json_t *row)
{
    json_t *one = json_pack("{sO sO sO* sO*}", "node", json_object_get(row, "node"), "message",
                            json_object_get(row, "message"), "link", json_object_get(row, "link"),
                            "sender", json_object_get(row, "sender"));
    json_t *link = json_copy(json_object_get(row, "link"));
    json_object_del(link, "level");
    char *place = json_dumps(link, JSON_COMPACT);
    json_t *key =
        json_sprintf("%s %s %s", text_at(row, "node"), text_at(row, "message"), place ? place : "");
    json_object_set_new_nocheck(cases, key ? json_string_value(key) : "", one);
    json_decref(key);
    json_decref(link);
    free(place);
}

static void add_row(struct findings *findings, const struct fault *fault, json_t *row)
{
    const struct audit_rule *rule = audit_rule_named(fault->rule);
    enum severity severity = fault->severity ? fault->severity
                             : rule          ? rule->severity
                                             : SEVERITY_WARNING;
    json_t *group = group_of(findings, fault);
    json_t *gravest = json_object_get(group, "row");
    add_node(group, fault->node);
    if (fault->other)
        add_node(group, fault->other);
    add_number(json_object_get(group, "levels"), fault->level);
    if (fault->algorithm)
        add_number(json_object_get(group, "algorithms"), fault->algorithm);
    add_case(json_object_get(group, "cases"), row);
    if (!gravest || severity < severity_named(text_at(gravest, "severity"))) {
        json_t *whole =
            json_pack("{ss ss}", "rule", fault->rule, "severity", severity_name(severity));
        json_object_update(whole, row);
        if (rule)
            json_object_update_missing_new(whole, json_pack("{ss ss ss*}", "effect", rule->effect,
                                                            "remedy", rule->remedy, "section",
                                                            rule->section));
        put(group, "row", whole);
    }
    json_decref(row);
}

void findings_add(struct findings *findings, const struct fault *fault, const char *format, ...)
{
    char *message;
    va_list arguments;
    va_start(arguments, format);
    need_memory(vasprintf(&message, format, arguments) >= 0);
    va_end(arguments);
    json_t *row = json_pack("{so ss si}", "node", node_json(fault->node), "router",
                            system_id_text(node_system(fault->node)).text, "level", fault->level);
    put_text(row, "message", message);
    free(message);
    if (fault->algorithm)
        put_number(row, "algorithm", fault->algorithm);
    if (fault->rests_on_absence && gaps_exist(&findings->query->gaps))
        put(row, "uncertain", json_true());
    if (fault->keys)
        json_object_update_new(row, fault->keys);
    add_row(findings, fault, row);
}

/* That some routers send what others cannot read is one cause, however many they are. */
static void take_finding(void *findings, const struct finding *finding)
{
    add_row(findings,
            &(struct fault){finding->rule, finding->level, finding->node,
                            finding->sender ? 0 : finding->node, .other = finding->sender},
            finding_json(finding, "message"));
}

static void check_one(void *context, const struct lsdb *db, uint32_t node)
{
    const struct findings *findings = context;
    need_memory(check_node(db, node, query_rules(findings->query),
                           &(struct finding_sink){take_finding, context}));
}

void findings_add_check(struct findings *findings, const struct lsdb *db)
{
    query_each_node(findings->query, db, check_one, findings);
    need_memory(check_level(db, &(struct finding_sink){take_finding, findings}));
}

static json_t *members_of(json_t *set)
{
    json_t *list = json_array();
    for (void *at = json_object_iter(set); at; at = json_object_iter_next(set, at))
        json_array_append(list, json_object_iter_value(at));
    return list;
}

static void name_other_algorithms(json_t *row)
{
    json_t *algorithms = json_object_get(row, "algorithms");
    struct sentence others = {{0}};
    size_t count = 0;
    for (size_t i = 0; i < json_array_size(algorithms); i++) {
        json_int_t algorithm = json_integer_value(json_array_get(algorithms, i));
        if (algorithm != number_at(row, "algorithm"))
            sentence_add(&others, "%s%lld", count++ ? ", " : "", algorithm);
    }
    if (count)
        put(row, "message",
            json_sprintf("%s; likewise in algorithm%s %s", text_at(row, "message"),
                         count > 1 ? "s" : "", others.text));
}

static json_t *row_of(json_t *group)
{
    json_t *row = json_object_get(group, "row");
    for (size_t i = 0; i < COUNT_OF(sets); i++)
        if (json_object_size(json_object_get(group, sets[i])))
            put(row, sets[i], members_of(json_object_get(group, sets[i])));
    name_other_algorithms(row);
    return row;
}

struct ranked_row {
    json_t *row;
    uint64_t rank; /* the severity, then the rule */
    size_t position;
};

static int compare_rows(const void *left, const void *right)
{
    const struct ranked_row *a = left, *b = right;
    int order = a->rank != b->rank ? ORDER_OF(a->rank, b->rank)
                                   : strcmp(text_at(a->row, "node"), text_at(b->row, "node"));
    return order ? order : ORDER_OF(a->position, b->position);
}

json_t *findings_finish(struct findings *findings)
{
    VEC(struct ranked_row) order = {0};
    json_t *groups = findings->by_cause;
    json_t *rows = json_array();
    for (void *at = json_object_iter(groups); at; at = json_object_iter_next(groups, at)) {
        json_t *row = row_of(json_object_iter_value(at));
        const struct audit_rule *rule = audit_rule_named(text_at(row, "rule"));
        struct ranked_row next = {row,
                                  (uint64_t)severity_named(text_at(row, "severity")) << 32 |
                                      (rule ? (size_t)(rule - audit_rules) : audit_rule_count),
                                  order.count};
        need_memory(VEC_ADD(&order, next));
    }
    VEC_SORT(&order, compare_rows);
    VEC_EACH (const struct ranked_row, ranked, &order)
        json_array_append(rows, ranked->row);
    VEC_FREE(&order);
    json_decref(groups);
    return rows;
}

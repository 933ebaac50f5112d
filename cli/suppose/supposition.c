#include "cli/suppose/supposition.h"

#include "cli/suppose/withdraw.h"

enum {
    LINKS_NAMED = 8 /* in text; JSON has them all */
};

/*
 * `label` is NULL for all of them. The two routers may use one identifier for different links, so
 * it is B's only if it is not A's. Returns how many there were.
 */
static size_t fail_spans(struct failures *failures, node_id a, node_id b, const char *label)
{
    const struct spans *spans = failures->spans;
    uint32_t count;
    uint32_t first = spans_between(spans, a, b, &count);
    size_t failed = 0;
    for (int pass = 0; pass < 2 && !failed; pass++) {
        for (uint32_t index = first; index < first + count; index++) {
            if (!label || span_is_numbered(spans, index, pass ? b : a, label) ||
                (pass && span_is_called(spans, index, label))) {
                failures_add_span(failures, index);
                failed++;
            }
        }
    }
    return failed;
}

static bool is_on_lan(const struct spans *spans, node_id router, node_id lan)
{
    uint32_t count = 0;
    if (node_pseudonode(lan))
        spans_between(spans, router, lan, &count);
    return count > 0;
}

/* Across a LAN it is A's port that fails, or the port that has the address. */
static size_t fail_ports(struct failures *failures, node_id a, node_id b, const char *label)
{
    const struct spans *spans = failures->spans;
    size_t failed = 0;
    VEC_EACH (const struct span, span, &spans->list)
        if (span->near == a && is_on_lan(spans, b, span->far))
            failed += fail_spans(failures, a, span->far, label) +
                      (label ? fail_spans(failures, b, span->far, label) : 0);
    return failed;
}

static bool fail_between(struct failures *failures, const struct query *query, const char *from,
                         const char *to, const char *label)
{
    node_id a;
    node_id b;
    if (!query_find_node(query, from, &a) || !query_find_node(query, to, &b))
        return false;
    if (a != b && fail_spans(failures, a, b, label) + fail_ports(failures, a, b, label) > 0)
        return true;
    return REFUSE("--fail-link: there is no link between %s and %s%s%s (show ted lists them)",
                  query_name(query, a).text, query_name(query, b).text, label ? " with " : "",
                  label ? label : "");
}

/* As strsep with a comma, but that a hostname may hold commas itself. */
static const char *take_node(const struct query *query, char **rest)
{
    char *name = *rest;
    char *first = name ? strchr(name, ',') : NULL;
    for (char *end = first; end; end = *end ? strchrnul(end + 1, ',') : NULL) {
        char separator = *end;
        *end = '\0';
        if (database_has_name(&query->source->database, name)) {
            *rest = separator ? end + 1 : NULL;
            return name;
        }
        *end = separator;
    }
    return strsep(rest, ",");
}

static bool fail_link(struct failures *failures, const struct query *query, const char *text)
{
    char *copy = strdup(text);
    need_memory(copy != NULL);
    char *label = copy;
    const char *from = take_node(query, &label);
    const char *to = take_node(query, &label);
    bool is_taken = to && *from && *to
                        ? fail_between(failures, query, from, to, label)
                        : REFUSE("--fail-link takes A,B or A,B,ADDRESS, not \"%s\"", text);
    free(copy);
    return is_taken;
}

static bool fail(struct failures *failures, const struct query *query, enum option_id id,
                 const char *text)
{
    node_id node;
    uint32_t srlg;
    if (id == OPTION_FAIL_LINK)
        return fail_link(failures, query, text);
    if (id == OPTION_FAIL_NODE) {
        if (!query_find_node(query, text, &node))
            return false;
        failures_add_node(failures, node);
        return true;
    }
    if (!whole_number_parse(text, 0, UINT32_MAX, &srlg))
        return REFUSE("--fail-srlg takes a number from 0 to %u, not \"%s\"", UINT32_MAX, text);
    return failures_add_srlg(failures, srlg) ||
           REFUSE("--fail-srlg: no link is in SRLG %u (show ted lists them)", srlg);
}

bool outage_begin(struct outage *outage, struct query *query)
{
    struct database *database = &query->source->database;
    if (!query_has(query, WITH_FAILURES))
        return true;
    spans_find(&outage->spans, database);
    failures_init(&outage->failures, &outage->spans);
    VEC_EACH (const struct repeated_option, option, &query->options->repeated)
        if (!fail(&outage->failures, query, option->id, option->text))
            return false;
    outage->intact = *database;
    outage->spans.database = &outage->intact;
    withdraw_failures(&outage->failures, database);
    query->outage = outage;
    return true;
}

void outage_free(struct outage *outage)
{
    failures_free(&outage->failures);
    spans_free(&outage->spans);
    database_free(&outage->intact);
}

bool outage_has_node(const struct outage *outage, node_id node)
{
    return outage && failures_have_node(&outage->failures, node);
}

bool outage_has_link(const struct outage *outage, enum levels level, uint32_t node, size_t link)
{
    return outage && failures_have_link(&outage->failures,
                                        spans_link_number(&outage->spans, level, node, link));
}

bool outage_has_hop(const struct outage *outage, node_id root, const struct first_hop *hop)
{
    if (!outage)
        return false;
    uint32_t count;
    uint32_t first =
        spans_between(&outage->spans, root, hop->lan ? hop->lan : hop->neighbor, &count);
    struct link_ids reversed = link_ids_reversed(&hop->ids);
    for (uint32_t index = first; index < first + count; index++) {
        const struct span *span = &outage->spans.list.at[index];
        if (!bitset_has(&outage->failures.is_failed, index))
            continue;
        if (span->ids.present & (span->near == root ? hop->ids : reversed).present
                ? link_ids_match(&span->ids, span->near == root ? &hop->ids : &reversed)
                : span->metric == hop->metric)
            return true;
    }
    return false;
}

static bool share_a_lan(const struct spans *spans, node_id a, node_id b)
{
    uint32_t count;
    for (uint32_t index = spans_between(spans, a, node_of(0, 1), &count);
         index < spans->list.count && spans->list.at[index].near == a; index++)
        if (is_on_lan(spans, b, spans->list.at[index].far))
            return true;
    return false;
}

json_t *span_json(const struct spans *spans, uint32_t index)
{
    const struct span *span = &spans->list.at[index];
    uint32_t count;
    spans_between(spans, span->near, span->far, &count);
    bool is_alone = count == 1 && !share_a_lan(spans, span->near, span->far);
    return json_sprintf("%s,%s%s%s", node_id_text(span->near).text, node_id_text(span->far).text,
                        is_alone ? "" : ",", is_alone ? "" : span_label(spans, index).text);
}

void cell_span(struct report *report, json_t *value)
{
    for (const char *rest = json_string_value(value); *rest;) {
        size_t length = strcspn(rest, ",");
        json_t *part = json_stringn_nocheck(rest, length);
        cell_node(report, part);
        json_decref(part);
        cell_add(report, rest[length] ? "," : "");
        rest += length + (rest[length] != '\0');
    }
}

static void cell_spans(struct report *report, json_t *list)
{
    size_t count = json_array_size(list);
    for (size_t i = 0; i < MIN_OF(count, (size_t)LINKS_NAMED); i++) {
        cell_add(report, i ? "; " : "");
        cell_span(report, json_array_get(list, i));
    }
    if (count > LINKS_NAMED)
        cell_printf(report, "; and %zu more", count - LINKS_NAMED);
}

void outage_report(const struct query *query)
{
    if (!query->outage)
        return;
    const struct failures *failures = &query->outage->failures;
    json_t *nodes = nodes_json(&failures->failed_nodes);
    json_t *links = json_array();
    VEC_EACH (const uint32_t, index, &failures->failed_spans) {
        const struct span *span = &failures->spans->list.at[*index];
        if (!failures_have_node(failures, span->near) && !failures_have_node(failures, span->far))
            json_array_append_new(links, span_json(failures->spans, *index));
    }
    if (json_array_size(nodes))
        report_paragraph(query->report, "Failed nodes: ", cell_node, nodes);
    if (json_array_size(links))
        report_paragraph(query->report, "Failed links: ", cell_spans, links);
    report_field(query->report, "failed", json_pack("{so so}", "nodes", nodes, "links", links));
}

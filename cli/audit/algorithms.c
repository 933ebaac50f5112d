/*
 * Flexible algorithms: their definitions, and the links that they lack. Each is judged among the
 * routers that the IGP connects, since a database may hold several areas, or a router that has
 * gone.
 */
#include "cli/audit/partitions.h"
#include "cli/audit/reverse.h"
#include "cli/compare/facts.h"
#include "cli/core/topology.h"
#include "lib/db/node.h"
#include "lib/wire/capability.h"
#include "lib/wire/codes.h"

enum data_plane {
    BY_SEGMENTS,
    BY_IP,
    PLANE_KINDS,
};

struct algorithm_audit {
    struct survey *survey;
    const struct surveyed_level *level;
    uint16_t topology;
    bool is_second_topology; /* whose definitions have been judged, and whose pairs do not count */
    uint64_t defined[FLEX_COUNT / 64];
    uint64_t announced[FLEX_COUNT / 64];
    struct {
        uint64_t participants;
        uint64_t connected_pairs;
    } counts[FLEX_COUNT][PLANE_KINDS];
    u32_vec routers; /* that are connected, in order of ID */
};

static bool takes_part(const struct surveyed_node *node, enum data_plane plane, uint8_t algorithm)
{
    struct reader listed = plane == BY_IP ? node->reading.ip_algorithms : node->reading.algorithms;
    return listed.left && memchr(listed.at, algorithm, listed.left);
}

static struct sentence definition_text(json_t *facts)
{
    struct sentence text = {{0}};
    json_t *rules = json_object_get(facts, "constraints");
    sentence_add(&text, "metric %s",
                 *text_at(facts, "metric") ? text_at(facts, "metric") : "unknown");
    for (void *at = json_object_iter(rules); at; at = json_object_iter_next(rules, at)) {
        char *value = json_dumps(json_object_iter_value(at), JSON_COMPACT | JSON_ENCODE_ANY);
        sentence_add(&text, ", %s %s", json_object_iter_key(at), value ? value : "");
        free(value);
    }
    if (json_is_true(json_object_get(facts, "prefix-metric")))
        sentence_add(&text, ", the M-flag");
    if (json_object_get(facts, "calculation-type"))
        sentence_add(&text, ", calculation type %lld", number_at(facts, "calculation-type"));
    if (json_object_get(facts, "unsupported"))
        sentence_add(&text, ", %s", text_at(facts, "unsupported"));
    return text;
}

/* NULL if the node has none. */
static json_t *definition_without_priority(const struct node *node, uint8_t algorithm)
{
    char key[sizeof "255"];
    snprintf(key, sizeof key, "%u", algorithm);
    json_t *all = definition_facts(node);
    json_t *facts = json_incref(json_object_get(all, key));
    json_object_del(facts, "priority");
    json_decref(all);
    return facts;
}

static void compare_definitions(const struct algorithm_audit *audit,
                                const struct flex_definition *winner)
{
    struct survey *survey = audit->survey;
    const struct lsdb *db = audit->level->db;
    json_t *elected = definition_without_priority(&db->nodes.at[lsdb_find_node(db, winner->sender)],
                                                  winner->algorithm);
    VEC_EACH (const uint32_t, index, &audit->routers) {
        node_id id = db->nodes.at[*index].id;
        json_t *own = definition_without_priority(&db->nodes.at[*index], winner->algorithm);
        if (own && !json_equal(own, elected))
            findings_add(&survey->findings,
                         &(struct fault){"definitions-differ", db->level, id, winner->algorithm,
                                         winner->sender, .algorithm = winner->algorithm},
                         "%s defines algorithm %u by %s; %s, which wins, by %s",
                         survey_name(survey, id).text, winner->algorithm, definition_text(own).text,
                         survey_name(survey, winner->sender).text, definition_text(elected).text);
        json_decref(own);
    }
    json_decref(elected);
}

static void report_undefined(const struct algorithm_audit *audit, uint8_t algorithm,
                             const char *problem)
{
    struct survey *survey = audit->survey;
    struct fault fault = {"algorithm-undefined", audit->level->db->level, .cause = algorithm,
                          .algorithm = algorithm, .rests_on_absence = true};
    VEC_EACH (const uint32_t, index, &audit->routers) {
        const struct surveyed_node *node = &audit->level->nodes.at[*index];
        if (!takes_part(node, BY_SEGMENTS, algorithm) && !takes_part(node, BY_IP, algorithm))
            continue;
        if (fault.node) {
            findings_add_node(&survey->findings, &fault, node->view.id);
            continue;
        }
        fault.node = node->view.id;
        findings_add(&survey->findings, &fault, "%s, in which %s takes part", problem,
                     survey_name(survey, fault.node).text);
    }
}

static bool lacks_only_metric(const struct arc *arc)
{
    return arc && arc->cuts == 1U << CUT_NO_METRIC;
}

static size_t count_without_metric(const struct graph *graph, uint32_t node)
{
    size_t count = 0;
    for (const struct arc *arc = graph_arcs(graph, node); arc < graph_arcs_end(graph, node); arc++)
        count += lacks_only_metric(arc);
    return count;
}

static bool has_legacy_metric(const struct algorithm_graph *algorithm, const struct node_view *view,
                              const struct link *link)
{
    enum metric_type metric = algorithm->definition.metric;
    struct link_values values = {0};
    need_memory(link_read_attributes(
        view, link, (struct viewpoint){APP_SR_POLICY, STAGE_LEGACY, RULES_RFC9479}, &values, NULL));
    bool has_one =
        metric < METRIC_TYPE_COUNT &&
        link_values_has(&values, metric == METRIC_TE ? ATTR_TE_METRIC : ATTR_MIN_MAX_DELAY);
    link_values_free(&values);
    return has_one;
}

/* A link that lacks it both ways is laid to the end that lacks it more often. */
static void find_missing_metrics(const struct algorithm_graph *algorithm)
{
    struct survey *survey = algorithm->survey;
    const struct graph *graph = &algorithm->graph;
    const struct surveyed_node *nodes = algorithm->level->nodes.at;
    uint8_t number = algorithm->definition.algorithm;
    bool is_used_anywhere = false;
    VEC_EACH (const uint32_t, node, &algorithm->members)
        for (const struct arc *arc = graph_arcs(graph, *node); arc < graph_arcs_end(graph, *node);
             arc++)
            is_used_anywhere |= !arc->cuts;
    VEC_EACH (const uint32_t, node, &algorithm->members) {
        const struct node_view *view = &nodes[*node].view;
        size_t own = count_without_metric(graph, *node);
        for (const struct arc *arc = graph_arcs(graph, *node); arc < graph_arcs_end(graph, *node);
             arc++) {
            if (!lacks_only_metric(arc))
                continue;
            const struct link *link = &view->links.at[arc->link];
            size_t theirs = lacks_only_metric(graph_find_arc(graph, arc->to, *node))
                                ? count_without_metric(graph, arc->to)
                                : 0;
            bool is_theirs = theirs > own || (theirs == own && link->to < view->id);
            struct fault fault = {"missing-metric",
                                  view->level,
                                  view->id,
                                  !is_used_anywhere ? number
                                  : is_theirs       ? link->to
                                                    : view->id,
                                  .algorithm = number,
                                  .keys = link_keys(view, link)};
            findings_add(&survey->findings, &fault, "%s has no %s metric for algorithm %u%s",
                         survey_link_name(survey, view, link).text,
                         metric_type_name(algorithm->definition.metric), number,
                         has_legacy_metric(algorithm, view, link)
                             ? ", which does not read its legacy one"
                             : "");
        }
    }
}

static void judge_paths(struct algorithm_audit *audit, const struct flex_definition *definition,
                        enum data_plane plane)
{
    const struct lsdb *db = audit->level->db;
    struct algorithm_graph algorithm = {audit->survey, audit->level, .definition = *definition};
    struct bitset participants = {0};
    need_memory(bitset_reserve(&participants, db->nodes.count));
    VEC_EACH (const uint32_t, index, &audit->routers) {
        if (takes_part(&audit->level->nodes.at[*index], plane, definition->algorithm)) {
            bitset_add(&participants, *index);
            need_memory(VEC_ADD(&algorithm.members, *index));
        }
    }
    if (participants.count > 1) {
        struct te_query query =
            flex_query(definition, &participants, query_rules(audit->survey->query));
        query.topology = audit->topology;
        need_memory(te_graph_build(&algorithm.graph, db, &query));
        find_missing_metrics(&algorithm);
        uint64_t pairs = find_partitions(&algorithm);
        if (!audit->is_second_topology)
            audit->counts[definition->algorithm - FLEX_FIRST][plane].connected_pairs += pairs;
    }
    graph_free(&algorithm.graph);
    VEC_FREE(&algorithm.members);
    bitset_free(&participants);
}

static void judge_definition(const struct algorithm_audit *audit, uint8_t algorithm,
                             const struct flex_definition *definition, const char *problem)
{
    if (!definition->algorithm) {
        report_undefined(audit, algorithm, problem);
        return;
    }
    compare_definitions(audit, definition);
    if (*problem)
        findings_add(&audit->survey->findings,
                     &(struct fault){"definition-unsupported", audit->level->db->level,
                                     definition->sender, algorithm, .algorithm = algorithm},
                     "%s", problem);
}

static void judge_algorithm(struct algorithm_audit *audit, uint8_t algorithm)
{
    const struct lsdb *db = audit->level->db;
    struct flex_definition definition;
    struct bitset participants = {0};
    struct flex_problem problem;
    need_memory(flex_prepare(db, db->nodes.at[audit->routers.at[0]].id, algorithm, &definition,
                             &participants, &problem));
    if (!audit->is_second_topology)
        judge_definition(audit, algorithm, &definition, problem.text);
    for (enum data_plane plane = 0; !problem.text[0] && plane < PLANE_KINDS; plane++)
        if (!survey_is_blind(audit->survey, BLIND_LINK_ATTRIBUTES))
            judge_paths(audit, &definition, plane);
    flex_definition_free(&definition);
    bitset_free(&participants);
}

static bool is_in_question(const struct algorithm_audit *audit, unsigned at)
{
    uint32_t wanted = audit->survey->query->options->algorithm;
    return (bit_is_set(audit->defined, at) || bit_is_set(audit->announced, at)) &&
           (!wanted || wanted == FLEX_FIRST + at) &&
           (!audit->is_second_topology ||
            bit_is_set(audit->level->ipv6_algorithms, FLEX_FIRST + at));
}

static int compare_ids(const void *a, const void *b, void *db)
{
    const struct node *nodes = ((const struct lsdb *)db)->nodes.at;
    return ORDER_OF(nodes[*(const uint32_t *)a].id, nodes[*(const uint32_t *)b].id);
}

static void judge_connected(struct algorithm_audit *audit, const u32_vec *nodes)
{
    const struct lsdb *db = audit->level->db;
    audit->routers.count = 0;
    VEC_EACH (const uint32_t, node, nodes)
        need_memory(node_pseudonode(db->nodes.at[*node].id) || VEC_ADD(&audit->routers, *node));
    qsort_r(audit->routers.at, audit->routers.count, sizeof *audit->routers.at, compare_ids,
            &(struct lsdb){.nodes = db->nodes});
    /* That a router which is cut off finds no definition is no news. */
    for (unsigned at = 0; at < FLEX_COUNT; at++)
        if (is_in_question(audit, at) &&
            (audit->routers.count > 1 || audit->level->routers.count == 1 ||
             !bit_is_set(audit->defined, at)))
            judge_algorithm(audit, (uint8_t)(FLEX_FIRST + at));
}

static void judge_topology(struct algorithm_audit *audit)
{
    struct graph igp = {0};
    struct spf search = {0};
    struct bitset done = {0};
    bool has_any = false;
    for (unsigned at = 0; at < FLEX_COUNT; at++)
        has_any |= is_in_question(audit, at);
    if (!has_any)
        return;
    struct te_query query = {{APP_FLEX_ALGO, STAGE_ASLA_ONLY, RULES_RFC9479},
                             .topology = audit->topology};
    need_memory(te_graph_build(&igp, audit->level->db, &query) &&
                bitset_reserve(&done, graph_size(&igp)));
    igp.waived = 1U << CUT_MAX_METRIC | 1U << CUT_OVERLOAD; /* so that reaching is mutual */
    VEC_EACH (const uint32_t, router, &audit->level->routers) {
        if (bitset_has(&done, *router))
            continue;
        spf_reach(&search, &igp, *router);
        VEC_EACH (const uint32_t, node, &search.reached)
            bitset_add(&done, *node);
        judge_connected(audit, &search.reached);
    }
    graph_free(&igp);
    spf_free(&search);
    bitset_free(&done);
}

static void take_census(struct algorithm_audit *audit, uint32_t index)
{
    const struct node_reading *router = &audit->level->nodes.at[index].reading;
    struct flex_tlv part;
    for (struct capability_walk walk = node_capabilities(&audit->level->db->nodes.at[index]);
         flex_next_part(&walk, &part);)
        set_bit(audit->defined, part.algorithm - (unsigned)FLEX_FIRST);
    for (enum data_plane plane = 0; plane < PLANE_KINDS; plane++) {
        uint64_t own[FLEX_COUNT / 64] = {0};
        for (struct reader in = plane == BY_IP ? router->ip_algorithms : router->algorithms;
             in.left;) {
            unsigned at = read_u8(&in) - (unsigned)FLEX_FIRST;
            if (at >= FLEX_COUNT || bit_is_set(own, at))
                continue;
            set_bit(own, at);
            audit->counts[at][plane].participants++;
        }
        merge_bits(audit->announced, own, COUNT_OF(own));
    }
}

static void list_counts(const struct algorithm_audit *audit)
{
    for (unsigned at = 0; at < FLEX_COUNT; at++) {
        for (enum data_plane plane = 0; is_in_question(audit, at) && plane < PLANE_KINDS; plane++) {
            uint64_t count = audit->counts[at][plane].participants;
            if (!count && plane == BY_IP)
                continue;
            json_t *row =
                json_pack("{si si ss}", "algorithm", FLEX_FIRST + at, "level",
                          audit->level->db->level, "data-plane", plane == BY_IP ? "ip" : "sr");
            put_number(row, "participants", count);
            if (!survey_is_blind(audit->survey, BLIND_LINK_ATTRIBUTES))
                put_number(row, "unreachable-pairs",
                           count * (count - 1) - audit->counts[at][plane].connected_pairs);
            json_array_append_new(audit->survey->algorithms, row);
        }
    }
}

void audit_algorithms(struct survey *survey)
{
    if (survey_is_blind(survey, BLIND_DEFINITIONS))
        return;
    VEC_EACH (const struct surveyed_level, level, &survey->levels) {
        struct algorithm_audit audit = {survey, level,
                                        .topology = query_topology(survey->query, level->db)};
        VEC_EACH (const uint32_t, router, &level->routers)
            take_census(&audit, *router);
        judge_topology(&audit);
        list_counts(&audit);
        if (level_has_second_topology(survey, level)) {
            audit.topology = TOPOLOGY_IPV6;
            audit.is_second_topology = true;
            judge_topology(&audit);
        }
        VEC_FREE(&audit.routers);
    }
}

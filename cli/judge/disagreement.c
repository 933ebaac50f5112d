#include "cli/judge/disagreement.h"

#include "cli/base/json.h"
#include "cli/show/link_row.h"
#include "lib/te/compare.h"

/* One of the two routers, and what it makes of the link in question. */
struct reader_side {
    node_id router;
    const struct router_graph *graph;
    struct node_view view;
    struct link_values values;
};

struct cause {
    const char *rule;
    const char *section;
    const char *reason;
    size_t side; /* whom the reason is about */
};

/* The first arc on the router's own path that the other sees otherwise; `*tail` is its node. */
static uint32_t first_disputed_arc(const struct graph *own, const struct graph *other,
                                   uint32_t from, uint32_t to, uint32_t *tail)
{
    struct spf spf = {0};
    uint32_t disputed = NO_INDEX;
    need_memory(spf_run(&spf, own, from));
    for (const struct spf_node *step = &spf.nodes.at[to]; step->parent != NO_INDEX;
         step = &spf.nodes.at[step->parent]) {
        const struct arc *theirs = &other->arcs.at[step->arc];
        if (theirs->cuts || theirs->cost != own->arcs.at[step->arc].cost) {
            disputed = step->arc;
            *tail = step->parent;
        }
    }
    spf_free(&spf);
    return disputed;
}

struct ignored_value {
    unsigned key;
    const struct link_values *rival; /* the other router's */
    enum verdict verdict;            /* VERDICT_USED while none is found */
};

static void note_ignored(void *context, const struct note *note)
{
    struct ignored_value *ignored = context;
    bool is_used_by_rival =
        note->is_srlg
            ? ignored->key == KEY_SRLGS
            : !strcmp(reading_key_name(note->attribute), reading_key_name(ignored->key)) &&
                  link_values_rival(ignored->rival, note->attribute, note->value).at ==
                      note->value.at;
    if (is_used_by_rival && ignored->verdict == VERDICT_USED && note->verdict != VERDICT_REPEAT)
        ignored->verdict = note->verdict;
}

static struct cause find_cause(struct reader_side *sides, uint32_t link, unsigned key)
{
    const struct router_reading *readings[] = {&sides[0].graph->reading, &sides[1].graph->reading};
    size_t odd = readings[0]->parts == PARTS_JOINED;
    if (readings[0]->parts != readings[1]->parts &&
        sides[0].view.links.at[link].parts->sub_tlvs.at + sides[0].view.links.at[link].part_count !=
            sides[1].view.links.at[link].parts->sub_tlvs.at +
                sides[1].view.links.at[link].part_count)
        return (struct cause){"multi-part", "RFC 9885 4",
                              readings[odd]->parts == PARTS_FIRST
                                  ? "it reads only the first part of a multi-part TLV"
                                  : "it reads only the last part of a multi-part TLV",
                              odd};
    /* The one that departs from RFC 9479 is the one to tell of. */
    odd = readings[0]->rules == RULES_RFC9479 && readings[1]->rules != RULES_RFC9479;
    for (size_t turn = 0; turn < 2 && key < KEY_RSVP; turn++) {
        struct reader_side *side = &sides[turn ^ odd];
        struct ignored_value ignored = {key, &sides[!(turn ^ odd)].values, VERDICT_USED};
        need_memory(link_read(&side->view, &side->view.links.at[link],
                              side->graph->search.te.viewpoint, &side->values,
                              &(struct tracer){note_ignored, &ignored}));
        const struct verdict_info *verdict = &verdict_table[ignored.verdict];
        if (ignored.verdict != VERDICT_USED)
            return (struct cause){verdict->name, verdict->section, verdict->reason, turn ^ odd};
    }
    return (struct cause){"reading", "RFC 9479 4.2",
                          "it reads links by another stage or other rules", odd};
}

/* The view's metric, if they differ in that; else the first key in which they do. */
static unsigned disputed_key(const struct reader_side *sides)
{
    static const unsigned metric_keys[METRIC_TYPE_COUNT] = {KEY_COUNT, ATTR_TE_METRIC, ATTR_DELAY,
                                                            ATTR_MIN_MAX_DELAY};
    enum metric_type metric = sides[0].graph->search.te.metric;
    unsigned keys = readings_differ(&sides[0].values, &sides[1].values) & ((1U << KEY_COUNT) - 1);
    unsigned of_metric = metric < METRIC_TYPE_COUNT ? metric_keys[metric] : ATTR_GENERIC_METRIC;
    return keys >> of_metric & 1 ? of_metric : keys ? (unsigned)__builtin_ctz(keys) : KEY_COUNT;
}

static struct phrase value_text(const struct reader_side *side, uint32_t arc, unsigned key)
{
    return key < KEY_COUNT ? describe_key(&side->values, key)
                           : describe_path_cost(METRIC_IGP, side->graph->graph.arcs.at[arc].cost);
}

static void put_disputed_link(json_t *found, const struct query *view, struct reader_side *sides,
                              uint32_t tail, uint32_t arc)
{
    uint32_t index = sides[0].graph->graph.arcs.at[arc].link;
    for (struct reader_side *side = sides; side < sides + 2; side++)
        need_memory(view_build(&side->view, &side->graph->db, tail) &&
                    link_read(&side->view, &side->view.links.at[index],
                              side->graph->search.te.viewpoint, &side->values, NULL));
    const struct link *link = &sides[0].view.links.at[index];
    unsigned key = disputed_key(sides);
    const char *attribute = key < KEY_COUNT ? reading_key_name(key) : "metric";
    struct cause cause = find_cause(sides, index, key);
    struct viewpoint viewpoint = sides[cause.side].graph->search.te.viewpoint;
    struct phrase values[] = {value_text(&sides[0], arc, key), value_text(&sides[1], arc, key)};
    json_object_update_new(found,
                           json_pack("{so ss s[ss] ss ss}", "link", link_json(&sides[0].view, link),
                                     "attribute", attribute, "values", values[0].text,
                                     values[1].text, "rule", cause.rule, "section", cause.section));
    put(found, "text",
        json_sprintf("On the link from %s to %s%s%s, %s reads %s %s and %s reads %s. For %s, at %s "
                     "and by %s, %s "
                     "(rule %s, %s).",
                     query_name(view, sides[0].view.id).text, query_name(view, link->to).text,
                     link->ids.present ? " with " : "", link_ids_text(&link->ids).text,
                     query_name(view, sides[0].router).text, attribute, values[0].text,
                     query_name(view, sides[1].router).text, values[1].text,
                     query_name(view, sides[cause.side].router).text,
                     stage_table[viewpoint.stage].name, rules_name(viewpoint.rules), cause.reason,
                     cause.rule, cause.section));
}

json_t *disagreement_json(struct router_graphs *graphs, uint32_t one, uint32_t other, uint32_t to)
{
    const struct node *nodes = graphs->db->nodes.at;
    struct reader_side sides[] = {{nodes[one].id, .graph = router_graph_of(graphs, one)},
                                  {nodes[other].id, .graph = router_graph_of(graphs, other)}};
    const struct router_graph *a = sides[0].graph;
    const struct router_graph *b = sides[1].graph;
    if (a == b || !router_graph_exists(a) || !router_graph_exists(b))
        return NULL;
    json_t *found =
        json_pack("{s[oo]}", "routers", node_json(sides[0].router), node_json(sides[1].router));
    if (a->search.definition.digest != b->search.definition.digest) {
        json_object_update_new(
            found,
            json_pack(
                "{ss ss so}", "rule", "definitions-differ", "section", "RFC 9350 5.3", "text",
                json_sprintf("%s elects the definition of %s, and %s that of %s (RFC 9350 5.3).",
                             query_name(graphs->view, sides[0].router).text,
                             query_name(graphs->view, a->search.definition.sender).text,
                             query_name(graphs->view, sides[1].router).text,
                             query_name(graphs->view, b->search.definition.sender).text)));
        return found;
    }
    uint32_t tail = NO_INDEX;
    uint32_t arc = first_disputed_arc(&a->graph, &b->graph, one, to, &tail);
    arc = arc != NO_INDEX ? arc : first_disputed_arc(&b->graph, &a->graph, other, to, &tail);
    if (arc != NO_INDEX)
        put_disputed_link(found, graphs->view, sides, tail, arc);
    else
        json_decref(found);
    for (size_t i = 0; i < COUNT_OF(sides); i++) {
        view_free(&sides[i].view);
        link_values_free(&sides[i].values);
    }
    return arc == NO_INDEX ? NULL : found;
}

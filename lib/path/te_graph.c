#include "lib/path/te_graph.h"

#include "lib/base/hash.h"
#include "lib/db/node.h"
#include "lib/wire/codes.h"

/* What the opposite arc needs to know of this one (RFC 9917 11). */
struct reverse_facts {
    struct link_ids ids;
    uint32_t cuts;
};

/* The parallel links to one neighbour (RFC 9843 4.1.1.2). */
struct interface_group {
    double bandwidth;
    bool all_have_metrics;
};

struct builder {
    arc_vec *arcs;
    const struct lsdb *db;
    const struct te_query *query;
    bool takes_absent_nodes;
    const struct node_view *view; /* of the node in hand */
    struct node_view own_view;
    struct link_values values;
    const struct bandwidth_rule *bandwidth_rule; /* NULL unless metrics are derived */
    struct interface_group group;
    bool looks_in_reverse;
    VEC(struct reverse_facts) reverse; /* by arc */
    u64_vec order;                     /* of one node's links: the neighbour, then the link */
};

static bool advertised_metric(const struct link_values *values, enum metric_type metric,
                              double *number)
{
    static const enum attribute attributes[METRIC_TYPE_COUNT] = {
        [METRIC_TE] = ATTR_TE_METRIC,
        [METRIC_DELAY] = ATTR_DELAY,
        [METRIC_MIN_DELAY] = ATTR_MIN_MAX_DELAY,
    };
    if (metric >= METRIC_GENERIC)
        return link_values_number(values, ATTR_GENERIC_METRIC, metric - METRIC_GENERIC, number);
    return link_values_number(values, attributes[metric], 0, number);
}

/* RFC 9843 4.1.3 and 5. */
static bool find_metric(const struct builder *builder, double *number)
{
    const struct bandwidth_rule *rule = builder->bandwidth_rule;
    bool is_advertised = advertised_metric(&builder->values, builder->query->metric, number);
    if (!rule || (rule->interface_group ? builder->group.all_have_metrics : is_advertised))
        return is_advertised;
    double bandwidth;
    if (!link_values_number(&builder->values, ATTR_MAX_BANDWIDTH, 0, &bandwidth))
        return false;
    *number =
        bandwidth_rule_metric(rule, rule->interface_group ? builder->group.bandwidth : bandwidth);
    return true;
}

static void weigh_by_igp_metric(const struct te_query *query, const struct link *link,
                                struct arc *arc)
{
    arc->cost = query->takes_least_metric ? link->least_metric : link->metric;
    if (arc->cost == MAX_LINK_METRIC)
        arc->cuts |= 1U << CUT_MAX_METRIC;
}

/* RFC 5305 3.7; but not for what may be a mere part of a link that has a TE metric. */
static bool igp_metric_stands_in(const struct builder *builder)
{
    VEC_EACH (const struct link_values, kin, &builder->values.kin)
        if (link_values_has(kin, ATTR_TE_METRIC))
            return false;
    return builder->query->metric == METRIC_TE && !builder->query->no_metric_fallback;
}

static void weigh_by_metric(const struct builder *builder, const struct link *link, struct arc *arc)
{
    const struct te_query *query = builder->query;
    double number;
    arc->cost = link->metric;
    if (query->metric == METRIC_IGP) {
        weigh_by_igp_metric(query, link, arc);
    } else if (find_metric(builder, &number)) {
        arc->cost = (uint32_t)number;
    } else if (!igp_metric_stands_in(builder)) {
        arc->cuts |= 1U << CUT_NO_METRIC;
    }
}

static void weigh(struct builder *builder, const struct link *link, struct arc *arc)
{
    const struct te_query *query = builder->query;
    bool for_rsvp = query->viewpoint.app == APP_RSVP_TE;
    weigh_by_metric(builder, link, arc);
    if (for_rsvp && builder->values.rsvp != RSVP_ENABLED)
        arc->cuts |= 1U << CUT_RSVP_NOT_ENABLED;
    if (query->constraints)
        arc->cuts |= constraints_failed(query->constraints, &builder->values, for_rsvp);
    if (query->weigh)
        query->weigh(query->context, builder->view, link, &builder->values, arc);
}

static bool takes_part(const struct builder *builder, uint32_t node)
{
    return !builder->query->participants || node_pseudonode(builder->db->nodes.at[node].id) ||
           bitset_has(builder->query->participants, node);
}

/*
 * Links out of a pseudonode have an IGP metric (RFC 8500 3.3), but no values. Their other direction
 * has, so on a LAN the reverse rules test the interface by which a path leaves it.
 */
static bool add_arc(struct builder *builder, uint32_t from, struct arc arc)
{
    const struct link *link = &builder->view->links.at[arc.link];
    struct reverse_facts facts = {.ids = link->ids};
    if (!takes_part(builder, from) || !takes_part(builder, arc.to))
        arc.cuts |= 1U << CUT_NOT_PARTICIPATING;
    if (!node_pseudonode(builder->view->id)) {
        if (!link_read(builder->view, link, builder->query->viewpoint, &builder->values, NULL))
            return false;
        weigh(builder, link, &arc);
        if (builder->looks_in_reverse)
            facts.cuts =
                constraints_failed_in_reverse(builder->query->constraints, &builder->values);
    } else if (builder->query->metric == METRIC_IGP) {
        weigh_by_igp_metric(builder->query, link, &arc);
    }
    return VEC_ADD(builder->arcs, arc) &&
           (!builder->looks_in_reverse || VEC_ADD(&builder->reverse, facts));
}

/* `first` is the first of a neighbour's links in `order`. */
static bool sum_interface_group(struct builder *builder, const uint64_t *first)
{
    const uint64_t *end = builder->order.at + builder->order.count;
    builder->group = (struct interface_group){.all_have_metrics = true};
    for (const uint64_t *key = first; key < end && *key >> 32 == *first >> 32; key++) {
        const struct link *link = &builder->view->links.at[(uint32_t)*key];
        double number;
        if (!link_read(builder->view, link, builder->query->viewpoint, &builder->values, NULL))
            return false;
        if (link_values_number(&builder->values, ATTR_MAX_BANDWIDTH, 0, &number))
            builder->group.bandwidth += number * link_parallel_count(link);
        builder->group.all_have_metrics &=
            advertised_metric(&builder->values, METRIC_BANDWIDTH, &number);
    }
    return true;
}

/* Those to the node `only`, unless that is NO_INDEX. */
static bool add_links(struct builder *builder, const struct node_view *view, uint32_t index,
                      uint32_t only)
{
    builder->view = view;
    builder->order.count = 0;
    for (size_t i = 0; i < view->links.count; i++) {
        const struct link *link = &view->links.at[i];
        if (!link_serves(view, link, builder->query->topology) ||
            (only != NO_INDEX && link->to != builder->db->nodes.at[only].id))
            continue;
        uint32_t to = (builder->takes_absent_nodes ? lsdb_find_node
                                                   : lsdb_find_live_node)(builder->db, link->to);
        if (to != NO_INDEX && !VEC_ADD(&builder->order, (uint64_t)to << 32 | i))
            return false;
    }
    VEC_SORT(&builder->order, compare_u64);
    VEC_EACH (const uint64_t, key, &builder->order) {
        struct arc arc = {.to = (uint32_t)(*key >> 32), .link = (uint32_t)*key};
        bool starts_group = builder->bandwidth_rule && builder->bandwidth_rule->interface_group &&
                            (key == builder->order.at || key[-1] >> 32 != arc.to);
        if ((starts_group && !sum_interface_group(builder, key)) || !add_arc(builder, index, arc))
            return false;
    }
    return true;
}

static bool add_node(struct builder *builder, uint32_t index, uint32_t only)
{
    return view_build(&builder->own_view, builder->db, index) &&
           add_links(builder, &builder->own_view, index, only);
}

/*
 * The arcs from `first` to `end` lead back. Among parallel links the identifiers tell; where they
 * do not, any may be the one.
 */
static void cut_by_reverse(const struct builder *builder, size_t arc, size_t first, size_t end)
{
    uint32_t cuts = 0;
    struct link_ids wanted = link_ids_reversed(&builder->reverse.at[arc].ids);
    for (const struct reverse_facts *facts = builder->reverse.at + first;
         facts < builder->reverse.at + end; facts++) {
        bool is_the_one = link_ids_match(&wanted, &facts->ids);
        cuts = facts->cuts | (is_the_one ? 0 : cuts);
        if (is_the_one)
            break;
    }
    builder->arcs->at[arc].cuts |= cuts;
}

static void apply_reverse_cuts(const struct builder *builder, const struct graph *graph)
{
    uint32_t from = 0;
    for (size_t arc = 0; arc < builder->reverse.count; arc++) {
        while (arc >= graph->nodes.at[from + 1].first_arc)
            from++;
        uint32_t to = graph->arcs.at[arc].to;
        const struct arc *first = graph_find_arc(graph, to, from);
        const struct arc *end = first;
        while (end && end < graph_arcs_end(graph, to) && end->to == from)
            end++;
        if (first)
            cut_by_reverse(builder, arc, (size_t)(first - graph->arcs.at),
                           (size_t)(end - graph->arcs.at));
    }
}

static struct builder builder_for(arc_vec *arcs, const struct lsdb *db,
                                  const struct te_query *query)
{
    struct builder builder = {arcs, db, query,
                              .looks_in_reverse = query->constraints &&
                                                  constraints_look_in_reverse(query->constraints)};
    if (query->metric == METRIC_BANDWIDTH && query->constraints &&
        bandwidth_rule_is_set(&query->constraints->bandwidth_rule))
        builder.bandwidth_rule = &query->constraints->bandwidth_rule;
    return builder;
}

static void builder_free(struct builder *builder)
{
    view_free(&builder->own_view);
    link_values_free(&builder->values);
    VEC_FREE(&builder->reverse);
    VEC_FREE(&builder->order);
}

bool te_graph_extend(struct graph *graph, const struct lsdb *db, const struct te_query *query,
                     size_t most_nodes)
{
    struct builder builder = builder_for(&graph->arcs, db, query);
    bool built = true;
    /* The facts of one arc bear on any other, so they are all gathered at once. */
    for (size_t i = 0; built && graph->nodes.count < db->nodes.count &&
                       (i < most_nodes || builder.looks_in_reverse);
         i++) {
        uint32_t index = (uint32_t)graph->nodes.count;
        const struct node *node = &db->nodes.at[index];
        graph_add_node(graph, node_role(node, query->topology).overloaded,
                       node_pseudonode(node->id));
        built = add_node(&builder, index, NO_INDEX);
    }
    if (built && graph->nodes.count == db->nodes.count) {
        graph_finish(graph);
        apply_reverse_cuts(&builder, graph);
    }
    builder_free(&builder);
    return built;
}

bool te_graph_build(struct graph *graph, const struct lsdb *db, const struct te_query *query)
{
    return graph_begin(graph, db->nodes.count) && te_graph_extend(graph, db, query, SIZE_MAX);
}

bool te_node_arcs(arc_vec *arcs, const struct lsdb *db, const struct node_view *view,
                  const struct te_query *query)
{
    struct builder builder = builder_for(arcs, db, query);
    uint32_t node = lsdb_find_node(db, view->id);
    builder.takes_absent_nodes = true;
    arcs->count = 0;
    bool built = add_links(&builder, view, node, NO_INDEX);
    size_t count = arcs->count;
    for (size_t arc = 0; built && builder.looks_in_reverse && arc < count; arc++) {
        if (arc == 0 || arcs->at[arc - 1].to != arcs->at[arc].to) {
            arcs->count = builder.reverse.count = count;
            built = add_node(&builder, arcs->at[arc].to, node);
        }
        if (built)
            cut_by_reverse(&builder, arc, count, arcs->count);
    }
    arcs->count = count;
    builder_free(&builder);
    return built;
}

bool te_digest(const struct lsdb *db, struct viewpoint viewpoint, uint16_t topology,
               uint64_t *digest)
{
    struct node_view view = {0};
    struct link_values values = {0};
    bool done = true;
    *digest = 0;
    for (uint32_t index = 0; done && index < db->nodes.count; index++) {
        struct node_role role = node_role(&db->nodes.at[index], topology);
        uint64_t of_node = hash_number(db->nodes.at[index].id << 1, role.overloaded);
        done = view_build(&view, db, index);
        for (size_t i = 0; done && i < view.links.count; i++) {
            const struct link *link = &view.links.at[i];
            if (!link_serves(&view, link, topology))
                continue;
            done = link_read(&view, link, viewpoint, &values, NULL);
            const uint64_t facts[] = {link->to, link->identity, link->metric,
                                      link_parallel_count(link), link_values_digest(&values)};
            of_node = hash_octets(of_node, facts, sizeof facts);
        }
        *digest += role.member ? of_node : 0;
    }
    *digest |= 1;
    view_free(&view);
    link_values_free(&values);
    return done;
}

#include "lib/api/types.h"
#include "lib/path/spf.h"
#include "lib/path/te_graph.h"
#include "lib/wire/codes.h"

struct reached {
    node_id node;
    node_id parent;
    uint64_t cost;
    size_t first_hop; /* in `first_hops` */
    size_t hop_count;
};

struct asla_spf {
    const struct asla_db *db;
    enum levels level;
    struct te_query query;
    asla_spf_hook *hook;
    void *hook_context;
    struct graph graph;
    struct spf engine;
    VEC(struct reached) tree;
    u64_vec first_hops;
};

struct asla_spf *asla_spf_new(const struct asla_db *db)
{
    struct asla_spf *spf = malloc(sizeof *spf);
    if (spf)
        *spf = (struct asla_spf){
            db, LEVEL_2,
            .query = {{APP_SR_POLICY, STAGE_USE_ASLA, RULES_RFC9479}, .metric = METRIC_TE}};
    return spf;
}

void asla_spf_free(struct asla_spf *spf)
{
    if (!spf)
        return;
    graph_free(&spf->graph);
    spf_free(&spf->engine);
    VEC_FREE(&spf->tree);
    VEC_FREE(&spf->first_hops);
    free(spf);
}

static bool set_number(struct asla_spf *spf, const char *option, const char *value)
{
    char *end;
    unsigned long number = strtoul(value, &end, 10);
    if (end == value || *end)
        return false;
    if (strcmp(option, "level") == 0 && (number == LEVEL_1 || number == LEVEL_2))
        spf->level = (enum levels)number;
    else if (strcmp(option, "topology") == 0 && number <= TOPOLOGY_ID_MASK)
        spf->query.topology = (uint16_t)number;
    else
        return false;
    return true;
}

enum asla_status asla_spf_set(struct asla_spf *spf, const char *option, const char *value)
{
    struct viewpoint *viewpoint = &spf->query.viewpoint;
    bool set = (strcmp(option, "app") == 0 && app_parse(value, &viewpoint->app)) ||
               (strcmp(option, "stage") == 0 && stage_parse(value, &viewpoint->stage)) ||
               (strcmp(option, "rules") == 0 && rules_parse(value, &viewpoint->rules)) ||
               (strcmp(option, "metric") == 0 && metric_type_parse(value, &spf->query.metric)) ||
               set_number(spf, option, value);
    return set ? ASLA_OK : ASLA_BAD_OPTION;
}

static void ask_hook(void *context, const struct node_view *view, const struct link *link,
                     const struct link_values *values, struct arc *arc)
{
    const struct asla_spf *spf = context;
    if (arc->cuts >> CUT_RSVP_NOT_ENABLED & 1)
        return;
    bool is_used =
        spf->hook(&(struct asla_link){view->id, link, values}, &arc->cost, spf->hook_context);
    arc->cuts = is_used ? 0 : 1U << CUT_NO_METRIC;
}

void asla_spf_set_hook(struct asla_spf *spf, asla_spf_hook *hook, void *context)
{
    spf->hook = hook;
    spf->hook_context = context;
    spf->query.weigh = hook ? ask_hook : NULL;
    spf->query.context = spf;
}

static bool add_first_hops(struct asla_spf *spf, const struct lsdb *db, size_t node,
                           struct reached *reached)
{
    const struct spf *engine = &spf->engine;
    const uint64_t *bits = spf_first_hops(engine, node);
    for (uint32_t seed = 0; (seed = next_bit(bits, engine->words, seed)) != NO_INDEX; seed++)
        if (!VEC_ADD(&spf->first_hops, db->nodes.at[engine->seeds.at[seed].router].id))
            return false;
    uint64_t *hops = spf->first_hops.at;
    size_t end = spf->first_hops.count;
    if (end > reached->first_hop)
        vec_sort(hops + reached->first_hop, end - reached->first_hop, sizeof *hops, compare_u64);
    for (size_t i = reached->first_hop; i < end; i++)
        if (i == reached->first_hop || hops[i] != hops[i - 1])
            hops[reached->first_hop + reached->hop_count++] = hops[i];
    spf->first_hops.count = reached->first_hop + reached->hop_count;
    return true;
}

static bool add_reached(struct asla_spf *spf, const struct lsdb *db, uint32_t node)
{
    const struct spf_node *nodes = spf->engine.nodes.at;
    uint32_t parent = nodes[node].parent == NO_INDEX ? node : nodes[node].parent;
    while (node_pseudonode(db->nodes.at[parent].id))
        parent = nodes[parent].parent;
    struct reached reached = {db->nodes.at[node].id, db->nodes.at[parent].id, nodes[node].cost,
                              .first_hop = spf->first_hops.count};
    return add_first_hops(spf, db, node, &reached) && VEC_ADD(&spf->tree, reached);
}

static int compare_nearest_first(const void *left, const void *right)
{
    const struct reached *a = left;
    const struct reached *b = right;
    if (a->cost != b->cost)
        return ORDER_OF(a->cost, b->cost);
    int root_first = ORDER_OF(a->hop_count > 0, b->hop_count > 0);
    return root_first ? root_first : ORDER_OF(a->node, b->node);
}

enum asla_status asla_spf_run(struct asla_spf *spf, asla_node root)
{
    const struct lsdb *db = &spf->db->database.levels[spf->level - 1];
    uint32_t start = lsdb_find_live_node(db, root);
    spf->tree.count = spf->first_hops.count = 0;
    if (start == NO_INDEX || node_pseudonode(root))
        return ASLA_NO_SUCH_NODE;
    bool done =
        te_graph_build(&spf->graph, db, &spf->query) && spf_run(&spf->engine, &spf->graph, start);
    for (uint32_t node = 0; done && node < db->nodes.count; node++)
        if (spf->engine.nodes.at[node].cost != UNREACHABLE &&
            !node_pseudonode(db->nodes.at[node].id))
            done = add_reached(spf, db, node);
    if (!done)
        spf->tree.count = 0;
    VEC_SORT(&spf->tree, compare_nearest_first);
    return done ? ASLA_OK : ASLA_NO_MEMORY;
}

static struct reached reached_at(const struct asla_spf *spf, size_t number)
{
    return number < spf->tree.count ? spf->tree.at[number] : (struct reached){0};
}

size_t asla_spf_count(const struct asla_spf *spf)
{
    return spf->tree.count;
}

asla_node asla_spf_node(const struct asla_spf *spf, size_t number)
{
    return reached_at(spf, number).node;
}

uint64_t asla_spf_cost(const struct asla_spf *spf, size_t number)
{
    return reached_at(spf, number).cost;
}

asla_node asla_spf_parent(const struct asla_spf *spf, size_t number)
{
    return reached_at(spf, number).parent;
}

size_t asla_spf_first_hops(const struct asla_spf *spf, size_t number, const asla_node **nodes)
{
    struct reached reached = reached_at(spf, number);
    *nodes = reached.hop_count ? spf->first_hops.at + reached.first_hop : NULL;
    return reached.hop_count;
}

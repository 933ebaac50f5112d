#include "tests/support/graph_model.h"

#include "lib/wire/codes.h"

struct model model;

node_id model_node_id(size_t node)
{
    return node < model.routers ? node_of(node + 1, 0) : node_of(1, (uint8_t)node);
}

uint32_t model_index(size_t node)
{
    return lsdb_find_node(level_2, model_node_id(node));
}

uint64_t random_groups(void)
{
    return random_below(4) | (uint64_t)one_in(2) << 33;
}

struct admin_groups groups_of(uint64_t bits)
{
    return (struct admin_groups){{(uint32_t)bits, (uint32_t)(bits >> 32)}};
}

static int maybe(uint32_t least, uint32_t count)
{
    return one_in(6) ? ABSENT : (int)(least + random_below(count));
}

static int add_direction(size_t from, size_t to, uint32_t least)
{
    if (one_in(20))
        return ABSENT;
    struct model_link *link = &model.links[model.link_count];
    *link = (struct model_link){.from = from, .to = to, .twin = ABSENT};
    link->metric = one_in(25) ? MAX_LINK_METRIC : least + random_below(4);
    if (from >= model.routers && !one_in(3))
        link->metric = 0;
    link->te_metric = maybe(least, 4);
    link->delay = maybe(least, 4);
    link->min_delay = maybe(least, 4);
    link->gigabits = maybe(1, 4);
    link->rsvp = !one_in(8);
    link->reservable = link->rsvp && one_in(2) ? maybe(1, 4) : ABSENT;
    link->unreserved = link->rsvp && one_in(2) ? maybe(1, 4) : ABSENT;
    link->groups = random_groups();
    link->srlgs = one_in(2) ? 1U << random_below(4) : 0;
    return (int)model.link_count++;
}

static void connect_nodes(size_t a, size_t b, uint32_t least)
{
    int out = add_direction(a, b, least);
    int back = add_direction(b, a, least);
    if (out != ABSENT && back != ABSENT) {
        model.links[out].twin = back;
        model.links[back].twin = out;
    }
}

static void add_value(struct text *text, const char *before, int value, const char *after)
{
    if (value != ABSENT)
        text_add(text, "%s%06x%s", before, value, after);
}

static void add_rate(struct text *text, const char *before, int gigabits)
{
    static const char *const singles[] = {"", "4cee6b28", "4d6e6b28", "4db2d05e", "4dee6b28"};
    if (gigabits != ABSENT)
        text_add(text, "%s%s]", before, singles[gigabits]);
}

/* Even a pseudonode's links get values, which must count for nothing. */
static void add_link(struct text *text, size_t index)
{
    const struct model_link *link = &model.links[index];
    unsigned long long to = model_node_id(link->to);
    const char *masks = link->rsvp ? "01 00 f0" : "01 00 70";
    text_add(text, "22[%014llx %06x {4[%08zx %08x] 16[%s 14[%08x %08x]", to, (unsigned)link->metric,
             index + 1, link->twin + 1, masks, (uint32_t)link->groups,
             (uint32_t)(link->groups >> 32));
    add_value(text, "18[", link->te_metric, "]");
    add_value(text, "33[00", link->delay, "]");
    add_value(text, "34[00", link->min_delay, " 00000063]");
    add_rate(text, "9[", link->gigabits);
    text_add(text, "] 16[01 00 %s ", link->rsvp ? "80" : "08");
    add_rate(text, "10[", link->reservable);
    add_rate(text, "11[00000000 00000000 00000000 00000000 00000000 00000000 00000000 ",
             link->unreserved);
    text_add(text, "]}]");
    if (link->srlgs)
        text_add(text, "238[%014llx %s {4[%08zx %08x]} %08x]", to, masks, index + 1, link->twin + 1,
                 __builtin_ctz(link->srlgs));
}

static void store_node(size_t node)
{
    struct text fragments[2] = {{" "}, {" "}};
    for (size_t i = 0; i < model.link_count; i++)
        if (model.links[i].from == node)
            add_link(&fragments[random_below(2)], i);
    if (node < model.routers) {
        text_add(fragments, "135[00000001 20 0a0000%02zx]", node);
        add_value(fragments, "135[00", model.anycast_metric[node], " 20 0a000100]");
    }
    for (uint8_t i = 0; i < 2; i++)
        store_lsp((struct lsp_header){lsp_id_of(model_node_id(node), i),
                                      .flags = model.overloaded[node] ? LSP_OVERLOAD : 0},
                  hex("%s", fragments[i].at));
}

bool model_is_two_way(const struct model_link *link)
{
    for (size_t i = 0; i < model.link_count; i++)
        if (model.links[i].from == link->to && model.links[i].to == link->from)
            return true;
    return false;
}

void model_build(bool with_zero_costs)
{
    uint32_t routers = 2 + random_below(MODEL_MAX_ROUTERS - 1);
    uint32_t least = with_zero_costs ? 0 : 1;
    model = (struct model){.routers = routers};
    model.nodes = routers + random_below(3);
    for (uint32_t count = routers + random_below(routers + 1); count > 0; count--) {
        uint32_t a = random_below(routers);
        connect_nodes(a, (a + 1 + random_below(routers - 1)) % routers, least);
    }
    for (size_t router = 0; router < routers; router++) {
        model.overloaded[router] = one_in(8);
        model.anycast_metric[router] = one_in(3) ? (int)random_below(4) : ABSENT;
        for (size_t lan = routers; lan < model.nodes; lan++)
            if (one_in(2))
                connect_nodes(router, lan, least);
    }
    for (size_t i = 0, first = random_below(routers); i < model.nodes; i++)
        store_node((first + i) % model.nodes);
    for (size_t i = 0; i < model.link_count; i++) {
        const struct model_link *link = &model.links[i];
        model.cost[i] =
            link->metric == MAX_LINK_METRIC || !model_is_two_way(link) ? FAR : link->metric;
    }
}

void model_distances(distances between, size_t avoided)
{
    for (size_t a = 0; a < model.nodes; a++)
        for (size_t b = 0; b < model.nodes; b++)
            between[a][b] = a == b ? 0 : FAR;
    for (size_t i = 0; i < model.link_count; i++) {
        int64_t *direct = &between[model.links[i].from][model.links[i].to];
        *direct = MIN_OF(*direct, model.cost[i]);
    }
    for (size_t via = 0; via < model.nodes; via++)
        for (size_t a = 0; via != avoided && !model.overloaded[via] && a < model.nodes; a++)
            for (size_t b = 0; b < model.nodes; b++)
                between[a][b] = MIN_OF(between[a][b], between[a][via] + between[via][b]);
}

int64_t model_cost_via(distances avoiding_root, size_t link, size_t neighbor, size_t to)
{
    size_t next = model.links[link].to;
    int64_t onward = next == neighbor ? 0 : FAR;
    for (size_t i = 0; next >= model.routers && i < model.link_count; i++)
        if (model.links[i].from == next && model.links[i].to == neighbor)
            onward = MIN_OF(onward, model.cost[i]);
    if (onward == FAR || neighbor == model.links[link].from ||
        (neighbor != to && model.overloaded[neighbor]))
        return FAR;
    return model.cost[link] + onward + avoiding_root[neighbor][to];
}

static void assert_first_hops(const struct spf *spf, distances between, size_t root, size_t to)
{
    for (size_t neighbor = 0; neighbor < model.routers; neighbor++) {
        size_t expected = 0;
        size_t found = 0;
        for (size_t i = 0; i < model.link_count; i++)
            expected += model.links[i].from == root &&
                        model_cost_via(between, i, neighbor, to) == between[root][to];
        for (size_t i = 0; i < spf->seeds.count; i++)
            found += spf->seeds.at[i].router == model_index(neighbor) &&
                     bit_is_set(spf_first_hops(spf, model_index(to)), i);
        assert_int_equal(found, expected);
    }
}

static void assert_path(const struct spf *spf, const struct graph *graph, uint32_t at, uint32_t to)
{
    u32_vec arcs = {0};
    uint64_t cost = 0;
    assert_true(spf_path(spf, to, &arcs));
    VEC_EACH (const uint32_t, number, &arcs) {
        const struct arc *arc = &graph->arcs.at[*number];
        assert_true(arc >= graph_arcs(graph, at) && arc < graph_arcs_end(graph, at) && !arc->cuts);
        assert_true(number == arcs.at || !graph->nodes.at[at].overloaded);
        cost += arc->cost;
        at = arc->to;
    }
    assert_true(at == to && cost == spf->nodes.at[to].cost);
    VEC_FREE(&arcs);
}

void assert_spf_matches_model(const struct graph *graph)
{
    struct spf spf = {0};
    for (size_t root = 0; root < model.routers; root++) {
        distances between = {{0}};
        model_distances(between, root);
        assert_true(spf_run(&spf, graph, model_index(root)));
        for (size_t to = 0; to < model.routers; to++) {
            assert_int_equal(MIN_OF(spf.nodes.at[model_index(to)].cost, FAR), between[root][to]);
            if (to == root || between[root][to] == FAR)
                continue;
            assert_first_hops(&spf, between, root, to);
            assert_path(&spf, graph, model_index(root), model_index(to));
        }
    }
    spf_free(&spf);
}

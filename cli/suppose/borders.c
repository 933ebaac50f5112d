#include "cli/suppose/borders.h"

#include "cli/base/complain.h"
#include "cli/suppose/node_edit.h"
#include "lib/db/node.h"
#include "lib/path/routes.h"
#include "lib/wire/codes.h"

/* The network before or after, and the routes of one border router at a time. */
struct state {
    struct topology topology;
    struct route_table table;
    struct prefix_list listed; /* by that router, at the level into which it carries */
    bool carries;
};

struct border {
    struct state before;
    struct state after;
    enum levels into;
    struct node_edit edit;
};

/* As the daemon computes them. An overloaded router carries nothing, and is not attached. */
static void compute(struct state *state, node_id router, enum levels into)
{
    const struct lsdb *db = &state->topology.database->levels[into - 1];
    const struct node *node = &db->nodes.at[lsdb_find_node(db, router)];
    state->carries = !node_role(node, TOPOLOGY_STANDARD).overloaded;
    need_memory(first_hops_from_lsps(&state->table.hops, &state->topology, node_system(router)) &&
                routes_of_root(&state->table, &state->topology, node_system(router)) &&
                prefixes_read(&state->listed, node, PREFIXES_PLAIN, PARTS_JOINED));
}

/* NULL unless the router has a route that may cross. */
static const struct route *crossing(const struct border *border, const struct state *state,
                                    const struct prefix *prefix)
{
    uint32_t index = topology_find_destination(&state->topology, prefix);
    const struct route *route =
        index < state->table.routes.count ? &state->table.routes.at[index] : NULL;
    return route && route_may_cross(route, prefix, border->into) ? route : NULL;
}

static const struct prefix_advert *listing(const struct state *state, const struct prefix *prefix)
{
    const struct prefix_advert *advert = prefixes_find(&state->listed, TOPOLOGY_STANDARD, prefix);
    return advert ? advert : prefixes_find(&state->listed, TOPOLOGY_IPV6, prefix);
}

static bool was_let_across(const struct border *border, const struct prefix *prefix)
{
    const struct prefix_advert *advert = listing(&border->before, prefix);
    return advert && (advert->entry.down || border->into == LEVEL_2);
}

static void follow_listed(struct border *border, const struct node *node, enum prefix_kind kind)
{
    struct prefix_list listed = {0};
    need_memory(prefixes_read(&listed, node, kind, PARTS_JOINED));
    bool stops = border->before.carries && !border->after.carries;
    VEC_EACH (const struct prefix_advert, advert, &listed) {
        const struct prefix *prefix = &advert->entry.prefix;
        const struct route *was = crossing(border, &border->before, prefix);
        const struct route *is = crossing(border, &border->after, prefix);
        bool is_leaked = advert->entry.down && border->into == LEVEL_1;
        struct prefix_edit change = {*prefix, .is_gone = !is || stops};
        if (!(was && (is_leaked || border->into == LEVEL_2)) && !(is_leaked && stops))
            continue;
        change.added_metric = was && is ? (int64_t)is->metric - was->metric : 0;
        need_memory(!(change.is_gone || change.added_metric) ||
                    VEC_ADD(&border->edit.prefixes, change));
    }
    prefixes_free(&listed);
}

/* LSPs do not show a policy. One that lets all its routes and subnets cross is taken to let any. */
static bool carries_all(const struct border *border)
{
    const struct state *before = &border->before;
    size_t count = 0;
    for (size_t i = 0; i < before->table.routes.count; i++) {
        const struct prefix *prefix = &before->topology.destinations.at[i].prefix;
        struct route route = before->table.routes.at[i];
        route.own = false;
        if (route.kind != OFFER_PLAIN || !route_may_cross(&route, prefix, border->into))
            continue;
        if (!was_let_across(border, prefix))
            return false;
        count += !before->table.routes.at[i].own;
    }
    return count > 0;
}

/* Such as the subnet of a LAN on which its port has failed. */
static void carry_new_routes(struct border *border)
{
    bool is_open = carries_all(border);
    VEC_EACH (const struct destination, each, &border->after.topology.destinations) {
        const struct prefix *prefix = &each->prefix;
        const struct route *route =
            each->references && !each->labelled ? crossing(border, &border->after, prefix) : NULL;
        if (route && route->kind == OFFER_PLAIN && !listing(&border->after, prefix) &&
            (is_open || was_let_across(border, prefix)))
            node_edit_add_prefix(&border->edit,
                                 &(struct reach_entry){*prefix, plane_topology(route->plane),
                                                       route->metric, border->into == LEVEL_1,
                                                       .external = route->external});
    }
}

static void follow_attached(struct border *border)
{
    for (enum plane plane = 0; plane < PLANE_COUNT; plane++) {
        bool was = border->before.carries && border->before.table.attached[plane];
        bool is = border->after.carries && border->after.table.attached[plane];
        if (was != is)
            border->edit.attached[plane] = is ? FLAG_IS_SET : FLAG_IS_CLEARED;
    }
}

static void follow_level(struct border *border, struct database *after)
{
    struct lsdb *db = &after->levels[border->into - 1];
    need_memory(topology_update(&border->after.topology));
    VEC_EACH (const struct node, node, &db->nodes) {
        if (!node_is_alive(node) || node_pseudonode(node->id) ||
            lsdb_find_live_node(&after->levels[border->into == LEVEL_1], node->id) == NO_INDEX)
            continue;
        compute(&border->before, node->id, border->into);
        compute(&border->after, node->id, border->into);
        for (enum prefix_kind kind = 0; kind <= PREFIXES_LOCATORS; kind++)
            follow_listed(border, node, kind);
        if (border->after.carries)
            carry_new_routes(border);
        if (border->into == LEVEL_1)
            follow_attached(border);
        node_edit_apply(&border->edit, node, db);
    }
}

/* Whoever derives routes next must find everything new. */
static void state_free(struct state *state)
{
    routes_free(&state->table);
    topology_free(&state->topology);
    prefixes_free(&state->listed);
    for (size_t i = 0; i < LEVEL_COUNT; i++)
        lsdb_mark_all_changed(&state->topology.database->levels[i]);
}

/* Up first: what is carried down into one area was carried up from another. */
void borders_follow(struct database *before, struct database *after)
{
    if (!before->levels[0].live || !before->levels[1].live)
        return;
    struct border border = {.before.topology.database = before, .after.topology.database = after};
    need_memory(topology_update(&border.before.topology));
    for (border.into = LEVEL_2; border.into >= LEVEL_1; border.into--)
        follow_level(&border, after);
    state_free(&border.before);
    state_free(&border.after);
}

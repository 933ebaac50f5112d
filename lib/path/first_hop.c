#include "lib/path/first_hop.h"

static bool add_hops_across(first_hop_vec *hops, const struct topology *topology,
                            struct first_hop hop)
{
    const struct lsdb *db = &topology->database->levels[hop.level - 1];
    uint32_t lan = lsdb_find_live_node(db, hop.lan);
    if (lan == NO_INDEX)
        return true;
    const struct vertex *vertex = &topology->vertices[hop.level - 1].at[lan];
    for (size_t i = 0; i < vertex->edge_count; i++) {
        hop.neighbor = db->nodes.at[vertex->edges[i].to].id;
        bool is_repeat = i > 0 && vertex->edges[i - 1].to == vertex->edges[i].to;
        if (!is_repeat && !VEC_ADD(hops, hop))
            return false;
    }
    return true;
}

static bool add_link_hops(first_hop_vec *hops, const struct topology *topology,
                          const struct node_view *view, const struct link *link)
{
    struct first_hop hop = {.neighbor = link->to,
                            .metric = link_route_metric(link, topology->repeated_metric),
                            .level = (uint8_t)view->level,
                            .planes = (uint8_t)link_planes(view, link),
                            .families = 1 << FAMILY_IPV4 | 1 << FAMILY_IPV6,
                            .ids = link->ids};
    if (!hop.planes)
        return true;
    if (node_pseudonode(link->to)) {
        hop.lan = link->to;
        return add_hops_across(hops, topology, hop);
    }
    for (uint32_t i = 0; i < link_parallel_count(link); i++)
        if (!VEC_ADD(hops, hop))
            return false;
    return true;
}

bool first_hops_from_lsps(first_hop_vec *hops, const struct topology *topology, system_id root)
{
    struct node_view view = {0};
    bool found = true;
    hops->count = 0;
    for (size_t i = 0; found && i < LEVEL_COUNT; i++) {
        const struct lsdb *db = &topology->database->levels[i];
        uint32_t node = lsdb_find_live_node(db, node_of(root, 0));
        if (node == NO_INDEX)
            continue;
        found = view_build(&view, db, node);
        for (size_t link = 0; found && link < view.links.count; link++)
            found = add_link_hops(hops, topology, &view, &view.links.at[link]);
    }
    view_free(&view);
    return found;
}

/* The LSP may not yet have a new metric, so identifiers alone will do. */
const struct arc *first_hop_arc(const struct first_hop *hop, const struct node_view *root,
                                const struct arc *first, const struct arc *end,
                                enum repeated_metric repeated)
{
    const struct arc *named = NULL;
    for (const struct arc *arc = first; arc && arc < end && arc->to == first->to; arc++) {
        const struct link *link = &root->links.at[arc->link];
        bool has_its_ids = link_ids_match(&link->ids, &hop->ids);
        if (link_route_metric(link, repeated) == hop->metric &&
            (has_its_ids || (!link->ids.present && !hop->ids.present)))
            return arc;
        named = has_its_ids && !named ? arc : named;
    }
    return named;
}

#include "cli/export/picture/subnet.h"

static int compare_adverts(const void *a, const void *b)
{
    return prefix_compare(&((const struct prefix_advert *)a)->entry.prefix,
                          &((const struct prefix_advert *)b)->entry.prefix);
}

/* Its view, with prefixes in order; NULL unless it is a router with an LSP. */
static const struct node_view *member_view(struct scene *scene, const struct link *to_member)
{
    uint32_t index = lsdb_find_live_node(scene->db, to_member->to);
    if (index == NO_INDEX || node_pseudonode(to_member->to))
        return NULL;
    struct node_view *view = &scene->nodes.at[index].view;
    if (view->prefixes.count == 0) {
        need_memory(view_add_prefixes(view, &scene->db->nodes.at[index]));
        VEC_SORT(&view->prefixes, compare_adverts);
    }
    return view;
}

static bool advertises(const struct node_view *view, const struct prefix *prefix)
{
    struct prefix_advert key = {.entry.prefix = *prefix};
    return view->prefixes.count &&
           bsearch(&key, view->prefixes.at, view->prefixes.count, sizeof key, compare_adverts);
}

static const struct link *port_towards(const struct node_view *view, node_id lan)
{
    VEC_EACH (const struct link, link, &view->links)
        if (link->to == lan && link->kind == LINK_NEIGHBOR)
            return link;
    return NULL;
}

static bool subnet_of_port(const struct node_view *view, node_id lan, enum family family,
                           struct prefix *subnet)
{
    enum link_id_type type = family == FAMILY_IPV4 ? LINK_ID_LOCAL_IPV4 : LINK_ID_LOCAL_IPV6;
    const struct link *port = port_towards(view, lan);
    if (!port || !link_ids_has(&port->ids, type))
        return false;
    struct prefix address = link_ids_address(&port->ids, type);
    for (address.length--; address.length > 0; address.length--) {
        *subnet = prefix_masked(address);
        if (advertises(view, subnet))
            return true;
    }
    return false;
}

/* One router alone shares nothing. */
static bool is_shared_by_all(struct scene *scene, const struct node_view *lan,
                             const struct prefix *prefix)
{
    size_t count = 0;
    VEC_EACH (const struct link, link, &lan->links) {
        const struct node_view *member = member_view(scene, link);
        if (member && !advertises(member, prefix))
            return false;
        count += member != NULL;
    }
    return count >= 2;
}

/* Without TE there are no addresses. Of several shared prefixes, one may have the port's metric. */
static bool only_shared_prefix(struct scene *scene, const struct node_view *lan,
                               const struct node_view *member, enum family family,
                               struct prefix *subnet)
{
    const struct link *port = port_towards(member, lan->id);
    const struct prefix *best = NULL;
    bool best_has_metric = false;
    bool is_unique = false;
    VEC_EACH (const struct prefix_advert, advert, &member->prefixes) {
        const struct prefix *prefix = &advert->entry.prefix;
        bool has_metric = port && advert->entry.metric == port->metric;
        if (prefix->family != family || prefix->length == 0 ||
            prefix->length == 8 * family_octets(family) || advert->entry.down ||
            advert->entry.external || has_metric < best_has_metric ||
            (best && prefix_compare(best, prefix) == 0) || !is_shared_by_all(scene, lan, prefix))
            continue;
        is_unique = !best || has_metric > best_has_metric;
        best = prefix;
        best_has_metric = has_metric;
    }
    if (is_unique)
        *subnet = *best;
    return is_unique;
}

bool lan_subnet(struct scene *scene, uint32_t lan, enum family family, struct prefix *subnet)
{
    const struct node_view *view = &scene->nodes.at[lan].view;
    const struct node_view *smallest = NULL;
    VEC_EACH (const struct link, link, &view->links) {
        const struct node_view *member = member_view(scene, link);
        if (member && subnet_of_port(member, view->id, family, subnet))
            return true;
        if (member && (!smallest || member->prefixes.count < smallest->prefixes.count))
            smallest = member;
    }
    return smallest && only_shared_prefix(scene, view, smallest, family, subnet);
}

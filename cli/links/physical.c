#include "cli/links/physical.h"

#include "cli/base/complain.h"
#include "cli/links/pairing.h"
#include "lib/te/read.h"

struct finder {
    struct physical_links *links;
    struct node_view view;
    struct link_values values;
    link_end_vec ends;
    u64_vec srlgs; /* SRLG << 32 | number */
};

static bool is_near(node_id from, node_id to)
{
    return !node_pseudonode(from) && (node_pseudonode(to) || from <= to);
}

static void note_srlgs(void *context, const struct note *note)
{
    struct finder *finder = context;
    uint32_t number = (uint32_t)finder->links->shares.count;
    if (!note->is_srlg || note->verdict == VERDICT_MALFORMED)
        return;
    for (struct reader in = note->value; in.left >= 4;)
        need_memory(VEC_ADD(&finder->srlgs, (uint64_t)read_u32(&in) << 32 | number));
}

/* A pseudonode's links are no ends: they lapse by the two-way check when the router's have gone. */
static void add_link(struct finder *finder, uint32_t node, const struct link *link)
{
    const struct node_view *view = &finder->view;
    bool is_end = link->kind == LINK_NEIGHBOR && !node_pseudonode(view->id);
    bool forward = is_near(view->id, link->to);
    uint32_t shares = is_end ? link_parallel_count(link) : 0;
    struct link_end end = {
        .near = forward ? view->id : link->to,
        .far = forward ? link->to : view->id,
        .advert = {node, (uint32_t)(link - view->links.at), link->topology, view->level, !forward},
        .ids = forward ? link->ids : link_ids_reversed(&link->ids),
        .metric = link->metric,
        .physical = NO_INDEX,
    };
    for (uint32_t i = 0; i < shares; i++)
        need_memory(VEC_ADD(&finder->ends, end));
    if (is_end && view->srlgs.count)
        need_memory(link_read(view, link, (struct viewpoint){.stage = STAGE_USE_ASLA},
                              &finder->values, &(struct tracer){note_srlgs, finder}));
    need_memory(VEC_ADD(&finder->links->shares, shares) &&
                VEC_ADD(&finder->links->of_number, NO_INDEX));
}

static void collect_ends(struct finder *finder, const struct lsdb *db)
{
    struct physical_links *links = finder->links;
    for (uint32_t node = 0; node < db->nodes.count; node++) {
        need_memory(VEC_ADD(&links->first_number[db->level - 1], (uint32_t)links->shares.count) &&
                    view_build(&finder->view, db, node));
        VEC_EACH (const struct link, link, &finder->view.links)
            add_link(finder, node, link);
    }
}

static void list_adverts(const struct finder *finder)
{
    struct physical_links *links = finder->links;
    uint32_t total = 0;
    need_memory(VEC_RESIZE(&links->adverts, finder->ends.count));
    VEC_EACH (struct physical_link, link, &links->list)
        link->first_advert = total += link->advert_count;
    for (size_t i = finder->ends.count; i-- > 0;) {
        const struct link_end *end = &finder->ends.at[i];
        links->adverts.at[--links->list.at[end->physical].first_advert] = end->advert;
        links->of_number.at[advert_number(links, &end->advert)] = end->physical;
    }
    VEC_EACH (const uint64_t, pair, &finder->srlgs)
        need_memory(
            VEC_ADD(&links->srlgs, *pair >> 32 << 32 | links->of_number.at[(uint32_t)*pair]));
    VEC_SORT_UNIQUE(&links->srlgs, compare_u64);
}

static int compare_ports(const void *left, const void *right, void *context)
{
    const struct physical_link *a = (const struct physical_link *)context + *(const uint32_t *)left;
    const struct physical_link *b =
        (const struct physical_link *)context + *(const uint32_t *)right;
    return a->far != b->far ? ORDER_OF(a->far, b->far) : ORDER_OF(a, b);
}

void physical_links_find(struct physical_links *links, const struct database *database)
{
    struct finder finder = {.links = links};
    *links = (struct physical_links){.database = database};
    for (size_t i = 0; i < LEVEL_COUNT; i++)
        collect_ends(&finder, &database->levels[i]);
    pair_lans(links, &finder.ends);
    pair_ends(links, &finder.ends);
    list_adverts(&finder);
    for (uint32_t i = 0; i < links->list.count; i++)
        need_memory(!node_pseudonode(links->list.at[i].far) || VEC_ADD(&links->ports, i));
    if (links->ports.count)
        qsort_r(links->ports.at, links->ports.count, sizeof *links->ports.at, compare_ports,
                links->list.at);
    view_free(&finder.view);
    link_values_free(&finder.values);
    VEC_FREE(&finder.ends);
    VEC_FREE(&finder.srlgs);
}

void physical_links_free(struct physical_links *links)
{
    VEC_FREE(&links->list);
    VEC_FREE(&links->adverts);
    for (size_t i = 0; i < LEVEL_COUNT; i++)
        VEC_FREE(&links->first_number[i]);
    VEC_FREE(&links->shares);
    VEC_FREE(&links->of_number);
    VEC_FREE(&links->ports);
    VEC_FREE(&links->lans);
    VEC_FREE(&links->srlgs);
}

bool physical_link_is_at_level(const struct physical_links *links, uint32_t index,
                               enum levels level)
{
    ADVERTS_EACH (advert, links, index)
        if (advert->level == level)
            return true;
    return false;
}

node_id lan_name(const struct physical_links *links, node_id node)
{
    const struct lan_names *names = VEC_FIND(&links->lans, &node, compare_u64);
    return names ? names->level_2 : node;
}

static int compare_ends(const void *left, const void *right)
{
    const struct physical_link *a = left;
    const struct physical_link *b = right;
    return a->near != b->near ? ORDER_OF(a->near, b->near) : ORDER_OF(a->far, b->far);
}

static uint32_t seek(const struct physical_links *links, node_id near, node_id far)
{
    struct physical_link key = {.near = near, .far = far};
    return (uint32_t)VEC_SEEK(&links->list, &key, compare_ends);
}

struct link_range physical_links_between(const struct physical_links *links, node_id a, node_id b)
{
    node_id near = is_near(a, b) ? a : b;
    node_id far = lan_name(links, is_near(a, b) ? b : a);
    return (struct link_range){seek(links, near, far), seek(links, near, far + 1)};
}

struct link_range physical_links_from(const struct physical_links *links, node_id near)
{
    return (struct link_range){seek(links, near, 0), seek(links, near + 1, 0)};
}

struct port_key {
    const struct physical_links *links;
    node_id lan;
};

static int compare_port_with_key(const void *port, const void *wanted)
{
    const struct port_key *key = wanted;
    return ORDER_OF(key->links->list.at[*(const uint32_t *)port].far, key->lan);
}

struct link_range lan_ports(const struct physical_links *links, node_id pseudonode)
{
    struct port_key first = {links, lan_name(links, pseudonode)};
    struct port_key beyond = {links, first.lan + 1};
    return (struct link_range){(uint32_t)VEC_SEEK(&links->ports, &first, compare_port_with_key),
                               (uint32_t)VEC_SEEK(&links->ports, &beyond, compare_port_with_key)};
}

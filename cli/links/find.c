/* From a database to its physical links. */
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
    bool forward = is_near_end(view->id, link->to);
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

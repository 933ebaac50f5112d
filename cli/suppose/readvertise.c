#include "cli/suppose/readvertise.h"

#include "cli/links/subnets.h"
#include "cli/suppose/borders.h"
#include "cli/suppose/lsp_edit.h"

/* One router's part in one physical link that fails or changes. */
struct touched_end {
    node_id router;
    uint32_t link;
};

struct router_edit {
    const struct failures *failures;
    const link_setting_vec *settings;
    struct link_subnets subnets;
    node_id router;
    struct node_view views[LEVEL_COUNT];
    u32_vec entries_gone[LEVEL_COUNT]; /* by link of the view */
    struct node_edit edits[LEVEL_COUNT];
    VEC(const struct link_setting *) applying;
};

static int compare_touched(const void *left, const void *right)
{
    const struct touched_end *a = left;
    const struct touched_end *b = right;
    return a->router != b->router ? ORDER_OF(a->router, b->router) : ORDER_OF(a->link, b->link);
}

static bool has_subnet(struct router_edit *edit, uint32_t link, const struct prefix *wanted)
{
    struct prefix subnet;
    return link_subnet(&edit->subnets, link, wanted->family, &subnet) &&
           prefix_compare(&subnet, wanted) == 0;
}

/* A parallel link, or another port, may have the same subnet. */
static bool subnet_stays(struct router_edit *edit, uint32_t link, const struct prefix *subnet)
{
    const struct physical_links *links = edit->failures->links;
    struct link_range parallel =
        physical_links_between(links, links->list.at[link].near, links->list.at[link].far);
    for (uint32_t other = parallel.first; other < parallel.end; other++)
        if (!bitset_has(&edit->failures->is_failed, other) && has_subnet(edit, other, subnet))
            return true;
    return false;
}

/* A border router lists the subnets of one level's links at the other level too. */
static void edit_subnets(struct router_edit *edit, uint32_t link, struct prefix_edit change)
{
    for (enum family family = 0; family < FAMILY_COUNT; family++)
        if (link_subnet(&edit->subnets, link, family, &change.prefix) &&
            !(change.is_gone && subnet_stays(edit, link, &change.prefix)))
            for (size_t i = 0; i < LEVEL_COUNT; i++)
                need_memory(VEC_ADD(&edit->edits[i].prefixes, change));
}

static void edit_link(struct router_edit *edit, uint32_t link)
{
    const struct physical_links *links = edit->failures->links;
    struct prefix_edit change = {.is_gone = bitset_has(&edit->failures->is_failed, link)};
    edit->applying.count = 0;
    VEC_EACH (const struct link_setting, setting, edit->settings)
        if (u32_set_has(&setting->links, link) &&
            (setting->from == NO_NODE || setting->from == edit->router))
            need_memory(VEC_ADD(&edit->applying, setting));
    if (!change.is_gone && !edit->applying.count)
        return;
    ADVERTS_EACH (advert, links, link) {
        const struct node_view *view = &edit->views[advert->level - 1];
        if (advert->is_from_far != (links->list.at[link].near != edit->router))
            continue;
        const struct link *entry = &view->links.at[advert->link];
        edit->entries_gone[advert->level - 1].at[advert->link]++;
        if (!change.is_gone)
            change.added_metric =
                (int64_t)link_settings_apply(&edit->edits[advert->level - 1], view, entry,
                                             edit->applying.at, edit->applying.count) -
                entry->metric;
    }
    if (change.is_gone || change.added_metric)
        edit_subnets(edit, link, change);
}

static void edit_router(struct router_edit *edit, const struct touched_end *first,
                        const struct touched_end *end, bool is_drained, struct database *after)
{
    const struct lsdb *levels = edit->failures->links->database->levels;
    uint32_t nodes[LEVEL_COUNT];
    edit->router = first->router;
    for (size_t i = 0; i < LEVEL_COUNT; i++) {
        nodes[i] = lsdb_find_live_node(&levels[i], edit->router);
        edit->entries_gone[i].count = 0;
        need_memory(nodes[i] == NO_INDEX ||
                    (view_build_parts(&edit->views[i], &levels[i], nodes[i], PARTS_JOINED) &&
                     VEC_RESIZE(&edit->entries_gone[i], edit->views[i].links.count)));
    }
    for (; first < end && first->link != NO_INDEX; first++)
        edit_link(edit, first->link);
    for (size_t i = 0; i < LEVEL_COUNT; i++) {
        for (size_t link = 0; link < edit->entries_gone[i].count; link++)
            if (edit->entries_gone[i].at[link])
                node_edit_drop_link(&edit->edits[i], &edit->views[i].links.at[link],
                                    edit->entries_gone[i].at[link]);
        edit->edits[i].has_failed = failures_have_node(edit->failures, edit->router);
        edit->edits[i].is_overloaded = is_drained;
        node_edit_apply(&edit->edits[i],
                        nodes[i] == NO_INDEX ? &(struct node){0} : &levels[i].nodes.at[nodes[i]],
                        &after->levels[i]);
    }
}

typedef VEC(struct touched_end) touched_vec;

static void touch_links(touched_vec *touched, const struct physical_links *links,
                        const u32_vec *list)
{
    VEC_EACH (const uint32_t, link, list)
        need_memory(VEC_ADD(touched, (struct touched_end){links->list.at[*link].near, *link}) &&
                    (node_pseudonode(links->list.at[*link].far) ||
                     VEC_ADD(touched, (struct touched_end){links->list.at[*link].far, *link})));
}

static void touch_nodes(touched_vec *touched, const u64_vec *nodes)
{
    VEC_EACH (const uint64_t, node, nodes)
        need_memory(VEC_ADD(touched, (struct touched_end){*node, NO_INDEX}));
}

void readvertise(struct database *before, const struct failures *failures,
                 const link_setting_vec *settings, const u64_vec *drained, struct database *after)
{
    struct router_edit edit = {failures, settings, .subnets.links = failures->links};
    touched_vec touched = {0};
    touch_links(&touched, failures->links, &failures->failed_links);
    VEC_EACH (const struct link_setting, setting, settings)
        touch_links(&touched, failures->links, &setting->links);
    touch_nodes(&touched, &failures->failed_nodes);
    touch_nodes(&touched, drained);
    VEC_SORT_UNIQUE(&touched, compare_touched);
    database_copy(after, before);
    for (size_t first = 0, end = 0; touched.at && first < touched.count; first = end) {
        node_id router = touched.at[first].router;
        while (end < touched.count && touched.at[end].router == router)
            end++;
        edit_router(&edit, touched.at + first, touched.at + end,
                    VEC_FIND(drained, &router, compare_u64) != NULL, after);
    }
    for (size_t i = 0; i < LEVEL_COUNT; i++) {
        view_free(&edit.views[i]);
        VEC_FREE(&edit.entries_gone[i]);
    }
    VEC_FREE(&edit.applying);
    VEC_FREE(&touched);
    link_subnets_free(&edit.subnets);
    borders_follow(before, after);
}

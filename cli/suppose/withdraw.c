#include "cli/suppose/withdraw.h"

#include "cli/base/complain.h"
#include "cli/suppose/borders.h"
#include "cli/suppose/lsp_edit.h"
#include "lib/wire/codes.h"

enum {
    ANY_NARROW_METRIC = 0xff
};

typedef VEC(struct prefix) prefix_vec;

/* What one router takes out of its LSPs. The lists are sorted. */
struct withdrawal {
    const struct failures *failures;
    struct node_view view;
    bool has_failed;
    u64_vec wide;   /* entries, by where their sub-TLVs are in memory */
    u64_vec narrow; /* neighbour << 8 | metric */
    prefix_vec advertised;
    prefix_vec lost_subnets;
    prefix_vec kept_subnets;
};

static int compare_prefixes(const void *a, const void *b)
{
    return prefix_compare(a, b);
}

static bool has_prefix(const prefix_vec *list, const struct prefix *prefix)
{
    return list->count && bsearch(prefix, list->at, list->count, sizeof *prefix, compare_prefixes);
}

static bool has_key(const u64_vec *list, uint64_t key)
{
    return list->count && bsearch(&key, list->at, list->count, sizeof key, compare_u64);
}

/* The longest prefix around the link's address. A host route is a loopback that it borrows. */
static void add_subnet(const prefix_vec *advertised, const struct link *link,
                       enum link_id_type type, prefix_vec *subnets)
{
    struct prefix subnet = link_ids_address(&link->ids, type);
    if (!link_ids_has(&link->ids, type) || has_prefix(advertised, &subnet))
        return;
    while (--subnet.length > 0) {
        subnet = prefix_masked(subnet);
        if (has_prefix(advertised, &subnet)) {
            need_memory(VEC_ADD(subnets, subnet));
            return;
        }
    }
}

/* A wide entry hides the narrow ones to its neighbour, which must not come to light. */
static void add_entries(struct withdrawal *withdrawal, const struct link *link)
{
    bool is_narrow = link->parts[0].tlv_type == TLV_NARROW_NEIGHBORS;
    if (link->topology == TOPOLOGY_STANDARD)
        need_memory(VEC_ADD(&withdrawal->narrow,
                            link->to << 8 | (is_narrow ? link->metric : ANY_NARROW_METRIC)));
    for (size_t i = 0; !is_narrow && i < link->part_count; i++)
        need_memory(VEC_ADD(&withdrawal->wide, (uintptr_t)link->parts[i].sub_tlvs.at));
}

static void survey_level(struct withdrawal *withdrawal, const struct lsdb *db, uint32_t node,
                         bool is_rewritten)
{
    struct node_view *view = &withdrawal->view;
    const struct failures *failures = withdrawal->failures;
    need_memory(view_build_parts(view, db, node, PARTS_JOINED) &&
                view_add_prefixes(view, &db->nodes.at[node]));
    withdrawal->advertised.count = 0;
    VEC_EACH (const struct prefix_advert, advert, &view->prefixes)
        need_memory(VEC_ADD(&withdrawal->advertised, advert->entry.prefix));
    VEC_SORT(&withdrawal->advertised, compare_prefixes);
    for (size_t i = 0; i < view->links.count; i++) {
        const struct link *link = &view->links.at[i];
        if (link->kind != LINK_NEIGHBOR)
            continue;
        bool is_down =
            failures_have_link(failures, spans_link_number(failures->spans, db->level, node, i));
        prefix_vec *subnets = is_down ? &withdrawal->lost_subnets : &withdrawal->kept_subnets;
        add_subnet(&withdrawal->advertised, link, LINK_ID_LOCAL_IPV4, subnets);
        add_subnet(&withdrawal->advertised, link, LINK_ID_LOCAL_IPV6, subnets);
        if (is_down && is_rewritten)
            add_entries(withdrawal, link);
    }
}

/* A border router lists the subnets of one level's links at the other level too. */
static void survey(struct withdrawal *withdrawal, enum levels rewritten, node_id id)
{
    withdrawal->has_failed = failures_have_node(withdrawal->failures, id);
    withdrawal->wide.count = withdrawal->narrow.count = 0;
    withdrawal->lost_subnets.count = withdrawal->kept_subnets.count = 0;
    for (size_t i = 0; i < LEVEL_COUNT; i++) {
        const struct lsdb *db = &withdrawal->failures->spans->database->levels[i];
        uint32_t node = lsdb_find_live_node(db, id);
        if (node != NO_INDEX)
            survey_level(withdrawal, db, node, db->level == rewritten);
    }
    VEC_SORT(&withdrawal->wide, compare_u64);
    VEC_SORT(&withdrawal->narrow, compare_u64);
    VEC_SORT(&withdrawal->lost_subnets, compare_prefixes);
    VEC_SORT(&withdrawal->kept_subnets, compare_prefixes);
}

static bool is_withdrawn(const struct withdrawal *withdrawal, const struct neighbor_walk *walk)
{
    const struct neighbor_entry *entry = &walk->entry;
    if (walk->type != TLV_NARROW_NEIGHBORS)
        return has_key(&withdrawal->wide, (uintptr_t)entry->sub_tlvs.at);
    return has_key(&withdrawal->narrow, entry->neighbor << 8 | entry->metric) ||
           has_key(&withdrawal->narrow, entry->neighbor << 8 | ANY_NARROW_METRIC);
}

static bool withdraw_from_tlv(const void *context, struct tlv_edit *edit, const struct tlv *tlv)
{
    const struct withdrawal *withdrawal = context;
    struct neighbor_walk links;
    struct reach_walk reach;
    if (withdrawal->has_failed)
        return tlv->type == TLV_HOSTNAME || tlv->type == TLV_AREAS;
    if (neighbor_walk_begin(&links, tlv) && links.entry.kind <= LINK_NEIGHBOR_ATTRIBUTES) {
        for (const uint8_t *start = links.in.at; neighbor_walk_next(&links); start = links.in.at)
            if (is_withdrawn(withdrawal, &links))
                edit_leave_out(edit, start, links.in.at);
    } else if (reach_walk_begin(&reach, tlv)) {
        for (const uint8_t *start = reach.in.at; reach_walk_next(&reach); start = reach.in.at)
            if (has_prefix(&withdrawal->lost_subnets, &reach.entry.prefix) &&
                !has_prefix(&withdrawal->kept_subnets, &reach.entry.prefix))
                edit_leave_out(edit, start, reach.in.at);
    }
    return true;
}

static u64_vec affected_nodes(const struct failures *failures)
{
    u64_vec nodes = {0};
    VEC_EACH (const uint64_t, node, &failures->failed_nodes)
        need_memory(VEC_ADD(&nodes, *node));
    VEC_EACH (const uint32_t, index, &failures->failed_spans) {
        const struct span *span = &failures->spans->list.at[*index];
        need_memory(VEC_ADD(&nodes, span->near) && VEC_ADD(&nodes, span->far));
    }
    VEC_SORT(&nodes, compare_u64);
    return nodes;
}

static void copy_level(struct withdrawal *withdrawal, const u64_vec *affected,
                       const struct lsdb *before, struct lsdb *after)
{
    VEC_EACH (const struct node, node, &before->nodes) {
        bool is_affected = node->fragments && has_key(affected, node->id);
        if (is_affected)
            survey(withdrawal, before->level, node->id);
        for (const struct lsp *lsp = node->fragments; lsp; lsp = lsp->next)
            need_memory(lsdb_store(after, is_affected
                                              ? lsp_edited(lsp, withdraw_from_tlv, withdrawal)
                                              : lsp_copy(lsp)));
    }
}

void withdraw_failures(const struct failures *failures, struct database *after)
{
    const struct database *before = failures->spans->database;
    struct withdrawal withdrawal = {.failures = failures};
    u64_vec affected = affected_nodes(failures);
    database_init_like(after, before);
    for (size_t i = 0; i < LEVEL_COUNT; i++)
        copy_level(&withdrawal, &affected, &before->levels[i], &after->levels[i]);
    borders_follow(before, after);
    VEC_FREE(&affected);
    view_free(&withdrawal.view);
    VEC_FREE(&withdrawal.wide);
    VEC_FREE(&withdrawal.narrow);
    VEC_FREE(&withdrawal.advertised);
    VEC_FREE(&withdrawal.lost_subnets);
    VEC_FREE(&withdrawal.kept_subnets);
}

/* Which of a node's advertisements are about one link: its SRLG TLVs, and what may be its parts. */
#include "lib/base/hash.h"
#include "lib/te/view.h"

static const struct link_ids no_ids = {0};

static bool is_towards_neighbor(const struct link *link)
{
    return link->kind == LINK_NEIGHBOR || link->kind == LINK_NEIGHBOR_ATTRIBUTES;
}

/* The link's identifiers, with those of its further addresses that `wanted` names put first. */
static struct link_ids ids_favouring(const struct link *link, const struct link_ids *wanted)
{
    struct link_ids ids = link->ids;
    struct reader in = link->parts[0].sub_tlvs;
    for (struct tlv sub; read_tlv(&in, &sub);) {
        enum link_id_type type;
        if (link_id_type_from_code(sub.type, &type) &&
            readers_equal(sub.value, link_ids_get(wanted, type)))
            link_ids_set(&ids, type, sub.value.at);
    }
    return ids;
}

static bool link_matches(const struct link *link, const struct link_ids *wanted)
{
    if (!link->has_further_addresses)
        return link_ids_match(wanted, &link->ids);
    struct link_ids ids = ids_favouring(link, wanted);
    return link_ids_match(wanted, &ids);
}

bool srlg_belongs_to(const struct srlg_tlv *srlg, const struct link *link)
{
    return srlg->neighbor == link->to && is_towards_neighbor(link) &&
           link_matches(link, &srlg->ids);
}

/* With further addresses, any one identifier makes a candidate. */
static bool find_candidates(const struct id_index *index, uint64_t scope, const struct link *link,
                            size_t most, u32_vec *found)
{
    if (!link->has_further_addresses)
        return !link->ids.present || id_index_find(index, scope, &link->ids, most, found);
    struct reader in = link->parts[0].sub_tlvs;
    for (struct tlv sub; read_tlv(&in, &sub);) {
        enum link_id_type type;
        struct link_ids one = {0};
        if (!link_id_type_from_code(sub.type, &type) || sub.value.left != link_id_length(type))
            continue;
        link_ids_set(&one, type, sub.value.at);
        if (!id_index_find(index, scope, &one, most, found))
            return false;
    }
    return true;
}

bool view_find_srlgs(const struct node_view *view, const struct link *link, bool nameless_too,
                     u32_vec *found)
{
    found->count = 0;
    if (view->srlgs.count == 0)
        return true;
    if (!find_candidates(&view->srlg_index, link->to, link, SIZE_MAX, found) ||
        (nameless_too && !id_index_find(&view->srlg_index, link->to, &no_ids, SIZE_MAX, found)))
        return false;
    u32_set_normalise(found);
    size_t kept = 0;
    VEC_EACH (const uint32_t, index, found) {
        const struct srlg_tlv *srlg = &view->srlgs.at[*index].tlv;
        if (srlg->flaw == SRLG_NO_IDENTIFIER || srlg_belongs_to(srlg, link))
            found->at[kept++] = *index;
    }
    found->count = kept;
    return true;
}

/* Without any, an entry is an ordinary parallel link. A part may have no more than SIDs. */
static bool has_sub_tlvs(const struct link *link)
{
    for (size_t i = 0; i < link->part_count; i++)
        if (link->parts[i].sub_tlvs.left)
            return true;
    return false;
}

/* The links to one neighbour are filed by their identifiers, and by whether they have any. */
static uint64_t kin_scope(const struct link *link, bool identified)
{
    return hash_number(link->to, (uint64_t)link->topology << 1 | identified);
}

static bool may_have_kin(const struct link *link)
{
    return is_towards_neighbor(link) && (link->ids.present || has_sub_tlvs(link));
}

bool view_find_kin(const struct node_view *view, const struct link *link, u32_vec *found)
{
    const struct id_index *index = &view->link_index;
    found->count = 0;
    if (index->keys.count == 0 || !may_have_kin(link))
        return true;
    if (!find_candidates(index, kin_scope(link, true), link, SIZE_MAX, found) ||
        !id_index_find(index, kin_scope(link, !link->ids.present), &no_ids,
                       found->count + MAX_KIN + 1, found))
        return false;
    u32_set_normalise(found);
    size_t kept = 0;
    VEC_EACH (const uint32_t, at, found) {
        const struct link *other = &view->links.at[*at];
        if (other != link && (!link->ids.present || !other->ids.present ||
                              link_matches(link, &other->ids) || link_matches(other, &link->ids)))
            found->at[kept++] = *at;
    }
    found->count = kept;
    return true;
}

/* Links with one identifier of each of the same types either are one link, or do not match. */
static bool kin_is_possible(const struct node_view *view)
{
    for (size_t i = 1; i < view->links.count; i++) {
        const struct link *a = &view->links.at[i - 1];
        const struct link *b = &view->links.at[i];
        if (b->kind == LINK_NEIGHBOR_ATTRIBUTES)
            return true;
        if (a->to == b->to && a->topology == b->topology &&
            (a->ids.present != b->ids.present || a->has_further_addresses ||
             b->has_further_addresses))
            return true;
    }
    return false;
}

static bool index_links(struct node_view *view)
{
    for (uint32_t i = 0; i < view->links.count; i++) {
        const struct link *link = &view->links.at[i];
        uint64_t scope = kin_scope(link, link->ids.present);
        if (may_have_kin(link) &&
            (!id_index_add(&view->link_index, scope, &no_ids, i) ||
             (link->ids.present && !id_index_add(&view->link_index, scope, &link->ids, i))))
            return false;
    }
    id_index_sort(&view->link_index);
    return true;
}

bool view_index(struct node_view *view)
{
    id_index_clear(&view->srlg_index);
    id_index_clear(&view->link_index);
    for (uint32_t i = 0; i < view->srlgs.count; i++) {
        const struct srlg_tlv *srlg = &view->srlgs.at[i].tlv;
        if (!id_index_add(&view->srlg_index, srlg->neighbor, &srlg->ids, i))
            return false;
    }
    id_index_sort(&view->srlg_index);
    return !kin_is_possible(view) || index_links(view);
}

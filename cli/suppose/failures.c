#include "cli/suppose/failures.h"

#include "cli/base/complain.h"

void failures_init(struct failures *failures, const struct physical_links *links)
{
    *failures = (struct failures){.links = links};
    need_memory(bitset_reserve(&failures->is_failed, links->list.count + 1) &&
                VEC_RESIZE(&failures->shares_down, links->shares.count));
}

void failures_clear(struct failures *failures)
{
    VEC_EACH (const uint32_t, link, &failures->failed_links) {
        bitset_remove(&failures->is_failed, *link);
        ADVERTS_EACH (advert, failures->links, *link)
            failures->shares_down.at[advert_number(failures->links, advert)] = 0;
    }
    failures->failed_links.count = failures->failed_nodes.count = 0;
}

void failures_free(struct failures *failures)
{
    VEC_FREE(&failures->failed_links);
    VEC_FREE(&failures->failed_nodes);
    bitset_free(&failures->is_failed);
    VEC_FREE(&failures->shares_down);
}

void failures_add_link(struct failures *failures, uint32_t link)
{
    if (bitset_has(&failures->is_failed, link))
        return;
    bitset_add(&failures->is_failed, link);
    need_memory(VEC_ADD(&failures->failed_links, link));
    ADVERTS_EACH (advert, failures->links, link)
        failures->shares_down.at[advert_number(failures->links, advert)]++;
}

void failures_add_node(struct failures *failures, node_id node)
{
    const struct physical_links *links = failures->links;
    need_memory(VEC_ADD(&failures->failed_nodes, node));
    VEC_SORT_UNIQUE(&failures->failed_nodes, compare_u64);
    node = lan_name(links, node);
    for (uint32_t i = 0; i < links->list.count; i++)
        if (links->list.at[i].near == node || links->list.at[i].far == node)
            failures_add_link(failures, i);
}

bool failures_add_srlg(struct failures *failures, uint32_t srlg)
{
    const u64_vec *pairs = &failures->links->srlgs;
    size_t first = VEC_SEEK(pairs, &(uint64_t){(uint64_t)srlg << 32}, compare_u64);
    size_t at = first;
    for (; at < pairs->count && pairs->at[at] >> 32 == srlg; at++)
        failures_add_link(failures, (uint32_t)pairs->at[at]);
    return at > first;
}

bool failures_have_node(const struct failures *failures, node_id node)
{
    return VEC_FIND(&failures->failed_nodes, &node, compare_u64) != NULL;
}

#include "cli/suppose/failures.h"

#include "cli/base/complain.h"

void failures_init(struct failures *failures, const struct spans *spans)
{
    *failures = (struct failures){.spans = spans};
    need_memory(bitset_reserve(&failures->is_failed, spans->list.count + 1) &&
                VEC_RESIZE(&failures->shares_down, spans->shares.count));
}

void failures_clear(struct failures *failures)
{
    const struct spans *spans = failures->spans;
    VEC_EACH (const uint32_t, index, &failures->failed_spans) {
        const struct span *span = &spans->list.at[*index];
        bitset_remove(&failures->is_failed, *index);
        for (uint32_t i = 0; i < span->link_count; i++)
            failures->shares_down.at[spans->links.at[span->first_link + i]] = 0;
    }
    failures->failed_spans.count = failures->failed_nodes.count = 0;
}

void failures_free(struct failures *failures)
{
    VEC_FREE(&failures->failed_spans);
    VEC_FREE(&failures->failed_nodes);
    bitset_free(&failures->is_failed);
    VEC_FREE(&failures->shares_down);
}

void failures_add_span(struct failures *failures, uint32_t span)
{
    const struct spans *spans = failures->spans;
    if (bitset_has(&failures->is_failed, span))
        return;
    bitset_add(&failures->is_failed, span);
    need_memory(VEC_ADD(&failures->failed_spans, span));
    for (uint32_t i = 0; i < spans->list.at[span].link_count; i++)
        failures->shares_down.at[spans->links.at[spans->list.at[span].first_link + i]]++;
}

void failures_add_node(struct failures *failures, node_id node)
{
    const struct spans *spans = failures->spans;
    if (failures_have_node(failures, node))
        return;
    need_memory(VEC_ADD(&failures->failed_nodes, node));
    VEC_SORT(&failures->failed_nodes, compare_u64);
    for (uint32_t i = 0; i < spans->list.count; i++)
        if (spans->list.at[i].near == node || spans->list.at[i].far == node)
            failures_add_span(failures, i);
}

bool failures_add_srlg(struct failures *failures, uint32_t srlg)
{
    const u64_vec *pairs = &failures->spans->srlgs;
    size_t first = 0;
    for (size_t high = pairs->count; first < high;) {
        size_t middle = first + (high - first) / 2;
        if (pairs->at[middle] >> 32 < srlg)
            first = middle + 1;
        else
            high = middle;
    }
    size_t at = first;
    for (; at < pairs->count && pairs->at[at] >> 32 == srlg; at++)
        failures_add_span(failures, (uint32_t)pairs->at[at]);
    return at > first;
}

bool failures_have_node(const struct failures *failures, node_id node)
{
    const u64_vec *nodes = &failures->failed_nodes;
    return nodes->count && bsearch(&node, nodes->at, nodes->count, sizeof node, compare_u64);
}

/* A set of links and nodes that are supposed to have failed. */
#ifndef CLI_SUPPOSE_FAILURES_H
#define CLI_SUPPOSE_FAILURES_H

#include "cli/core/spans.h"

struct failures {
    const struct spans *spans;
    u32_vec failed_spans;
    u64_vec failed_nodes;    /* in order */
    struct bitset is_failed; /* by span */
    u32_vec shares_down;     /* by link number */
};

void failures_init(struct failures *failures, const struct spans *spans);
/* Takes as long as adding them took. */
void failures_clear(struct failures *failures);
void failures_free(struct failures *failures);

void failures_add_span(struct failures *failures, uint32_t span);
/* With all its spans. A pseudonode stands for its whole LAN. */
void failures_add_node(struct failures *failures, node_id node);
/* False if no link is in it. */
bool failures_add_srlg(struct failures *failures, uint32_t srlg);

bool failures_have_node(const struct failures *failures, node_id node);

/* By spans_link_number. A pseudonode's links never fail: only those towards it do. */
static inline bool failures_have_link(const struct failures *failures, uint32_t number)
{
    uint32_t down = failures->shares_down.at[number];
    return down > 0 && down == failures->spans->shares.at[number];
}

#endif

/* A set of links and nodes that are supposed to have failed. */
#ifndef CLI_SUPPOSE_FAILURES_H
#define CLI_SUPPOSE_FAILURES_H

#include "cli/links/physical.h"

struct failures {
    const struct physical_links *links;
    u32_vec failed_links;
    u64_vec failed_nodes;    /* in order */
    struct bitset is_failed; /* by link */
    u32_vec shares_down;     /* by link_number */
};

void failures_init(struct failures *failures, const struct physical_links *links);
/* Takes as long as adding them took. */
void failures_clear(struct failures *failures);
void failures_free(struct failures *failures);

void failures_add_link(struct failures *failures, uint32_t link);
/* With all its links. A pseudonode stands for its whole LAN. */
void failures_add_node(struct failures *failures, node_id node);
/* False if no link is in it. */
bool failures_add_srlg(struct failures *failures, uint32_t srlg);

bool failures_have_node(const struct failures *failures, node_id node);

/* By link_number. A pseudonode's entries never fail: only those towards it do. */
static inline bool failures_have_entry(const struct failures *failures, uint32_t number)
{
    uint32_t down = failures->shares_down.at[number];
    return down > 0 && down == failures->links->shares.at[number];
}

#endif

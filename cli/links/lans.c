/* Each level elects its own DIS, so one LAN may have two pseudonodes. */
#include "cli/base/complain.h"
#include "cli/links/pairing.h"

/* A router that has a port on both pseudonodes may speak for their being one LAN. */
struct lan_vote {
    struct lan_names names;
    node_id router;
    int weight;
};

enum {
    VOTE_SAME_METRIC = 1,
    VOTE_IDENTIFIED = 1 << 10,
    VOTES_NEEDED = 2,
};

typedef VEC(struct lan_vote) lan_vote_vec;

static int compare_names(const void *left, const void *right)
{
    const struct lan_vote *a = left;
    const struct lan_vote *b = right;
    int order = ORDER_OF(a->names.level_1, b->names.level_1);
    return order ? order : ORDER_OF(a->names.level_2, b->names.level_2);
}

static int compare_votes(const void *left, const void *right)
{
    int order = compare_names(left, right);
    return order ? order
                 : ORDER_OF(((const struct lan_vote *)left)->router,
                            ((const struct lan_vote *)right)->router);
}

static int compare_heaviest_first(const void *left, const void *right)
{
    int order =
        ORDER_OF(((const struct lan_vote *)right)->weight, ((const struct lan_vote *)left)->weight);
    return order ? order : compare_names(left, right);
}

static bool is_at_level(const struct physical_links *links, node_id pseudonode, enum levels level)
{
    return lsdb_find_live_node(&links->database->levels[level - 1], pseudonode) != NO_INDEX;
}

static bool is_port_at(const struct link_end *end, enum levels level)
{
    return node_pseudonode(end->far) && end->advert.level == level;
}

static int weigh_ports(const struct link_end *a, const struct link_end *b)
{
    if (a->ids.present & b->ids.present)
        return link_ids_match(&a->ids, &b->ids) ? VOTE_IDENTIFIED : 0;
    return a->metric == b->metric ? VOTE_SAME_METRIC : 0;
}

/* One for each two pseudonodes, with the sum of their routers' weights. */
static lan_vote_vec count_votes(const struct physical_links *links, link_end_vec *ends)
{
    lan_vote_vec votes = {0};
    size_t summed = 0;
    VEC_SORT(ends, compare_u64); /* by `near` */
    for (size_t i = 0, first = 0; i < ends->count; i++) {
        const struct link_end *low = &ends->at[i];
        first = ends->at[first].near == low->near ? first : i;
        /* The same pseudonode at both levels is one LAN without further evidence. */
        bool is_open = is_port_at(low, LEVEL_1) && !is_at_level(links, low->far, LEVEL_2);
        for (const struct link_end *high = &ends->at[first];
             is_open && high < ends->at + ends->count && high->near == low->near; high++) {
            struct lan_vote vote = {{low->far, high->far}, low->near, weigh_ports(low, high)};
            need_memory(!vote.weight || !is_port_at(high, LEVEL_2) || VEC_ADD(&votes, vote));
        }
    }
    VEC_SORT_UNIQUE(&votes, compare_votes);
    VEC_EACH (const struct lan_vote, vote, &votes) {
        if (summed && compare_names(&votes.at[summed - 1], vote) == 0)
            votes.at[summed - 1].weight += vote->weight;
        else
            votes.at[summed++] = *vote;
    }
    votes.count = summed;
    return votes;
}

void pair_lans(struct physical_links *links, link_end_vec *ends)
{
    const struct lsdb *levels = links->database->levels;
    if (!levels[0].live || !levels[1].live)
        return;
    lan_vote_vec votes = count_votes(links, ends);
    VEC_SORT(&votes, compare_heaviest_first);
    VEC_EACH (const struct lan_vote, vote, &votes) {
        /* Several areas may meet on one LAN, but only identifiers can show that. */
        bool is_taken = is_at_level(links, vote->names.level_2, LEVEL_1);
        bool is_open = true;
        VEC_EACH (const struct lan_names, taken, &links->lans) {
            is_open &= taken->level_1 != vote->names.level_1;
            is_taken |= taken->level_2 == vote->names.level_2;
        }
        is_open &= vote->weight >= (is_taken ? VOTE_IDENTIFIED : VOTES_NEEDED);
        need_memory(!is_open || VEC_ADD(&links->lans, vote->names));
    }
    VEC_SORT(&links->lans, compare_u64);
    VEC_EACH (struct link_end, end, ends)
        end->far = lan_name(links, end->far);
    VEC_FREE(&votes);
}

/*
 * The physical links of a network. One span is advertised many times: by both ends, at both levels
 * and in each topology. Whatever fails, fails in all of them.
 */
#ifndef CLI_CORE_SPANS_H
#define CLI_CORE_SPANS_H

#include "lib/db/database.h"
#include "lib/te/view.h"

/* Between two routers, `near` has the lower ID. Towards a LAN, it is the router. */
struct span {
    node_id near;
    node_id far;
    struct link_ids ids; /* all that any advertisement gives, as `near` would send them */
    uint32_t metric;     /* of the first advertisement */
    uint32_t first_link; /* in `links` */
    uint32_t link_count;
};

/* Every link of every node's view has a number. */
struct spans {
    const struct database *database;
    VEC(struct span) list;           /* by `near`, then `far` */
    u32_vec links;                   /* the numbers of each span's advertisements */
    u32_vec first_link[LEVEL_COUNT]; /* by node: the number of its first */
    u32_vec shares;                  /* by number: how many spans it stands for */
    u64_vec srlgs;                   /* SRLG << 32 | span, in order, for any application */
};

void spans_find(struct spans *spans, const struct database *database);
void spans_free(struct spans *spans);

static inline uint32_t spans_link_number(const struct spans *spans, enum levels level,
                                         uint32_t node, size_t link)
{
    return spans->first_link[level - 1].at[node] + (uint32_t)link;
}

bool span_is_at_level(const struct spans *spans, uint32_t index, enum levels level);

/* The index of the first span between two nodes, in either order. `count` may become 0. */
uint32_t spans_between(const struct spans *spans, node_id a, node_id b, uint32_t *count);

/* What tells it from those parallel to it: an address, "id=7" or "metric=10". */
struct id_text span_label(const struct spans *spans, uint32_t index);
/* Whether the text is that label, or an address of either end. */
bool span_is_called(const struct spans *spans, uint32_t index, const char *text);
/* Whether the text is "id=N", with the identifier that the router `end` gives it. */
bool span_is_numbered(const struct spans *spans, uint32_t index, node_id end, const char *text);

#endif

/* The labels or SRv6 SIDs that steer a packet along a repair path (RFC 9855 6 and 7). */
#ifndef LIB_PATH_REPAIR_LIST_H
#define LIB_PATH_REPAIR_LIST_H

#include "lib/path/ways_out.h"

enum repair_form {
    REPAIR_LABELS,
    REPAIR_ENCAPSULATED, /* in an outer header, which the last SID takes off */
    REPAIR_INSERTED,     /* into the packet's own header, where no SID would take one off */
};

/* In the order in which they are visited. Unused places are zero. */
struct repair_list {
    uint8_t count;
    uint8_t form;
    union {
        uint8_t segments[MAX_STACK_DEPTH][16];
        uint32_t labels[MAX_STACK_DEPTH];
    };
};

static inline size_t repair_list_size(const struct repair_list *list)
{
    return list->count *
           (list->form == REPAIR_LABELS ? sizeof *list->labels : sizeof *list->segments);
}

/* A stretch of a repair path: all shortest paths from one router to another, or one link. */
struct stretch {
    uint32_t from;
    uint32_t to;
    bool is_link;
};

/* Zeroed at first, but for the first two. It lasts only as long as the LSPs do. */
struct sid_finder {
    const struct ways_out *ways;
    const struct spf *after; /* the tree after the failure, in which the stretches lie */
    struct node_reading reading;
    uint32_t read_router; /* whose that is, plus one */
    struct node_view view;
    struct link_sids sids;
    struct prefix_values values;
    bool failed; /* memory ran out */
};

/* The router before this one in `after`; the root for a neighbour. */
uint32_t router_before(const struct sid_finder *finder, uint32_t router);

/* Each is false if a SID is lacking, or a router's limit of depth is passed. */
bool list_labels(struct sid_finder *finder, const struct stretch *path, size_t count,
                 enum family family, struct repair_list *list);
bool list_segments(struct sid_finder *finder, const struct stretch *path, size_t count,
                   enum family family, struct repair_list *list);
/* RFC 8491: the most labels that may be pushed on the way to this neighbour. */
size_t most_labels(struct sid_finder *finder, uint32_t neighbor);
/* label_for_router, for any router. */
uint32_t label_at_release(struct sid_finder *finder, uint32_t destination, uint32_t router);
void sid_finder_free(struct sid_finder *finder);

#endif

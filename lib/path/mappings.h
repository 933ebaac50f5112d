/* The SIDs that mapping servers give to other routers' prefixes (RFC 8667 2.4). */
#ifndef LIB_PATH_MAPPINGS_H
#define LIB_PATH_MAPPINGS_H

#include "lib/te/node_read.h"

struct mapping {
    struct prefix first;
    uint16_t topology;
    uint32_t range; /* how many prefixes of that length */
    uint32_t index; /* of the first */
    uint8_t algorithm;
    uint8_t preference;
    bool is_node;
    bool is_attached; /* the A-flag */
};

/* Zeroed at first. Add each server's, then finish. */
struct mappings {
    VEC(struct mapping) list;
    uint32_t longest_range;
    uint64_t digest;
};

typedef VEC(struct mapping) mapping_vec;

/* Both are false when memory ran out. */
bool mappings_add(struct mappings *mappings, const struct node_reading *server);
void mappings_finish(struct mappings *mappings);
/* The most preferred of each algorithm, each with the index of this very prefix. */
bool mappings_find(const struct mappings *mappings, uint16_t topology, const struct prefix *prefix,
                   mapping_vec *found);

#endif

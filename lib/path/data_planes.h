/*
 * What a router forwards by, beside plain prefixes: labels, locators, and flex-algos with their
 * definitions. All of it follows from the database, so it can be found for any root.
 */
#ifndef LIB_PATH_DATA_PLANES_H
#define LIB_PATH_DATA_PLANES_H

#include "lib/db/database.h"
#include "lib/path/flex.h"
#include "lib/path/mappings.h"

/* An algorithm has other participants by segments than by IP (RFC 9502 7), and so other trees. */
struct flex_slot {
    uint8_t algorithm;
    bool by_ip;
    bool is_used[LEVEL_COUNT]; /* the root takes part there, and can honour the definition */
    struct flex_definition definitions[LEVEL_COUNT];
};

/* Zeroed, it is plain IP alone. */
struct data_planes {
    bool mpls;
    bool srv6;
    bool ip;
    bool has_strict_spf;   /* algorithm 1 */
    bool looks_in_reverse; /* a link's cost can depend on its far end */
    enum rules rules;
    VEC(struct flex_slot) flex;   /* slot 1 is the first; slot 0 is the IGP */
    uint8_t slots[2][FLEX_COUNT]; /* by `by_ip`, then algorithm; 0 for none */
    struct mappings mappings[LEVEL_COUNT];
    uint64_t digest;
};

/* NO_INDEX if the root does not take part. */
static inline uint32_t algorithm_slot(const struct data_planes *planes, bool by_ip,
                                      unsigned algorithm)
{
    if (algorithm < FLEX_FIRST)
        return algorithm == 0 || (algorithm == FLEX_CALCULATION_STRICT && planes->has_strict_spf)
                   ? 0
                   : NO_INDEX;
    uint8_t slot = planes->slots[by_ip][algorithm - FLEX_FIRST];
    return slot ? slot : NO_INDEX;
}

/* What the root says of itself at each level; a reading is empty where it has no LSP. */
struct root_readings {
    struct node_reading at[LEVEL_COUNT];
};

bool root_read(struct root_readings *root, const struct database *database, system_id system);
void root_readings_free(struct root_readings *root);
/* Changes with all that data_planes_find takes from the root; 0 if that is nothing. */
uint64_t root_digest(const struct root_readings *root);

/*
 * `authorities` has, by level, the reachable routers that send a definition or a binding. It
 * fills `elections` by level, and zeroed `planes` but for their rules. False when memory ran out;
 * free them either way.
 */
bool data_planes_find(struct data_planes *planes, struct flex_election *elections,
                      const struct database *database, const struct root_readings *root,
                      const u32_vec *authorities);
void data_planes_free(struct data_planes *planes);

/* Changes with the node's definitions and bindings, and is never 0. */
uint32_t authority_digest(const struct node *node);
/* The query that weighs a slot's links. Who takes part is not in it. */
struct te_query slot_query(const struct data_planes *planes, unsigned slot, enum levels level,
                           uint16_t topology);

#endif

/*
 * Which router each LSP and each mention of a neighbour is. A hostname is no identity: routers cut
 * long ones, two may share one, and a neighbour may have no LSP.
 */
#ifndef CLI_INPUT_PRINTOUT_LSPS_ROUTERS_H
#define CLI_INPUT_PRINTOUT_LSPS_ROUTERS_H

#include "cli/input/printout/lsps/draft.h"

struct printed_router {
    uint32_t label; /* the name in its LSP IDs */
    uint32_t name;  /* its whole hostname, if that is known; else the same */
    uint32_t namesakes_before;
    uint8_t levels;
    bool has_system;
    bool is_made_up;
    system_id system;
};

struct roster {
    struct draft *draft;
    VEC(struct printed_router) routers;
    struct keymap by_system;
    struct keymap by_name;    /* and the number of namesakes before it */
    struct keymap by_address; /* SEVERAL_ROUTERS where it is not one router's */
    struct keymap bearers;    /* of a label or hostname; likewise */
};

#define SEVERAL_ROUTERS (NO_INDEX - 1)

/* Gives every LSP its router. */
void roster_init(struct roster *roster, struct draft *draft);
/* Gives every LSP its system ID, and writes the IDs of neighbours into the TLVs. */
void roster_write_systems(struct roster *roster);
void roster_free(struct roster *roster);

/* NO_INDEX if there is none. */
uint32_t roster_find_system(const struct roster *roster, uint32_t instance, system_id system);
/* The one router that has the link's remote address; or NO_INDEX. */
uint32_t roster_find_far_end(const struct roster *roster, uint32_t instance,
                             const struct link_ids *ids);
void roster_set_system(struct roster *roster, uint32_t router, system_id system);

#endif

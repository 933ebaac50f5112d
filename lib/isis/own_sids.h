/*
 * This router's own SIDs: which of them it may advertise, and the numbers that its adjacencies
 * have. Its LSPs and its forwarding table are both made from this.
 */
#ifndef LIB_ISIS_OWN_SIDS_H
#define LIB_ISIS_OWN_SIDS_H

#include "lib/isis/circuit.h"

/* The 16 bits after a locator. */
enum srv6_function {
    FUNCTION_END = 1,
    FUNCTION_END_DT6 = 2, /* these two end another router's repair */
    FUNCTION_END_DT4 = 3,
    FUNCTION_FIRST_END_X = 0xe000, /* plus the adjacency's number */
};

/* Number n has the labels at 2n and 2n + 1 of the SRLB, by family, and an End.X in each locator. */
struct numbered_adjacency {
    uint32_t ifindex;
    system_id system;
    uint32_t number;
    bool is_on_lan;
};

struct own_sids {
    bool lacks_mpls; /* the system could not forward by them */
    bool lacks_seg6;
    VEC(struct numbered_adjacency) adjacencies; /* by ifindex, then system */
};

bool advertises_labels(const struct router *router);
bool advertises_srv6_sids(const struct router *router);
/* Whether it takes part in the algorithm by segment routing, at any of these levels. */
bool takes_part_by_segments(const struct router *router, enum levels levels, uint8_t algorithm);

/* Gives each adjacency that is up a number, which it keeps. False when memory ran out. */
bool own_sids_renew(struct router *router);
/* NO_INDEX if it has none. */
uint32_t adjacency_number(const struct router *router, const struct circuit *circuit,
                          const struct adjacency *adjacency);
/* 0 if it has none: there is no such gateway, or no MPLS. */
uint32_t adjacency_label(const struct router *router, const struct adjacency *adjacency,
                         uint32_t number, enum family family);

struct prefix sid_in_locator(const struct prefix *locator, unsigned function);
/* For the functions below FUNCTION_FIRST_END_X; 0 if this router has no such SID. */
enum srv6_behavior end_behavior(const struct settings *settings, unsigned function);

#endif

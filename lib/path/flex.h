/* Flexible algorithms (RFC 9350, RFC 9843, RFC 9917): electing a definition, and its graph. */
#ifndef LIB_PATH_FLEX_H
#define LIB_PATH_FLEX_H

#include "lib/path/reachable.h"
#include "lib/path/te_graph.h"

enum {
    FLEX_FIRST = 128,
    FLEX_COUNT = 128,
};

/* RFC 9350 5.3, for every algorithm of one level at once. By algorithm - FLEX_FIRST. */
struct flex_election {
    uint32_t winner[FLEX_COUNT]; /* a node, or NO_INDEX where nobody defines it */
};

/* Among the routers that find_reachable gives for the viewer. False when memory ran out. */
bool flex_elect_for(const struct lsdb *db, node_id viewer, struct flex_election *election);

/* Among these nodes, which must be live routers. */
void flex_elect_among(const struct lsdb *db, const u32_vec *nodes, struct flex_election *election);

/* It owns its constraints. */
struct flex_definition {
    node_id sender;
    uint8_t algorithm;
    uint8_t priority;
    enum metric_type metric;
    bool prefix_metric_flag; /* the M-flag: it does not bear on the cost to a router */
    struct constraints constraints;
    uint64_t digest;      /* of its parts as advertised */
    char unsupported[64]; /* the first thing that aslad cannot honour, or "" */
};

struct capability_walk;
struct flex_tlv;

/* The next sub-TLV 26 that is not to be ignored, of any algorithm. */
bool flex_next_part(struct capability_walk *walk, struct flex_tlv *tlv);

/* Joins a node's parts of one definition. False when memory ran out; free it either way. */
bool flex_definition_read(const struct node *node, uint8_t algorithm,
                          struct flex_definition *definition);
void flex_definition_free(struct flex_definition *definition);

/* For segment routing, or for plain IP (RFC 9502 5.1). */
bool announces_algorithm(const struct node *node, bool by_ip, uint8_t algorithm);
/* The routers that announce it for segment routing (RFC 9350 11.1), or if none does, for IP; into
 * an empty set. */
bool flex_participants(const struct lsdb *db, uint8_t algorithm, struct bitset *participants);

struct flex_problem {
    char text[200];
};

/*
 * Elects and reads one algorithm's definition, and finds who takes part. `problem` says why it
 * cannot be computed, or is "". False when memory ran out; free both results either way.
 */
bool flex_prepare(const struct lsdb *db, node_id viewer, uint8_t algorithm,
                  struct flex_definition *definition, struct bitset *participants,
                  struct flex_problem *problem);

/*
 * The query for a supported definition; it points to both arguments. While no router takes part
 * at all, it is a rehearsal: every router is used.
 */
struct te_query flex_query(const struct flex_definition *definition,
                           const struct bitset *participants, enum rules rules);

#endif

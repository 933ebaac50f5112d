/* Nodes as answers show them: by name, and in a stable order. */
#ifndef COMMON_REPORT_NODES_H
#define COMMON_REPORT_NODES_H

#include "lib/base/text.h"
#include "lib/db/database.h"
#include "lib/db/missing.h"

#include <jansson.h>

/* No node has this ID, so selecting it selects nothing. */
#define NO_NODE UINT64_MAX

struct node_name {
    char text[SAFE_TEXT_SIZE + sizeof "@0000.0000.0000.00"];
};

/* The hostname, made safe, or else the system ID; then a pseudonode's number, as in "r1.02". */
struct node_name
node_name(const struct database *database,
          node_id node); /*
                          * Fills an empty set with the systems whose hostname another has too, or
                          * is another's ID. False when memory ran out.
                          */
bool namesakes_find(const struct database *database, u64_vec *systems);

/* "0000.0000.0001.00". NULL when memory ran out. */
json_t *node_json(node_id node);
json_t *nodes_json(const u64_vec *nodes);
/* The IDs of the missing LSPs, each once. */
json_t *missing_json(const missing_vec *missing);

/* The indices of the nodes that have an LSP, by ID. False when memory ran out. */
bool nodes_in_order(const struct lsdb *db, u32_vec *indices);
/* Level 2 if the node is alive there, else level 1 if it is there, else NULL. */
const struct lsdb *node_level(const struct database *database, node_id node);

#endif

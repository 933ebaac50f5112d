/* Incremental SPF. Only tree.c calls this, once it knows that the seeds are the same. */
#ifndef LIB_PATH_REPAIR_H
#define LIB_PATH_REPAIR_H

#include "lib/path/tree.h"

/* As tree_update. After false the tree is void. */
bool tree_repair(struct tree *tree, const struct topology *topology, struct bitset *moved);

#endif

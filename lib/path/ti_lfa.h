/* Topology-independent alternates (RFC 9855), for the routes that no plain alternate protects as
 * well. */
#ifndef LIB_PATH_TI_LFA_H
#define LIB_PATH_TI_LFA_H

#include "lib/path/backup.h"

struct ti_lfa;

/*
 * For the tree of `ways`, once its survey is done. It betters the backups of `routes`: those whose
 * next hops can all fail together. NULL or false when memory ran out.
 */
struct ti_lfa *ti_lfa_new(const struct lfa *lfa, struct ways_out *ways, const u32_vec *routes,
                          struct backup_table *backups);
/* Runs at most two SPFs. */
bool ti_lfa_step(struct ti_lfa *search, bool *is_done);
void ti_lfa_free(struct ti_lfa *search);

#endif

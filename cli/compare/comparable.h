/* Two sources made alike in what they can show, so that what one cannot is no difference. */
#ifndef CLI_COMPARE_COMPARABLE_H
#define CLI_COMPARE_COMPARABLE_H

#include "cli/core/query.h"

/* Loads the file that the query names, at the instance of its source. Prints its own error. */
bool load_old(struct data_source *old, const struct query *query);

/*
 * Each gets the other's blind spots. A router with a made-up system ID gets the true one of its
 * namesake, and links lose their attributes if one source shows none. Returns what else a
 * comparison must leave out.
 */
unsigned make_comparable(struct data_source *a, struct data_source *b, enum which_parts parts);

#endif

/* The commands about SIDs. */
#ifndef CLI_SHOW_SIDS_H
#define CLI_SHOW_SIDS_H

#include "cli/core/query.h"

enum outcome show_labels(struct query *query);
enum outcome show_sids(struct query *query);

/* A row's "prefix", or its "neighbor". */
cell_format cell_sid_target;

#endif

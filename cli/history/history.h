/* history: what happened in a capture, as `watch` would have told it. */
#ifndef CLI_HISTORY_HISTORY_H
#define CLI_HISTORY_HISTORY_H

#include "cli/core/query.h"

/* The source must have kept its recording. */
enum outcome run_history(struct query *query);

#endif

/* export --format prometheus: the daemon and its database in the text exposition format. */
#ifndef CLI_EXPORT_METRICS_H
#define CLI_EXPORT_METRICS_H

#include "cli/core/query.h"

enum outcome export_prometheus(const struct query *query);

#endif

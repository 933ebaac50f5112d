/* The report's map: a drawing, and for map.js each view's costs and each link's values. */
#ifndef CLI_EXPORT_HTML_MAP_H
#define CLI_EXPORT_HTML_MAP_H

#include "cli/core/query.h"

void map_write(FILE *out, const struct query *query);

#endif

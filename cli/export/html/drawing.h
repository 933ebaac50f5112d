/* The map as SVG. It needs no script; map.js finds its nodes and lines by their order. */
#ifndef CLI_EXPORT_HTML_DRAWING_H
#define CLI_EXPORT_HTML_DRAWING_H

#include "cli/core/query.h"

/* Each line is `a << 32 | b`, by index in `nodes`. Parallel ones follow each other. */
void drawing_write(FILE *out, const struct query *query, const u64_vec *nodes,
                   const u64_vec *lines);

#endif

/* Where the nodes of a map go. It needs no Graphviz, and gives the same answer each time. */
#ifndef CLI_EXPORT_HTML_PLACEMENT_H
#define CLI_EXPORT_HTML_PLACEMENT_H

#include "lib/base/vec.h"

#include <complex.h>

typedef VEC(double complex) point_vec;

/* Each pair is `a << 32 | b`. Neighbours come about 1 apart, and the longest axis lies level. */
point_vec place_nodes(size_t count, const u64_vec *pairs);

#endif

/* The network as one application sees it, in Graphviz's language. */
#ifndef CLI_EXPORT_DOT_H
#define CLI_EXPORT_DOT_H

#include "cli/query/search.h"

/* At the search's level. `path`, if not NULL, is one that was found with this search. */
void dot_write(FILE *out, const struct search *search, const struct path *path);

#endif

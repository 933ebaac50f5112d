/* A database as a lab file. */
#ifndef CLI_EXPORT_TWIN_TWIN_H
#define CLI_EXPORT_TWIN_TWIN_H

#include "cli/core/query.h"

/* False, with an error, if the command line asks for less. */
bool export_takes_whole_network(const struct query *query);
/* The file's text, for the caller to free, or NULL after an error. Differences go to stderr too. */
char *twin_text(const struct query *query);

enum outcome export_lab(const struct query *query);

#endif

/* A database as a lab file. */
#ifndef CLI_EXPORT_TWIN_TWIN_H
#define CLI_EXPORT_TWIN_TWIN_H

#include "cli/core/query.h"
#include "cli/lab/file/labfile.h"

/* False, with an error, if the command line asks for less. */
bool export_takes_whole_network(const struct query *query);
/* Makes the file, or sets `*text` to NULL, and loads it. Prints its own error. Free both anyway. */
bool twin_load(const struct query *query, struct labfile *lab, char **text);

enum outcome export_lab(const struct query *query);

#endif

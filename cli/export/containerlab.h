/* A lab, or the twin of a database, as a containerlab topology for the image of `make image`. */
#ifndef CLI_EXPORT_CONTAINERLAB_H
#define CLI_EXPORT_CONTAINERLAB_H

#include "cli/core/query.h"

/* Whether the command is this export, and its source a lab file rather than a database. */
bool containerlab_reads_lab_file(const struct options *options);

enum outcome export_containerlab(const struct query *query);

#endif

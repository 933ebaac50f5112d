/* A whole lab at one moment, as the queries take a network. */
#ifndef CLI_LAB_SNAPSHOT_H
#define CLI_LAB_SNAPSHOT_H

#include "cli/core/readings.h"
#include "cli/lab/running/session.h"

/* It points into itself, so it is allocated. */
struct snapshot {
    struct lab_path socket, sockets;
    struct data_source source; /* the LSPs of every area, and the status of the first aslad */
    struct query query;
    struct readings readings;
};

/* NULL after a complaint. */
struct snapshot *snapshot_take(const struct lab *lab, const struct options *options,
                               struct report *report);
void snapshot_free(struct snapshot *snapshot);

#endif

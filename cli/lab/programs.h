/* The programs of a lab's routers: starting and stopping them, and running commands beside them. */
#ifndef CLI_LAB_PROGRAMS_H
#define CLI_LAB_PROGRAMS_H

#include "cli/lab/running/session.h"

/* Where aslad is, given where this aslactl is. `path` holds PATH_MAX octets. */
bool router_find_aslad(const char *aslactl, char *path);

/* Starts those of `count` routers from `first` that are not running; returns when they answer. */
bool routers_start(const struct lab *lab, size_t first, size_t count);
bool router_stop(const struct lab *lab, size_t router, bool kill_it);

/* Runs a command in a router, or between the routers if that is NULL. Returns its exit status. */
int router_run_command(const struct lab *lab, const size_t *router, char **argv);

#endif

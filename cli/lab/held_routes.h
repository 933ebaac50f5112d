/*
 * While a large network floods, each router would install most routes twice or more. So its routers
 * start with install-routes off, and get their real files once the databases agree.
 */
#ifndef CLI_LAB_HELD_ROUTES_H
#define CLI_LAB_HELD_ROUTES_H

#include "cli/lab/running/session.h"

/* In place of router_write_config, for an aslad that has not started. On false, errno says why. */
bool routes_hold(const struct lab *lab, size_t router, const char *text);
/* The last routes may still be on their way when it returns. It stops short if the lab is late. */
bool routes_release(const struct lab *lab);

#endif

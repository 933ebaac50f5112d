/* Interface names that are patterns, as "swp*". The router only ever sees real names. */
#ifndef DAEMON_PATTERNS_H
#define DAEMON_PATTERNS_H

#include "daemon/netlink.h"
#include "lib/isis/settings.h"

bool settings_have_patterns(const struct settings *settings);
/*
 * The settings with, in place of each pattern, an interface for each device that matches it and
 * no exact name or earlier pattern. They borrow from `written`. NULL if they must be asked for
 * again. `left_out` counts the devices beyond the limits.
 */
struct settings *patterns_expand(struct nl_sock *socket, const struct settings *written,
                                 size_t *left_out);
void expansion_free(struct settings *expansion);

#endif

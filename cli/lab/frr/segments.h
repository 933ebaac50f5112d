/* Segment routing and flex-algo as FRR's commands, in the layout of translate.c. */
#ifndef CLI_LAB_FRR_SEGMENTS_H
#define CLI_LAB_FRR_SEGMENTS_H

#include "lib/isis/settings.h"

#include <stdio.h>

enum {
    FRR_10_GROUPS = 1024
};

/* Under "router isis". FRR 8.4 gets only the SIDs of algorithm 0. */
void frr_write_segments(FILE *out, const struct settings *router, bool is_10);
/* For zebra. `old` may be NULL. */
void frr_write_locator(FILE *out, const struct settings *router, const struct settings *old);

/* FRR 10 takes admin groups by name. The first gives each group that the router uses a name. */
void frr_write_group_names(FILE *out, const struct settings *router);
void frr_write_groups(FILE *out, const char *command, const struct admin_groups *groups);

bool frr_takes_definition(const struct flex_definition_settings *definition);
bool frr_takes_locator(const struct locator_settings *locator);

#endif

/* FRR routers in a lab: zebra and isisd, configured from the same settings as an aslad. */
#ifndef CLI_LAB_FRR_DAEMONS_H
#define CLI_LAB_FRR_DAEMONS_H

#include "cli/lab/running/session.h"

#define FRR_LINES_FILE "frr.lines"

/* Each daemon holds one, and an aslad the first. In the order in which they stop, then NULL. */
extern const char *const frr_locks[];

/* For a process that has entered the router; returns when both daemons are configured. */
bool frr_start(const struct lab *lab, size_t router);
bool frr_reconfigure(const struct lab *lab, size_t router, const struct settings *settings,
                     const struct settings *old);
/* What "zebra" or "isisd" answers to a show command, for the caller to free; NULL if nothing. */
char *frr_show(const struct lab *lab, size_t router, const char *daemon, const char *command);

#endif

/* FRR routers in a lab: zebra and isisd, configured from the same settings as an aslad. */
#ifndef CLI_LAB_FRR_H
#define CLI_LAB_FRR_H

#include "cli/lab/session.h"
#include "common/config/config.h"
#include "common/config/source.h"

#define FRR_ZEBRA_LOCK "zebra.lock"
#define FRR_LINES_FILE "frr.lines"

enum {
    FRR_MAX_LSP_SIZE = 4352
};

/* frr_check.c */

/*
 * Reports what FRR cannot honour among the settings that were `given` to this router by name, and
 * any authentication in its whole tree `root` that it cannot do. `given` need not be a group.
 */
void frr_check_router(struct source *source, const struct config *config,
                      const config_setting_t *root, const config_setting_t *given);
void frr_check_interface(struct source *source, const struct interface_settings *interface,
                         const config_setting_t *given);

/* frr_config.c */

/* FRR's commands for the settings, led by those that undo `old` if given. The caller frees them. */
char *frr_commands(const struct settings *settings, const struct settings *old);
/* The part of them that isisd can read as its own file. */
char *frr_isisd_commands(const struct settings *settings);
/* The most that a link's other bandwidths may be. */
double frr_max_bandwidth(const struct te_profile *te);
bool frr_sends_delay_range(const struct te_profile *te);
bool frr_takes_lsp_timers(const struct settings *settings);

/* frr.c */

bool frr_is_installed(void);
/* For a process that has entered the router; returns when both daemons are configured. */
bool frr_start(const struct lab *lab, size_t router);
bool frr_reconfigure(const struct lab *lab, size_t router, const struct settings *settings,
                     const struct settings *old);
/* What "zebra" or "isisd" answers to a show command, for the caller to free; NULL if nothing. */
char *frr_show(const struct lab *lab, size_t router, const char *daemon, const char *command);

#endif

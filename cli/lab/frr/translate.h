/* An aslad's settings as FRR's commands. */
#ifndef CLI_LAB_FRR_TRANSLATE_H
#define CLI_LAB_FRR_TRANSLATE_H

#include "lib/isis/settings.h"

#include <stdio.h>

#define FRR_LEAST_BFD_INTERVAL (10 * MILLISECOND)

enum {
    FRR_MAX_LSP_SIZE = 4352
};

/* FRR's commands for the settings, led by those that undo `old` if given. */
void frr_write_commands(FILE *out, const struct settings *settings, const struct settings *old,
                        bool is_10);
/* The part of them that isisd can read as its own file. The caller frees it. */
char *frr_isisd_commands(const struct settings *settings, bool is_10);
/* The most that a link's other bandwidths may be. */
double frr_max_bandwidth(const struct te_profile *te);
bool frr_sends_delay_range(const struct te_profile *te);
bool frr_takes_lsp_timers(const struct settings *settings);
bool frr_takes_redistribution(const struct redistribution_settings *rule);

#endif

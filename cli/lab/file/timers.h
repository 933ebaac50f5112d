/* The timers that a lab fills in: quick ones, or in a large lab ones that spare the processor. */
#ifndef CLI_LAB_FILE_TIMERS_H
#define CLI_LAB_FILE_TIMERS_H

#include "cli/lab/file/reading.h"

/* Both are false when memory ran out. The first leaves alone what the file has set. */
bool fill_in_router_timers(config_setting_t *root, const struct plan *plan);
bool fill_in_link_timers(config_setting_t *interface, const struct plan *plan, bool is_lan);

#endif

/* Whether a printout was cut short, which leaves every line that is there in good order. */
#ifndef CLI_INPUT_PRINTOUT_LSPS_TRUNCATION_H
#define CLI_INPUT_PRINTOUT_LSPS_TRUNCATION_H

#include "cli/input/printout/lsps/draft.h"

/* Tells the sink of the first sign. `chosen` holds the numbers of the LSPs that are delivered. */
void truncation_check(const struct draft *draft, const struct keymap *chosen);

#endif

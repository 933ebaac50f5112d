/* Reads every line into the draft, or reports it. */
#ifndef CLI_INPUT_PRINTOUT_LSPS_NESTING_H
#define CLI_INPUT_PRINTOUT_LSPS_NESTING_H

#include "cli/input/printout/dialects/grammar.h"
#include "cli/input/printout/lsps/draft.h"

void nesting_read(struct draft *draft, const struct grammar *grammar, const line_vec *lines);

#endif

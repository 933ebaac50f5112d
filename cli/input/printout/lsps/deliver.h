/* The drafted LSPs go to the sink, with word of what the printout could not show. */
#ifndef CLI_INPUT_PRINTOUT_LSPS_DELIVER_H
#define CLI_INPUT_PRINTOUT_LSPS_DELIVER_H

#include "cli/input/printout/lsps/routers.h"

/* False, with a message, if no LSP was printed with its TLVs. */
bool deliver_lsps(const struct roster *roster);

#endif

/* The system IDs of routers whose LSPs go by hostname while their neighbours list IDs. */
#ifndef CLI_INPUT_PRINTOUT_LSPS_INFERENCE_H
#define CLI_INPUT_PRINTOUT_LSPS_INFERENCE_H

#include "cli/input/printout/lsps/routers.h"

void roster_infer_systems(struct roster *roster);

#endif

/* The plan as a running lab keeps it for later commands. */
#ifndef CLI_LAB_RUNNING_SAVED_PLAN_H
#define CLI_LAB_RUNNING_SAVED_PLAN_H

#include "cli/lab/base/plan.h"

#include <jansson.h>

bool plan_save(const struct plan *plan, const char *path);
/* Silent. Call plan_free whatever the result. */
bool plan_load(struct plan *plan, const char *path);

json_t *addresses_json(const address_list *addresses);

#endif

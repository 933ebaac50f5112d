/* How a trial differs from its original, as each application reads it before and after migrating.
 */
#ifndef CLI_EXPORT_TWIN_DIFFERENCES_H
#define CLI_EXPORT_TWIN_DIFFERENCES_H

#include "cli/export/twin/link_te.h"
#include "cli/export/twin/trial.h"

/* A new list of phrases such as "lfa differs in delay". */
json_t *trial_differences(struct original_link original, const struct trial *trial,
                          const struct te_choice *choice);

#endif

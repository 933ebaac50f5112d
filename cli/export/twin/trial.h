/* What aslad would advertise for an interface: its own reader and sender are run on the settings.
 */
#ifndef CLI_EXPORT_TWIN_TRIAL_H
#define CLI_EXPORT_TWIN_TRIAL_H

#include "cli/export/twin/model.h"
#include "lib/te/preview.h"

struct trial {
    struct preview sent; /* with the one link */
    bool needs_multi_part;
};

/* False if aslad would refuse the settings. Call trial_free whatever the result. */
bool trial_run(struct trial *trial, const struct migration *router, json_t *interface,
               const struct link_ids *ids, uint16_t topology);
void trial_free(struct trial *trial);

#endif

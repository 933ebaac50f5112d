/* Which settings an FRR router can honour. */
#ifndef CLI_LAB_FILE_FRR_CHECK_H
#define CLI_LAB_FILE_FRR_CHECK_H

#include "common/config/config.h"
#include "common/config/source.h"

struct frr_check {
    struct source *source;
    const struct config *config;
    bool is_10;
};

/*
 * Reports what FRR cannot honour among the settings that were `given` to this router by name, and
 * any authentication in its whole tree `root` that it cannot do. `given` need not be a group.
 */
void frr_check_router(const struct frr_check *check, const config_setting_t *root,
                      const config_setting_t *given);
void frr_check_interface(const struct frr_check *check, const struct interface_settings *interface,
                         const config_setting_t *given);

#endif

/* Lays settings over a router's aslad.conf: from a lab file, or from `lab set`. */
#ifndef CLI_LAB_FILE_COMPOSE_H
#define CLI_LAB_FILE_COMPOSE_H

#include "common/config/source.h"

/* Each of these notes its errors in `source`. `from` may be NULL. */

/*
 * Like tree_merge, except that `area` becomes `net`, and that entries of `interfaces` are merged
 * with those of the same name.
 */
void compose_router(struct source *source, config_setting_t *root, const config_setting_t *from,
                    const char *const *except);
void compose_group(struct source *source, config_setting_t *into, const config_setting_t *from,
                   const char *const *except);

/* The entry of that name in `interfaces`, or NULL. */
config_setting_t *compose_find_interface(const config_setting_t *root, const char *name);

/* The file's text, for the caller to free. */
char *compose_text(struct source *source, const config_setting_t *root);

#endif

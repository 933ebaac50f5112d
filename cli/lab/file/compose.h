/* Lays settings over a router's aslad.conf: from a lab file, or from `lab set`. */
#ifndef CLI_LAB_FILE_COMPOSE_H
#define CLI_LAB_FILE_COMPOSE_H

#include "common/config/source.h"

/* Makes `tree` a copy of the source's, and gives its root. A NULL source is a lack of memory. */
config_setting_t *compose_copy(config_t *tree, const struct source *source);

/*
 * Like tree_merge, except that `area` becomes `net`, and that entries of `interfaces` are merged
 * with those of the same name. It notes its errors in `source`. `from` may be NULL.
 */
void compose_router(struct source *source, config_setting_t *root, const config_setting_t *from,
                    const char *const *except);

/* The entry of that name in `interfaces`, or NULL. */
config_setting_t *compose_find_interface(const config_setting_t *root, const char *name);

/* The file's text, for the caller to free. */
char *compose_text(struct source *source, const config_setting_t *root);

#endif

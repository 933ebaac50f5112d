/*
 * Puts a configuration together from pieces of a source, and writes it out. Copies keep the file
 * and line of their originals, so the source must outlive them.
 *
 *     config_t tree;
 *     config_init(&tree);
 *     tree_merge(config_root_setting(&tree), defaults, NULL);
 *     tree_merge(config_root_setting(&tree), router, (const char *[]){"name", "kind", NULL});
 *     config = config_from_tree(source, config_root_setting(&tree));
 *
 * Where a function takes a name, it replaces the parent's member of that name; a list takes NULL.
 * NULL or false means that memory ran out, or that `parent` was NULL.
 */
#ifndef COMMON_CONFIG_TREE_H
#define COMMON_CONFIG_TREE_H

#include <libconfig.h>
#include <stdbool.h>
#include <stdio.h>

/* Errors in the new setting are reported at `blame`, or at its parent if that is NULL. */
config_setting_t *tree_add(config_setting_t *parent, const char *name, int type,
                           const config_setting_t *blame);
config_setting_t *tree_add_string(config_setting_t *parent, const char *name, const char *text,
                                  const config_setting_t *blame);
config_setting_t *tree_copy(config_setting_t *parent, const char *name,
                            const config_setting_t *original);

/*
 * Lays the members of the group `from`, which may be NULL, over those of `into`, but for the keys
 * in `except` (NULL, or ending in NULL). Groups are merged member by member. Everything else is
 * replaced whole, as is an authentication key. `into` takes the line of `from`.
 */
bool tree_merge(config_setting_t *into, const config_setting_t *from, const char *const *except);

/* Writes a file that reads back the same from any folder. It holds the keys: mind its mode. */
bool tree_write(const config_setting_t *root, FILE *out);

#endif

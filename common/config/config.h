/* aslad.conf: the router's settings, and those that only the daemon needs. */
#ifndef COMMON_CONFIG_CONFIG_H
#define COMMON_CONFIG_CONFIG_H

#include "lib/isis/settings.h"

#include <stdio.h>

struct config_setting_t;
struct source;

struct hook_config {
    VEC(char *) command; /* empty: no hook; otherwise it ends in a NULL, which is counted */
    struct app_set applications;
    bool flex_algos; /* it also runs for each algorithm that has a definition */
    enum metric_type metric;
    usec timeout;
};

struct kernel_config {
    bool install_routes;
    bool loopbacks_only; /* of those, only the host routes */
    uint32_t table;
    uint32_t priority;
};

struct admin_group_name {
    char name[64]; /* in lower case; match it in any */
    uint32_t group;
};

struct key_file {
    const struct auth_key *key;
    char *path; /* absolute */
};

struct config {
    struct settings router;
    struct kernel_config kernel;
    struct hook_config hook;
    VEC(struct admin_group_name) admin_group_names;
    VEC(struct key_file) key_files;
};

/*
 * Writes every error and warning to `messages` as "FILE:LINE: what is wrong" lines.
 * Returns NULL if there was an error.
 */
struct config *config_load(const char *path, FILE *messages);
/*
 * The same from a source's root, or from a tree put together out of its settings (tree.h). The
 * messages wait in `source`. Returns NULL if that has had any error, now or before.
 */
struct config *config_from_tree(struct source *source, const struct config_setting_t *root);
void config_free(struct config *config);

#endif

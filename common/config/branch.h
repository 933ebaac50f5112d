/* Filling the JSON of config_json: values in the units and words of the file. */
#ifndef COMMON_CONFIG_BRANCH_H
#define COMMON_CONFIG_BRANCH_H

#include "common/config/config.h"
#include "common/config/units.h"

#include <jansson.h>

/* Running out of memory sets `failed`, so that only the end tests for it. */
struct printer {
    const struct config *config;
    bool failed;
};

/* A group or a list that is being filled. */
struct branch {
    struct printer *printer;
    json_t *json;
};

/* Each adds one value to `parent`. In a list, `key` is NULL. */
struct branch add_json(struct branch parent, const char *key, json_t *value);
void add_text(struct branch parent, const char *key, const char *text);
void add_number(struct branch parent, const char *key, uint32_t number);
void add_bool(struct branch parent, const char *key, bool value);
void add_quantity(struct branch parent, const char *key, enum quantity quantity, double value);
void add_time(struct branch parent, const char *key, usec time);
void add_set(struct branch parent, const char *key, const u32_vec *set);
void add_groups(struct branch parent, const char *key, const struct admin_groups *groups);
struct branch add_applications(struct branch parent, struct app_set apps);
void add_keys(struct branch parent, const char *name, const keychain *chain);
void add_migration(struct branch parent, const struct migration *migration, enum stage fallback);
void add_level(struct branch parent, enum levels own);

/* understood_interface.c. It fills `group`. */
void add_interface(struct branch group, const struct interface_settings *interface);

#endif

#include "common/config/branch.h"

#include "common/config/sections.h"

#include <string.h>

struct branch add_json(struct branch parent, const char *key, json_t *value)
{
    bool added = (key ? json_object_set_new(parent.json, key, value)
                      : json_array_append_new(parent.json, value)) == 0;
    parent.printer->failed |= !added;
    return (struct branch){parent.printer, added ? value : NULL};
}

void add_text(struct branch parent, const char *key, const char *text)
{
    size_t size = 4 * strlen(text) + 1;
    char *safe = malloc(size);
    if (safe)
        text_make_safe(safe, size, text, strlen(text));
    add_json(parent, key, safe ? json_string(safe) : NULL);
    free(safe);
}

void add_number(struct branch parent, const char *key, uint32_t number)
{
    add_json(parent, key, json_integer(number));
}

void add_bool(struct branch parent, const char *key, bool value)
{
    add_json(parent, key, json_boolean(value));
}

void add_quantity(struct branch parent, const char *key, enum quantity quantity, double value)
{
    add_text(parent, key, quantity_exact_text(quantity, value).text);
}

void add_time(struct branch parent, const char *key, usec time)
{
    add_quantity(parent, key, QUANTITY_SECONDS, (double)time);
}

void add_set(struct branch parent, const char *key, const u32_vec *set)
{
    struct branch list = add_json(parent, key, json_array());
    VEC_EACH (const uint32_t, number, set)
        add_number(list, NULL, *number);
}

void add_groups(struct branch parent, const char *key, const struct admin_groups *groups)
{
    struct branch list = add_json(parent, key, json_array());
    for (unsigned group = 0, end = 32 * (unsigned)admin_groups_words(groups); group < end;
         group++) {
        if (!admin_groups_has(groups, group))
            continue;
        const char *name = NULL;
        VEC_EACH (const struct admin_group_name, named, &parent.printer->config->admin_group_names)
            name = !name && named->group == group ? named->name : name;
        add_json(list, NULL, name ? json_string(name) : json_integer(group));
    }
}

struct branch add_applications(struct branch parent, struct app_set apps)
{
    struct branch list = add_json(parent, "applications", json_array());
    for (enum app app = 0; app < APP_COUNT; app++)
        if (app_set_has(apps, app))
            add_text(list, NULL, app_name(app).text);
    return list;
}

void add_keys(struct branch parent, const char *name, const keychain *chain)
{
    if (chain->count == 0)
        return;
    struct branch list = add_json(parent, name, json_array());
    VEC_EACH (const struct auth_key, key, chain) {
        struct branch group = add_json(list, NULL, json_object());
        const char *path = NULL;
        VEC_EACH (const struct key_file, file, &parent.printer->config->key_files)
            path = file->key == key ? file->path : path;
        add_text(group, "algorithm", auth_algorithm_name(key->algorithm));
        if (key->algorithm >= AUTH_HMAC_SHA_1)
            add_number(group, "key-id", key->id);
        add_text(group, path ? "key-file" : "key", path ? path : KEY_LEFT_OUT);
    }
}

void add_migration(struct branch parent, const struct migration *migration, enum stage fallback)
{
    if (!fallback && memcmp(migration, &(struct migration){0}, sizeof *migration) == 0)
        return;
    struct branch group = add_json(parent, "migration", json_object());
    if (migration->stage || fallback)
        add_text(group, "stage", stage_table[migration->stage ? migration->stage : fallback].name);
    for (enum app app = 0; app < APP_COUNT; app++)
        if (migration->app[app])
            add_text(group, app_name(app).text, stage_table[migration->app[app]].name);
}

void add_level(struct branch parent, enum levels own)
{
    add_text(parent, "level", levels_text(own ? own : parent.printer->config->router.levels));
}

/*
 * Reads a group key by key. The keys that were asked for are the known ones, so there is no second
 * list to keep in step: keys_finish refuses the others, with "did you mean".
 */
#ifndef COMMON_CONFIG_KEYS_H
#define COMMON_CONFIG_KEYS_H

#include "common/config/source.h"

enum {
    KEYS_MAX_KNOWN = 80
};

struct keys {
    struct source *source;
    const config_setting_t *group;
    const char *known[KEYS_MAX_KNOWN];
    size_t known_count;
};

/* False if `group` is NULL, or with an error if it is no group. */
bool keys_open(struct keys *keys, struct source *source, const config_setting_t *group);
/* NULL if it is absent. `name` must last until keys_finish. */
const config_setting_t *keys_get(struct keys *keys, const char *name);
/* The same, but its absence is an error, which shows `example` as a value. */
const config_setting_t *keys_require(struct keys *keys, const char *name, const char *example);
void keys_finish(struct keys *keys);

/*
 * For a file that has keys of its own beside those read here: reports an unknown key, or returns
 * false for the usual message. With `has_home`, that message would say where the key belongs.
 */
typedef bool key_explainer(const struct keys *keys, const config_setting_t *member, bool has_home);
void source_explain_keys(struct source *source, key_explainer *explain);

/* The word that `text` is most likely a slip for, or NULL. */
const char *nearest_word(const char *text, const char *const *words, size_t count);

#endif

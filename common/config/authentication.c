/* Keys, in the file or in files of their own. No message here quotes what the user wrote. */
#include "common/config/file.h"
#include "common/config/sections.h"

#include <string.h>

enum {
    DEFAULT_KEY_ID = 1,
};

static bool equal_but_for_dashes(const char *a, const char *b)
{
    for (;; a++, b++) {
        a += *a == '-';
        b += *b == '-';
        if (!*a || strncasecmp(a, b, 1) != 0)
            return !*a && !*b;
    }
}

static bool read_algorithm(struct source *source, const config_setting_t *setting,
                           enum auth_algorithm *algorithm)
{
    const char *text = setting ? config_setting_get_string(setting) : NULL;
    const char *names[AUTH_ALGORITHM_COUNT];
    for (enum auth_algorithm each = 0; each < AUTH_ALGORITHM_COUNT; each++) {
        names[each] = auth_algorithm_name(each);
        if (text && equal_but_for_dashes(text, names[each])) {
            *algorithm = each;
            return true;
        }
    }
    unsigned unused;
    return value_keyword(source, setting, names, AUTH_ALGORITHM_COUNT, &unused);
}

static void set_secret(struct source *source, const config_setting_t *at, const void *secret,
                       size_t length, struct auth_key *key)
{
    if (length < 1 || length > AUTH_KEY_MAX_LENGTH) {
        source_error(source, at, "the key is %s: it must be 1 to %d octets long",
                     length ? "too long" : "empty", AUTH_KEY_MAX_LENGTH);
        return;
    }
    memcpy(key->secret, secret, length);
    key->length = (uint8_t)length;
}

static void read_key_file(struct source *source, const config_setting_t *setting,
                          struct auth_key *key)
{
    const char *name;
    if (!value_string(source, setting, &name))
        return;
    char *path = source_path(setting);
    if (!allocated(source, setting, path != NULL))
        return;
    u8_vec content = {0};
    const char *problem = source_may_open_files(source) ? file_read_key(path, &content)
                                                        : "files are not allowed here";
    /* The name is left out: it may be a key that was put under the wrong word. */
    if (problem)
        source_error(source, setting, "cannot read the key-file: %s%s", problem,
                     name[0] == '/' ? "" : " (its name is relative to this file)");
    else
        set_secret(source, setting, content.at, content.count, key);
    file_forget(&content);
    free(path);
}

static void read_secret(struct keys *keys, struct auth_key *key)
{
    const config_setting_t *file = keys_get(keys, "key-file");
    const config_setting_t *inline_key =
        file ? keys_get(keys, "key") : keys_require(keys, "key", "\"...\"");
    const char *text = "";
    if (file && inline_key)
        source_error(keys->source, file, "give either key or key-file, not both");
    else if (file)
        read_key_file(keys->source, file, key);
    else if (value_string(keys->source, inline_key, &text))
        set_secret(keys->source, inline_key, text, strlen(text), key);
    if (strcmp(text, KEY_LEFT_OUT) == 0)
        source_warning(
            keys->source, inline_key,
            "the key was left out when this file was printed; put the real key in its place");
    if (value_has_outer_space(text))
        source_warning(keys->source, inline_key,
                       "the key begins or ends with a space, which is read as part of it");
    if (auth_key_length_is_disputed(key))
        source_warning(keys->source, file ? file : inline_key,
                       "the key is longer than the %s digest: RFC 5310 hashes it first and some "
                       "routers do not; a key no longer than the digest works with all",
                       auth_algorithm_name(key->algorithm));
}

static void read_key(struct source *source, const config_setting_t *group, struct auth_key *key)
{
    struct keys keys;
    if (!keys_open(&keys, source, group))
        return;
    bool known = read_algorithm(source, keys_require(&keys, "algorithm", "\"hmac-sha-256\""),
                                &key->algorithm);
    read_secret(&keys, key);
    const config_setting_t *id_setting = keys_get(&keys, "key-id");
    uint32_t id = DEFAULT_KEY_ID;
    value_u32(source, id_setting, 0, UINT16_MAX, &id);
    if (key->algorithm >= AUTH_HMAC_SHA_1)
        key->id = (uint16_t)id;
    else if (known && id_setting)
        source_warning(source, id_setting, "key-id has no effect: %s sends none",
                       auth_algorithm_name(key->algorithm));
    keys_finish(&keys);
}

static void refuse_repeated_id(struct source *source, const config_setting_t *group,
                               const keychain *chain, const struct auth_key *key)
{
    for (const struct auth_key *other = chain->at; other < key; other++)
        if (key->algorithm >= AUTH_HMAC_SHA_1 && other->algorithm == key->algorithm &&
            other->id == key->id)
            source_error(source, group, "duplicate key-id %u: give each key its own", key->id);
}

/* Links are not followed: a service's credentials, or a rotated key, move behind the same name. */
static void remember_key_file(struct reading *reading, const config_setting_t *group,
                              const struct auth_key *key)
{
    const config_setting_t *name = config_setting_get_member(group, "key-file");
    if (!name || key->length == 0)
        return;
    struct key_file file = {key, source_absolute_path(name)};
    if (!allocated(reading->source, name, file.path && VEC_ADD(&reading->config->key_files, file)))
        free(file.path);
}

void read_keychain(struct reading *reading, const config_setting_t *setting, keychain *chain)
{
    struct source *source = reading->source;
    if (!setting)
        return;
    if (config_setting_is_scalar(setting)) {
        value_refuse(source, setting,
                     "a group with an algorithm and a key, or a list of such groups in ( )");
        return;
    }
    bool single = config_setting_is_group(setting);
    unsigned count = single ? 1 : (unsigned)config_setting_length(setting);
    if (count > AUTH_MAX_KEYS) {
        source_error(source, setting, "too many keys: the limit is %d", AUTH_MAX_KEYS);
        return;
    }
    if (!allocated(source, setting, VEC_RESIZE(chain, count)))
        return;
    for (unsigned i = 0; i < count; i++) {
        const config_setting_t *group = single ? setting : config_setting_get_elem(setting, i);
        read_key(source, group, &chain->at[i]);
        refuse_repeated_id(source, group, chain, &chain->at[i]);
        remember_key_file(reading, group, &chain->at[i]);
    }
}

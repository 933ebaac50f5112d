#include "common/config/keys.h"

#include "common/config/origin.h"
#include "common/config/synonyms.h"
#include "common/config/value.h"
#include "lib/base/vec.h"
#include "lib/wire/attribute.h"

#include <assert.h>
#include <ctype.h>
#include <string.h>

enum {
    LONGEST_WORD = SOURCE_MAX_KEY_LENGTH
};

/* Lower case, without the dashes and underscores that people place differently. */
static size_t squeeze(const char *text, char out[LONGEST_WORD + 1])
{
    size_t length = 0;
    for (; *text && length < LONGEST_WORD; text++)
        if (*text != '-' && *text != '_' && *text != ' ')
            out[length++] = (char)tolower((unsigned char)*text);
    out[length] = '\0';
    return length;
}

/* How many letters must be added, dropped, changed or swapped with the next to turn a into b. */
static size_t slips_between(const char *a, size_t a_length, const char *b, size_t b_length)
{
    uint8_t slips[LONGEST_WORD + 1][LONGEST_WORD + 1];
    for (size_t i = 0; i <= a_length; i++) {
        for (size_t j = 0; j <= b_length; j++) {
            int least = (int)(i + j);
            if (i && j) {
                least = MIN_OF(slips[i - 1][j], slips[i][j - 1]) + 1;
                least = MIN_OF(least, slips[i - 1][j - 1] + (a[i - 1] != b[j - 1]));
            }
            if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
                least = MIN_OF(least, slips[i - 2][j - 2] + 1);
            slips[i][j] = (uint8_t)least;
        }
    }
    return slips[a_length][b_length];
}

const char *nearest_word(const char *text, const char *const *words, size_t count)
{
    char typed[LONGEST_WORD + 1];
    size_t typed_length = squeeze(text, typed);
    size_t tolerated = MIN_OF((typed_length + 1) / 3, 3);
    const char *nearest = NULL;
    const char *containing = NULL;
    const char *synonym = synonym_of(text);
    for (size_t i = 0; i < count; i++) {
        if (synonym && strcmp(synonym, words[i]) == 0)
            return words[i];
        char word[LONGEST_WORD + 1];
        size_t word_length = squeeze(words[i], word);
        size_t slips = slips_between(typed, typed_length, word, word_length);
        if (slips < tolerated || (slips == tolerated && !nearest)) {
            nearest = words[i];
            tolerated = slips;
        }
        if (!containing && MIN_OF(typed_length, word_length) >= 4 &&
            (strstr(word, typed) || strstr(typed, word)))
            containing = words[i];
    }
    return nearest ? nearest : containing;
}

bool keys_open(struct keys *keys, struct source *source, const config_setting_t *group)
{
    *keys = (struct keys){.source = source, .group = group};
    return value_is_group(source, group);
}

const config_setting_t *keys_get(struct keys *keys, const char *name)
{
    assert(keys->known_count < KEYS_MAX_KNOWN);
    keys->known[keys->known_count++] = name;
    return config_setting_get_member(keys->group, name);
}

const config_setting_t *keys_require(struct keys *keys, const char *name, const char *example)
{
    const config_setting_t *member = keys_get(keys, name);
    if (!member && source_is_whole(keys->source))
        source_error(keys->source, keys->group, "\"%s\" is missing: add %s = %s;", name, name,
                     example);
    return member;
}

static bool is_among(const char *name, const char *const *names, size_t count)
{
    for (size_t i = 0; i < count; i++)
        if (strcmp(name, names[i]) == 0)
            return true;
    return false;
}

/* Where a key belongs that people tend to write one level too high, or NULL. */
static const char *home_of(const char *name)
{
    static const char *const of_te[] = {"applications", "srlgs", "overrides", "anomalous",
                                        "carrier"};
    static const char *const of_interface[] = {"network",  "passive",        "metric",
                                               "te",       "hello-interval", "hello-multiplier",
                                               "inter-as", "members"};
    bool in_te = is_among(name, of_te, COUNT_OF(of_te));
    for (enum attribute each = 0; each < ATTR_COUNT; each++)
        in_te |= strcmp(name, attribute_table[each].name) == 0;
    if (in_te)
        return "an interface's te = { }";
    if (is_among(name, of_interface, COUNT_OF(of_interface)))
        return "an interface";
    if (strcmp(name, "key") == 0 || strcmp(name, "password") == 0)
        return "authentication = { }";
    return strcmp(name, "stage") == 0 ? "migration = { }" : NULL;
}

void source_explain_keys(struct source *source, key_explainer *explain)
{
    source->explain_key = explain;
}

static void refuse_key(struct keys *keys, const config_setting_t *member)
{
    const char *name = config_setting_name(member);
    bool wanted = source_has_room(keys->source);
    key_explainer *explain = keys->source->explain_key;
    if (wanted && explain && explain(keys, member, home_of(name) != NULL))
        return;
    const char *near = wanted ? nearest_word(name, keys->known, keys->known_count) : NULL;
    if (value_is_secret(keys->group)) {
        /* It could be the tail of a password that has a quote in it. */
        source_error(keys->source, member, "unknown key in %s%s%s%s", value_key(keys->group),
                     near ? "; did you mean \"" : "", near ? near : "", near ? "\"?" : "");
    } else if (wanted && home_of(name)) {
        source_error(keys->source, member, "unknown key \"%s\" here; it belongs in %s", name,
                     home_of(name));
    } else if (near) {
        source_error(keys->source, member, "unknown key \"%s\"; did you mean \"%s\"?", name, near);
    } else {
        source_error(keys->source, member, "unknown key \"%s\"; aslad.conf(5) lists them", name);
    }
}

void keys_finish(struct keys *keys)
{
    VALUE_EACH (member, keys->group)
        if (!is_among(config_setting_name(member), keys->known, keys->known_count))
            refuse_key(keys, member);
}

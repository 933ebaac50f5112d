#include "cli/lab/file/lab_keys.h"

#include "common/config/value.h"
#include "lib/base/vec.h"

#include <string.h>

enum {
    MAX_LAB_KEYS = 8
};

static const char *const keys_by_place[][MAX_LAB_KEYS] = {
    [PLACE_DEFAULTS] = {"kind", "frr", "frr-folder", "area", "data-planes"},
    [PLACE_ROUTER] = {"name", "kind", "frr", "frr-folder", "area", "loopback", "data-planes"},
    [PLACE_LINK_DEFAULTS] = {"mtu", "unnumbered", "frr", "latency"},
    [PLACE_LINK] = {"name", "ends", "mtu", "unnumbered", "frr", "latency"},
    [PLACE_END] = {"router", "outside", "addresses", "mtu", "unnumbered", "frr"},
};

static const struct {
    const char *key;
    const char *home;
    bool is_on_links;
} homes[] = {
    {"kind", "on a router", false},
    {"frr-folder", "on a router", false},
    {"data-planes", "on a router", false},
    {"area", "on a router", false},
    {"loopback", "on one router", false},
    {"ends", "on a link", true},
    {"latency", "on a link", true},
    {"mtu", "on a link", true},
    {"unnumbered", "on a link", true},
    {"router", "on an end of a link", true},
    {"outside", "on an end of a link", true},
    {"addresses", "on an end of a link, as in { router = \"a\"; addresses = [...]; }", true},
};

const char *const *lab_keys_of(enum lab_place place)
{
    return keys_by_place[place];
}

bool is_lab_key(const char *name)
{
    for (size_t place = 0; place < COUNT_OF(keys_by_place); place++)
        for (const char *const *key = keys_by_place[place]; *key; key++)
            if (strcmp(*key, name) == 0)
                return true;
    return false;
}

static const char *nearest_key(const struct keys *keys, const char *name, bool is_on_links)
{
    const char *words[KEYS_MAX_KNOWN + COUNT_OF(homes)];
    size_t count = keys->known_count;
    memcpy(words, keys->known, count * sizeof *words);
    for (size_t i = 0; i < COUNT_OF(homes); i++)
        if (homes[i].is_on_links == is_on_links)
            words[count++] = homes[i].key;
    return nearest_word(name, words, count);
}

static bool explain_top_key(const struct keys *keys, const config_setting_t *member)
{
    const char *name = config_setting_name(member);
    const char *near = nearest_word(name, keys->known, keys->known_count);
    if (near)
        source_error(keys->source, member, "unknown key \"%s\"; did you mean \"%s\"?", name, near);
    else
        source_error(
            keys->source, member,
            "unknown key \"%s\"; a lab file has routers, links, defaults and link-defaults, "
            "and settings go inside those",
            name);
    return true;
}

bool explain_lab_key(const struct keys *keys, const config_setting_t *member, bool has_home)
{
    if (keys->group == source_root(keys->source))
        return explain_top_key(keys, member);
    bool is_interface = !config_setting_name(keys->group) && config_setting_parent(keys->group) &&
                        strcmp(value_key(keys->group), "interfaces") == 0;
    if (!is_interface && config_setting_parent(keys->group))
        return false;
    const char *name = config_setting_name(member);
    for (size_t i = 0; i < COUNT_OF(homes); i++) {
        if (strcmp(name, homes[i].key) == 0) {
            source_error(keys->source, member, "unknown key \"%s\" here; it belongs %s", name,
                         homes[i].home);
            return true;
        }
    }
    if (has_home)
        return false;
    const char *near = nearest_key(keys, name, is_interface);
    if (near)
        source_error(keys->source, member, "unknown key \"%s\"; did you mean \"%s\"?", name, near);
    else
        source_error(keys->source, member,
                     "unknown key \"%s\"; aslactl(8) lists a lab's own keys, and the settings that "
                     "it passes on",
                     name);
    return true;
}

#include "common/config/tree.h"

#include "common/config/value.h"

#include <stdlib.h>
#include <string.h>

enum {
    INDENT = 2
};

config_setting_t *tree_add(config_setting_t *parent, const char *name, int type,
                           const config_setting_t *blame)
{
    if (!parent)
        return NULL;
    if (name)
        config_setting_remove(parent, name);
    config_setting_t *added = config_setting_add(parent, name, type);
    if (added && blame)
        config_setting_set_hook(added, config_setting_get_hook(blame));
    return added;
}

config_setting_t *tree_add_string(config_setting_t *parent, const char *name, const char *text,
                                  const config_setting_t *blame)
{
    config_setting_t *added = tree_add(parent, name, CONFIG_TYPE_STRING, blame);
    return added && config_setting_set_string(added, text) ? added : NULL;
}

config_setting_t *tree_copy(config_setting_t *parent, const char *name,
                            const config_setting_t *original)
{
    if (config_setting_type(original) == CONFIG_TYPE_STRING)
        return tree_add_string(parent, name, config_setting_get_string(original), original);
    config_setting_t *copy = tree_add(parent, name, config_setting_type(original), original);
    if (copy && config_setting_is_scalar(original))
        copy->value = original->value;
    VALUE_EACH (item, original)
        if (!tree_copy(copy, config_setting_name(item), item))
            return NULL;
    return copy;
}

static bool is_listed(const char *name, const char *const *names)
{
    while (names && *names && strcmp(*names, name) != 0)
        names++;
    return names && *names;
}

bool tree_merge(config_setting_t *into, const config_setting_t *from, const char *const *except)
{
    if (!into)
        return false;
    if (!from || !config_setting_is_group(from))
        return true;
    config_setting_set_hook(into, config_setting_get_hook(from));
    VALUE_EACH (member, from) {
        const char *name = config_setting_name(member);
        if (is_listed(name, except))
            continue;
        config_setting_t *old = config_setting_get_member(into, name);
        bool merges = old && config_setting_is_group(old) && config_setting_is_group(member) &&
                      !strstr(name, "authentication");
        if (merges ? !tree_merge(old, member, NULL) : !tree_copy(into, name, member))
            return false;
    }
    return true;
}

static void write_escaped(const char *text, FILE *out)
{
    for (const uint8_t *octet = (const uint8_t *)text; *octet; octet++) {
        if (*octet == '"' || *octet == '\\')
            fprintf(out, "\\%c", *octet);
        else if (*octet < ' ' || *octet > '~')
            fprintf(out, "\\x%02X", *octet);
        else
            fputc(*octet, out);
    }
}

static bool write_absolute_path(const config_setting_t *setting, FILE *out)
{
    char *path = source_absolute_path(setting);
    bool known = path != NULL;
    if (known)
        write_escaped(path, out);
    free(path);
    return known;
}

static bool write_string(const config_setting_t *setting, FILE *out)
{
    bool written = true;
    fputc('"', out);
    if (strcmp(value_key(setting), "key-file") == 0)
        written = write_absolute_path(setting, out);
    else
        write_escaped(config_setting_get_string(setting), out);
    fputc('"', out);
    return written;
}

static bool write_value(const config_setting_t *setting, int indent, FILE *out);

static bool write_members(const config_setting_t *group, int indent, FILE *out)
{
    bool written = true;
    VALUE_EACH (member, group) {
        fprintf(out, "%*s%s = ", indent, "", config_setting_name(member));
        written &= write_value(member, indent, out);
        fputs(";\n", out);
    }
    return written;
}

/* config_write would round floats to ten digits. */
static bool write_value(const config_setting_t *setting, int indent, FILE *out)
{
    bool written = true;
    switch (config_setting_type(setting)) {
    case CONFIG_TYPE_STRING:
        return write_string(setting, out);
    case CONFIG_TYPE_BOOL:
        return fputs(config_setting_get_bool(setting) ? "true" : "false", out) >= 0;
    case CONFIG_TYPE_INT:
    case CONFIG_TYPE_INT64:
        return fprintf(out, "%lld", config_setting_get_int64(setting)) >= 0;
    case CONFIG_TYPE_FLOAT:
        return fprintf(out, "%.17g", config_setting_get_float(setting)) >= 0;
    case CONFIG_TYPE_GROUP:
        fputs("{\n", out);
        written = write_members(setting, indent + INDENT, out);
        fprintf(out, "%*s}", indent, "");
        return written;
    default:
        fputc('(', out);
        VALUE_EACH (item, setting) {
            fputs(item_index ? ", " : "", out);
            written &= write_value(item, indent, out);
        }
        fputc(')', out);
        return written;
    }
}

bool tree_write(const config_setting_t *root, FILE *out)
{
    return write_members(root, 0, out) && fflush(out) == 0 && !ferror(out);
}

/* Decoded items as text: a line for each, wrapped at the margin, with its children indented. */
#include "cli/show/decode/item.h"

enum {
    INDENT = 2,
    HEX_GROUP = 8,
};

static bool is_one_of(const char *key, const char *first, const char *second)
{
    return strcmp(key, first) == 0 || strcmp(key, second) == 0;
}

static void add_hex(struct report *report, const char *hex)
{
    for (size_t at = 0, length = strlen(hex); at < length; at += HEX_GROUP)
        cell_printf(report, "%s%.*s", at ? " " : "", HEX_GROUP, hex + at);
    cell_add(report, hex[0] ? "" : "(empty)");
}

static void add_label_ranges(struct report *report, json_t *ranges)
{
    for (size_t i = 0; i < json_array_size(ranges); i++) {
        json_t *range = json_array_get(ranges, i);
        cell_printf(report, "%s%lld to %lld", i ? ", " : "", number_at(range, "first"),
                    number_at(range, "last"));
    }
}

static void add_value(struct report *report, const char *key, json_t *value)
{
    if (json_is_array(value) && json_array_size(value) == 0)
        cell_add(report, "none");
    else if (is_one_of(key, "srgb", "srlb"))
        add_label_ranges(report, value);
    else if (is_one_of(key, "hex", "digest"))
        add_hex(report, json_string_value(value));
    else if (strcmp(key, "neighbor") == 0 || is_one_of(key, "router", "received-from"))
        cell_node(report, value);
    else
        cell_plain(report, value);
}

/* "text" stands for "value" and "anomalous"; "any-application" for an empty "applications". */
static bool is_shown(json_t *item, const char *key)
{
    if (is_one_of(key, "value", "anomalous"))
        return !json_object_get(item, "text");
    if (is_one_of(key, "applications", "mask-lengths"))
        return !json_object_get(item, "any-application");
    return !is_one_of(key, "type", "name") && !is_one_of(key, "entries", "sub-tlvs");
}

/* Octets that come last, after a well-formed TLV's fields, only repeat them for scripts. */
static bool is_repeat(json_t *item, void *at)
{
    return strcmp(json_object_iter_key(at), "hex") == 0 && !json_object_iter_next(item, at) &&
           json_object_size(item) > 3 && !json_object_get(item, "malformed");
}

static void add_fields(struct report *report, json_t *item)
{
    const char *separator = "";
    if (json_object_get(item, "name")) {
        cell_printf(report, "%s (%lld)", text_at(item, "name"), number_at(item, "type"));
        separator = ": ";
    }
    for (void *at = json_object_iter(item); at; at = json_object_iter_next(item, at)) {
        const char *key = json_object_iter_key(at);
        json_t *value = json_object_iter_value(at);
        if (!is_shown(item, key) || is_repeat(item, at))
            continue;
        cell_add(report, separator);
        separator = "; ";
        if (json_is_true(value)) {
            cell_add(report, strcmp(key, "malformed") == 0 ? "MALFORMED" : key);
            continue;
        }
        if (!is_one_of(key, "value", "text"))
            cell_printf(report, "%s ", key);
        add_value(report, key, value);
    }
}

static void add_items(struct report *report, json_t *items, size_t indent)
{
    for (size_t i = 0; i < json_array_size(items); i++) {
        json_t *item = json_array_get(items, i);
        size_t mark = cell_mark(report);
        add_fields(report, item);
        cell_make_paragraph(report, mark, indent);
        add_items(report, json_object_get(item, "sub-tlvs"), indent + INDENT);
        add_items(report, json_object_get(item, "entries"), indent + INDENT);
    }
}

void cell_outline(struct report *report, json_t *items)
{
    add_items(report, items, INDENT);
}

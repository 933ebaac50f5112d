/* The file's syntax for what config_json gives. */
#include "common/config/print.h"

#include "common/config/source.h"

#include <string.h>

enum {
    INDENT = 2,
    SHORT_GROUP = 80, /* as JSON; such a group takes one line */
};

static void print_value(json_t *value, int indent, FILE *out);

static void print_string(const char *text, FILE *out)
{
    fputc('"', out);
    for (; *text; text++) {
        if (*text == '"')
            fputc('\\', out);
        fputc(*text, out);
    }
    fputc('"', out);
}

static int count_octets(const char *text, size_t length, void *total)
{
    (void)text;
    return (*(size_t *)total += length) > SHORT_GROUP ? -1 : 0;
}

static bool takes_one_line(json_t *value)
{
    if (json_is_array(value) && !json_is_object(json_array_get(value, 0)))
        return true;
    return json_dump_callback(value, count_octets, &(size_t){0}, 0) == 0;
}

static void print_setting(const char *key, json_t *value, int indent, FILE *out)
{
    fprintf(out, "%s = ", key);
    print_value(value, indent, out);
    fputc(';', out);
}

static void print_break(bool one_line, int indent, FILE *out)
{
    if (one_line)
        fputc(' ', out);
    else
        fprintf(out, "\n%*s", indent, "");
}

static void print_group(json_t *group, int indent, FILE *out)
{
    bool one_line = takes_one_line(group);
    fputc('{', out);
    for (void *at = json_object_iter(group); at; at = json_object_iter_next(group, at)) {
        print_break(one_line, indent + INDENT, out);
        print_setting(json_object_iter_key(at), json_object_iter_value(at), indent + INDENT, out);
    }
    print_break(one_line, indent, out);
    fputc('}', out);
}

static void print_list(json_t *list, int indent, FILE *out)
{
    bool of_groups = json_is_object(json_array_get(list, 0));
    bool one_line = takes_one_line(list);
    fputc(of_groups ? '(' : '[', out);
    for (size_t i = 0; i < json_array_size(list); i++) {
        fputs(i ? "," : "", out);
        if (i || of_groups)
            print_break(one_line, indent + INDENT, out);
        print_value(json_array_get(list, i), indent + INDENT, out);
    }
    if (of_groups)
        print_break(one_line, indent, out);
    fputc(of_groups ? ')' : ']', out);
}

static void print_value(json_t *value, int indent, FILE *out)
{
    if (json_is_object(value))
        print_group(value, indent, out);
    else if (json_is_array(value))
        print_list(value, indent, out);
    else if (json_is_string(value))
        print_string(json_string_value(value), out);
    else
        json_dumpf(value, out, JSON_ENCODE_ANY);
}

void config_print(json_t *settings, FILE *out)
{
    for (void *at = json_object_iter(settings); at; at = json_object_iter_next(settings, at)) {
        print_setting(json_object_iter_key(at), json_object_iter_value(at), 0, out);
        fputc('\n', out);
    }
}

struct config *config_from_json(json_t *settings)
{
    char *text = NULL;
    size_t length;
    FILE *out = open_memstream(&text, &length);
    if (!out)
        return NULL;
    config_print(settings, out);
    struct source *source = fclose(out) == 0 ? source_from_text("settings", text, length) : NULL;
    struct config *config = source ? config_from_tree(source, source_root(source)) : NULL;
    if (source)
        source_free(source);
    free(text);
    return config;
}

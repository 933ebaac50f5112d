#include "cli/export/twin/syntax.h"

#include "cli/failure.h"

#include <stdlib.h>
#include <string.h>

enum {
    INDENT = 2
};

static void write_string(FILE *out, const char *text)
{
    fputc('"', out);
    for (const unsigned char *at = (const unsigned char *)text; *at; at++) {
        if (*at < ' ' || *at > '~' || *at == '"' || *at == '\\')
            fprintf(out, "\\x%02X", *at);
        else
            fputc(*at, out);
    }
    fputc('"', out);
}

static bool holds_groups(const json_t *list)
{
    for (size_t i = 0; i < json_array_size(list); i++)
        if (json_is_object(json_array_get(list, i)) || json_is_array(json_array_get(list, i)))
            return true;
    return false;
}

static void write_flat(FILE *out, json_t *value)
{
    const char *key;
    json_t *item;
    size_t index;
    if (json_is_object(value)) {
        fputc('{', out);
        json_object_foreach(value, key, item)
        {
            fprintf(out, " %s = ", key);
            write_flat(out, item);
            fputc(';', out);
        }
        fputs(" }", out);
    } else if (json_is_array(value)) {
        fputs(holds_groups(value) ? "( " : "[", out);
        json_array_foreach(value, index, item)
        {
            fputs(index ? ", " : "", out);
            write_flat(out, item);
        }
        fputs(holds_groups(value) ? " )" : "]", out);
    } else if (json_is_string(value)) {
        write_string(out, json_string_value(value));
    } else if (json_is_number(value)) {
        fprintf(out, "%.12g", json_number_value(value));
    } else {
        fputs(json_is_true(value) ? "true" : "false", out);
    }
}

char *syntax_line(json_t *value)
{
    char *text = NULL;
    size_t length;
    FILE *out = open_memstream(&text, &length);
    need_memory(out != NULL);
    write_flat(out, value);
    need_memory(fclose(out) == 0);
    return text;
}

/* Short items share lines; one that is too long for a line of its own is opened up. */
struct page {
    FILE *out;
    int column;
    bool line_is_closed; /* nothing more may follow on it */
};

static void break_line(struct page *page, int indent)
{
    fprintf(page->out, "\n%*s", indent, "");
    page->column = indent;
    page->line_is_closed = false;
}

static void write_opened(struct page *page, json_t *value, int indent, bool one_a_line);

static void write_item(struct page *page, const char *key, json_t *value, const char *end,
                       int indent)
{
    char *flat = syntax_line(value);
    int length = (int)((key ? strlen(key) + strlen(" = ") : 0) + strlen(flat) + strlen(end));
    bool opens = indent + length > SYNTAX_WIDTH && (json_is_object(value) || json_is_array(value));
    if (page->line_is_closed || page->column + 1 + length > SYNTAX_WIDTH)
        break_line(page, indent);
    else
        page->column += fprintf(page->out, " ");
    if (key)
        page->column += fprintf(page->out, "%s = ", key);
    if (opens)
        write_opened(page, value, indent, holds_groups(value));
    else
        page->column += fprintf(page->out, "%s", flat);
    page->column += fprintf(page->out, "%s", end);
    page->line_is_closed = opens;
    free(flat);
}

static void write_opened(struct page *page, json_t *value, int indent, bool one_a_line)
{
    const char *brackets = json_is_object(value) ? "{}" : one_a_line ? "()" : "[]";
    const char *key;
    json_t *item;
    size_t index;
    /* A group in a list begins on the line of its brace. */
    bool hangs = json_is_object(value) && page->column == indent && indent > 0;
    page->column += fprintf(page->out, "%c", brackets[0]);
    page->line_is_closed = !hangs;
    json_object_foreach(value, key, item) write_item(page, key, item, ";", indent + INDENT);
    json_array_foreach(value, index, item)
    {
        page->line_is_closed |= one_a_line;
        write_item(page, NULL, item, index + 1 < json_array_size(value) ? "," : "",
                   indent + INDENT);
    }
    if (hangs)
        page->column += fprintf(page->out, " ");
    else
        break_line(page, indent);
    page->column += fprintf(page->out, "%c", brackets[1]);
}

void syntax_write_file(FILE *out, json_t *settings)
{
    const char *key;
    json_t *value;
    json_object_foreach(settings, key, value)
    {
        struct page page = {out, 0, true};
        if (json_array_size(value)) {
            page.column = fprintf(out, "\n%s = ", key);
            write_opened(&page, value, 0, true);
            fputs(";", out);
        } else {
            write_item(&page, key, value, ";", 0);
        }
        fputc('\n', out);
    }
}

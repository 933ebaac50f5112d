#include "common/report/cell.h"

#include "common/report/nodes.h"
#include "lib/te/describe.h"

#include <stdarg.h>

void cell_add(struct report *report, const char *text)
{
    report->out_of_memory |= !u8_vec_append(&report->page.text, text, strlen(text));
}

void cell_printf(struct report *report, const char *format, ...)
{
    char text[2 * SAFE_TEXT_SIZE];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    cell_add(report, text);
}

void cell_separate(struct report *report, const char *separator)
{
    const u8_vec *text = &report->page.text;
    if (text->count && text->at[text->count - 1] != '\0')
        cell_add(report, separator);
}

static void add_each(struct report *report, json_t *list, cell_format *format)
{
    for (size_t i = 0; i < json_array_size(list); i++) {
        json_t *item = json_array_get(list, i);
        if (i > 0)
            cell_add(report, json_is_number(item) ? "," : ", ");
        format(report, item);
    }
}

void cell_plain(struct report *report, json_t *value)
{
    if (json_is_string(value))
        cell_add(report, json_string_value(value));
    else if (json_is_integer(value))
        cell_printf(report, "%" JSON_INTEGER_FORMAT, json_integer_value(value));
    else if (json_is_real(value))
        cell_printf(report, "%.8g", json_real_value(value));
    else if (json_is_boolean(value))
        cell_add(report, json_is_true(value) ? "yes" : "no");
    else
        add_each(report, value, cell_plain);
}

void cell_cost(struct report *report, json_t *value)
{
    cell_add(report, describe_path_cost(report->metric, (uint64_t)json_integer_value(value)).text);
}

void cell_node(struct report *report, json_t *value)
{
    const char *text = json_string_value(value);
    if (!text) {
        add_each(report, value, cell_node);
        return;
    }
    struct id_text id = {{0}};
    size_t length = strcspn(text, "-");
    memcpy(id.text, text, MIN_OF(length, sizeof id.text - 1));
    node_id node;
    if (!node_id_parse(id.text, &node)) {
        cell_add(report, text);
        return;
    }
    cell_add(report, report_name(report, node).text);
    if (text[length] && !node_pseudonode(node))
        cell_add(report, ".00");
    cell_add(report, text + length);
}

#include "common/report/report.h"

#include "common/report/names.h"
#include "common/report/nodes.h"
#include "common/report/page.h"

#include <stdarg.h>

/* Enough for a time stamp, and few enough that 0.3 stays 0.3. */
#define DUMP_FLAGS (JSON_ENCODE_ANY | JSON_REAL_PRECISION(15))

static int take_json(const char *text, size_t length, void *out)
{
    /* The pieces are a few octets each, for which this is faster than fwrite. */
    for (size_t i = 0; i < length; i++)
        putc_unlocked(text[i], out);
    return 0;
}

static void dump(struct report *report, const json_t *value)
{
    if (!value || json_dump_callback(value, take_json, report->out, DUMP_FLAGS) != 0)
        report->out_of_memory = true;
}

static bool gives_names(const struct report *report)
{
    const struct database *database = report->database;
    return report->status_names ||
           (database && (lsdb_count(&database->levels[0]) || lsdb_count(&database->levels[1])));
}

const struct database *report_naming(const struct report *report, node_id node)
{
    bool has_gone = report->former && !database_hostname(report->database, node_system(node)).left;
    return has_gone ? report->former : report->database;
}

struct node_name report_name(struct report *report, node_id node)
{
    const struct database *database = report_naming(report, node);
    system_id system = node_system(node);
    report->out_of_memory |=
        !report->namesakes.at && !namesakes_find(report->database, &report->namesakes);
    if (!VEC_FIND(&report->namesakes, &system, compare_u64))
        return node_name(database, node);
    struct node_name name = node_name(database, node_of(system, 0));
    snprintf(name.text + strlen(name.text), sizeof "@0000.0000.0000.00", "@%.17s",
             node_pseudonode(node) ? node_id_text(node).text : system_id_text(system).text);
    return name;
}

static void dump_and_note(struct report *report, json_t *value)
{
    if (gives_names(report))
        names_note(report, value);
    dump(report, value);
}

static void begin_field(struct report *report, const char *key)
{
    fprintf(report->out, "%s\"%s\": ", report->fields++ ? ", " : "{", key);
}

void report_field(struct report *report, const char *key, json_t *value)
{
    if (report->json) {
        begin_field(report, key);
        dump_and_note(report, value);
    }
    json_decref(value);
}

void report_fields(struct report *report, json_t *object)
{
    report->out_of_memory |= !object;
    for (void *at = json_object_iter(object); at; at = json_object_iter_next(object, at))
        report_field(report, json_object_iter_key(at), json_incref(json_object_iter_value(at)));
    json_decref(object);
}

void report_missing(struct report *report, const missing_vec *missing, size_t unread)
{
    report_field(report, "missing", missing_json(missing));
    report_field(report, "unread", json_integer((json_int_t)unread));
}

void report_line(struct report *report, const char *format, ...)
{
    if (report->json)
        return;
    page_end(report);
    va_list arguments;
    va_start(arguments, format);
    char *text;
    int length = vasprintf(&text, format, arguments);
    va_end(arguments);
    report->out_of_memory |= length < 0;
    if (length < 0)
        return;
    if (report->markup)
        report->markup->paragraph(report, text);
    else
        fprintf(report->out, "%s\n", text);
    free(text);
}

void report_table(struct report *report, const struct table *table)
{
    report->table = table;
    report->rows = 0;
    if (report->json) {
        begin_field(report, table->key);
        fputc('[', report->out);
    }
}

void report_row(struct report *report, json_t *row)
{
    if (!row) {
        report->out_of_memory = true;
    } else if (report->json) {
        fputs(report->rows ? ",\n  " : "\n  ", report->out);
        dump_and_note(report, row);
    } else {
        page_add_row(report, row);
    }
    report->rows++;
    json_decref(row);
}

void report_row_begin(struct report *report, json_t *row, const char *list_key)
{
    report->out_of_memory |= !row;
    fputs(report->rows++ ? ",\n  {" : "\n  {", report->out);
    for (void *at = json_object_iter(row); at; at = json_object_iter_next(row, at)) {
        fprintf(report->out, "\"%s\": ", json_object_iter_key(at));
        dump_and_note(report, json_object_iter_value(at));
        fputs(", ", report->out);
    }
    fprintf(report->out, "\"%s\": [", list_key);
    report->items = 0;
    json_decref(row);
}

void report_row_item(struct report *report, json_t *item)
{
    fputs(report->items++ ? ", " : "", report->out);
    dump_and_note(report, item);
    json_decref(item);
}

void report_row_end(struct report *report)
{
    fputs("]}", report->out);
}

void report_table_end(struct report *report)
{
    if (report->json)
        fputs(report->rows ? "\n]" : "]", report->out);
    else if (report->rows == 0 && report->table->if_empty)
        report_line(report, "%s", report->table->if_empty);
    page_end(report);
    report->table = NULL;
}

void report_rows(struct report *report, const struct table *table, json_t *rows)
{
    report_table(report, table);
    for (size_t i = 0; i < json_array_size(rows); i++)
        report_row(report, json_incref(json_array_get(rows, i)));
    report_table_end(report);
}

void report_event(struct report *report, json_t *event)
{
    if (json_object_get(event, "from") ||
        (report->names_findings && json_object_get(event, "rule"))) {
        names_note(report, event);
        report->out_of_memory |= json_object_set_new(event, "names", names_take(report)) != 0;
    }
    dump(report, event);
    fputc('\n', report->out);
    json_decref(event);
}

bool report_finish(struct report *report)
{
    if (report->fields && gives_names(report)) {
        json_t *names = names_take(report);
        begin_field(report, "names");
        dump(report, names);
        json_decref(names);
    }
    if (report->fields)
        fputs("}\n", report->out);
    json_decref(report->status_names);
    report->status_names = NULL;
    VEC_FREE(&report->page.text);
    VEC_FREE(&report->namesakes);
    return fflush(report->out) == 0 && !ferror(report->out) && !report->out_of_memory;
}

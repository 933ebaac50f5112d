#include "cli/compare/diff_table.h"

#include "cli/show/finding_row.h"
#include "cli/show/link_row.h"

static bool is_event(json_t *event, const char *name)
{
    return strcmp(text_at(event, "event"), name) == 0;
}

static bool has_values(json_t *event)
{
    return is_event(event, "value") || is_event(event, "unused-value");
}

static void cell_router(struct report *report, json_t *event)
{
    json_t *from = json_object_get(event, "from");
    cell_node(report, from ? from : json_object_get(event, "node"));
}

/* A link's event has it, and either side of a prefix's. */
static long long topology_of(json_t *event)
{
    return number_at(event, "topology") | number_at(json_object_get(event, "old"), "topology") |
           number_at(json_object_get(event, "new"), "topology");
}

static void cell_what(struct report *report, json_t *event)
{
    if (is_event(event, "finding")) {
        cell_finding_link(report, event);
        return;
    }
    if (json_object_get(event, "from")) {
        cell_add(report, "to ");
        cell_node(report, json_object_get(event, "to"));
        cell_add(report, json_object_get(event, "to") ? "" : "another AS");
        if (json_object_get(event, "identifier"))
            cell_printf(report, CELL_GAP "%s", text_at(event, "identifier"));
    } else if (is_event(event, "definition")) {
        cell_printf(report, "algorithm %lld", number_at(event, "algorithm"));
    } else {
        cell_add(report, text_at(event, "prefix"));
    }
    if (topology_of(event))
        cell_printf(report, CELL_GAP "topology %lld", topology_of(event));
}

/* Of two lists of objects, such as locators, only those that the other lacks. */
static json_t *lacking(json_t *list, json_t *other)
{
    json_t *kept = json_array();
    for (size_t i = 0; i < json_array_size(list); i++) {
        size_t at = 0;
        while (at < json_array_size(other) &&
               !json_equal(json_array_get(list, i), json_array_get(other, at)))
            at++;
        if (at == json_array_size(other))
            json_array_append(kept, json_array_get(list, i));
    }
    return kept;
}

/* The keys of one side that the other lacks or has otherwise, and the same within objects. */
static json_t *differing(json_t *side, json_t *other)
{
    json_t *kept = json_object();
    for (void *at = json_object_iter(side); at; at = json_object_iter_next(side, at)) {
        json_t *value = json_object_iter_value(at);
        json_t *counterpart = json_object_get(other, json_object_iter_key(at));
        const char *key = json_object_iter_key(at);
        if (!json_equal(value, counterpart))
            put(kept, key,
                json_is_object(value) ? differing(value, counterpart)
                : strcmp(key, "locators") == 0 || strcmp(key, "sub-tlvs") == 0 ||
                        strcmp(key, "bindings") == 0
                    ? lacking(value, counterpart)
                    : json_incref(value));
    }
    return kept;
}

static void add_fields(struct report *report, json_t *object, const char *separator);

static void add_value(struct report *report, json_t *value)
{
    if (json_is_object(value)) {
        add_fields(report, value, "");
    } else if (json_is_object(json_array_get(value, 0))) {
        for (size_t i = 0; i < json_array_size(value); i++) {
            cell_add(report, i ? "; " : "");
            add_fields(report, json_array_get(value, i), "");
        }
    } else if (json_is_array(value) && json_array_size(value) == 0) {
        cell_add(report, "none");
    } else {
        cell_plain(report, value);
    }
}

/* `separator` goes before the first. */
static void add_fields(struct report *report, json_t *object, const char *separator)
{
    for (void *at = json_object_iter(object); at; at = json_object_iter_next(object, at)) {
        if ((json_is_object(json_object_iter_value(at)) &&
             json_object_size(json_object_iter_value(at)) == 0) ||
            (strcmp(json_object_iter_key(at), "hex") == 0 && json_object_size(object) > 3))
            continue;
        cell_separate(report, separator);
        cell_printf(report, "%s ", json_object_iter_key(at));
        add_value(report, json_object_iter_value(at));
        separator = CELL_GAP;
    }
}

/* Where a side is shown whole, the other columns have these, or they go without saying. */
static void drop_the_obvious(json_t *shown)
{
    static const char *const keys[] = {"level",  "topology",  "from",     "to",
                                       "prefix", "algorithm", "hostname", "is-type"};
    for (size_t i = 0; i < COUNT_OF(keys); i++)
        json_object_del(shown, keys[i]);
    for (void *at = json_object_iter(shown), *next; at; at = next) {
        json_t *value = json_object_iter_value(at);
        next = json_object_iter_next(shown, at);
        if (json_is_false(value) || (json_is_array(value) && json_array_size(value) == 0))
            json_object_del(shown, json_object_iter_key(at));
    }
}

/* Those that have units, or are sets, as `show ted` has them. They leave `shown`. */
static void add_link_values(struct report *report, json_t *shown)
{
    static const char *const keys[] = {"attributes", "srlgs"};
    json_t *values = json_object();
    for (size_t i = 0; i < COUNT_OF(keys); i++) {
        if (json_object_get(shown, keys[i]))
            json_object_set(values, keys[i], json_object_get(shown, keys[i]));
        json_object_del(shown, keys[i]);
    }
    cell_link_values(report, values);
    json_decref(values);
}

static void add_side(struct report *report, json_t *event, const char *key, const char *other_key)
{
    json_t *side = json_object_get(event, key);
    json_t *other = json_object_get(event, other_key);
    size_t mark = cell_mark(report);
    if (!json_is_object(side))
        return;
    json_t *shown = differing(side, other);
    if (json_is_null(other))
        drop_the_obvious(shown);
    if (has_values(event))
        add_link_values(report, shown);
    add_fields(report, shown, CELL_GAP);
    if (cell_mark(report) == mark && !json_is_null(other)) {
        cell_separate(report, CELL_GAP);
        cell_add(report, "none");
    }
    json_decref(shown);
}

static void cell_details(struct report *report, json_t *event)
{
    if (is_event(event, "finding")) {
        cell_printf(report, "%s: %s", text_at(event, "rule"), text_at(event, "message"));
        return;
    }
    if (is_event(event, "unused-value"))
        cell_printf(report, "at stage %s:", text_at(event, "stage"));
    add_side(report, event, "old", "new");
    if (strcmp(text_at(event, "change"), "changed") == 0)
        cell_add(report, CELL_GAP "->");
    add_side(report, event, "new", "old");
}

const struct table diff_table = {
    "changes",
    "No changes.",
    .columns = {{"ROUTER", .format = cell_router},
                {"L", .key = "level"},
                {"KIND", .key = "event"},
                {"CHANGE", .key = "change"},
                {"WHAT", .format = cell_what, .limit = 20},
                {"APP", .key = "application"},
                {"DETAILS", .format = cell_details}},
};

/* That a link which came or went had no values for an application is news only to a mirror. */
static bool says_nothing(json_t *event)
{
    json_t *old = json_object_get(event, "old");
    json_t *new = json_object_get(event, "new");
    json_t *only = json_is_null(old) ? new : json_is_null(new) ? old : NULL;
    return only && is_event(event, "value") &&
           json_object_size(json_object_get(only, "attributes")) == 0 &&
           json_array_size(json_object_get(only, "srlgs")) == 0;
}

void diff_table_flush(struct diff_rows *rows)
{
    for (size_t i = 0; i < json_array_size(rows->waiting); i++)
        report_row(rows->report, json_incref(json_array_get(rows->waiting, i)));
    json_decref(rows->waiting);
    rows->waiting = NULL;
}

static bool sides_read_alike(json_t *a, json_t *b, const char *key, const char *other_key)
{
    json_t *of_a = differing(json_object_get(a, key), json_object_get(a, other_key));
    json_t *of_b = differing(json_object_get(b, key), json_object_get(b, other_key));
    bool are_equal = json_equal(of_a, of_b);
    json_decref(of_a);
    json_decref(of_b);
    return are_equal;
}

static bool joins_waiting_row(struct diff_rows *rows, json_t *event)
{
    for (size_t i = 0; i < json_array_size(rows->waiting); i++) {
        json_t *row = json_array_get(rows->waiting, i);
        if (sides_read_alike(row, event, "old", "new") &&
            sides_read_alike(row, event, "new", "old")) {
            put(row, "application",
                json_sprintf("%s,%s", text_at(row, "application"), text_at(event, "application")));
            return true;
        }
    }
    return false;
}

void diff_table_add(struct comparison *comparison, json_t *event)
{
    struct diff_rows *rows = comparison->context;
    bool may_be_shared = !rows->report->json && has_values(event);
    if (!may_be_shared ||
        strcmp(text_at(event, "link"), text_at(json_array_get(rows->waiting, 0), "link")) != 0)
        diff_table_flush(rows);
    if (!may_be_shared) {
        report_row(rows->report, event);
        return;
    }
    rows->waiting = rows->waiting ? rows->waiting : json_array();
    if (!says_nothing(event) && !joins_waiting_row(rows, event))
        json_array_append(rows->waiting, event);
    json_decref(event);
}

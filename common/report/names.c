/* IDs are known by their shape, so that no query has to list the keys that hold them. */
#include "common/report/names.h"

#include "common/report/nodes.h"

enum {
    SYSTEM_TEXT_LENGTH = sizeof "0000.0000.0000" - 1,
    NODE_TEXT_LENGTH = sizeof "0000.0000.0000.00" - 1,
    LSP_TEXT_LENGTH = sizeof "0000.0000.0000.00-00" - 1,
};

static bool has_shape_of_id(const char *text, size_t length)
{
    bool is_lsp = length == LSP_TEXT_LENGTH && text[NODE_TEXT_LENGTH] == '-';
    return (length == SYSTEM_TEXT_LENGTH || length == NODE_TEXT_LENGTH || is_lsp) &&
           text[4] == '.' && text[9] == '.';
}

static void take_status_name(struct report *report, json_t *router)
{
    const char *id = json_string_value(json_object_get(router, "system-id"));
    json_t *hostname = json_object_get(router, "hostname");
    if (id && json_string_length(hostname))
        report->out_of_memory |= json_object_set(report->status_names, id, hostname) != 0;
}

/* A status mentions only the daemon and its neighbours, one of which is any LAN's DIS. */
void report_begin_naming(struct report *report, json_t *status)
{
    json_t *neighbors = json_object_get(status, "neighbors");
    report->status_names = json_object();
    take_status_name(report, status);
    for (size_t i = 0; i < json_array_size(neighbors); i++)
        take_status_name(report, json_array_get(neighbors, i));
}

static json_t *name_of(const struct report *report, node_id node)
{
    const struct database *database = report_naming(report, node);
    if (database_hostname(database, node_system(node)).left)
        return json_string_nocheck(node_name(database, node).text);
    json_t *name = json_object_get(report->status_names, system_id_text(node_system(node)).text);
    if (!name)
        return json_null();
    return node_pseudonode(node)
               ? json_sprintf("%s.%02x", json_string_value(name), node_pseudonode(node))
               : json_incref(name);
}

static void note_text(struct report *report, const char *text, size_t length)
{
    if (!has_shape_of_id(text, length))
        return;
    char key[] = "0000.0000.0000.00";
    node_id node;
    memcpy(key, text, MIN_OF(length, (size_t)NODE_TEXT_LENGTH));
    if (json_object_get(report->names, key) || !node_id_parse(key, &node))
        return;
    if (!report->names)
        report->names = json_object();
    /* The nameless are noted too, so that each node is looked up once. */
    json_t *name = name_of(report, node);
    report->out_of_memory |= json_object_set_new_nocheck(report->names, key, name) != 0;
}

/* A link is its two ends, with a comma between. */
static void note_string(struct report *report, const char *text, size_t length)
{
    if (length > NODE_TEXT_LENGTH && text[NODE_TEXT_LENGTH] == ',') {
        const char *far = text + NODE_TEXT_LENGTH + 1;
        note_text(report, far, strcspn(far, ","));
        length = NODE_TEXT_LENGTH;
    }
    note_text(report, text, length);
}

void names_note(struct report *report, json_t *value)
{
    if (json_is_string(value)) {
        note_string(report, json_string_value(value), json_string_length(value));
    } else if (json_is_array(value)) {
        for (size_t i = 0; i < json_array_size(value); i++)
            names_note(report, json_array_get(value, i));
    } else if (json_is_object(value)) {
        for (void *at = json_object_iter(value); at; at = json_object_iter_next(value, at))
            names_note(report, json_object_iter_value(at));
    }
}

json_t *names_take(struct report *report)
{
    json_t *names = report->names ? report->names : json_object();
    report->names = NULL;
    for (void *at = json_object_iter(names), *next; at; at = next) {
        next = json_object_iter_next(names, at);
        if (json_is_null(json_object_iter_value(at)))
            json_object_del(names, json_object_iter_key(at));
    }
    return names;
}

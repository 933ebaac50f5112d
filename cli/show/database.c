/* show database. */
#include "cli/core/queries.h"
#include "cli/show/decode/segments.h"

#include <ctype.h>

static void cell_sequence(struct report *report, json_t *value)
{
    cell_printf(report, "0x%08llx", json_integer_value(value));
}

static void cell_checksum(struct report *report, json_t *value)
{
    cell_printf(report, "0x%04llx", json_integer_value(value));
}

static void cell_flags(struct report *report, json_t *row)
{
    static const char *const flags[] = {"purged", "attached", "overload", "partition-repair"};
    for (size_t i = 0; i < COUNT_OF(flags); i++) {
        if (json_is_true(json_object_get(row, flags[i]))) {
            cell_separate(report, ", ");
            cell_add(report, flags[i]);
        }
    }
}

static void lsp_contents(struct report *report, json_t *row)
{
    json_t *tlvs = json_object_get(row, "tlvs");
    if (tlvs) {
        cell_outline(report, tlvs);
        cell_add(report, "\n");
    }
}

static const struct table lsp_table = {
    "lsps",
    "No LSPs.",
    lsp_contents,
    {{"LSP", "id", .format = cell_node},
     {"ID", .key = "id"},
     {"LEVEL", "level", .right = true},
     {"SEQUENCE", "sequence", .format = cell_sequence},
     {"CHECKSUM", "checksum", .format = cell_checksum},
     {"LIFETIME", "lifetime", .right = true},
     {"OCTETS", "length", .right = true},
     {"FLAGS", .format = cell_flags}},
};

static json_t *lsp_json(const struct query *query, const struct lsp *lsp)
{
    system_id system = node_system(lsp_id_node(lsp->id));
    json_t *row = json_object();
    put_text(row, "id", lsp_id_text(lsp->id).text);
    if (database_hostname(&query->source->database, system).left)
        put_text(row, "hostname", node_name(&query->source->database, node_of(system, 0)).text);
    put_number(row, "level", lsp->level);
    put_number(row, "sequence", lsp->sequence);
    put_number(row, "lifetime", lsp_summarise(lsp, query->source->now).lifetime);
    put_number(row, "checksum", lsp->checksum);
    put_number(row, "length", lsp->length);
    put(row, "purged", json_boolean(lsp->purged));
    put(row, "attached", json_boolean(lsp_flags(lsp) & LSP_ATTACHED_ANY));
    put(row, "overload", json_boolean(lsp_flags(lsp) & LSP_OVERLOAD));
    if (lsp_flags(lsp) & LSP_PARTITION_REPAIR)
        put(row, "partition-repair", json_true());
    return row;
}

/* A purge's locators do not count, so nothing can be said of its SIDs. */
static json_t *tlvs_json(const struct lsp *lsp, const struct node_reading *router)
{
    json_t *tlvs = decode_tlvs(lsp_tlvs(lsp));
    if (!lsp->purged)
        mark_void_srv6(tlvs, router);
    return tlvs;
}

/* The LSPs from `first` to `last`. */
struct selection {
    lsp_id first;
    lsp_id last;
};

/* The length of "r1.00" in "r1.00-01", or 0 if the text has not that shape. */
static size_t node_part(const char *text, uint8_t *fragment)
{
    size_t length = strlen(text);
    const char *tail = text + length - MIN_OF(length, strlen(".00-00"));
    if (tail == text || tail[0] != '.' || tail[3] != '-' || !isxdigit((uint8_t)tail[4]) ||
        !isxdigit((uint8_t)tail[5]))
        return 0;
    *fragment = (uint8_t)strtoul(tail + 4, NULL, 16);
    return length - strlen("-00");
}

/* A router selects its pseudonodes too. */
static enum outcome select_lsps(const struct query *query, struct selection *selection)
{
    uint8_t fragment = 0;
    node_id node;
    size_t length = database_has_name(&query->source->database, query->from)
                        ? 0
                        : node_part(query->from, &fragment);
    char *name = strndup(query->from, length ? length : strlen(query->from));
    need_memory(name != NULL);
    enum outcome outcome = query_look_up(query, name, &node);
    free(name);
    if (outcome != OUTCOME_DONE)
        return outcome;
    node_id last = node_pseudonode(node) ? node : node_of(node_system(node), UINT8_MAX);
    selection->first = lsp_id_of(node, fragment);
    selection->last = length ? selection->first : lsp_id_of(last, UINT8_MAX);
    return OUTCOME_DONE;
}

static void list_lsps(const struct query *query, struct lsdb *db, struct selection selection)
{
    struct node_reading router = {0};
    uint32_t owner = NO_INDEX; /* of the locators */
    size_t at = lsdb_seek(db, selection.first);
    for (const struct lsp *lsp; (lsp = lsdb_next(db, &at)) && lsp->id <= selection.last;) {
        json_t *row = lsp_json(query, lsp);
        if (query_has(query, WITH(DETAIL))) {
            uint32_t node = lsdb_find_node(db, lsp_id_node(lsp->id));
            if (node != owner)
                need_memory(node_read(&router, db, node));
            owner = node;
            put(row, "tlvs", tlvs_json(lsp, &router));
        }
        report_row(query->report, row);
    }
    node_reading_free(&router);
}

enum outcome show_database(struct query *query)
{
    struct selection selection = {0, UINT64_MAX};
    enum outcome outcome = query->from ? select_lsps(query, &selection) : OUTCOME_DONE;
    if (outcome == OUTCOME_ERROR)
        return outcome;
    report_table(query->report, &lsp_table);
    for (struct lsdb *db = NULL; outcome == OUTCOME_DONE && (db = query_next_level(query, db));)
        list_lsps(query, db, selection);
    report_table_end(query->report);
    return query_selection_outcome(query);
}

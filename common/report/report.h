/*
 * The one writer behind text and JSON.
 *
 * A query makes each row once, as a JSON object. With --json the row is written as it is; as
 * text, a table of columns says which keys to show and how. So the two cannot disagree, and
 * memory does not grow with the answer.
 */
#ifndef COMMON_REPORT_REPORT_H
#define COMMON_REPORT_REPORT_H

#include "common/report/nodes.h"
#include "lib/base/text.h"
#include "lib/db/database.h"
#include "lib/db/missing.h"
#include "lib/te/constraints.h"

#include <jansson.h>
#include <stdio.h>

enum {
    REPORT_MAX_COLUMNS = 12,
};

struct report;

/* Writes a value, which is never NULL, with the functions of cell.h. */
typedef void cell_format(struct report *report, json_t *value);

/*
 * A column in which every cell is empty is left out. On a terminal the last one wraps at the
 * margin; anywhere else nothing wraps, and a row is one line.
 */
struct column {
    const char *title;
    const char *key;     /* NULL: the format gets the whole row */
    cell_format *format; /* NULL: cell_plain */
    bool right;          /* aligned */
    uint8_t limit;       /* wrap at this percentage of the margin; 0 for never */
};

struct table {
    const char *key;      /* of the list, in JSON */
    const char *if_empty; /* the text that stands for no rows, or NULL */
    cell_format *beneath; /* optional: gets the row, and writes whole lines under it */
    struct column columns[REPORT_MAX_COLUMNS];
};

/* Text waits here until enough rows are known to choose the widths. */
struct page {
    u8_vec text; /* each cell of each row, and what is beneath it, ends in a NUL */
    size_t rows;
    size_t widths[REPORT_MAX_COLUMNS];
    bool has_titles;
    bool knows_margin;
    size_t margin; /* 0 where there is none */
};

/* A third form, beside text and JSON: it is handed what would be laid out as text. */
struct markup {
    void (*rows)(struct report *report); /* those that wait in `page` */
    void (*paragraph)(struct report *report, const char *text);
};

/* To start, set the first three and zero the rest. */
struct report {
    FILE *out;
    bool json;
    const struct database *database; /* for hostnames */

    const struct database *former; /* optional: for the hostnames of routers that have gone */
    json_t *group_names;           /* optional, and borrowed: from name to admin group */
    enum metric_type metric;       /* optional: gives cell_cost its unit */
    const struct markup *markup;   /* optional */
    bool names_findings;           /* optional: see report_event */
    bool out_of_memory;
    size_t fields;
    const struct table *table;
    size_t rows;
    size_t items; /* of the row that is open */
    struct page page;
    json_t *names;        /* of the nodes mentioned so far */
    u64_vec namesakes;    /* systems that a name does not tell apart; unset until needed */
    json_t *status_names; /* from system ID to hostname; NULL before report_begin_naming */
};

/* The document will have `names` even without LSPs: from a daemon's status, which may be NULL. */
void report_begin_naming(struct report *report, json_t *status);
/* The database in which the node has its hostname. */
const struct database *report_naming(const struct report *report, node_id node);
/* As node_name; but "edge@0000.0000.0002" where the name alone would mean another router too. */
struct node_name report_name(struct report *report, node_id node);

/* Each function that is given a json_t takes over the reference, and takes NULL as a failure. */

/* A key of the document. JSON only. */
void report_field(struct report *report, const char *key, json_t *value);
/* Every key of the object, likewise. */
void report_fields(struct report *report, json_t *object);
/* The keys "missing" and "unread", of a database that is incomplete. */
void report_missing(struct report *report, const missing_vec *missing, size_t unread);
/* Text only. In a table it is a heading: the rows after it get titles of their own. */
PRINTF_LIKE(2, 3) void report_line(struct report *report, const char *format, ...);

/* Text only: the lead, then a value that stays the caller's, wrapped as a cell would be. */
void report_paragraph(struct report *report, const char *lead, cell_format *format, json_t *value);
bool report_is_on_terminal(struct report *report);

void report_table(struct report *report, const struct table *table);
void report_row(struct report *report, json_t *row);
/* JSON only: a row whose last key is a list too long to hold. Its items follow, then its end. */
void report_row_begin(struct report *report, json_t *row, const char *list_key);
void report_row_item(struct report *report, json_t *item);
void report_row_end(struct report *report);
void report_table_end(struct report *report);
/* A whole table, from an array that stays the caller's. */
void report_rows(struct report *report, const struct table *table, json_t *rows);

/*
 * A line of JSON outside any document, whatever the format. One about a link has `names`. A finding
 * has them only on request: scripts match the raised and the cleared one whole, and names change.
 */
void report_event(struct report *report, json_t *event);

/* Ends any document, with its `names`. False when memory ran out or the stream failed. */
bool report_finish(struct report *report);

#endif

/* Events as the rows of `diff`. As text, a row shows only what differs between its two sides. */
#ifndef CLI_COMPARE_DIFF_TABLE_H
#define CLI_COMPARE_DIFF_TABLE_H

#include "cli/compare/comparison.h"
#include "common/report/report.h"

extern const struct table diff_table;

/* To start, set `report`. As text, one row tells a change that several applications share. */
struct diff_rows {
    struct report *report;
    json_t *waiting; /* the value events of one link */
};

/* For a comparison whose context is such rows. Flush them before the table ends. */
void diff_table_add(struct comparison *comparison, json_t *event);
void diff_table_flush(struct diff_rows *rows);

#endif

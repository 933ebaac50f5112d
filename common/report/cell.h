/* Writing the text of one cell of a table, and the formats that most tables share. */
#ifndef COMMON_REPORT_CELL_H
#define COMMON_REPORT_CELL_H

#include "common/report/report.h"

/* Between the items of a cell: two spaces, and the best place to wrap. */
#define CELL_GAP "\t"

/* For the program's own words, and for text that has been made safe. */
void cell_add(struct report *report, const char *text);
PRINTF_LIKE(2, 3) void cell_printf(struct report *report, const char *format, ...);
/* Adds the separator unless the cell is still empty. */
void cell_separate(struct report *report, const char *separator);

/* For lines beneath a row: indents and wraps what was added since the mark, and ends the line. */
static inline size_t cell_mark(const struct report *report)
{
    return report->page.text.count;
}

void cell_make_paragraph(struct report *report, size_t mark, size_t indent);

/* A string, a number, yes or no, or a list of them. */
cell_format cell_plain;
/* A cost, in the unit of the report's metric. */
cell_format cell_cost;
/* A system ID, node ID or LSP ID, or a list of them, by hostname. */
cell_format cell_node;

#endif

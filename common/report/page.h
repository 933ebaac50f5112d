/* The layout of text tables. It is private to the writer. */
#ifndef COMMON_REPORT_PAGE_H
#define COMMON_REPORT_PAGE_H

#include "common/report/report.h"

void page_add_row(struct report *report, json_t *row);
/* Prints the rows that wait. Any that follow start afresh, with titles. */
void page_end(struct report *report);

#endif

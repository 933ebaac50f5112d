/* Events as the rows of `diff`. As text, a row shows only what differs between its two sides. */
#ifndef CLI_COMPARE_DIFF_TABLE_H
#define CLI_COMPARE_DIFF_TABLE_H

#include "common/report/report.h"

extern const struct table diff_table;

/* Takes over the reference. */
void diff_table_add(struct report *report, json_t *event);

#endif

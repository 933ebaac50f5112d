/* The hostnames of the nodes that a JSON answer mentions. It is private to the writer. */
#ifndef COMMON_REPORT_NAMES_H
#define COMMON_REPORT_NAMES_H

#include "common/report/report.h"

/* Notes each system ID, node ID and LSP ID in the value, however deep. */
void names_note(struct report *report, json_t *value);
/* From node to name, for those noted that have one, and forgets them. NULL when memory ran out. */
json_t *names_take(struct report *report);

#endif

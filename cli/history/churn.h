/* The routers and links that changed most. All that one LSP does to either is one change. */
#ifndef CLI_HISTORY_CHURN_H
#define CLI_HISTORY_CHURN_H

#include "common/report/report.h"

/* Zeroed at first. */
struct churn {
    json_t *routers;
    json_t *links;
};

/* `lsp` numbers the LSP that caused the event, from 1. */
void churn_count(struct churn *churn, json_t *event, size_t lsp);
/* Writes both tables, and frees it. */
void churn_finish(struct churn *churn, struct report *report);
/* An event's "time", as --at takes it. */
cell_format cell_time;

#endif

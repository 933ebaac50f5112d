/*
 * The events of `watch`. The daemon sends only LSPs; these come of comparing what a node
 * advertises before and after each one, in a mirror of its database.
 */
#ifndef CLI_COMPARE_CHANGES_H
#define CLI_COMPARE_CHANGES_H

#include "cli/compare/comparison.h"
#include "lib/te/check.h"

/* The findings that take a scan of a whole level, and what tells when to scan again. */
struct level_findings {
    json_t *present;
    struct level_census census;
    bool is_stale;
};

struct changes {
    const struct query *query;
    struct control_client *client; /* where the LSPs come from; may be NULL */
    struct app_set apps;           /* that are followed; it only grows */
    struct comparison comparison;
    json_t *raised; /* by level and node. Their words hold other routers' names, which change. */
    struct level_findings levels[LEVEL_COUNT];
};

/* With `announce`, the whole database is reported as new. */
void changes_begin(struct changes *changes, const struct query *query,
                   struct control_client *client, bool announce);
void changes_free(struct changes *changes);

/* Stores the LSP, taking over the reference, and reports what it changes at its own node. */
void changes_take_lsp(struct changes *changes, struct lsp *lsp);
/* Reports the findings that take a scan of a whole level. Call it when there is time. */
void changes_check_levels(struct changes *changes);
/* After the source's status has changed: reports what other stages or rules make different. */
void changes_take_settings(struct changes *changes);

#endif

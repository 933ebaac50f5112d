/* Whether a source's database is whole, and saying so where it is not. */
#ifndef CLI_CORE_GAPS_H
#define CLI_CORE_GAPS_H

#include "cli/input/source.h"
#include "common/report/nodes.h"
#include "common/report/report.h"

/* Zeroed at first. */
struct gaps {
    missing_vec missing;
    size_t unread;
    bool is_cut_short;
};

/* At one level, or at both for LEVEL_NONE. */
void gaps_find(struct gaps *gaps, const struct data_source *source, enum levels level);
void gaps_free(struct gaps *gaps);

static inline bool gaps_exist(const struct gaps *gaps)
{
    return gaps->missing.count || gaps->unread || gaps->is_cut_short;
}

/* "r1.00-01", or the ID where no hostname is known. */
struct lsp_name {
    char text[SAFE_TEXT_SIZE + sizeof ".00-00"];
};

struct lsp_name lsp_name(const struct database *database, lsp_id id);

/* Neither does anything for a whole database. `what` is as "the database". */
void gaps_warn(const struct gaps *gaps, const struct data_source *source, const char *what);
/* Where the files hold several instances: which one a verdict is of, in words and as keys. */
void gaps_name_instance(const struct data_source *source, struct report *report);
/* The keys "missing" and "unread", if a document has been begun. */
void gaps_report(const struct gaps *gaps, struct report *report);

#endif

/* The forms in which links are advertised for an application: how far its migration has come. */
#ifndef CLI_SHOW_FORMS_H
#define CLI_SHOW_FORMS_H

#include "lib/te/read.h"

enum sent_form {
    SENT_NONE,
    SENT_LEGACY,
    SENT_ASLA,
    SENT_BOTH,
    SENT_LEGACY_FLAG,
    SENT_MIXED,
};

/* "none", "legacy", "asla", "both", "legacy-flag", "mixed". */
const char *sent_form_name(enum sent_form form);

/*
 * Legacy values name no application, so they count for each of the three that may read them.
 * `scratch` is reused from call to call, as for link_read.
 */
enum sent_form link_sent_form(const struct node_view *view, const struct link *link, enum app app,
                              enum rules rules, struct link_values *scratch);
/* The form of all the node's links that have one, or SENT_MIXED. */
enum sent_form node_sent_form(const struct node_view *view, enum app app, enum rules rules,
                              struct link_values *scratch);

#endif

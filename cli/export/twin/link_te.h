/* The `te` and `migration` settings with which one interface sends what a link advertises. */
#ifndef CLI_EXPORT_TWIN_LINK_TE_H
#define CLI_EXPORT_TWIN_LINK_TE_H

#include "cli/export/twin/values.h"

struct original_link {
    const struct node_view *view;
    const struct link *link;
};

/* Those that any ASLA or TLV 238 names. */
struct app_set original_named_apps(struct original_link original);

/*
 * The stage that sends what the application reads there; STAGE_UNSET if it has nothing. Both forms
 * give STAGE_ADVERTISE_BOTH: no LSP shows which of them a router reads.
 */
enum stage original_stage(struct original_link original, enum app app);

struct te_choice {
    struct app_set apps;   /* those to consider */
    enum app unnamed;      /* one that is not, to read what is for any application */
    bool uses_any;         /* zero-length masks, rather than naming each reader of them */
    enum stage both_forms; /* the stage that stands for sending both */
    const struct migration *router;
};

/* An object with those two keys, either or both of which may be absent. */
json_t *link_te_settings(struct original_link original, const struct te_choice *choice);

#endif

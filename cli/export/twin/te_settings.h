/* The `te` and `migration` settings with which one interface sends what a link advertises. */
#ifndef CLI_EXPORT_TWIN_TE_SETTINGS_H
#define CLI_EXPORT_TWIN_TE_SETTINGS_H

#include "lib/isis/interface_settings.h"
#include "lib/te/compare.h"

/* Moves on to the first member from `*app` on. False if there is none. */
static inline bool app_set_seek(struct app_set set, enum app *app)
{
    set.standard &= *app < APP_USER_0 ? UINT64_MAX << *app : 0;
    set.user &= *app < APP_COUNT ? UINT64_MAX << (MAX_OF(*app, APP_USER_0) - APP_USER_0) : 0;
    *app = app_set_empty(set) ? APP_COUNT : app_set_first(set);
    return *app < APP_COUNT;
}

struct original_link {
    const struct node_view *view;
    const struct link *link;
};

/* Those that any ASLA or TLV 238 names. */
struct app_set original_named_apps(struct original_link original);
void original_read(struct original_link original, enum app app, enum stage stage,
                   struct link_values *values);
/*
 * For each application, the stage that sends what it reads there; STAGE_UNSET if it has nothing.
 * Both forms give STAGE_ADVERTISE_BOTH: no LSP shows which of them a router reads.
 */
struct migration original_stages(struct original_link original, struct app_set apps);

struct te_choice {
    struct app_set apps;   /* those to consider */
    enum app unnamed;      /* one that is not, to read what is for any application */
    enum stage both_forms; /* the stage that stands for sending both */
    const struct migration *router;
};

/*
 * Sets the interface's `te` and `migration`. With `uses_any` it sends zero-length masks, rather
 * than naming each reader of them; that is false if the original has none.
 */
bool te_settings_for(struct interface_settings *interface, struct original_link original,
                     const struct te_choice *choice, bool uses_any);
/* The rate with the fewest digits that is the same on the wire. */
double roundest_rate(double rate);

#endif

/*
 * A link as it will be advertised once its router has made a step of a migration.
 *
 * A database shows the forms that are sent, but not which applications' stages keep a form alive.
 * So a step has several possible outcomes, one for each set of guesses, and is safe only if all
 * are. Values move between the forms as the stages have it; none is made up.
 */
#ifndef LIB_TE_STEP_H
#define LIB_TE_STEP_H

#include "lib/te/masks.h"

struct migration_step {
    enum app app;
    enum stage to;
    enum rules rules;
    enum stage stages[APP_COUNT]; /* at which each application is before the step */
};

enum guess {
    GUESS_LEGACY_FOLLOWS = 1 << 0,      /* the legacy form is sent for this application alone */
    GUESS_ZERO_LENGTH_FOLLOWS = 1 << 1, /* and likewise the zero-length masks */
    GUESS_ZERO_LENGTH_TURNS = 1 << 2, /* or another's stage takes them over, in their other form */
    GUESS_IS_LISTED = 1 << 3,         /* the router has yet to name the application */
    GUESSES_ALL = (1 << 4) - 1,
};

/* Zeroed at first, then reused from link to link. */
struct stepped_link {
    /* Before the step. */
    const struct node_view *old_view;
    const struct link *old_link;
    struct link_masks masks;
    struct link_values own;    /* what the application would send in either form */
    struct link_values rsvp;   /* the same for RSVP-TE, whose bandwidths the legacy form shares */
    struct link_values legacy; /* what is in that form */
    u32_vec old_srlgs;         /* indices */

    /* After it. The view has only what reading `link` needs. */
    struct node_view view;
    struct link link;
    u8_vec sub_tlvs;
    u8_vec srlg_values;
    bool failed;
};

/* Both are false when memory ran out. After the first, make as many outcomes as are wanted. */
bool step_begin(struct stepped_link *stepped, const struct migration_step *step,
                const struct node_view *view, const struct link *link);
bool step_make(struct stepped_link *stepped, const struct migration_step *step, unsigned guesses);
void stepped_link_free(struct stepped_link *stepped);

/* Those that can make a difference to this link. */
unsigned step_open_guesses(const struct stepped_link *stepped, const struct migration_step *step);
/* Of the outcome last made, for a link that is not in parts. */
bool step_outgrows_tlv(const struct stepped_link *stepped);
/* Whether the legacy form holds anything that the application could use. */
bool step_has_legacy_for(const struct stepped_link *stepped, enum app app);

#endif

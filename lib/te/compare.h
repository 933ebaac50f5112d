/*
 * What an application reads before and after: the one comparison behind `diff`, `watch`,
 * `migration`, and what `check` says of parts.
 */
#ifndef LIB_TE_COMPARE_H
#define LIB_TE_COMPARE_H

#include "lib/te/describe.h"

/* What a reading has a value for: each attribute, and then these. */
enum reading_key {
    KEY_SRLGS = ATTR_COUNT,
    KEY_RSVP,
    KEY_COUNT,
    /* No value, but how one is sent: its source, or an admin group with no bit for none at all. */
    KEY_FORM = KEY_COUNT,
};

/* An attribute's name, "srlgs" or "rsvp". */
const char *reading_key_name(unsigned key);
/* An empty set is no value, and neither is RSVP that is disabled. */
bool reading_has(const struct link_values *values, unsigned key);
struct phrase describe_key(const struct link_values *values, unsigned key);

/* A bit (1 << key) for each key, KEY_FORM too, in which the two differ. */
unsigned readings_differ(const struct link_values *before, const struct link_values *after);
/* The keys whose values mean something to the application (RFC 9479 4.2.2). */
unsigned keys_of_use_to(enum app app);

/* The links of two views of one node, paired. Start with the views set and the rest zero. */
struct link_pairing {
    const struct node_view *views[2];
    const struct link *before; /* NULL: the link is new */
    const struct link *after;  /* NULL: it has gone */
    size_t taken[2];
};

bool link_pairing_next(struct link_pairing *pairing);

#endif

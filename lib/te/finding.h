/* Something to tell the operator about a node, or one of its links. */
#ifndef LIB_TE_FINDING_H
#define LIB_TE_FINDING_H

#include "lib/base/text.h"
#include "lib/te/read.h"

/* One value of a link, as an application reads it before and after something. */
struct value_change {
    enum app app;
    unsigned key; /* see compare.h */
    const struct link_values *before;
    const struct link_values *after;
};

/* It lasts for the call that reports it. Hostnames in the message have been made safe. */
struct finding {
    const char *rule;
    const char *section;
    enum levels level;
    node_id node;
    const struct link *link; /* or NULL */
    node_id sender;          /* another node that gives cause for it, and has the link; or 0 */
    const struct value_change *change; /* or NULL */
    char message[2560];
};

struct finding_sink {
    void (*report)(void *context, const struct finding *finding);
    void *context;
};

/* Where findings are being made. */
struct finding_place {
    const struct finding_sink *sink;
    enum levels level;
    node_id node;
    const struct link *link;
    node_id sender;
    const struct value_change *change;
};

PRINTF_LIKE(4, 5)
void finding_report(const struct finding_place *place, const char *rule, const char *section,
                    const char *format, ...);

/* A piece of a message. Zeroed at first; what does not fit ends in "...". */
struct sentence {
    char text[900];
};

PRINTF_LIKE(2, 3) void sentence_add(struct sentence *sentence, const char *format, ...);

struct finding_name {
    char text[72];
};

/* The hostname, made safe and cut short; or else the ID. */
struct finding_name finding_node_name(const struct lsdb *db, node_id node);

#endif

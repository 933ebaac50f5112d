/* Something to tell the operator about a node, or one of its links. */
#ifndef LIB_TE_FINDING_H
#define LIB_TE_FINDING_H

#include "lib/base/text.h"
#include "lib/te/view.h"

/* It lasts for the call that reports it. The message holds no text from the network. */
struct finding {
    const char *rule;
    const char *section;
    enum levels level;
    node_id node;
    const struct link *link; /* or NULL */
    char message[512];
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
};

PRINTF_LIKE(4, 5)
void finding_report(const struct finding_place *place, const char *rule, const char *section,
                    const char *format, ...);

#endif

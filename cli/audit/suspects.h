/*
 * Which routers, by reading links otherwise than is usual, may loop or drop a packet, and for which
 * destinations. It only chooses the pairs that are worth a trace: two searches for each destination
 * show every router whose next hops differ from the usual ones.
 */
#ifndef CLI_AUDIT_SUSPECTS_H
#define CLI_AUDIT_SUSPECTS_H

#include "cli/audit/survey.h"

enum harm {
    HARM_LOOP,
    HARM_BLACK_HOLE,
    HARM_COUNT,
};

enum {
    MAX_EXAMPLES = 4
};

struct suspect {
    node_id destinations[HARM_COUNT][MAX_EXAMPLES];
    uint8_t counts[HARM_COUNT];
};

typedef VEC(struct suspect) suspect_vec;

struct scenario {
    const struct query *view;
    const struct surveyed_level *level;
    const struct readings *usual; /* one reading for all */
    const struct readings *odd;
    bool is_one_at_a_time; /* each router in turn reads as `odd` says, and the rest as usual */
};

/* Into an empty vector, by node. */
void suspects_find(suspect_vec *suspects, const struct scenario *scenario);

#endif

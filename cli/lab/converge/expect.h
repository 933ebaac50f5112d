/* Which adjacencies a lab should have, given its settings and the state of its links. */
#ifndef CLI_LAB_CONVERGE_EXPECT_H
#define CLI_LAB_CONVERGE_EXPECT_H

#include "cli/lab/running/session.h"

/* Two ends of one link, at one level that both routers run. */
struct expectation {
    size_t link;
    size_t ends[2];
    enum levels level;
    enum {
        EXPECT_UP,
        EXPECT_DOWN,
        EXPECT_NOTHING, /* a mismatch that some routers put up with */
    } adjacency;
    bool floods; /* false if their LSP keys differ or either shares its system ID */
    bool has_bfd;
};

struct expectations {
    VEC(struct expectation) pairs;
    VEC(char *) notes; /* a sentence for each mismatch */
};

/* Gives up silently when the lab is late. Call expectations_free whatever the result. */
bool expectations_work_out(struct expectations *expected, const struct lab *lab);
/* The levels at which that end may have an adjacency. */
unsigned expectations_levels(const struct expectations *expected, size_t link, size_t end);
void expectations_free(struct expectations *expected);

#endif

/* Changes the settings of a running lab. A setting that any router refuses changes none of them. */
#ifndef CLI_LAB_CHANGE_H
#define CLI_LAB_CHANGE_H

#include "cli/lab/running/session.h"

typedef VEC(const char *) word_list;

struct change_request {
    const size_t *router; /* NULL: every router, or every one on the link */
    const size_t *link;   /* NULL: top-level settings */
    word_list settings;   /* each KEY.KEY=VALUE, or in the syntax of the file */
    word_list unset;      /* each KEY.KEY */
};

bool change_settings(struct lab *lab, const struct change_request *request);

#endif

/* Changes the settings of a running lab. A setting that any router refuses changes none of them. */
#ifndef CLI_LAB_CHANGE_H
#define CLI_LAB_CHANGE_H

#include "cli/lab/running/session.h"

struct config_setting_t;

typedef VEC(const char *) word_list;

struct change_request {
    const size_t *router; /* NULL: every router, or every one on the link */
    const size_t *link;   /* NULL: top-level settings */
    word_list settings;   /* each KEY.KEY=VALUE, or in the syntax of the file */
    word_list unset;      /* each KEY.KEY */
    /* Optional: changes a router's tree in a way of its own. */
    void (*edit)(struct config_setting_t *root, const struct settings *old, const void *context);
    const void *context;
};

bool change_settings(struct lab *lab, const struct change_request *request);

#endif

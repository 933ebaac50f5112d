/* Forms of a database that are known, and not read. */
#ifndef CLI_INPUT_PRINTOUT_DIALECTS_FOREIGN_H
#define CLI_INPUT_PRINTOUT_DIALECTS_FOREIGN_H

#include "cli/input/printout/text/fields.h"

#define WHOLE_SOURCES "a capture, or a listen-only aslad"

struct foreign_form {
    const char *marks[2]; /* both are in the text */
    const char *name;
    const char *command; /* that gives a readable printout on the same router; or NULL */
};

/* For a text that no dialect reads. NULL if it is none of them. */
const struct foreign_form *foreign_form_of(struct slice text);
/* For a text that passes for Huawei's. NULL if it is so. */
const struct foreign_form *foreign_form_like_vrp(struct slice text);

#endif

/* The inside of a source, shared by the stages that read it. */
#ifndef COMMON_CONFIG_ORIGIN_H
#define COMMON_CONFIG_ORIGIN_H

#include "common/config/keys.h"
#include "lib/base/vec.h"

/* What a setting's hook points to. */
struct origin {
    const char *file; /* one of the source's `files` */
    unsigned line;    /* 0: the file as a whole */
    bool faulty;      /* spoilt by a syntax error, which has been reported */
    bool hexadecimal;
};

struct message {
    struct origin origin;
    size_t file_order;
    size_t order;
    char *text;
};

struct source {
    config_t tree;
    VEC(char *) files;
    VEC(struct origin) origins; /* one for each setting, in the order written, the root first */
    VEC(struct message) messages;
    size_t errors;
    bool messages_lost;
    bool damaged;
    const char *foreign_format; /* what the first file looks like, if not like ours */
    bool may_open_files;
    key_explainer *explain_key; /* or NULL */
};

void source_error_at(struct source *source, struct origin origin, const char *format, ...)
    PRINTF_LIKE(3, 4);
void source_warning_at(struct source *source, struct origin origin, const char *format, ...)
    PRINTF_LIKE(3, 4);
/* The source's own copy of a file's name, or NULL if memory ran out. */
const char *source_keep_name(struct source *source, const char *path);
struct place_text origin_place(struct origin other, struct origin at);

#endif

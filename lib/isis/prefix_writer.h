/* Putting prefixes into our LSPs of one level, where summaries take the place of their parts. */
#ifndef LIB_ISIS_PREFIX_WRITER_H
#define LIB_ISIS_PREFIX_WRITER_H

#include "lib/isis/originate.h"

struct sent_prefix {
    struct reach_entry reach; /* its sub-TLVs may be more than one entry can hold */
    enum prefix_kind kind;
    uint8_t algorithm;
    bool is_carried;
    bool is_backbone_only; /* an address of our own that level 1 does not have */
};

struct summary {
    const struct prefix_settings *settings;
    bool has_part;
    bool has_own_part; /* one that was not leaked down */
    bool has_equal_part;
};

struct prefix_writer {
    struct router *router;
    enum levels level;
    struct entries *entries;
    VEC(struct summary) summaries;
    prefix_vec own; /* those that are not carried, in order */
};

void prefix_writer_begin(struct prefix_writer *writer, struct router *router, enum levels level,
                         struct entries *entries);
void prefix_writer_add(struct prefix_writer *writer, const struct sent_prefix *prefix);
/* Adds the summaries that have a part, and frees the writer. */
void prefix_writer_end(struct prefix_writer *writer);
void write_tags(struct writer *out, const u32_vec *tags);

/* What fills it, in this order. The second needs a valid route table. */
void originate_prefixes(struct prefix_writer *writer);
void carry_prefixes(struct prefix_writer *writer);

#endif

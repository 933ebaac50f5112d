/* A link's TE attributes: at the top level, and in ASLA TLVs, by the rules of RFC 9294 4. */
#ifndef CLI_BGP_LS_ASLA_H
#define CLI_BGP_LS_ASLA_H

#include "lib/te/read.h"

/* One ASLA TLV to be. */
struct asla_group {
    struct app_set apps;
    size_t offset; /* of its sub-TLVs, in `bodies` */
    size_t length;
};

/* Zeroed at first, then reused from link to link. */
struct asla_workspace {
    struct link_values legacy;
    struct link_values reading;
    VEC(struct asla_group) groups;
    u8_vec bodies;
};

/* Returns NULL, or what BGP-LS cannot say of the link, as the rest of a sentence about it. */
const char *asla_write_link(struct writer *out, struct asla_workspace *workspace,
                            const struct node_view *view, const struct link *link,
                            enum rules rules);
void asla_workspace_free(struct asla_workspace *workspace);

#endif

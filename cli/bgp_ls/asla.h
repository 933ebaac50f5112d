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

/* What could not be said of a link. */
struct asla_losses {
    bool unknown_applications;
    bool other_max_bandwidth; /* rule F leaves room for one */
};

/* Whether BGP-LS has a type for it. */
bool asla_translates(enum attribute attribute);
struct asla_losses asla_write_link(struct writer *out, struct asla_workspace *workspace,
                                   const struct node_view *view, const struct link *link,
                                   enum rules rules);
void asla_workspace_free(struct asla_workspace *workspace);

#endif

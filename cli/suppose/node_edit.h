/* What one node would advertise otherwise, and the writing of its LSPs anew. */
#ifndef CLI_SUPPOSE_NODE_EDIT_H
#define CLI_SUPPOSE_NODE_EDIT_H

#include "lib/path/topology.h"
#include "lib/te/view.h"

struct prefix_edit {
    struct prefix prefix;
    bool is_gone;
    int64_t added_metric;
};

enum flag_edit {
    FLAG_STAYS,
    FLAG_IS_SET,
    FLAG_IS_CLEARED,
};

/* Zeroed, it changes nothing. */
struct node_edit {
    bool has_failed; /* only its name and its areas are left */
    bool is_overloaded;
    enum flag_edit attached[PLANE_COUNT];
    VEC(struct prefix_edit) prefixes;
    u64_vec gone;        /* wide entries and SRLG TLVs, by where their contents are in memory */
    u64_vec narrow_gone; /* neighbour << 8 | metric */
    u8_vec added;        /* whole TLVs */
};

/* The links are of a view of the node that is to be edited, with its parts joined. */
/* Takes out `count` of the parallel links that an entry stands for (see link_parallel_count). */
void node_edit_drop_link(struct node_edit *edit, const struct link *link, uint32_t count);
void node_edit_drop_srlgs(struct node_edit *edit, const struct node_view *view,
                          const struct link *link);

/* These take any link. A part that has outgrown its TLV becomes several. */
void node_edit_add_link(struct node_edit *edit, const struct link *link);
void node_edit_add_srlgs(struct node_edit *edit, const struct srlg_tlv *srlgs);
void node_edit_add_prefix(struct node_edit *edit, const struct reach_entry *entry);

/* Stores the node's edited LSPs in `db`, which may be its own. The edit is zeroed again. */
void node_edit_apply(struct node_edit *edit, const struct node *node, struct lsdb *db);

#endif

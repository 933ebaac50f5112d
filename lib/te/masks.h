/* Whom a link's masks name. */
#ifndef LIB_TE_MASKS_H
#define LIB_TE_MASKS_H

#include "lib/te/read.h"

/* Each is indexed by the L-flag. */
struct mask_tally {
    struct app_set named[2];
    bool zero_length[2];
};

struct link_masks {
    struct mask_tally aslas;
    struct mask_tally srlgs;
};

/* Of the masks that are not void. `srlgs` is what view_find_srlgs gave. */
struct link_masks link_masks(const struct node_view *view, const struct link *link,
                             const u32_vec *srlgs, enum rules rules);
struct app_set masks_named(const struct link_masks *masks);
bool masks_have_zero_length(const struct link_masks *masks);

/*
 * Applications that between them read the link in every way that any does: the standard ones,
 * those named, and if there are zero-length masks one more, to stand for the rest.
 */
struct app_set masks_readers(const struct link_masks *masks);

#endif

/* What others would read of entries that have not been sent. */
#ifndef LIB_TE_PREVIEW_H
#define LIB_TE_PREVIEW_H

#include "lib/te/view.h"
#include "lib/wire/entries.h"

/* Zeroed, it is empty. */
struct preview {
    struct lsdb db;
    struct node_view view;
};

/* False when memory ran out. Call preview_free whatever the result. */
bool preview_build(struct preview *preview, const struct entries *entries,
                   struct reading_mode mode);
void preview_free(struct preview *preview);

#endif

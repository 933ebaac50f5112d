/*
 * A step of a migration, made on the settings that a link is advertised from. It shows what no
 * database can: settings of which nothing is sent yet, and whether parts are allowed.
 */
#ifndef LIB_TE_REHEARSAL_H
#define LIB_TE_REHEARSAL_H

#include "lib/te/link_settings.h"
#include "lib/te/preview.h"
#include "lib/te/step.h"

struct link_origin {
    const struct link_te *te;
    const struct migration *router;
    const struct migration *link;
    const struct inter_as *inter_as;
    const bool *multi_part; /* by TLV type */
};

struct rehearsal {
    struct preview preview;  /* with the one link */
    struct mask_tally masks; /* that it may have */
    bool lacks_room;         /* some of its values would be left out */
};

/* False when memory ran out. Free the preview whatever the result. */
bool rehearse_step(struct rehearsal *rehearsal, const struct migration_step *step,
                   const struct stepped_link *stepped, const struct link_origin *origin);

#endif

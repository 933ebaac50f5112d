/* Whether a level 1-2 router leads out of its area (ISO 10589 7.2.9.2). */
#ifndef LIB_PATH_ATTACHED_H
#define LIB_PATH_ATTACHED_H

#include "lib/path/tree.h"

/* Takes the root's two trees in one plane. False when memory ran out. */
bool find_attached(const struct topology *topology, const struct tree *level_1,
                   const struct tree *level_2, bool *attached);

#endif

/* Taking out of a scene what would crowd it. */
#ifndef CLI_EXPORT_PICTURE_THIN_H
#define CLI_EXPORT_PICTURE_THIN_H

#include "cli/export/picture/scene.h"

/* Keeps the path, and what is at most `radius` routers away from the centre. */
void scene_narrow(struct scene *scene, node_id centre, uint32_t radius);
/* Where two nodes have many links, makes one line of those that look alike. */
void scene_fold_parallel_lines(struct scene *scene);

#endif

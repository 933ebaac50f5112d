/* Which of Graphviz's layouts suits a scene, and how much room its lines need. */
#ifndef CLI_EXPORT_PICTURE_LAYOUT_H
#define CLI_EXPORT_PICTURE_LAYOUT_H

#include "cli/export/picture/scene.h"

struct layout {
    const char *attributes; /* of the graph */
    double line_length;     /* in inches, between routers that have few neighbours */
    u32_vec neighbors;      /* by node: how many */
    u32_vec spines;         /* nodes to stand at the sides */
};

struct layout layout_choose(const struct scene *scene);
void layout_free(struct layout *layout);

double layout_line_length(const struct layout *layout, const struct line *line);

#endif

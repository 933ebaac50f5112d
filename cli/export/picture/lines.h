/* A line of a picture in the DOT language: its stroke, its labels and its tooltip. */
#ifndef CLI_EXPORT_PICTURE_LINES_H
#define CLI_EXPORT_PICTURE_LINES_H

#include "cli/export/picture/scene.h"

/* What goes between the square brackets. `values` is room for two, reused from line to line. */
void line_write_attributes(FILE *out, const struct scene *scene, const struct line *line,
                           struct link_values *values);

#endif

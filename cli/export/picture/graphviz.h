/* Drawing a text in the DOT language as SVG, by Graphviz. */
#ifndef CLI_EXPORT_PICTURE_GRAPHVIZ_H
#define CLI_EXPORT_PICTURE_GRAPHVIZ_H

#include <stdbool.h>
#include <stdio.h>

/* A file in memory, for Graphviz to read or write. Unlike a pipe, it blocks neither side. */
FILE *graphviz_file(void);
/* Prints its own error. */
bool graphviz_draw(FILE *dot, FILE *svg);

#endif

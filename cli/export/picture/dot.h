/* A scene in Graphviz's language. It names its own layout, so plain `dot` draws it. */
#ifndef CLI_EXPORT_PICTURE_DOT_H
#define CLI_EXPORT_PICTURE_DOT_H

#include "cli/export/picture/scene.h"

/* Graphviz may put a label far from its line. With `ties_labels`, it joins the two by a stroke. */
void dot_write(FILE *out, struct scene *scene, bool ties_labels);

#endif

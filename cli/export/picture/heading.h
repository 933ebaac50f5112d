/* A picture's title, and a legend of whatever it uses. */
#ifndef CLI_EXPORT_PICTURE_HEADING_H
#define CLI_EXPORT_PICTURE_HEADING_H

#include "cli/export/picture/scene.h"

/* As an HTML-like label, without the outer angle brackets. */
void heading_write(FILE *out, const struct scene *scene);

#endif

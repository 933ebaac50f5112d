/* How a picture looks. Whatever matters differs in stroke or in words, never in colour alone. */
#ifndef CLI_EXPORT_PICTURE_STYLE_H
#define CLI_EXPORT_PICTURE_STYLE_H

#include "cli/export/html/markup.h"
#include "cli/export/picture/scene.h"

#define INK "#1f2933"
#define FAINT "#52606d"
#define PALE "#8793a0"
#define ALARM "#c81e1e"
#define NODE_FILL "#eef2f7c8" /* a line that passes beneath shows through, and so ends nowhere */
#define PATH_FILL "#ffe9a8"
#define FINDING_MARK "\u25c6"
#define STAND_IN(cost) "<u><i>" cost "</i></u>"

enum {
    MAX_LABELLED_LINES = 2500 /* more would cover each other, and take Graphviz minutes */
};

struct line_style {
    const char *attributes;
    const char *colour; /* NULL: that of each end's source */
    const char *near_arrow;
    const char *far_arrow;
    const char *sample; /* for the legend */
    const char *meaning;
};

extern const struct line_style line_styles[LINE_STATE_COUNT];
extern const char *const source_colours[SOURCE_ASLA + 1];

/* For a quoted string. The text in an HTML-like label goes through write_html. */
void write_quoted(FILE *out, const char *safe_text);

#endif

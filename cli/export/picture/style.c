#include "cli/export/picture/style.h"

const struct line_style line_styles[LINE_STATE_COUNT] = {
    [LINE_USABLE] = {.attributes = ""},
    [LINE_HALF_EXCLUDED] = {"", NULL, NULL, "normal", "\u2014\u25ba", "usable this way only"},
    [LINE_EXCLUDED] = {", style=dotted, fontsize=9, fontcolor=\"" FAINT "\"", PALE, NULL, NULL,
                       "\u00b7 \u00b7 \u00b7 \u00b7", "excluded"},
    [LINE_ONE_WAY] = {", style=dashed, penwidth=1", NULL, NULL, "vee", "- - >",
                      "advertised by one end only"},
    [LINE_ASIDE] = {", penwidth=0.6", NULL, NULL, "odot", "\u2014\u25cb", "not used for paths"},
    [LINE_FAILED] = {", style=dashed, penwidth=2.5, fontcolor=\"" ALARM "\"", ALARM, "tee", "tee",
                     "|- - -|", "failed"},
};

const char *const source_colours[SOURCE_ASLA + 1] = {
    [SOURCE_NONE] = "#7b8794",        [SOURCE_LEGACY] = "#d9730d",
    [SOURCE_LEGACY_FLAG] = "#9b51e0", [SOURCE_ANY_APPLICATION] = "#12a37f",
    [SOURCE_ASLA] = "#1c6fd6",
};

/* Graphviz reads entities in labels, and backslashes as its own escapes. */
void write_quoted(FILE *out, const char *safe_text)
{
    for (const char *at = safe_text; *at; at++) {
        if (*at == '"' || *at == '\\')
            fputc('\\', out);
        if (*at == '&')
            fputs("&amp;", out);
        else
            fputc(*at, out);
    }
}

/* The third writer behind report.h: what would be laid out as text, as HTML. */
#ifndef CLI_EXPORT_HTML_MARKUP_H
#define CLI_EXPORT_HTML_MARKUP_H

#include "common/report/report.h"

/* It keeps count of what it has written, for the page's verdict. */
struct html_report {
    struct report report; /* first, so that its markup finds the rest */
    size_t errors;
    size_t warnings;
    size_t most_pairs_lost;
};

/* For the report within one of those. */
extern const struct markup html_markup;

/* For an element's text, or an attribute's value in double quotes. */
void write_html(FILE *out, const char *safe_text);

/* The text of the next cell of the rows that wait. After a row's last is what goes beneath it. */
static inline const char *next_cell(const char **cells)
{
    const char *cell = *cells;
    *cells += strlen(cell) + 1;
    return cell;
}

#endif

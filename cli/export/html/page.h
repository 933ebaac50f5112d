/* export --format html: one page that needs nothing else, to attach to a change request. */
#ifndef CLI_EXPORT_HTML_PAGE_H
#define CLI_EXPORT_HTML_PAGE_H

#include "cli/core/query.h"

enum outcome export_html(const struct query *query);

/* The lines of page.css and map.js, and then NULL. The build makes them. */
extern const char *const page_css[];
extern const char *const map_js[];

#endif

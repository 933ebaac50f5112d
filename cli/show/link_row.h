/* A link and its values as rows, and the cells that show them. */
#ifndef CLI_SHOW_LINK_ROW_H
#define CLI_SHOW_LINK_ROW_H

#include "cli/base/values.h"
#include "cli/core/query.h"
#include "lib/te/read.h"

/* What is the same for every application: its ends, identifiers and IGP metric. */
json_t *link_json(const struct node_view *view, const struct link *link);
/* What one application sees of it. */
void put_link_values(json_t *row, enum app app, const struct link_values *values);

/* The applications that the node's masks name. */
struct app_set apps_named(const struct node_view *view);
/* --app if given; else the standard ones, and all that any mask in the database names. */
struct app_set apps_in_use(const struct query *query);
#define STANDARD_APPS ((struct app_set){.standard = (1U << APP_USER_0) - 1})

/* Each takes the whole row. The first tells parallel links, and links of other kinds, apart. */
cell_format cell_link;
cell_format cell_link_target;
cell_format cell_link_values;
/* A list of admin groups, with the daemon's names for them: "1,red(5)". */
cell_format cell_groups;

#endif

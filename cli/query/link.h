/* A link and its values as rows, and the cells that show them. */
#ifndef CLI_QUERY_LINK_H
#define CLI_QUERY_LINK_H

#include "cli/query/query.h"
#include "lib/te/read.h"

/* What is the same for every application: its ends, identifiers and IGP metric. */
json_t *link_json(const struct node_view *view, const struct link *link);
void put_link_ids(json_t *row, const struct link_ids *ids);
/* What one application sees of it. */
void put_link_values(json_t *row, enum app app, const struct link_values *values);

/* A whole number is written as one, however large. */
json_t *number_json(double number);
json_t *set_json(const u32_vec *set);
json_t *groups_json(const struct admin_groups *groups);
json_t *apps_json(struct app_set apps);
/* One well-formed value as advertised. */
json_t *attribute_json(enum attribute attribute, struct reader value);
/* SRLGs as advertised, four octets each. */
json_t *srlgs_json(struct reader values);

/* The applications that the node's masks name. */
struct app_set apps_named(const struct node_view *view);
/* --app if given; else the standard ones, and all that any mask in the database names. */
struct app_set apps_in_use(const struct query *query);
#define STANDARD_APPS ((struct app_set){.standard = (1U << APP_USER_0) - 1})

/* Each takes the whole row. The first tells parallel links, and links of other kinds, apart. */
cell_format cell_link;
cell_format cell_link_target;
cell_format cell_link_values;

#endif

/* What every command is given, and what most of them ask of it. */
#ifndef CLI_CORE_QUERY_H
#define CLI_CORE_QUERY_H

#include "cli/base/complain.h"
#include "cli/base/json.h"
#include "cli/core/gaps.h"
#include "cli/core/options.h"
#include "cli/input/source.h"
#include "common/report/cell.h"
#include "common/report/nodes.h"
#include "lib/te/view.h"

struct query {
    const struct options *options;
    struct data_source *source;
    struct report *report;
    const char *from; /* the two arguments, or NULL */
    const char *to;
    struct gaps gaps; /* of the source as it came, before any supposition */
    /* These three are NULL unless the source's database is only supposed. */
    const struct supposition *supposition;
    struct database *intact;
    const u64_vec *failed_nodes; /* in order */
};

static inline bool query_has(const struct query *query, option_set options)
{
    return query->options->given & options;
}

/* After the table: an argument that selects no row makes the answer no. */
static inline enum outcome query_selection_outcome(const struct query *query)
{
    return query->from && query->report->rows == 0 ? OUTCOME_NO : OUTCOME_DONE;
}

/* A key of the daemon's status; NULL for a capture. */
json_t *query_status(const struct query *query, const char *key);
/* The daemon's stage for the application; STAGE_UNSET for a capture. */
enum stage query_daemon_stage(const struct query *query, enum app app);
/* False for a capture. */
bool query_daemon_node(const struct query *query, node_id *node);

/* Each of these is the option if given, else the daemon's setting, else the default. */
enum rules query_rules(const struct query *query);
struct viewpoint query_viewpoint(const struct query *query, enum app app);

static inline bool query_covers_level(const struct query *query, size_t level)
{
    return !query->options->level || query->options->level == level;
}

/* Where a path is sought first. Routing prefers the area, whatever it costs (RFC 1195 3.10.2). */
static inline enum levels query_first_level(const struct query *query)
{
    return query_has(query, WITH(APP) | WITH(ALGORITHM)) ? LEVEL_2 : LEVEL_1;
}

/* The levels that --level leaves, in turn: start with NULL, and stop at NULL. */
struct lsdb *query_next_level(const struct query *query, const struct lsdb *previous);
/* The nodes of those levels, or of `db` alone if it is not NULL, in order of ID. */
typedef void node_visitor(void *context, const struct lsdb *db, uint32_t node);
void query_each_node(const struct query *query, const struct lsdb *db, node_visitor *visit,
                     void *context);
/* Whether --topology leaves the link. */
bool query_covers_link(const struct query *query, const struct node_view *view,
                       const struct link *link);

/* That of --level, else the root's highest. NULL, with an error, if the root is not there. */
const struct lsdb *query_level_of_root(const struct query *query, node_id root);

/* These look only at the text, and only at hostnames. */
bool node_id_or_net_parse(const char *text, node_id *node);
bool database_has_name(const struct database *database, const char *name);
/* A hostname, an ID, a router ID or a NET. It complains of no such name, and of several. */
enum outcome query_look_up(const struct query *query, const char *name, node_id *node);
/* Each prints its own error. The node must have a live LSP. */
bool query_find_node(const struct query *query, const char *name, node_id *node);
bool query_find_router(const struct query *query, const char *name, node_id *node);
bool query_find_root(const struct query *query, node_id *root);
/* Who computes: FROM of a path, else the root, else the daemon. With none, `viewer` is left alone.
 */
bool query_find_viewer(const struct query *query, node_id *viewer);

/* The live routers of both levels, in order and each once. */
u64_vec routers_of(const struct database *database);
struct node_name query_name(const struct query *query, node_id node);

#endif

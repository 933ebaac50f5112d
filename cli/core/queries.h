/* The commands, one to a file or nearly so. cli/commands.c names them. */
#ifndef CLI_CORE_QUERIES_H
#define CLI_CORE_QUERIES_H

#include "cli/core/query.h"

enum outcome show_status(struct query *query);
enum outcome show_neighbors(struct query *query);
enum outcome show_interfaces(struct query *query);
enum outcome show_bfd(struct query *query);
enum outcome show_counters(struct query *query);
enum outcome show_database(struct query *query);
enum outcome show_nodes(struct query *query);
enum outcome show_ted(struct query *query);
enum outcome show_spf(struct query *query);
enum outcome show_routes(struct query *query);
enum outcome show_flex_algo(struct query *query);
enum outcome run_path(struct query *query);
enum outcome run_impact(struct query *query);
enum outcome run_moves(struct query *query);
enum outcome run_trace(struct query *query);
enum outcome run_diff(struct query *query);
enum outcome run_explain(struct query *query);
enum outcome run_check(struct query *query);
enum outcome run_migration(struct query *query);
enum outcome run_watch(struct query *query);
enum outcome run_export(struct query *query);
enum outcome run_bgp_ls(struct query *query);
enum outcome show_config(struct query *query);
enum outcome run_reload(struct query *query);
enum outcome run_restart(struct query *query);
enum outcome clear_adjacency(struct query *query);
enum outcome clear_counters(struct query *query);
enum outcome debug_on(struct query *query);
enum outcome debug_off(struct query *query);

/* The argument of clear adjacency, as the daemon knows it, or null for all. NULL after a complaint.
 */
json_t *adjacency_name(const struct query *query);
#endif

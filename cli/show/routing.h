/* One root's routes, computed as its daemon would, and their hops as rows. */
#ifndef CLI_SHOW_ROUTING_H
#define CLI_SHOW_ROUTING_H

#include "cli/core/query.h"
#include "lib/path/protection.h"

/* Zeroed at first, but for the query and the topology's database. */
struct routing {
    const struct query *query;
    struct topology topology;
    struct route_table table;
    node_id root;
    bool is_daemon;               /* the root is the source */
    VEC(const char *) interfaces; /* by hop, if so */
    u32_vec hop_order;
    u32_vec hop_places;     /* by hop: its place in that */
    VEC(bool) has_parallel; /* by hop: another leads to its neighbour in the same topology */
    struct bitset covered;  /* the destinations whose backups are wanted */
    bool has_backups;
    bool reroutes; /* the daemon installs them */
    struct protection_search protection;
};

/* Each prints its own error. The second follows the first, once `covered` is filled. */
bool routing_compute(struct routing *routing, node_id root, bool tells_conflicts);
bool routing_protect(struct routing *routing);
void routing_free(struct routing *routing);
/* The root, and what is supposed. */
void routing_report_heading(const struct routing *routing);

json_t *routing_hop_json(const struct routing *routing, uint32_t index, enum family family);
/* "next-hops" and "backups"; and for a route that leaves the root, "protected". */
void routing_put_hops(json_t *row, const struct routing *routing, uint32_t destination);
unsigned routing_protection(const struct routing *routing, uint32_t destination);

extern const char *const protection_names[3]; /* by bit */
cell_format cell_hops;
cell_format cell_next_hops;

#endif

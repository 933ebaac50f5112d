/* The update process (ISO 10589 7.3): what enters the database, and what leaves it. */
#ifndef LIB_ISIS_UPDATE_H
#define LIB_ISIS_UPDATE_H

#include "lib/db/lsp.h"
#include "lib/isis/circuit.h"

/* The PDU has been authenticated, and comes from this neighbour, which is up. */
enum drop update_receive(struct router *router, struct circuit *circuit,
                         const struct adjacency *neighbor, const struct pdu *pdu);

/* Writes the header of an LSP of our own making, and its authentication TLV. */
void update_begin_lsp(const struct router *router, struct writer *out, enum levels level,
                      struct lsp_summary summary, uint8_t flags);
/* Completes it: length, digest and checksum. */
void update_seal_lsp(const struct router *router, struct writer *out, enum levels level);
/* Stores and floods it. False when memory ran out. */
bool update_publish(struct router *router, const struct writer *lsp);

/* Stores and floods a purge of that copy. `upstream` sent it to us; 0 if it starts here. */
bool update_purge(struct router *router, enum levels level, struct lsp_summary summary,
                  system_id upstream);
void update_purge_node(struct router *router, enum levels level, node_id node);

/* Purges what has expired, and forgets old purges, if the router's `next_expiry` has come. */
void update_age(struct router *router);
void update_forget_level(struct router *router, enum levels level);
void update_forget_system(struct router *router, system_id system);

#endif

/*
 * Sending on one circuit what the update process has queued (ISO 10589 7.3.15.4 and 7.3.15.5), at
 * the pace that the neighbours can take (RFC 9681).
 */
#ifndef LIB_ISIS_FLOOD_H
#define LIB_ISIS_FLOOD_H

#include "lib/db/lsp.h"
#include "lib/isis/circuit.h"

/* Room for this many LSDB slots, so that queueing cannot fail. False when memory ran out. */
bool flood_queue_reserve(struct flood_queue *queue, size_t slots);
void flood_queue_clear(struct flood_queue *queue);
void flood_queue_free(struct flood_queue *queue);
bool flood_queue_is_idle(const struct flood_queue *queue);

/* A new copy is sent at once; one that a neighbour lacks, unless it is on its way already. */
void flood_new(struct circuit *circuit, const struct lsp *lsp);
void flood_offer(struct circuit *circuit, const struct lsp *lsp);
void flood_cancel(struct circuit *circuit, const struct lsp *lsp);
/* Each lists the LSP in the next PSNP. A LAN has no acknowledgements. */
void flood_acknowledge(struct router *router, struct circuit *circuit, enum levels level,
                       struct lsp_summary summary);
void flood_request(struct router *router, struct circuit *circuit, enum levels level,
                   struct lsp_summary summary);

/* Starts a round of CSNPs, or finishes the one under way, whoever is the DIS. */
void flood_csnp_set(struct router *router, struct circuit *circuit, enum levels level);
/* Queues every LSP, and a whole set of CSNPs, whatever was under way. */
void flood_everything(struct router *router, struct circuit *circuit, enum levels level);
/* Brings a new neighbour, or the LAN of a new DIS, up to date. */
void flood_welcome(struct router *router, struct circuit *circuit, enum levels level);
/* Sends what is due, and returns when to call again. */
usec flood_run(struct router *router, struct circuit *circuit);
/* Sends one LSP now, whatever the pace. */
bool flood_send_lsp(struct router *router, struct circuit *circuit, const struct lsp *lsp);

/* What to advertise in a hello; the circuit remembers it. */
struct flooding_parameters flood_advertise(const struct router *router, struct circuit *circuit);

#endif

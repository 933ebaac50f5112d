/* Sequence number PDUs (ISO 10589 7.3.15.2 to 7.3.15.4). */
#ifndef LIB_ISIS_SNP_H
#define LIB_ISIS_SNP_H

#include "lib/isis/circuit.h"

/* Sends the circuit's pending acknowledgements and requests. */
void snp_send_partial(struct router *router, struct circuit *circuit, enum levels level);
/* Sends the next CSNP of a round; after the last, sets the time of the next round. */
void snp_send_complete(struct router *router, struct circuit *circuit, enum levels level);

/* The PDU has been authenticated, and comes from this neighbour, which is up. */
enum drop snp_receive(struct router *router, struct circuit *circuit, struct adjacency *neighbor,
                      const struct pdu *pdu);

#endif

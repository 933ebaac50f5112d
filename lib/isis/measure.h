/* STAMP on one circuit: a prober for each neighbour, the reflector, and what the link advertises.
 */
#ifndef LIB_ISIS_MEASURE_H
#define LIB_ISIS_MEASURE_H

#include "lib/isis/circuit.h"
#include "lib/stamp/announcer.h"

struct measuring {
    VEC(struct prober) probers;
    usec probe_at;
    usec review_at;
    struct measurement latest; /* its delays stay while nothing answers */
    struct announcer announcer;
    uint64_t probes;
    uint64_t replies;
    usec reflector_paced_until;
};

/* Returns when to call again. */
usec measure_run(struct router *router, struct circuit *circuit);
/* A probe to reflect, or a reply. */
enum drop measure_receive(struct router *router, const struct datagram *datagram);
/* One of our probes, at the end of the payload, left at that time. */
void measure_note_departure(struct router *router, const struct datagram *datagram);
/* After a restart: what our old LSPs say stands until it has been measured again. */
void measure_inherit(struct router *router);
void measure_free(struct circuit *circuit);

#endif

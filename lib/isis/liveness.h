/*
 * BFD for the adjacencies (RFC 5881, 5882, 6213): one session for each neighbour and family.
 *
 * Only liveness_run, _receive, _brace, _close and _send change the sessions, and router_run calls
 * none of them. So liveness_send, which touches nothing else, may interrupt any other work of the
 * router.
 */
#ifndef LIB_ISIS_LIVENESS_H
#define LIB_ISIS_LIVENESS_H

#include "lib/bfd/session.h"
#include "lib/isis/circuit.h"
#include "lib/wire/datagram.h"

struct neighbor_session {
    uint32_t ifindex;
    bool on_lan; /* else any address of that family is this neighbour's */
    struct prefix local;
    struct prefix remote;
    system_id system;
    usec wanted_until; /* it outlasts an adjacency that it ended, and shows why */
    usec since;        /* in this state */
    bool is_configured;
    bool is_required; /* the neighbour's hellos promise it */
    struct bfd_session bfd;
};

/* Zeroed at first. */
struct liveness {
    VEC(struct neighbor_session) sessions; /* by interface, family and address */
    bool is_stale;                         /* they may not match the adjacencies */
    bool is_closed;
    usec expires_at; /* read whatever has arrived before a run at this time or later */
};

/* Call it before each router_run. Returns when to call again. */
usec liveness_run(struct router *router, usec now);
/* Only sends what is due. Returns when the next packet is. */
usec liveness_send(struct router *router, usec now);
enum drop liveness_receive(struct router *router, const struct datagram *datagram);
/* While its owner may be unable to send for up to a second, neighbours are asked to wait. */
void liveness_brace(struct router *router, bool may_stall);
/* Ends every session for good, as no failure. */
void liveness_close(struct router *router);

/* Whether the neighbour runs BFD for the other family alone, as some routers do. */
bool liveness_is_spare(const struct liveness *liveness, const struct neighbor_session *session);

/* RFC 6213 6. */
void liveness_write_tlv(struct writer *out, const struct router *router,
                        const struct circuit *circuit);
/*
 * Applies RFC 6213 3 to an adjacency that has taken this hello. False if the hello must not
 * restart its hold timer.
 */
bool liveness_learn(struct router *router, const struct circuit *circuit,
                    struct adjacency *adjacency, const struct hello *hello);

#endif

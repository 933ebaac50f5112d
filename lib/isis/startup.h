/*
 * How this router starts, restarts and leaves without losing traffic (RFC 8706 3.3 and 3.4).
 *
 *   a start:    alone → learning → linking → installing → running
 *   a restart:  restarting → reconciling → running; or, if it takes too long, → linking
 *   the end:    any → draining or announcing → gone
 */
#ifndef LIB_ISIS_STARTUP_H
#define LIB_ISIS_STARTUP_H

#include "lib/isis/circuit.h"

enum phase {
    PHASE_RUNNING,
    PHASE_ALONE,       /* it has had no neighbour yet */
    PHASE_LEARNING,    /* overloaded, and neighbours do not advertise it */
    PHASE_LINKING,     /* overloaded, until they do and SPF has run */
    PHASE_INSTALLING,  /* overloaded, until the routes are written */
    PHASE_RESTARTING,  /* its old routes and LSPs stand */
    PHASE_RECONCILING, /* its LSPs are new, but its old routes stand */
    PHASE_DRAINING,    /* overloaded, until traffic has left */
    PHASE_ANNOUNCING,  /* that it will restart */
    PHASE_GONE,        /* the daemon may end */
};

struct startup {
    enum phase phase;
    bool has_restarted;
    bool is_overloaded;
    bool plans_restart;
    usec began_at;   /* T2 runs from here */
    usec entered_at; /* this phase */
    usec until;      /* restarting: T3. Draining: the end, once that is known. */
};

const char *phase_name(enum phase phase);

/* Before the first run: the forwarding table still has the routes of this router's last life. */
void startup_restart(struct router *router);
/* Leads to PHASE_GONE. With `plans_restart` the routes must outlast the router. */
void startup_leave(struct router *router, bool plans_restart, usec now);

void startup_begin(struct router *router);
void startup_note_neighbor(struct router *router, struct circuit *circuit);
void startup_note_hello(struct router *router, struct circuit *circuit, struct adjacency *adjacency,
                        const struct hello *hello);
/* What our hellos say when they acknowledge nothing. It may lengthen the holding time. */
struct restart_signal startup_signal(const struct router *router, const struct circuit *circuit,
                                     usec *holding_time);
/* Returns when to call again. */
usec startup_run(struct router *router);

#endif

/*
 * An IS-IS router as plain state. Frames, interface states, settings and the time come in; frames
 * and events go out through `router_io`, and route changes are fetched from the RIB.
 *
 * Receiving only changes state. After any input, call router_run, which does what is due and says
 * when to call it again. BFD has a run of its own (liveness.h).
 */
#ifndef LIB_ISIS_ROUTER_H
#define LIB_ISIS_ROUTER_H

#include "lib/isis/awaited.h"
#include "lib/isis/circuit.h"
#include "lib/isis/decision.h"
#include "lib/isis/listen_only.h"
#include "lib/isis/liveness.h"
#include "lib/isis/own.h"
#include "lib/isis/report.h"
#include "lib/isis/rib.h"
#include "lib/isis/startup.h"
#include "lib/isis/synchrony.h"
#include "lib/isis/trace.h"

/* Only `send` is required, and the last two for BFD and STAMP. None may call back into the router.
 */
struct router_io {
    void *context;
    /* False if it could not be sent for now. On a tunnel a frame is the bare PDU, in and out. */
    bool (*send)(void *context, uint32_t ifindex, struct reader frame);
    void (*log)(void *context, enum log_level level, const char *line);
    void (*alarm)(void *context, enum alarm alarm, const char *message);
    void (*adjacency_changed)(void *context, const struct circuit *circuit,
                              const struct adjacency *adjacency, enum adjacency_state old,
                              const char *reason);
    /* `gone`: a live LSP left the database without a purge. */
    void (*lsp_changed)(void *context, const struct lsp *lsp, bool gone);
    /* After the back-off, for any change in the database, whether or not routes changed. */
    void (*spf_ran)(void *context);
    /* How many full frames can wait to be received; it bounds the window that is advertised. */
    uint32_t receive_queue;
    void (*bfd_changed)(void *context, const struct circuit *circuit,
                        const struct neighbor_session *session, enum bfd_state old,
                        const char *reason);
    void (*send_datagram)(void *context, const struct datagram *datagram);
    wall_time (*wall_clock)(void *context);
};

struct router {
    const struct settings *settings;
    struct router_io io;
    usec now;
    uint64_t random_state;
    uint8_t *buffer; /* for one frame */

    VEC(struct circuit) circuits; /* as the settings list the interfaces */
    struct database database;
    size_t flood_room[LEVEL_COUNT]; /* slots that every flood queue has room for */
    usec next_expiry;
    usec started_at;
    usec full_until; /* the database was full: overloaded until then */
    bool overloaded;

    struct startup startup;
    struct synchrony synchrony;
    struct liveness liveness;
    struct awaited awaited;
    struct retreat retreat;
    struct own own;
    struct decision decision;
    struct rib rib;
    struct reporting report;
    struct trace trace;
};

/* The settings must have passed settings_check, and last until others replace them. */
struct router *router_new(const struct settings *settings, const struct router_io *io,
                          uint64_t seed, usec now);
void router_free(struct router *router);

/* Both are false, with nothing changed, when memory ran out. */
bool router_configure(struct router *router, const struct settings *settings, usec now);
bool router_set_interface(struct router *router, size_t index, const struct interface_state *state,
                          usec now);

void router_receive(struct router *router, uint32_t ifindex, struct reader frame, usec now);
void router_receive_datagram(struct router *router, const struct datagram *datagram, usec now);
usec router_run(struct router *router, usec now);
/* Purges our LSPs and ends every adjacency, so that neighbours need not wait for a time-out. */
void router_say_goodbye(struct router *router, usec now);

/* Nothing is waiting to be generated, flooded, acknowledged, computed or installed. */
bool router_is_settled(const struct router *router);

/* The forwarding table holds the routes of another life, and must be left as it is. */
static inline bool router_keeps_routes(const struct router *router)
{
    return router->startup.phase == PHASE_RESTARTING ||
           router->startup.phase == PHASE_RECONCILING || router->startup.plans_restart;
}

/* While the database is full, how many LSPs it has refused; else 0. */
static inline uint64_t router_refused_lsps(const struct router *router, usec now)
{
    return now < router->full_until ? router->report.alarms[ALARM_DATABASE_FULL].count : 0;
}

/* The one on that interface, or NULL. */
struct circuit *router_circuit(const struct router *router, uint32_t ifindex);
uint64_t router_random(struct router *router);
/* ISO 10589 10.1: between three quarters of the interval and all of it. */
usec router_jitter(struct router *router, usec interval);

static inline struct lsdb *router_lsdb(struct router *router, enum levels level)
{
    return &router->database.levels[level - 1];
}

static inline const keychain *router_keys(const struct router *router, enum levels level)
{
    return &router->settings->keys[level - 1];
}

#endif

/*
 * A deterministic network in memory: real routers, configured from aslad.conf text, on a virtual
 * clock. Each has a model forwarding table, which outlives it as the kernel's would.
 *
 * Host h has system ID h, hostname "rh" and the loopbacks 10.255.0.h and 2001:db8:ffff::h. On
 * segment s it has 10.0.s.h/24, 2001:db8:s::h/64 and fe80::h. Both count from 1.
 */
#ifndef TESTS_SUPPORT_NETWORK_H
#define TESTS_SUPPORT_NETWORK_H

#include "common/config/config.h"
#include "lib/isis/router.h"

#include <setjmp.h>
#include <stdarg.h>

#include <cmocka.h>

enum {
    MAX_HOSTS = 48,
    MAX_PORTS = 12,
    MAX_SEGMENTS = 48,
};

struct port {
    struct host *host;
    struct segment *segment; /* NULL for the loopback, which is port 0 */
    char *settings;
    bool broadcast;
    bool unlisted; /* the configuration leaves it out */
    bool refuses;  /* sending fails */
    bool deaf;
    struct interface_state state;
    size_t datagram_count;
    struct datagram sent; /* the latest of them */
    uint8_t sent_octets[128];
};

struct captured {
    usec time;
    const struct port *from;
    uint8_t *frame;
    size_t length;
    struct pdu pdu;
};

struct segment {
    unsigned number;
    bool broadcast;
    bool cut;             /* it loses everything, but keeps its carrier */
    unsigned loss;        /* percent */
    unsigned duplication; /* percent */
    usec latency;         /* beyond LATENCY */
    bool drops_datagrams[FAMILY_COUNT];
    usec jitter; /* the greatest extra delay, which reorders frames */
    bool capturing;
    VEC(struct captured) capture; /* what routers sent */
    VEC(struct port *) ports;
};

struct host {
    unsigned number;
    system_id system;
    unsigned area;         /* 49.00xx */
    unsigned further_area; /* or 0 */
    char *settings;
    struct config *config;
    struct router *router; /* NULL while it is stopped */
    struct port ports[MAX_PORTS];
    size_t port_count;
    usec wake_at;
    int64_t clock_offset; /* of its wall clock, in nanoseconds */
    VEC(struct route_change) fib;
    /* Optional: a model of its own, in place of `fib`. False for what it leaves to that. */
    bool (*takes_change)(struct host *host, const struct route_change *change);
    u8_vec log;
    size_t log_lines;
    usec spf_at; /* when SPF was last due */
    size_t spf_count;
};

struct network {
    usec now;
    uint64_t random_state;
    bool trace;
    bool in_router; /* code of lib/ is running, for tests that watch its allocations */
    struct host hosts[MAX_HOSTS];
    size_t host_count;
    struct segment segments[MAX_SEGMENTS];
    size_t segment_count;
    void (*after_step)(struct host *host); /* optional: called whenever a router has run */
};

extern struct network network;

#define LATENCY (100 * (usec)1)
#define EACH_HOST(name)                                                                            \
    for (struct host * (name) = network.hosts; (name) < network.hosts + network.host_count;        \
         (name)++)
#define NETWORK_TEST(test) cmocka_unit_test_setup_teardown(test, network_reset, network_reset)

/* Frees everything, and starts the clock again. */
int network_reset(void **state);
unsigned random_below(unsigned limit);

/* Settings are lines of aslad.conf. Adding changes nothing until the host starts or reloads. */
struct host *host_add(const char *settings);
struct segment *segment_add(bool broadcast);
struct port *port_add(struct host *host, struct segment *segment, const char *settings);
/* A point-to-point link with these settings at both ends. */
struct segment *link_add(struct host *a, struct host *b, const char *settings);
void port_add_address(struct port *port, const char *address);
void port_remove_addresses(struct port *port, enum family family);

/* Both replace the settings, and reload the host if it is running. */
PRINTF_LIKE(2, 3) void host_set(struct host *host, const char *format, ...);
PRINTF_LIKE(2, 3) void port_set(struct port *port, const char *format, ...);
/* Whether the host would load these settings in place of its own. */
bool host_accepts(struct host *host, const char *settings);
void host_reload(struct host *host);
/* Tells the router of a change to `port->state`. */
void port_changed(struct port *port);

void host_start(struct host *host);
void host_stop(struct host *host);
/* As the daemon does it: it takes its time, and with `plans_restart` leaves its routes. */
void host_leave(struct host *host, bool plans_restart);
void host_kill(struct host *host);
/* Hands over a frame, and lets the router act on it. */
void port_receive(struct port *port, struct reader frame);
/* The same for a datagram. The port supplies its interface and time. */
void port_receive_datagram(struct port *port, struct datagram datagram);

void network_run(usec duration);
/* Runs until no router has anything left to do, and fails if that does not come about. */
void network_settle(void);
/* Starts the hosts that are stopped, gives them time to meet, and settles. */
void network_converge(void);

void capture_clear(struct segment *segment);

/* Between the parts of the network's own code. */
struct config *host_load_config(const struct host *host);
void host_step(struct host *host);
bool segment_carry(struct port *from, struct reader frame);
void segment_carry_datagram(struct port *from, const struct datagram *datagram);
void network_drop_frames(void);

#endif

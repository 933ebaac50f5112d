/*
 * A random network as it is meant to be. The routers are configured from it, and judged against
 * it by code that shares nothing with their SPF.
 */
#ifndef TESTS_SIM_MODEL_H
#define TESTS_SIM_MODEL_H

#include "tests/support/network_inspect.h"

enum {
    MODEL_HOSTS = 9,
    MODEL_APPS = 5,
};

/* At a metric that leaves no room below the limit of a path's. */
#define FAR_PREFIX "192.0.2.0/24"

extern const enum app model_apps[MODEL_APPS];

enum addressing {
    DUAL_STACK,
    UNNUMBERED,
    IPV4_ONLY, /* these two with multi-topology only */
    IPV6_ONLY,
};

struct te_model {
    long metric;
    unsigned first_srlg;
    unsigned srlg_count;
};

struct port_model {
    bool level_2_only;
    bool padding;
    unsigned metric;
    unsigned priority;
    unsigned applications; /* bits into model_apps; 0: no TE */
    long delay;
    unsigned group;
    struct te_model base;
    struct te_model flex_algo; /* an override */
};

struct host_model {
    enum levels levels;
    bool overload;
    bool listen_only;
    bool leaks;
    bool has_quirks; /* see quirks.c; and it offers FAR_PREFIX */
    bool small_lsps;
    unsigned startup_overload;
    enum stage stage;
    struct port_model ports[MAX_PORTS];
};

struct model {
    bool multi_topology;
    bool resting;          /* long timers make hours cheap */
    const char *algorithm; /* of authentication, or NULL */
    struct host_model hosts[MODEL_HOSTS];
    unsigned drains[MODEL_HOSTS + 1]; /* by host number: its metric in every pseudonode */
    enum addressing addressing[MAX_SEGMENTS + 1]; /* by segment number */
};

extern struct model model;

static inline struct host_model *model_of(const struct host *host)
{
    return &model.hosts[host->number - 1];
}

static inline struct port_model *port_model_of(const struct port *port)
{
    return &model_of(port->host)->ports[port - port->host->ports];
}

/* Builds and starts the network of this seed. */
void model_build(uint64_t seed);
void model_set_resting(bool resting);
/* Bad links, and one random event after another. Some damage stays, but no link stays lossy. */
void model_disturb(unsigned event_count);

/* What follows from the model. */
bool port_is_live(const struct port *port);
enum levels port_levels(const struct port *port);
bool port_has_family(const struct port *port, enum family family);
bool ports_adjacent(const struct port *a, const struct port *b, enum levels level);

/* Parts that only a listener joins may each have another copy of an LSP, and it may waver. */
bool listens_to_islands(const struct host *host, enum levels level);

void check_databases(void);
void check_routes(void);
/* For after each step: a router's routes are those that a whole SPF gives. */
void check_repairs(struct host *host);

/* Allocations by lib/: how many in a thousand fail, and what is in use. */
extern unsigned allocation_failure_rate;
extern size_t allocations_failed;
extern size_t allocated_octets;

#endif

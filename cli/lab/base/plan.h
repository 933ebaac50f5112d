/*
 * The shape of a lab: its routers, its links and their addresses.
 * It is fixed when the lab comes up. Settings are not part of it: they live in each router's file.
 */
#ifndef CLI_LAB_BASE_PLAN_H
#define CLI_LAB_BASE_PLAN_H

#include "cli/base/complain.h"
#include "cli/lab/base/name.h"
#include "lib/isis/settings.h"

enum {
    PLAN_MAX_ROUTERS = 1000,
    PLAN_MAX_SMALL = 100, /* a lab of more routers keeps the processors busy for a while */
    PLAN_ROUTERS_PER_STEP = 250,
    PLAN_MAX_LINKS = 4000,
    PLAN_MAX_ENDS = 250,
    LINK_NAME_SIZE = 2 * LAB_NAME_SIZE + 8,
};

/* Each with the length of its subnet. */
typedef VEC(struct prefix) address_list;

/* An end, by its link and its place there. */
struct port {
    size_t link;
    size_t end;
};

#define MAX_LATENCY (2 * SECOND)

struct plan_router {
    char name[LAB_NAME_SIZE];
    bool is_frr;
    bool is_frr_10; /* or later: it has mgmtd, flex-algo and SRv6 */
    bool ipv6;
    address_list loopback;
    VEC(struct port) ports;
};

struct plan_end {
    size_t router;
    char interface[INTERFACE_NAME_SIZE];
    uint64_t mac;
    uint32_t mtu; /* 0: that of the outside interface */
    bool families[FAMILY_COUNT];
    address_list addresses;
};

struct plan_link {
    char name[LINK_NAME_SIZE];
    VEC(struct plan_end) ends;         /* those on routers */
    char outside[INTERFACE_NAME_SIZE]; /* the host's interface that it joins, or empty */
    usec latency;
    enum {
        DELAY_NONE,
        DELAY_WANTED, /* even a latency of 0, which can then be raised without a break */
        DELAY_BY_NETEM,
        DELAY_BY_RELAY,
    } delay;
};

struct plan {
    VEC(struct plan_router) routers;
    VEC(struct plan_link) links;
};

static inline const struct plan_end *plan_end_of(const struct plan *plan, struct port port)
{
    return &plan->links.at[port.link].ends.at[port.end];
}

static inline bool plan_link_is_pair(const struct plan_link *link)
{
    return link->ends.count == 2 && !link->outside[0];
}

/*
 * A link is one veth pair, a bridge or a relay with a veth for each end, or macvlans on the outside
 * interface. A delay is never at the sender's own interface, whose time stamps would not show it.
 */
static inline bool plan_link_is_direct(const struct plan_link *link)
{
    return plan_link_is_pair(link) && !link->delay;
}

static inline bool plan_link_is_bridged(const struct plan_link *link)
{
    return !plan_link_is_direct(link) && link->delay != DELAY_BY_RELAY && !link->outside[0];
}

/* Whether Linux takes it as an address with a subnet, and IS-IS can use it. */
bool address_suits_interface(const struct prefix *address);
/* Link-local ones apart. NULL if there is none of that family. */
const struct prefix *first_address_of(const address_list *addresses, enum family family);
/* With any length. */
bool address_is_listed(const address_list *list, const struct prefix *address);

/* NULL if the router has no settings under that name. */
const struct interface_settings *interface_named(const struct settings *router, const char *name);

static inline bool plan_is_large(const struct plan *plan)
{
    return plan->routers.count > PLAN_MAX_SMALL;
}

/* How many times longer than in a small lab everything takes. */
static inline size_t plan_slowness(const struct plan *plan)
{
    return (plan->routers.count + PLAN_ROUTERS_PER_STEP - 1) / PLAN_ROUTERS_PER_STEP;
}

bool plan_has_outside(const struct plan *plan);
bool plan_has_frr(const struct plan *plan);

/* Both are silent. A link "a-b" is also found as "b-a". */
bool plan_find_router(const struct plan *plan, const char *name, size_t *router);
bool plan_find_link(const struct plan *plan, const char *name, size_t *link);
/* False unless exactly one fits. */
bool plan_find_link_in_any_case(const struct plan *plan, const char *name, size_t *link);

/* How a running lab keeps it for later commands. Loading is silent. */
bool plan_save(struct plan *plan, const char *path);
bool plan_load(struct plan *plan, const char *path);
void plan_free(struct plan *plan);

#endif

/*
 * A forwarding table with labels, SRv6 SIDs, an algorithm's tables and nexthop objects, as Linux
 * has them; and packets that cross the network by those tables.
 */
#ifndef TESTS_SUPPORT_MODEL_KERNEL_H
#define TESTS_SUPPORT_MODEL_KERNEL_H

#include "tests/support/network_inspect.h"

struct model_kernel {
    VEC(struct route_change) routes;
    VEC(struct object_change) objects;
    size_t route_writes;
    size_t object_writes;
};

struct model_kernel *kernel_of(const struct host *host);
/* In place of host_start. The table is taken to be empty. */
void kernel_start(struct host *host, bool has_groups);
/* In place of network_reset. */
int kernel_reset(void **state);
#define KERNEL_TEST(test) cmocka_unit_test_setup_teardown(test, kernel_reset, kernel_reset)

/* NULL if there is none. */
const struct route_change *kernel_route(const struct host *host, const char *prefix,
                                        uint32_t table);
const struct route_change *kernel_label(const struct host *host, uint32_t label);
/* The hops in use, as "10.0.1.2 [16003] 10.0.2.3"; "local", "unreachable", or "" for NULL. */
const char *hops_text(const struct host *host, const struct route_change *route);
#define assert_hops(host, prefix, table, text)                                                     \
    assert_string_equal(hops_text(host, kernel_route(host, prefix, table)), text)
#define assert_label(host, label, text)                                                            \
    assert_string_equal(hops_text(host, kernel_label(host, label)), text)

/* What has failed, though only the routers beside it know. */
struct failure {
    uint64_t segments; /* by number */
    const struct host *host;
};

/* Has each router make its local repair, and no other; with nothing failed, undoes that. */
void suppose_failure(struct failure failure);
bool failure_spares(struct failure failure, const struct port *from, const struct port *to);

struct journey {
    struct prefix address;
    uint32_t table; /* at the first router */
    const struct host *to;
    /* Both are optional. The first gives a link's cost; the second may end a branch, at a router.
     */
    unsigned (*cross)(const struct journey *journey, const struct port *from,
                      const struct port *to);
    bool (*excuses)(const struct journey *journey, const struct host *at);
    const void *context;

    /* Over all equal-cost branches. */
    size_t delivered;
    size_t lost; /* dropped, looping or delivered elsewhere */
    unsigned least_cost;
    unsigned greatest_cost;
    size_t deepest_stack;
};

void journey_make(struct journey *journey, const struct host *from);

#endif

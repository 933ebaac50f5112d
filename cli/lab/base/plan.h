/*
 * The shape of a lab: its routers, its links and the addresses that follow from their order.
 * It is fixed when the lab comes up. Settings are not part of it: they live in each router's file.
 */
#ifndef CLI_LAB_BASE_PLAN_H
#define CLI_LAB_BASE_PLAN_H

#include "cli/lab/base/name.h"
#include "lib/isis/settings.h"

enum {
    PLAN_MAX_ROUTERS = 1000,
    PLAN_MAX_LINKS = 4000,
    PLAN_MAX_ENDS = 250,
    LINK_NAME_SIZE = 2 * LAB_NAME_SIZE + 8,
};

struct plan_router {
    char name[LAB_NAME_SIZE];
    bool is_frr;
    bool ipv6;
};

struct plan_end {
    size_t router;
    char interface[INTERFACE_NAME_SIZE];
    uint32_t mtu;
    bool families[FAMILY_COUNT];
    bool unnumbered;
};

struct plan_link {
    char name[LINK_NAME_SIZE];
    VEC(struct plan_end) ends;
};

struct plan {
    VEC(struct plan_router) routers;
    VEC(struct plan_link) links;
};

/* Two ends share a veth pair; more are ports of a bridge. */
static inline bool plan_link_is_bridged(const struct plan_link *link)
{
    return link->ends.count > 2;
}

/* Routers, links and ends are given by index; their numbers, as users see them, are one more. */
struct id_text plan_system_id(size_t router);
struct prefix plan_loopback(size_t router, enum family family);
/* False if that end has no address of the family. */
bool plan_address(const struct plan *plan, size_t link, size_t end, enum family family,
                  struct prefix *address);
uint64_t plan_mac(size_t link, size_t end);

bool plan_has_frr(const struct plan *plan);

/* Both are silent. A link "a-b" is also found as "b-a". */
bool plan_find_router(const struct plan *plan, const char *name, size_t *router);
bool plan_find_link(const struct plan *plan, const char *name, size_t *link);

bool plan_save(const struct plan *plan, const char *path);
bool plan_load(struct plan *plan, const char *path);
void plan_free(struct plan *plan);

#endif

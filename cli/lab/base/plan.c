#include "cli/lab/base/plan.h"

#include <stdio.h>
#include <string.h>

bool address_suits_interface(const struct prefix *address)
{
    static const uint8_t unspecified[sizeof address->octets];
    struct prefix host = address_of(address->family, address->octets);
    return address->length > 0 && memcmp(address->octets, unspecified, sizeof unspecified) != 0 &&
           (prefix_is_routable(&host) || prefix_is_link_local(&host));
}

const struct prefix *first_address_of(const address_list *addresses, enum family family)
{
    VEC_EACH (const struct prefix, address, addresses)
        if (address->family == family && !prefix_is_link_local(address))
            return address;
    return NULL;
}

bool address_is_listed(const address_list *list, const struct prefix *address)
{
    VEC_EACH (const struct prefix, other, list)
        if (other->family == address->family &&
            memcmp(other->octets, address->octets, sizeof other->octets) == 0)
            return true;
    return false;
}

bool plan_has_outside(const struct plan *plan)
{
    VEC_EACH (const struct plan_link, link, &plan->links)
        if (link->outside[0])
            return true;
    return false;
}

bool plan_has_frr(const struct plan *plan)
{
    VEC_EACH (const struct plan_router, router, &plan->routers)
        if (router->is_frr)
            return true;
    return false;
}

bool plan_find_router(const struct plan *plan, const char *name, size_t *router)
{
    for (*router = 0; *router < plan->routers.count; ++*router)
        if (strcmp(plan->routers.at[*router].name, name) == 0)
            return true;
    return false;
}

/* Whether `name` is the link's own with its two routers exchanged. */
static bool is_reversed_name(const struct plan *plan, const struct plan_link *link,
                             const char *name, int (*compare)(const char *, const char *))
{
    if (link->ends.count + (link->outside[0] != 0) != 2)
        return false;
    const char *first = plan->routers.at[link->ends.at[0].router].name;
    const char *second =
        link->outside[0] ? link->outside : plan->routers.at[link->ends.at[1].router].name;
    char pair[LINK_NAME_SIZE];
    size_t length = (size_t)snprintf(pair, sizeof pair, "%s-%s", first, second);
    if (strncmp(link->name, pair, length) != 0)
        return false;
    snprintf(pair, sizeof pair, "%s-%s%s", second, first, link->name + length);
    return compare(name, pair) == 0;
}

bool plan_find_link(const struct plan *plan, const char *name, size_t *link)
{
    for (*link = 0; *link < plan->links.count; ++*link)
        if (strcmp(plan->links.at[*link].name, name) == 0)
            return true;
    for (*link = 0; *link < plan->links.count; ++*link)
        if (is_reversed_name(plan, &plan->links.at[*link], name, strcmp))
            return true;
    return false;
}

bool plan_find_link_in_any_case(const struct plan *plan, const char *name, size_t *link)
{
    size_t matches = 0;
    for (size_t i = 0; i < plan->links.count; i++) {
        const struct plan_link *each = &plan->links.at[i];
        if (strcasecmp(each->name, name) == 0 || is_reversed_name(plan, each, name, strcasecmp)) {
            *link = i;
            matches++;
        }
    }
    return matches == 1;
}

void plan_link_free(struct plan_link *link)
{
    VEC_EACH (struct plan_end, end, &link->ends)
        VEC_FREE(&end->addresses);
    VEC_FREE(&link->ends);
}

void plan_free(struct plan *plan)
{
    VEC_EACH (struct plan_link, link, &plan->links)
        plan_link_free(link);
    VEC_EACH (struct plan_router, router, &plan->routers)
        VEC_FREE(&router->loopback);
    VEC_FREE(&plan->links);
    VEC_FREE(&plan->routers);
}

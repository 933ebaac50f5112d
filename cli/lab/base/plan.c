#include "cli/lab/base/plan.h"

#include <limits.h>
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

const struct interface_settings *interface_named(const struct settings *router, const char *name)
{
    VEC_EACH (const struct interface_settings, interface, &router->interfaces)
        if (strcmp(interface->name, name) == 0)
            return interface;
    return NULL;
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

/* The file holds the structures as they are in memory, each vector after its owner. */
struct transfer {
    FILE *file;
    bool saves;
    bool failed;
};

static void *transfer_elements(struct transfer *transfer, void *at, size_t count, size_t size)
{
    if (!transfer->saves)
        need_memory((at = calloc(count + 1, size)) != NULL);
    if (count && !transfer->failed)
        transfer->failed = count != (transfer->saves ? fwrite(at, size, count, transfer->file)
                                                     : fread(at, size, count, transfer->file));
    if (transfer->failed && !transfer->saves)
        memset(at, 0, count * size);
    return at;
}

#define TRANSFER(vec)                                                                              \
    ((vec)->capacity = (vec)->count,                                                               \
     (vec)->at = transfer_elements(&transfer, (vec)->at, (vec)->count, sizeof *(vec)->at))

/* Another version of aslactl may have other structures: their sizes tell. */
static bool transfer_plan(struct plan *plan, const char *path, bool saves)
{
    struct transfer transfer = {fopen(path, saves ? "we" : "re"), saves, false};
    if (!transfer.file)
        return false;
    size_t layout =
        sizeof(struct plan_router) << 20 | sizeof(struct plan_link) << 10 | sizeof(struct plan_end);
    size_t head[] = {layout, plan->routers.count, plan->links.count};
    transfer.failed = (saves ? fwrite(head, sizeof head, 1, transfer.file)
                             : fread(head, sizeof head, 1, transfer.file)) != 1 ||
                      head[0] != layout;
    plan->routers.count = transfer.failed && !saves ? 0 : head[1];
    plan->links.count = transfer.failed && !saves ? 0 : head[2];
    TRANSFER(&plan->routers);
    VEC_EACH (struct plan_router, router, &plan->routers) {
        TRANSFER(&router->loopback);
        TRANSFER(&router->ports);
    }
    TRANSFER(&plan->links);
    VEC_EACH (struct plan_link, link, &plan->links) {
        TRANSFER(&link->ends);
        VEC_EACH (struct plan_end, end, &link->ends)
            TRANSFER(&end->addresses);
    }
    return fclose(transfer.file) == 0 && !transfer.failed;
}

bool plan_save(struct plan *plan, const char *path)
{
    char draft[PATH_MAX];
    snprintf(draft, sizeof draft, "%s.new", path);
    return (transfer_plan(plan, draft, true) && rename(draft, path) == 0) ||
           REFUSE_ERRNO("cannot write %s", path);
}

bool plan_load(struct plan *plan, const char *path)
{
    if (transfer_plan(plan, path, false))
        return true;
    plan_free(plan);
    return false;
}

void plan_free(struct plan *plan)
{
    VEC_EACH (struct plan_link, link, &plan->links) {
        VEC_EACH (struct plan_end, end, &link->ends)
            VEC_FREE(&end->addresses);
        VEC_FREE(&link->ends);
    }
    VEC_EACH (struct plan_router, router, &plan->routers) {
        VEC_FREE(&router->loopback);
        VEC_FREE(&router->ports);
    }
    VEC_FREE(&plan->links);
    VEC_FREE(&plan->routers);
}

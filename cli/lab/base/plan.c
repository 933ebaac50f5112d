#include "cli/lab/base/plan.h"

#include "cli/lab/base/error.h"

#include <jansson.h>
#include <stdio.h>
#include <string.h>

/* Numbers go into hexadecimal fields as their decimal digits, so that router 10 reads as 10. */

struct id_text plan_system_id(size_t router)
{
    struct id_text id;
    snprintf(id.text, sizeof id.text, "0000.0000.%04zu", router + 1);
    return id;
}

struct prefix plan_loopback(size_t router, enum family family)
{
    size_t number = router + 1;
    char text[64];
    if (family == FAMILY_IPV4)
        snprintf(text, sizeof text, "10.0.%zu.%zu/32", number / 256, number % 256);
    else
        snprintf(text, sizeof text, "2001:db8::%zu/128", number);
    struct prefix address = {0};
    prefix_parse(text, &address);
    return address;
}

bool plan_address(const struct plan *plan, size_t link, size_t end, enum family family,
                  struct prefix *address)
{
    const struct plan_end *at = &plan->links.at[link].ends.at[end];
    if (!at->families[family] || at->unnumbered)
        return false;
    size_t number = link + 1;
    char text[80];
    if (family == FAMILY_IPV4)
        snprintf(text, sizeof text, "10.%zu.%zu.%zu/24", 1 + number / 256, number % 256, end + 1);
    else
        snprintf(text, sizeof text, "2001:db8:%zu::%zu/64", number, end + 1);
    return prefix_parse(text, address);
}

uint64_t plan_mac(size_t link, size_t end)
{
    return UINT64_C(0x02) << 40 | (link + 1) << 8 | (end + 1);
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
                             const char *name)
{
    if (link->ends.count != 2)
        return false;
    const char *first = plan->routers.at[link->ends.at[0].router].name;
    const char *second = plan->routers.at[link->ends.at[1].router].name;
    char pair[LINK_NAME_SIZE];
    size_t length = (size_t)snprintf(pair, sizeof pair, "%s-%s", first, second);
    if (strncmp(link->name, pair, length) != 0)
        return false;
    snprintf(pair, sizeof pair, "%s-%s", second, first);
    return strncmp(name, pair, length) == 0 && strcmp(name + length, link->name + length) == 0;
}

bool plan_find_link(const struct plan *plan, const char *name, size_t *link)
{
    for (*link = 0; *link < plan->links.count; ++*link)
        if (strcmp(plan->links.at[*link].name, name) == 0)
            return true;
    for (*link = 0; *link < plan->links.count; ++*link)
        if (is_reversed_name(plan, &plan->links.at[*link], name))
            return true;
    return false;
}

static json_t *link_json(const struct plan_link *link)
{
    json_t *ends = json_array();
    VEC_EACH (const struct plan_end, end, &link->ends)
        json_array_append_new(ends, json_pack("[isibbb]", (int)end->router, end->interface,
                                              (int)end->mtu, end->families[FAMILY_IPV4],
                                              end->families[FAMILY_IPV6], end->unnumbered));
    return json_pack("[so]", link->name, ends);
}

bool plan_save(const struct plan *plan, const char *path)
{
    json_t *routers = json_array();
    json_t *links = json_array();
    VEC_EACH (const struct plan_router, router, &plan->routers)
        json_array_append_new(routers,
                              json_pack("[sbb]", router->name, router->is_frr, router->ipv6));
    VEC_EACH (const struct plan_link, link, &plan->links)
        json_array_append_new(links, link_json(link));
    json_t *json = json_pack("[oo]", routers, links);
    bool saved = json && json_dump_file(json, path, JSON_COMPACT) == 0;
    json_decref(json);
    return saved || lab_system_error("cannot write %s", path);
}

static bool load_router(struct plan *plan, json_t *json)
{
    const char *name;
    int is_frr, ipv6;
    if (json_unpack(json, "[sbb]", &name, &is_frr, &ipv6) != 0)
        return false;
    struct plan_router router = {.is_frr = is_frr, .ipv6 = ipv6};
    snprintf(router.name, sizeof router.name, "%s", name);
    return VEC_ADD(&plan->routers, router);
}

static bool load_end(const struct plan *plan, struct plan_link *link, json_t *json)
{
    const char *interface;
    int router, mtu, ipv4, ipv6, unnumbered;
    if (json_unpack(json, "[isibbb]", &router, &interface, &mtu, &ipv4, &ipv6, &unnumbered) != 0)
        return false;
    struct plan_end end = {.router = (size_t)router,
                           .mtu = (uint32_t)mtu,
                           .families = {ipv4, ipv6},
                           .unnumbered = unnumbered};
    snprintf(end.interface, sizeof end.interface, "%s", interface);
    return end.router < plan->routers.count && VEC_ADD(&link->ends, end);
}

static bool load_link(struct plan *plan, json_t *json)
{
    const char *name;
    json_t *ends;
    if (json_unpack(json, "[so]", &name, &ends) != 0 ||
        !VEC_ADD(&plan->links, (struct plan_link){0}))
        return false;
    struct plan_link *link = &plan->links.at[plan->links.count - 1];
    snprintf(link->name, sizeof link->name, "%s", name);
    for (size_t i = 0; i < json_array_size(ends); i++)
        if (!load_end(plan, link, json_array_get(ends, i)))
            return false;
    return link->ends.count >= 2;
}

bool plan_load(struct plan *plan, const char *path)
{
    json_t *json = json_load_file(path, 0, NULL);
    json_t *routers = NULL, *links = NULL;
    bool loaded = json && json_unpack(json, "[oo]", &routers, &links) == 0;
    for (size_t i = 0; loaded && i < json_array_size(routers); i++)
        loaded = load_router(plan, json_array_get(routers, i));
    for (size_t i = 0; loaded && i < json_array_size(links); i++)
        loaded = load_link(plan, json_array_get(links, i));
    json_decref(json);
    return loaded;
}

void plan_free(struct plan *plan)
{
    VEC_EACH (struct plan_link, link, &plan->links)
        VEC_FREE(&link->ends);
    VEC_FREE(&plan->links);
    VEC_FREE(&plan->routers);
}

#include "cli/lab/running/saved_plan.h"

#include "cli/lab/base/error.h"

json_t *addresses_json(const address_list *addresses)
{
    json_t *list = json_array();
    VEC_EACH (const struct prefix, address, addresses)
        json_array_append_new(list, json_string(prefix_text(address).text));
    return list;
}

static json_t *link_json(const struct plan_link *link)
{
    json_t *ends = json_array();
    VEC_EACH (const struct plan_end, end, &link->ends)
        json_array_append_new(
            ends, json_pack("[isIibbo]", (int)end->router, end->interface, (json_int_t)end->mac,
                            (int)end->mtu, end->families[FAMILY_IPV4], end->families[FAMILY_IPV6],
                            addresses_json(&end->addresses)));
    return json_pack("[sso]", link->name, link->outside, ends);
}

bool plan_save(const struct plan *plan, const char *path)
{
    json_t *routers = json_array();
    json_t *links = json_array();
    VEC_EACH (const struct plan_router, router, &plan->routers)
        json_array_append_new(routers,
                              json_pack("[sbbbo]", router->name, router->is_frr, router->is_frr_10,
                                        router->ipv6, addresses_json(&router->loopback)));
    VEC_EACH (const struct plan_link, link, &plan->links)
        json_array_append_new(links, link_json(link));
    json_t *json = json_pack("[oo]", routers, links);
    bool saved = json && json_dump_file(json, path, JSON_COMPACT) == 0;
    json_decref(json);
    return saved || lab_system_error("cannot write %s", path);
}

static bool load_addresses(address_list *addresses, const json_t *list)
{
    for (size_t i = 0; i < json_array_size(list); i++) {
        const char *text = json_string_value(json_array_get(list, i));
        struct prefix address;
        if (!text || !prefix_parse(text, &address) || !VEC_ADD(addresses, address))
            return false;
    }
    return true;
}

static bool load_router(struct plan *plan, json_t *json)
{
    const char *name;
    int is_frr, is_frr_10, ipv6;
    json_t *loopback;
    if (json_unpack(json, "[sbbbo]", &name, &is_frr, &is_frr_10, &ipv6, &loopback) != 0)
        return false;
    struct plan_router router = {.is_frr = is_frr, .is_frr_10 = is_frr_10, .ipv6 = ipv6};
    snprintf(router.name, sizeof router.name, "%s", name);
    return VEC_ADD(&plan->routers, router) &&
           load_addresses(&plan->routers.at[plan->routers.count - 1].loopback, loopback);
}

static bool load_end(const struct plan *plan, struct plan_link *link, json_t *json)
{
    const char *interface;
    int router, mtu, ipv4, ipv6;
    json_int_t mac;
    json_t *addresses;
    if (json_unpack(json, "[isIibbo]", &router, &interface, &mac, &mtu, &ipv4, &ipv6, &addresses) !=
        0)
        return false;
    struct plan_end end = {.router = (size_t)router,
                           .mac = (uint64_t)mac,
                           .mtu = (uint32_t)mtu,
                           .families = {ipv4, ipv6}};
    snprintf(end.interface, sizeof end.interface, "%s", interface);
    return end.router < plan->routers.count && VEC_ADD(&link->ends, end) &&
           load_addresses(&link->ends.at[link->ends.count - 1].addresses, addresses);
}

static bool load_link(struct plan *plan, json_t *json)
{
    const char *name, *outside;
    json_t *ends;
    if (json_unpack(json, "[sso]", &name, &outside, &ends) != 0 ||
        !VEC_ADD(&plan->links, (struct plan_link){0}))
        return false;
    struct plan_link *link = &plan->links.at[plan->links.count - 1];
    snprintf(link->name, sizeof link->name, "%s", name);
    snprintf(link->outside, sizeof link->outside, "%s", outside);
    for (size_t i = 0; i < json_array_size(ends); i++)
        if (!load_end(plan, link, json_array_get(ends, i)))
            return false;
    return link->ends.count >= (link->outside[0] ? 1U : 2U);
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

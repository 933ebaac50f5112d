/*
 * Puts a twin's settings together. What most routers or ends have moves into the defaults, and what
 * all ends of a link have moves onto the link. No setting can take away an inherited one, so a key
 * moves only if each of them has it, or has a built-in value that it can state instead.
 */
#include "cli/export/twin/model.h"

struct sharing {
    json_t *built_in;
    bool needs_all; /* rather than most */
    const char *const *personal;
};

static bool is_personal(const struct sharing *sharing, const char *key)
{
    for (const char *const *at = sharing->personal; at && *at; at++)
        if (strcmp(*at, key) == 0)
            return true;
    return false;
}

static json_t *value_in(const json_t *group, const char *key, const json_t *built_in)
{
    json_t *value = json_object_get(group, key);
    return value ? value : json_object_get(built_in, key);
}

/* The value that more than half have, if any does (Boyer and Moore's vote); `count` says how many.
 */
static json_t *majority_value(const json_t *groups, const char *key, const json_t *built_in,
                              size_t *count)
{
    json_t *leader = NULL;
    size_t lead = 0, total = json_array_size(groups);
    for (size_t i = 0; i < total; i++) {
        json_t *value = value_in(json_array_get(groups, i), key, built_in);
        leader = lead ? leader : value;
        lead = json_equal(value, leader) ? lead + 1 : lead - 1;
    }
    *count = 0;
    for (size_t i = 0; i < total; i++)
        *count += json_equal(value_in(json_array_get(groups, i), key, built_in), leader) != 0;
    return 2 * *count > total ? leader : NULL;
}

static void share_value(json_t *parent, const json_t *groups, const char *key,
                        const struct sharing *sharing)
{
    size_t count;
    json_t *built_in = json_object_get(sharing->built_in, key);
    json_t *shared = majority_value(groups, key, sharing->built_in, &count);
    if (!shared || json_equal(shared, built_in) ||
        (sharing->needs_all && count < json_array_size(groups)))
        return;
    json_object_set_nocheck(parent, key, shared);
    for (size_t i = 0; i < json_array_size(groups); i++) {
        json_t *group = json_array_get(groups, i);
        if (!json_object_get(group, key))
            json_object_set_nocheck(group, key, built_in);
        else if (json_equal(json_object_get(group, key), shared))
            json_object_del(group, key);
    }
}

static void share(json_t *parent, const json_t *groups, const struct sharing *sharing);

static void share_group(json_t *parent, const json_t *groups, const char *key,
                        const struct sharing *sharing)
{
    json_t *inner = json_array(), *shared = json_object();
    for (size_t i = 0; i < json_array_size(groups); i++)
        json_array_append(inner, json_object_get(json_array_get(groups, i), key));
    share(shared, inner, &(struct sharing){.needs_all = sharing->needs_all});
    for (size_t i = 0; json_object_size(shared) && i < json_array_size(groups); i++)
        if (json_object_size(json_array_get(inner, i)) == 0)
            json_object_del(json_array_get(groups, i), key);
    if (json_object_size(shared))
        json_object_set_nocheck(parent, key, shared);
    json_decref(shared);
    json_decref(inner);
}

static void share(json_t *parent, const json_t *groups, const struct sharing *sharing)
{
    json_t *examples = json_object(), *example;
    const char *key;
    for (size_t i = 0; json_array_size(groups) > 1 && i < json_array_size(groups); i++)
        json_object_update_missing(examples, json_array_get(groups, i));
    json_object_foreach(examples, key, example)
    {
        bool may_move = !is_personal(sharing, key);
        for (size_t i = 0; may_move && i < json_array_size(groups); i++)
            may_move = value_in(json_array_get(groups, i), key, sharing->built_in) != NULL;
        if (may_move && json_is_object(example))
            share_group(parent, groups, key, sharing);
        else if (may_move)
            share_value(parent, groups, key, sharing);
    }
    json_decref(examples);
}

/* Returns whether the entry has more than a metric, which another's could not replace. */
static bool add_loopback_interface(struct twin_router *router)
{
    json_t *lo = json_pack("{ss si}", "name", "lo", "metric", (int)router->loopback_metric);
    if (router->loopback_levels != router->levels)
        put_text(lo, "level", levels_text(router->loopback_levels));
    if (!router->speaks[FAMILY_IPV4])
        put(lo, "ipv4", json_false());
    bool is_special = json_object_size(lo) > 2;
    if (is_special || router->loopback_metric != DEFAULT_METRIC)
        put(router->settings, "interfaces", json_pack("[O]", lo));
    json_decref(lo);
    return is_special;
}

static json_t *assemble_routers(struct twin *twin, json_t *defaults)
{
    json_t *routers = json_array();
    bool has_special_loopback = false;
    VEC_EACH (struct twin_router, router, &twin->routers) {
        has_special_loopback |= add_loopback_interface(router);
        json_array_append(routers, router->settings);
    }
    struct sharing sharing = {
        json_pack("{ss sb sb sb sb s[{ss si}]}", "level", "2", "ipv6", true, "multi-topology",
                  false, "overload", false, "multi-part", false, "interfaces", "name", "lo",
                  "metric", DEFAULT_METRIC),
        .personal = (const char *[]){"name", "net", "loopback", "router-id", "ipv6-router-id",
                                     has_special_loopback ? "interfaces" : NULL, NULL}};
    share(defaults, routers, &sharing);
    json_decref(sharing.built_in);
    return routers;
}

static const char *const personal_to_ends[] = {"router", "addresses", NULL};

static json_t *assemble_link(const struct twin_link *link)
{
    json_t *ends = json_array(), *shared = json_object();
    VEC_EACH (const struct twin_end, end, &link->ends)
        json_array_append(ends, end->settings);
    share(shared, ends, &(struct sharing){.needs_all = true, .personal = personal_to_ends});
    if (link->ends.count > 2)
        json_object_del(shared, "network");
    bool all_bare = true;
    VEC_EACH (const struct twin_end, end, &link->ends)
        all_bare &= json_object_size(end->settings) == 1;
    for (size_t i = 0; all_bare && i < link->ends.count; i++)
        json_array_set(ends, i, json_object_get(link->ends.at[i].settings, "router"));
    json_t *whole = json_pack("{so}", "ends", ends);
    json_object_update_new(whole, shared);
    return whole;
}

static json_t *assemble_links(struct twin *twin, json_t *defaults)
{
    json_t *ends = json_array(), *links = json_array();
    VEC_EACH (const struct twin_link, link, &twin->links)
        VEC_EACH (const struct twin_end, end, &link->ends)
            json_array_append(ends, end->settings);
    struct sharing sharing = {json_pack("{si sb sb sb sb}", "metric", DEFAULT_METRIC,
                                        "advertise-prefixes", true, "ipv4", true, "ipv6", true,
                                        "unnumbered", false),
                              .personal = personal_to_ends};
    share(defaults, ends, &sharing);
    json_decref(sharing.built_in);
    json_decref(ends);
    VEC_EACH (const struct twin_link, link, &twin->links)
        json_array_append_new(links, assemble_link(link));
    return links;
}

json_t *twin_assemble(struct twin *twin)
{
    json_t *lab = json_pack("{s{} s{}}", "defaults", "link-defaults");
    put(lab, "routers", assemble_routers(twin, json_object_get(lab, "defaults")));
    put(lab, "links", assemble_links(twin, json_object_get(lab, "link-defaults")));
    return lab;
}

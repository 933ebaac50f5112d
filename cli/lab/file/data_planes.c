/* As in addresses.c, numbers go into hexadecimal fields as their decimal digits. */
#include "cli/lab/file/data_planes.h"

#include "cli/lab/file/addresses.h"
#include "common/config/tree.h"
#include "common/config/value.h"

#include <linux/rtnetlink.h>

enum {
    SRGB_FIRST = 16000,
    SRGB_SIZE = 8000,
};

struct filling {
    struct lab_reading *reading;
    const config_setting_t *blame;
    config_setting_t *root;
    struct plan_router *router;
    size_t number;
};

static void read_algorithm(struct source *source, const config_setting_t *setting, u32_vec *set)
{
    uint32_t algorithm;
    if (value_u32(source, setting, FIRST_FLEX_ALGORITHM, UINT8_MAX, &algorithm))
        need_memory(VEC_ADD(set, algorithm));
    u32_set_normalise(set);
}

void note_algorithms(struct lab_reading *reading, const config_setting_t *entry)
{
    const config_setting_t *flex = member(entry, "flex-algo");
    VALUE_EACH (definition, member(flex, "definitions"))
        read_algorithm(reading->source, member(definition, "algorithm"), &reading->algorithms);
    VALUE_EACH (item, member(flex, "participation"))
        read_algorithm(reading->source, item, &reading->algorithms);
    VALUE_EACH (item, member(flex, "ip-participation"))
        read_algorithm(reading->source, item, &reading->algorithms);
}

/* The member that is there, or a new one. NULL where the file has something else: its reader says
 * so. */
static config_setting_t *open_member(const struct filling *filling, config_setting_t *parent,
                                     const char *key, int type)
{
    config_setting_t *found = parent && key ? config_setting_get_member(parent, key) : NULL;
    if (found || !parent)
        return found && config_setting_type(found) == type ? found : NULL;
    need_memory((found = tree_add(parent, key, type, filling->blame)));
    return found;
}

static void add_number(config_setting_t *parent, const char *key, size_t number)
{
    config_setting_t *setting = tree_add(parent, key, CONFIG_TYPE_INT, NULL);
    need_memory(!parent || (setting && config_setting_set_int(setting, (int)number)));
}

/* `prefix` may be NULL. */
static config_setting_t *add_entry(const struct filling *filling, config_setting_t *list,
                                   const struct prefix *prefix, uint32_t algorithm)
{
    config_setting_t *entry = open_member(filling, list, NULL, CONFIG_TYPE_GROUP);
    need_memory(!entry || !prefix ||
                tree_add_string(entry, "prefix", prefix_text(prefix).text, NULL));
    if (algorithm)
        add_number(entry, "algorithm", algorithm);
    return entry;
}

/* The algorithms that the router lists under `key`; if it has no such key, it joins all the lab's.
 */
static u32_vec join(const struct filling *filling, const char *key)
{
    config_setting_t *flex = open_member(filling, filling->root, "flex-algo", CONFIG_TYPE_GROUP);
    config_setting_t *list =
        member(flex, key) ? NULL : open_member(filling, flex, key, CONFIG_TYPE_LIST);
    VEC_EACH (const uint32_t, algorithm, &filling->reading->algorithms)
        add_number(list, NULL, *algorithm);
    u32_vec joined = {0};
    VALUE_EACH (item, member(flex, key))
        read_algorithm(filling->reading->source, item, &joined);
    return joined;
}

static const struct prefix *last_loopback(const struct filling *filling)
{
    return &filling->router->loopback.at[filling->router->loopback.count - 1];
}

static void fill_in_mpls(const struct filling *filling)
{
    const struct prefix *address = first_address_of(&filling->router->loopback, FAMILY_IPV4);
    address = address ? address : first_address_of(&filling->router->loopback, FAMILY_IPV6);
    config_setting_t *segments =
        open_member(filling, filling->root, "segment-routing", CONFIG_TYPE_GROUP);
    config_setting_t *flex = open_member(filling, filling->root, "flex-algo", CONFIG_TYPE_GROUP);
    config_setting_t *sids = member(segments, "sids") || !address
                                 ? NULL
                                 : open_member(filling, segments, "sids", CONFIG_TYPE_LIST);
    config_setting_t *tables =
        member(flex, "tables") ? NULL : open_member(filling, flex, "tables", CONFIG_TYPE_LIST);
    u32_vec joined = join(filling, "participation");
    const u32_vec *all = &filling->reading->algorithms;
    struct prefix prefix = address ? prefix_masked(*address) : (struct prefix){0};
    for (size_t i = 0; i <= all->count; i++) {
        uint32_t algorithm = i ? all->at[i - 1] : 0;
        if (!i || u32_set_has(&joined, algorithm))
            add_number(add_entry(filling, sids, &prefix, algorithm), "index",
                       i * PLAN_MAX_ROUTERS + filling->number);
        if (u32_set_has(&joined, algorithm))
            add_number(add_entry(filling, tables, NULL, algorithm), "table",
                       algorithm < RT_TABLE_DEFAULT ? algorithm : 1000 + algorithm);
    }
    size_t highest = all->count * PLAN_MAX_ROUTERS + filling->reading->lab->plan.routers.count;
    if (highest >= SRGB_SIZE && !member(segments, "srgb")) {
        config_setting_t *srgb = open_member(filling, segments, "srgb", CONFIG_TYPE_LIST);
        add_number(srgb, NULL, SRGB_FIRST);
        add_number(srgb, NULL, SRGB_FIRST + highest);
    }
    VEC_FREE(&joined);
}

/* FRR has a locator for algorithm 0 alone, and routes no other. */
static void fill_in_srv6(const struct filling *filling)
{
    config_setting_t *segments =
        open_member(filling, filling->root, "segment-routing", CONFIG_TYPE_GROUP);
    u32_vec joined = filling->router->is_frr ? (u32_vec){0} : join(filling, "participation");
    config_setting_t *locators = member(segments, "locators")
                                     ? NULL
                                     : open_member(filling, segments, "locators", CONFIG_TYPE_LIST);
    for (size_t i = 0; locators && i <= joined.count; i++) {
        uint32_t algorithm = i ? joined.at[i - 1] : 0;
        fill_in_address(&filling->router->loopback, "fc00:%u:%zu::1", algorithm, filling->number);
        struct prefix locator = *last_loopback(filling);
        locator.length = 48;
        locator = prefix_masked(locator);
        add_entry(filling, locators, &locator, algorithm);
    }
    VEC_FREE(&joined);
}

static void fill_in_ip(const struct filling *filling)
{
    address_list *loopback = &filling->router->loopback;
    config_setting_t *prefixes = open_member(filling, filling->root, "prefixes", CONFIG_TYPE_LIST);
    u32_vec joined = join(filling, "ip-participation");
    VEC_EACH (const uint32_t, algorithm, &joined) {
        fill_in_address(loopback, "10.%u.%zu.%zu", *algorithm, filling->number / 256,
                        filling->number % 256);
        add_entry(filling, prefixes, last_loopback(filling), *algorithm);
        if (!filling->router->ipv6)
            continue;
        fill_in_address(loopback, "2001:db8:0:%u::%zu", *algorithm, filling->number);
        add_entry(filling, prefixes, last_loopback(filling), *algorithm);
    }
    VEC_FREE(&joined);
}

void fill_in_data_planes(struct lab_reading *reading, size_t router)
{
    static const char *const names[] = {"mpls", "srv6", "ip"};
    static void (*const fill_in[])(const struct filling *) = {fill_in_mpls, fill_in_srv6,
                                                              fill_in_ip};
    struct draft *draft = &reading->drafts[router];
    const config_setting_t *own = member(draft->entry, "data-planes");
    struct filling filling = {reading, either(own, member(reading->defaults, "data-planes")),
                              config_root_setting(&draft->tree),
                              &reading->lab->plan.routers.at[router], router + 1};
    if (!filling.blame)
        return;
    bool wanted[COUNT_OF(names)] = {0}, is_list = config_setting_is_list(filling.blame);
    for (unsigned i = 0, plane; i < (is_list ? (unsigned)config_setting_length(filling.blame) : 1);
         i++)
        if (value_keyword(reading->source,
                          is_list ? config_setting_get_elem(filling.blame, i) : filling.blame,
                          names, COUNT_OF(names), &plane))
            wanted[plane] = true;
    const struct plan_router *at = filling.router;
    const char *lack[] = {NULL,
                          !at->ipv6                      ? "its ipv6 is off"
                          : at->is_frr && !at->is_frr_10 ? "that needs FRR 10"
                                                         : NULL,
                          at->is_frr ? "FRR has no IP flex-algo" : NULL};
    const struct prefix *id = first_address_of(&at->loopback, FAMILY_IPV6);
    if (id && !member(filling.root, "ipv6-router-id"))
        need_memory(
            tree_add_string(filling.root, "ipv6-router-id", address_text(id).text, filling.blame));
    for (size_t plane = 0; plane < COUNT_OF(names); plane++)
        if (wanted[plane] && !lack[plane])
            fill_in[plane](&filling);
        else if (wanted[plane] && own)
            source_error(reading->source, own, "%s cannot forward by %s: %s", at->name,
                         names[plane], lack[plane]);
}

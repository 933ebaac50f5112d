/*
 * Each router's settings are put together as a tree: what the lab fills in, then `defaults`, then
 * the router's own. An interface gets `link-defaults`, then its link's, then its end's. The trees
 * keep the lab file's lines, so the daemon's own reader checks them and reports in the right place.
 */
#include "cli/lab/file/labfile.h"

#include "cli/lab/base/error.h"
#include "cli/lab/file/compose.h"
#include "cli/lab/file/frr_check.h"
#include "common/config/keys.h"
#include "common/config/tree.h"
#include "common/config/value.h"

#include <string.h>

enum {
    DEFAULT_MTU = 1500,
    MIN_MTU = 68,
    MIN_IPV6_MTU = 1280,
    MAX_MTU = 65535,
};

struct draft {
    config_t tree;
    const config_setting_t *entry;
    VEC(const config_setting_t *) ends; /* its entries in `ends`, by interface */
};

struct reading {
    struct source *source;
    struct labfile *lab;
    const config_setting_t *defaults;
    const config_setting_t *link_defaults;
    struct draft *drafts; /* by router */
    unsigned lans;
};

static const char *const router_keys[] = {"name", "kind", "frr", NULL};
static const char *const wiring_keys[] = {"mtu", "unnumbered", "frr", NULL};
static const char *const link_keys[] = {"name", "ends", "mtu", "unnumbered", "frr", NULL};
static const char *const end_keys[] = {"router", "mtu", "unnumbered", "frr", NULL};

static const config_setting_t *member(const config_setting_t *group, const char *key)
{
    return group ? config_setting_get_member(group, key) : NULL;
}

static const config_setting_t *either(const config_setting_t *first, const config_setting_t *second)
{
    return first ? first : second;
}

static bool allocated(struct reading *reading, const config_setting_t *at, bool succeeded)
{
    if (!succeeded)
        source_error(reading->source, at, "out of memory");
    return succeeded;
}

/* An entry is a group with the key, or else just that key's value. */
static const config_setting_t *main_value(struct reading *reading, const config_setting_t *entry,
                                          const char *key, const char *example)
{
    struct keys keys;
    return config_setting_is_group(entry) && keys_open(&keys, reading->source, entry)
               ? keys_require(&keys, key, example)
               : entry;
}

static bool read_name(struct reading *reading, const config_setting_t *setting, char *name)
{
    const char *text;
    if (!value_string(reading->source, setting, &text))
        return false;
    if (!lab_name_is_valid(text))
        return value_refuse(reading->source, setting, LAB_NAME_RULE);
    memcpy(name, text, strlen(text) + 1);
    return true;
}

static void add_frr_line(struct reading *reading, const config_setting_t *at, size_t router,
                         const char *start, const char *rest)
{
    char **lines = &reading->lab->files.at[router].frr_lines;
    char *longer;
    if (!allocated(reading, at,
                   asprintf(&longer, "%s%s%s\n", *lines ? *lines : "", start, rest) > 0))
        return;
    free(*lines);
    *lines = longer;
}

static void read_frr_lines(struct reading *reading, const config_setting_t *list, size_t router,
                           const char *interface)
{
    if (!value_is_list(reading->source, list))
        return;
    if (interface)
        add_frr_line(reading, list, router, "interface ", interface);
    const char *line;
    VALUE_EACH (item, list)
        if (value_string(reading->source, item, &line))
            add_frr_line(reading, item, router, "", line);
    if (interface)
        add_frr_line(reading, list, router, "exit", "");
}

static bool fill_in_router(config_setting_t *root, size_t router, const char *name,
                           const config_setting_t *entry)
{
    char net[80];
    snprintf(net, sizeof net, "49.0001.%s.00", plan_system_id(router).text);
    struct prefix loopback = plan_loopback(router, FAMILY_IPV4);
    config_setting_set_hook(root, config_setting_get_hook(entry));
    if (!tree_add_string(root, "net", net, entry) ||
        !tree_add_string(root, "hostname", name, entry) ||
        !tree_add_string(root, "router-id", address_text(&loopback).text, entry))
        return false;
    config_setting_t *list = tree_add(root, "interfaces", CONFIG_TYPE_LIST, entry);
    config_setting_t *lo = tree_add(list, NULL, CONFIG_TYPE_GROUP, entry);
    config_setting_t *passive = tree_add_string(lo, "name", "lo", entry)
                                    ? tree_add(lo, "passive", CONFIG_TYPE_BOOL, entry)
                                    : NULL;
    return passive && config_setting_set_bool(passive, true);
}

static void read_router(struct reading *reading, const config_setting_t *entry)
{
    static const char *const kinds[] = {"aslad", "frr"};
    struct source *source = reading->source;
    struct plan *plan = &reading->lab->plan;
    struct plan_router router = {.ipv6 = true};
    size_t index;
    if (!read_name(reading, main_value(reading, entry, "name", "\"a\""), router.name))
        return;
    if (plan_find_router(plan, router.name, &index)) {
        source_error(source, entry, "duplicate router \"%s\": it is also at %s", router.name,
                     source_place(reading->drafts[index].entry, entry).text);
        return;
    }
    unsigned kind = 0;
    value_keyword(source, either(member(entry, "kind"), member(reading->defaults, "kind")), kinds,
                  COUNT_OF(kinds), &kind);
    router.is_frr = kind == 1;
    value_bool(source, either(member(entry, "ipv6"), member(reading->defaults, "ipv6")),
               &router.ipv6);
    if (member(entry, "frr") && !router.is_frr)
        source_error(source, member(entry, "frr"), "frr lines need kind = \"frr\"");
    if (!allocated(reading, entry, VEC_ADD(&plan->routers, router)))
        return;
    index = plan->routers.count - 1;
    struct draft *draft = &reading->drafts[index];
    draft->entry = entry;
    config_init(&draft->tree);
    allocated(reading, entry,
              fill_in_router(config_root_setting(&draft->tree), index, router.name, entry));
}

static bool find_end_router(struct reading *reading, const config_setting_t *setting,
                            size_t *router)
{
    const struct plan *plan = &reading->lab->plan;
    const char *name, *names[PLAN_MAX_ROUTERS];
    if (!value_string(reading->source, setting, &name))
        return false;
    if (plan_find_router(plan, name, router))
        return true;
    for (size_t i = 0; i < plan->routers.count; i++)
        names[i] = plan->routers.at[i].name;
    return value_refuse_word(reading->source, setting, "the name of one of the routers", names,
                             plan->routers.count);
}

static const config_setting_t *end_setting(const struct reading *reading,
                                           const config_setting_t *link,
                                           const config_setting_t *end, const char *key)
{
    return either(member(end, key), either(member(link, key), member(reading->link_defaults, key)));
}

static void read_wiring(struct reading *reading, const config_setting_t *link,
                        const config_setting_t *entry, struct plan_end *end)
{
    struct source *source = reading->source;
    const struct plan_router *router = &reading->lab->plan.routers.at[end->router];
    bool *ipv6 = &end->families[FAMILY_IPV6];
    value_bool(source, end_setting(reading, link, entry, "ipv4"), &end->families[FAMILY_IPV4]);
    value_bool(source, end_setting(reading, link, entry, "ipv6"), ipv6);
    *ipv6 = *ipv6 && router->ipv6;
    value_bool(source, end_setting(reading, link, entry, "unnumbered"), &end->unnumbered);
    const config_setting_t *mtu = end_setting(reading, link, entry, "mtu");
    if (value_u32(source, mtu, MIN_MTU, MAX_MTU, &end->mtu) && *ipv6 && end->mtu < MIN_IPV6_MTU)
        source_error(source, mtu, "IPv6 needs an mtu of at least %d; add ipv6 = false",
                     MIN_IPV6_MTU);
    if (router->is_frr)
        read_frr_lines(reading, end_setting(reading, link, entry, "frr"), end->router,
                       end->interface);
    else if (member(entry, "frr"))
        source_error(source, member(entry, "frr"), "frr lines need kind = \"frr\"");
}

static void add_interface(struct reading *reading, const config_setting_t *link,
                          const config_setting_t *entry, struct plan_end *end, bool is_lan)
{
    struct draft *draft = &reading->drafts[end->router];
    config_setting_t *list = config_lookup(&draft->tree, "interfaces");
    config_setting_t *interface = tree_add(list, NULL, CONFIG_TYPE_GROUP, link);
    const char *name = NULL;
    if (value_string(reading->source, member(entry, "name"), &name))
        snprintf(end->interface, sizeof end->interface, "%s", name);
    else
        snprintf(end->interface, sizeof end->interface, "eth%u", (unsigned)draft->ends.count);
    if (name && !lab_name_is_valid(name))
        value_refuse(reading->source, member(entry, "name"), "made of letters, digits, - and _");
    /* Ten missed hellos leave room for a machine that is busy starting a large lab. */
    if (!allocated(reading, link,
                   VEC_ADD(&draft->ends, entry) &&
                       tree_add_string(interface, "name", end->interface, link) &&
                       tree_add_string(interface, "network",
                                       is_lan ? "broadcast" : "point-to-point", link) &&
                       tree_add_string(interface, "hello-interval", "1s", link) &&
                       tree_add_string(interface, "hello-multiplier", "10", link)))
        return;
    compose_group(reading->source, interface, reading->link_defaults, wiring_keys);
    config_setting_set_hook(interface, config_setting_get_hook(link));
    compose_group(reading->source, interface, link, link_keys);
    compose_group(reading->source, interface, entry, end_keys);
    const char *network = "";
    config_setting_lookup_string(interface, "network", &network);
    if (is_lan && strcasecmp(network, "point-to-point") == 0)
        source_error(reading->source, member(interface, "network"),
                     "a link with three or more ends is a LAN, and cannot be point-to-point");
}

static void read_end(struct reading *reading, const config_setting_t *link,
                     const config_setting_t *entry, struct plan_link *into, bool is_lan)
{
    struct plan_end end = {.mtu = DEFAULT_MTU, .families = {true, true}};
    if (!find_end_router(reading, main_value(reading, entry, "router", "\"a\""), &end.router))
        return;
    VEC_EACH (const struct plan_end, other, &into->ends)
        if (other->router == end.router)
            source_error(reading->source, entry, "router \"%s\" is on this link twice",
                         reading->lab->plan.routers.at[end.router].name);
    add_interface(reading, link, entry, &end, is_lan);
    read_wiring(reading, link, entry, &end);
    allocated(reading, entry, VEC_ADD(&into->ends, end));
}

static bool link_name_is_taken(const struct plan *plan, const char *name)
{
    size_t unused;
    return plan_find_link(plan, name, &unused);
}

static void name_link(struct reading *reading, const config_setting_t *name, struct plan_link *link)
{
    const struct plan *plan = &reading->lab->plan;
    if (read_name(reading, name, link->name)) {
        if (link_name_is_taken(plan, link->name))
            source_error(reading->source, name, "duplicate link \"%s\"", link->name);
    } else if (link->ends.count == 2) {
        size_t length = (size_t)snprintf(link->name, sizeof link->name, "%s-%s",
                                         plan->routers.at[link->ends.at[0].router].name,
                                         plan->routers.at[link->ends.at[1].router].name);
        for (unsigned n = 2; link_name_is_taken(plan, link->name); n++)
            snprintf(link->name + length, sizeof link->name - length, "-%u", n);
    } else {
        do
            snprintf(link->name, sizeof link->name, "lan%u", ++reading->lans);
        while (link_name_is_taken(plan, link->name));
    }
}

static void read_link(struct reading *reading, const config_setting_t *entry)
{
    const config_setting_t *ends = main_value(reading, entry, "ends", "[\"a\", \"b\"]");
    if (!value_is_list(reading->source, ends))
        return;
    int count = config_setting_length(ends);
    if (count < 2 || count > PLAN_MAX_ENDS) {
        source_error(reading->source, ends, "a link has 2 to %d ends, not %d", PLAN_MAX_ENDS,
                     count);
        return;
    }
    struct plan_link link = {0};
    VALUE_EACH (end, ends)
        read_end(reading, entry, end, &link, count > 2);
    name_link(reading, member(entry, "name"), &link);
    if (!allocated(reading, entry, VEC_ADD(&reading->lab->plan.links, link)))
        VEC_FREE(&link.ends);
}

static void check_frr_router(struct reading *reading, size_t router, const struct config *config)
{
    const struct draft *draft = &reading->drafts[router];
    frr_check_router(reading->source, config, config_root_setting(&draft->tree), draft->entry);
    /* The loopback comes before the links' interfaces. */
    for (size_t i = 0; i < draft->ends.count; i++)
        frr_check_interface(reading->source, &config->router.interfaces.at[i + 1],
                            draft->ends.at[i]);
}

/* This comes after the links, so that a router's `interfaces` can add to theirs. */
static void finish_router(struct reading *reading, size_t router)
{
    struct source *source = reading->source;
    struct draft *draft = &reading->drafts[router];
    config_setting_t *root = config_root_setting(&draft->tree);
    compose_router(source, root, reading->defaults, router_keys + 1);
    compose_router(source, root, draft->entry, router_keys);
    struct config *config = config_from_tree(source, root);
    if (reading->lab->plan.routers.at[router].is_frr) {
        read_frr_lines(reading, member(reading->defaults, "frr"), router, NULL);
        read_frr_lines(reading, member(draft->entry, "frr"), router, NULL);
        if (config)
            check_frr_router(reading, router, config);
    }
    if (config)
        reading->lab->files.at[router].aslad_conf = compose_text(source, root);
    config_free(config);
}

static bool has_fitting_list(struct reading *reading, const config_setting_t *list, int least,
                             int most)
{
    if (!value_is_list(reading->source, list))
        return false;
    int count = config_setting_length(list);
    if (count < least || count > most)
        source_error(reading->source, list, "a lab has %d to %d %s, not %d", least, most,
                     value_key(list), count);
    return count >= least && count <= most;
}

static void read_lab(struct reading *reading)
{
    struct keys top;
    keys_open(&top, reading->source, source_root(reading->source));
    reading->defaults = keys_get(&top, "defaults");
    reading->link_defaults = keys_get(&top, "link-defaults");
    const config_setting_t *routers = keys_require(&top, "routers", "( { name = \"a\"; } )");
    const config_setting_t *links = keys_get(&top, "links");
    keys_finish(&top);
    value_is_group(reading->source, reading->defaults);
    value_is_group(reading->source, reading->link_defaults);
    if (member(reading->defaults, "net"))
        source_error(reading->source, member(reading->defaults, "net"),
                     "net would give every router the same system ID; use area = \"49.0002\"");
    if (!has_fitting_list(reading, routers, 1, PLAN_MAX_ROUTERS))
        return;
    size_t count = (size_t)config_setting_length(routers);
    reading->drafts = calloc(count, sizeof *reading->drafts);
    if (!allocated(reading, routers, reading->drafts && VEC_RESIZE(&reading->lab->files, count)))
        return;
    VALUE_EACH (entry, routers)
        read_router(reading, entry);
    if (has_fitting_list(reading, links, 0, PLAN_MAX_LINKS))
        VALUE_EACH (entry, links)
            read_link(reading, entry);
    for (size_t router = 0; router < reading->lab->plan.routers.count; router++)
        finish_router(reading, router);
}

bool labfile_read(struct labfile *lab, const char *path)
{
    *lab = (struct labfile){0};
    struct reading reading = {.source = source_read(path), .lab = lab};
    if (!reading.source)
        return lab_error("out of memory");
    read_lab(&reading);
    for (size_t router = 0; reading.drafts && router < lab->plan.routers.count; router++) {
        config_destroy(&reading.drafts[router].tree);
        VEC_FREE(&reading.drafts[router].ends);
    }
    free(reading.drafts);
    bool sound = source_report(reading.source, stderr);
    source_free(reading.source);
    return sound;
}

void labfile_free(struct labfile *lab)
{
    VEC_EACH (struct router_files, files, &lab->files) {
        free(files->aslad_conf);
        free(files->frr_lines);
    }
    VEC_FREE(&lab->files);
    plan_free(&lab->plan);
}

#include "cli/lab/file/links.h"

#include "cli/lab/file/addresses.h"
#include "cli/lab/file/lab_keys.h"
#include "cli/lab/file/timers.h"
#include "common/config/tree.h"
#include "common/config/value.h"

#include <string.h>

enum {
    DEFAULT_MTU = 1500,
    MIN_MTU = 68,
    MIN_IPV6_MTU = 1280,
    MAX_MTU = 65535,
};

static bool find_end_router(struct lab_reading *reading, const config_setting_t *setting,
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

static const config_setting_t *end_setting(const struct lab_reading *reading,
                                           const config_setting_t *link,
                                           const config_setting_t *end, const char *key)
{
    return either(member(end, key), either(member(link, key), member(reading->link_defaults, key)));
}

static void read_wiring(struct lab_reading *reading, const config_setting_t *link,
                        const config_setting_t *entry, struct plan_end *end)
{
    struct source *source = reading->source;
    const struct plan_router *router = &reading->lab->plan.routers.at[end->router];
    bool *ipv6 = &end->families[FAMILY_IPV6];
    value_bool(source, end_setting(reading, link, entry, "ipv4"), &end->families[FAMILY_IPV4]);
    value_bool(source, end_setting(reading, link, entry, "ipv6"), ipv6);
    *ipv6 = *ipv6 && router->ipv6;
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

static void add_interface(struct lab_reading *reading, const config_setting_t *link,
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
        value_refuse(reading->source, member(entry, "name"),
                     "made of letters, digits, '.', '-' and '_'");
    need_memory(
        VEC_ADD(&draft->ends, entry) && tree_add_string(interface, "name", end->interface, link) &&
        tree_add_string(interface, "network", is_lan ? "broadcast" : "point-to-point", link) &&
        fill_in_link_timers(interface, &reading->lab->plan, is_lan) &&
        tree_merge(interface, reading->link_defaults, lab_keys_of(PLACE_LINK_DEFAULTS)));
    config_setting_set_hook(interface, config_setting_get_hook(link));
    need_memory(tree_merge(interface, link, lab_keys_of(PLACE_LINK)) &&
                tree_merge(interface, entry, lab_keys_of(PLACE_END)));
    const char *network = "";
    config_setting_lookup_string(interface, "network", &network);
    if (is_lan && strcasecmp(network, "point-to-point") == 0)
        source_error(reading->source, member(interface, "network"),
                     "a link with three or more ends is a LAN, and cannot be point-to-point");
}

static void read_end_addresses(struct lab_reading *reading, const config_setting_t *link,
                               const config_setting_t *entry, struct plan_end *end)
{
    const config_setting_t *given = member(entry, "addresses");
    bool unnumbered = false;
    value_bool(reading->source, end_setting(reading, link, entry, "unnumbered"), &unnumbered);
    if (given && unnumbered && member(entry, "unnumbered"))
        source_error(reading->source, given, "give either addresses or unnumbered, not both");
    else if (given)
        read_link_addresses(reading, given, end);
    else if (!unnumbered)
        fill_in_link_addresses(reading, entry, end);
}

static void read_end(struct lab_reading *reading, const config_setting_t *link,
                     const config_setting_t *entry, struct plan_link *into, bool is_lan)
{
    struct plan_end end = {.mac = filled_in_mac(reading, entry),
                           .mtu = into->outside[0] ? 0 : DEFAULT_MTU,
                           .families = {true, true}};
    if (!find_end_router(reading, entry_main_value(reading, entry, "router", "\"a\""), &end.router))
        return;
    VEC_EACH (const struct plan_end, other, &into->ends)
        if (other->router == end.router)
            source_error(reading->source, entry, "router \"%s\" is on this link twice",
                         reading->lab->plan.routers.at[end.router].name);
    add_interface(reading, link, entry, &end, is_lan);
    read_wiring(reading, link, entry, &end);
    read_end_addresses(reading, link, entry, &end);
    struct plan *plan = &reading->lab->plan;
    need_memory(VEC_ADD(&plan->routers.at[end.router].ports,
                        (struct port){plan->links.count, into->ends.count}) &&
                VEC_ADD(&into->ends, end));
}

static void read_outside(struct lab_reading *reading, const config_setting_t *entry,
                         struct plan_link *link)
{
    struct source *source = reading->source;
    const config_setting_t *setting = member(entry, "outside");
    const char *name;
    if (!value_string(source, setting, &name))
        return;
    VALUE_EACH (other, entry)
        if (other != setting)
            source_error(source, other, "an outside end takes no %s: the lab sets nothing up there",
                         value_key(other));
    VEC_EACH (const struct plan_link, other, &reading->lab->plan.links)
        if (strcmp(other->outside, name) == 0 && *name)
            source_error(source, setting, "link %s has this outside interface already",
                         other->name);
    if (link->outside[0])
        source_error(source, setting, "a link has at most one outside end");
    else if (!lab_name_is_valid(name) || strlen(name) >= sizeof link->outside)
        value_refuse(source, setting, "the name of one of the host's interfaces, such as \"eth1\"");
    else
        memcpy(link->outside, name, strlen(name) + 1);
}

static bool link_name_is_taken(const struct plan *plan, const char *name)
{
    size_t unused;
    return plan_find_link(plan, name, &unused);
}

/* The least N from 2 on for which no link is called STEM-N. */
static unsigned free_suffix(const struct plan *plan, const char *stem)
{
    bool is_taken[PLAN_MAX_LINKS + 3] = {0};
    size_t length = strlen(stem);
    VEC_EACH (const struct plan_link, link, &plan->links) {
        const char *suffix = link->name + length;
        if (strncmp(link->name, stem, length) != 0 || suffix[0] != '-' || suffix[1] < '1')
            continue;
        char *end;
        unsigned long number = strtoul(suffix + 1, &end, 10);
        if (!*end && number < COUNT_OF(is_taken) - 1)
            is_taken[number] = true;
    }
    unsigned number = 2;
    while (is_taken[number])
        number++;
    return number;
}

static void name_link(struct lab_reading *reading, const config_setting_t *name,
                      struct plan_link *link)
{
    const struct plan *plan = &reading->lab->plan;
    if (read_lab_name(reading, name, link->name)) {
        if (link_name_is_taken(plan, link->name))
            source_error(reading->source, name, "duplicate link \"%s\"", link->name);
    } else if (link->ends.count + (link->outside[0] != 0) == 2) {
        size_t length = (size_t)snprintf(
            link->name, sizeof link->name, "%s-%s", plan->routers.at[link->ends.at[0].router].name,
            link->outside[0] ? link->outside : plan->routers.at[link->ends.at[1].router].name);
        if (link_name_is_taken(plan, link->name))
            snprintf(link->name + length, sizeof link->name - length, "-%u",
                     free_suffix(plan, link->name));
    } else {
        do
            snprintf(link->name, sizeof link->name, "lan%u", ++reading->lans);
        while (link_name_is_taken(plan, link->name));
    }
}

void read_latency(struct source *source, const config_setting_t *setting, struct plan_link *link)
{
    if (setting && link->outside[0])
        source_error(source, setting, "a link with an outside end takes no latency");
    else if (value_time(source, setting, QUANTITY_MICROSECONDS, 0, MAX_LATENCY, &link->latency) &&
             !link->delay)
        link->delay = DELAY_WANTED;
}

void read_lab_link(struct lab_reading *reading, const config_setting_t *entry)
{
    const config_setting_t *ends = entry_main_value(reading, entry, "ends", "[\"a\", \"b\"]");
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
        read_outside(reading, end, &link);
    VALUE_EACH (end, ends)
        if (!member(end, "outside"))
            read_end(reading, entry, end, &link, count > 2);
    /* An outside link takes none from the defaults. */
    read_latency(reading->source,
                 either(member(entry, "latency"),
                        link.outside[0] ? NULL : member(reading->link_defaults, "latency")),
                 &link);
    name_link(reading, member(entry, "name"), &link);
    need_memory(VEC_ADD(&reading->lab->plan.links, link));
}

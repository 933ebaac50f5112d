#include "cli/lab/running/forwarding.h"

#include "cli/lab/running/netlink.h"
#include "cli/lab/running/router.h"

#include <linux/fib_rules.h>
#include <net/if.h>
#include <netlink/route/rule.h>

enum {
    RULE_PRIORITY = 20000
};

/* The table of labels takes 8 octets for each, so it is no larger than the blocks. */
static bool allow_labels(const struct segment_settings *segments)
{
    uint32_t end = 0;
    VEC_EACH (const struct label_range, range, &segments->srgb)
        end = MAX_OF(end, range->first + range->size);
    VEC_EACH (const struct label_range, range, &segments->srlb)
        end = MAX_OF(end, range->first + range->size);
    char *now = lab_read_file("/proc/sys/net/mpls/platform_labels"), text[16];
    bool suffices = !now || strtoul(now, NULL, 10) >= end;
    free(now);
    snprintf(text, sizeof text, "%u", MIN_OF(end, SID_LABEL_BITS));
    return suffices || lab_set_sysctl(text, "mpls/platform_labels");
}

static bool add_rule(struct nl_sock *netlink, const struct table_settings *table, int family)
{
    struct rtnl_rule *rule = rtnl_rule_alloc();
    need_memory(rule != NULL);
    rtnl_rule_set_family(rule, family);
    rtnl_rule_set_prio(rule, RULE_PRIORITY + table->algorithm);
    rtnl_rule_set_action(rule, FR_ACT_TO_TBL);
    rtnl_rule_delete(netlink, rule, 0);
    rtnl_rule_set_mark(rule, table->algorithm);
    rtnl_rule_set_table(rule, table->table);
    int result = rtnl_rule_add(netlink, rule, NLM_F_EXCL);
    rtnl_rule_put(rule);
    return result == -NLE_AF_NOSUPPORT || netlink_succeeded(result, "add", "a routing rule");
}

/* FRR ties its SIDs to a device of this name. Any that stays up will do. */
static void add_sid_device(struct nl_sock *netlink)
{
    struct rtnl_link *device = rtnl_link_alloc();
    need_memory(device && rtnl_link_set_type(device, "bridge") == 0);
    rtnl_link_set_name(device, "sr0");
    rtnl_link_set_flags(device, IFF_UP);
    rtnl_link_add(netlink, device, NLM_F_CREATE | NLM_F_EXCL);
    rtnl_link_put(device);
}

static bool prepare(const struct lab *lab, size_t router, const struct settings *settings)
{
    if (!has_segments(settings))
        return true;
    const struct plan_router *at = &lab->plan.routers.at[router];
    bool mpls = settings->segments.has_mpls, srv6 = settings->segments.locators.count;
    struct nl_sock *netlink = netlink_open_router(lab, router);
    bool done = netlink && (!mpls || allow_labels(&settings->segments)) &&
                (!srv6 || lab_set_sysctl("1", "ipv6/conf/all/seg6_enabled"));
    for (size_t i = 0; done && i <= at->ports.count; i++) {
        const char *name = i ? plan_end_of(&lab->plan, at->ports.at[i - 1])->interface : "lo";
        done = (!mpls || lab_set_sysctl("1", "mpls/conf/%s/input", name)) &&
               (!srv6 || lab_set_sysctl("1", "ipv6/conf/%s/seg6_enabled", name));
    }
    VEC_EACH (const struct table_settings, table, &settings->tables)
        done = done && (!table->algorithm ||
                        (add_rule(netlink, table, AF_INET) && add_rule(netlink, table, AF_INET6)));
    if (done && srv6 && at->is_frr_10)
        add_sid_device(netlink);
    nl_socket_free(netlink);
    return done;
}

bool forwarding_prepare(const struct lab *lab, size_t router)
{
    struct config *config = router_working_config(lab, router, &(bool){0});
    bool done = config && prepare(lab, router, &config->router);
    config_free(config);
    return done;
}

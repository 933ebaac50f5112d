#include "daemon/kernel_support.h"

#include "daemon/log.h"

#include <errno.h>
#include <linux/lwtunnel.h>
#include <linux/nexthop.h>
#include <net/if.h>
#include <stdio.h>

#define REVIEW_INTERVAL SECOND
#define PLATFORM_LABELS "/proc/sys/net/mpls/platform_labels"

struct lack {
    char text[200]; /* what is lacking, and the remedy; or "" */
};

/* -1 if there is no such file. */
static long read_sysctl(const char *path)
{
    char text[24];
    FILE *file = fopen(path, "re");
    long value = file && fgets(text, sizeof text, file) ? strtol(text, NULL, 10) : -1;
    if (file)
        fclose(file);
    return value;
}

bool kernel_has_labels(void)
{
    return read_sysctl(PLATFORM_LABELS) > 0;
}

bool kernel_has_groups(struct nl_sock *socket)
{
    struct nhmsg header = {0};
    struct nl_msg *request = netlink_request(RTM_GETNEXTHOPBUCKET, 0, &header, sizeof header);
    return netlink_ask(socket, request, NULL, NULL) != EOPNOTSUPP;
}

/* It asks to remove a route of ours that there cannot be. The encapsulation is judged first. */
static bool knows_encapsulation(struct nl_sock *socket, uint8_t family, uint16_t kind)
{
    struct rtmsg header = {.rtm_family = family,
                           .rtm_table = RT_TABLE_LOCAL,
                           .rtm_protocol = RTPROT_ISIS,
                           .rtm_scope = RT_SCOPE_NOWHERE};
    struct nl_msg *request = netlink_request(RTM_DELROUTE, 0, &header, sizeof header);
    bool is_whole = request && nla_put_u32(request, RTA_PRIORITY, UINT32_MAX) == 0 &&
                    nla_put_u16(request, RTA_ENCAP_TYPE, kind) == 0;
    return netlink_ask(socket, request, NULL, NULL) == ESRCH && is_whole;
}

static long labels_needed(const struct segment_settings *segments)
{
    uint32_t end = 0;
    VEC_EACH (const struct label_range, range, &segments->srgb)
        end = MAX_OF(end, range->first + range->size);
    VEC_EACH (const struct label_range, range, &segments->srlb)
        end = MAX_OF(end, range->first + range->size);
    return MIN_OF(end, SID_LABEL_BITS); /* the most that Linux allows */
}

static bool pops_own_label(const struct segment_settings *segments)
{
    VEC_EACH (const struct sid_settings, sid, &segments->sids)
        if (sid->last_hop != LAST_HOP_POP)
            return true;
    return false;
}

static void find_input_lack(uint32_t ifindex, struct lack *lack)
{
    char name[IF_NAMESIZE];
    char path[64];
    if (lack->text[0] || !if_indextoname(ifindex, name))
        return;
    snprintf(path, sizeof path, "/proc/sys/net/mpls/conf/%s/input", name);
    if (read_sysctl(path) <= 0)
        snprintf(lack->text, sizeof lack->text,
                 "%s drops labelled packets; sysctl net/mpls/conf/%s/input=1, or "
                 "net.mpls.conf.IF.input for each interface",
                 name, name);
}

static void find_mpls_lack(struct kernel_support *support, const struct router *router,
                           struct lack *lack)
{
    const struct settings *settings = router->settings;
    long labels = read_sysctl(PLATFORM_LABELS);
    bool pushes = settings->tables.count || settings->fast_reroute == FAST_REROUTE_TI_LFA;
    if (labels < 0)
        snprintf(lack->text, sizeof lack->text,
                 "the kernel has no MPLS; modprobe mpls_router, or set segment-routing.install = "
                 "false for a lab");
    else if (labels < labels_needed(&settings->segments))
        snprintf(lack->text, sizeof lack->text,
                 "the kernel has room for %ld labels; sysctl net.mpls.platform_labels=%ld", labels,
                 labels_needed(&settings->segments));
    else if (pushes && !support->has_mpls_tunnels &&
             !(support->has_mpls_tunnels =
                   knows_encapsulation(support->socket, AF_INET, LWTUNNEL_ENCAP_MPLS)))
        snprintf(lack->text, sizeof lack->text,
                 "the kernel cannot push labels; modprobe mpls_iptunnel");
    VEC_EACH (const struct circuit, circuit, &router->circuits) {
        if (circuit->active)
            find_input_lack(circuit->state.ifindex, lack);
    }
    /* A label that we pop ourselves hands the rest of its stack to the loopback. */
    if (pops_own_label(&settings->segments))
        find_input_lack(LOOPBACK_IFINDEX, lack);
}

static void find_seg6_lack(struct kernel_support *support, struct lack *lack)
{
    if (!support->has_seg6 && !(support->has_seg6 = knows_encapsulation(support->socket, AF_INET6,
                                                                        LWTUNNEL_ENCAP_SEG6_LOCAL)))
        snprintf(lack->text, sizeof lack->text,
                 "the kernel has no seg6; use one with CONFIG_IPV6_SEG6_LWTUNNEL, or set "
                 "segment-routing.install = false for a lab");
    else if (read_sysctl("/proc/sys/net/ipv6/conf/all/seg6_enabled") <= 0)
        snprintf(lack->text, sizeof lack->text,
                 "SRv6 is off in the kernel; sysctl net.ipv6.conf.all.seg6_enabled=1");
}

static bool note(struct router *router, const char *what, const struct lack *lack,
                 uint64_t *complaint, bool *lacks)
{
    char safe[SAFE_TEXT_SIZE];
    uint64_t digest = lack->text[0] ? hash_octets(0, lack->text, strlen(lack->text)) : 0;
    bool lacked = *lacks;
    text_make_safe(safe, sizeof safe, lack->text, strlen(lack->text));
    if (digest && digest != *complaint && router->settings->segments.advertises_regardless)
        report_log(router, LOG_LEVEL_INFO, "the %s SIDs are advertised, but not installed: %s",
                   what, safe);
    else if (digest && digest != *complaint)
        report_alarm_about(router, ALARM_CANNOT_FORWARD, digest, "the %s SIDs are left out: %s",
                           what, safe);
    else if (!digest && lacked)
        report_log(router, LOG_LEVEL_INFO, "nothing holds back the %s SIDs now", what);
    *complaint = digest;
    *lacks = digest != 0;
    return *lacks != lacked;
}

bool kernel_support_review(struct kernel_support *support, struct router *router,
                           bool installs_routes, usec now)
{
    static const struct lack no_routes = {
        "install-routes is false; set it to true, or segment-routing.install = false"};
    const struct segment_settings *segments = &router->settings->segments;
    bool installs = segments->install && may_attract_traffic(router->settings);
    bool wants_mpls = installs && segments->has_mpls;
    bool wants_seg6 = installs && segments->locators.count;
    struct lack of_mpls = wants_mpls && !installs_routes ? no_routes : (struct lack){""};
    struct lack of_seg6 = wants_seg6 && !installs_routes ? no_routes : (struct lack){""};
    if (wants_mpls && installs_routes)
        find_mpls_lack(support, router, &of_mpls);
    if (wants_seg6 && installs_routes)
        find_seg6_lack(support, &of_seg6);
    support->review_at =
        (wants_mpls || wants_seg6) && installs_routes ? now + REVIEW_INTERVAL : NEVER;
    bool has_changed =
        note(router, "MPLS", &of_mpls, &support->complaints[0], &router->decision.sids.lacks_mpls);
    has_changed |=
        note(router, "SRv6", &of_seg6, &support->complaints[1], &router->decision.sids.lacks_seg6);
    if (has_changed) {
        own_schedule(router);
        decision_schedule(router);
    }
    return has_changed;
}

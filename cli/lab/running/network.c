#include "cli/lab/running/network.h"

#include "cli/lab/running/forwarding.h"
#include "cli/lab/running/netlink.h"
#include "cli/lab/running/process.h"
#include "cli/lab/running/relay.h"

#include <errno.h>
#include <fcntl.h>
#include <net/if.h>
#include <netlink/route/link/macvlan.h>
#include <netlink/route/link/veth.h>
#include <sched.h>
#include <string.h>
#include <sys/mount.h>
#include <unistd.h>

enum {
    LOOPBACK_INDEX = 1,
    /*
     * All namespaces share the host's neighbour table, of 1024 entries by default. Permanent
     * entries do not count, so labs with more links than this get those.
     */
    MAX_LINKS_WITH_DISCOVERY = 64,
};

struct sysctl {
    const char *name;
    const char *value;
};

static const struct sysctl router_sysctls[] = {
    {"ipv4/ip_forward", "1"},
    {"ipv4/ip_default_ttl", "255"},
    {"ipv4/conf/all/rp_filter", "0"},
    {"ipv4/conf/default/rp_filter", "0"},
    {"ipv4/conf/lo/rp_filter", "0"},
    {"ipv6/conf/all/disable_ipv6", "0"},
    {"ipv6/conf/all/forwarding", "1"},
    {"ipv6/conf/all/accept_dad", "0"},
    {"ipv6/conf/all/keep_addr_on_down", "1"},
    {"ipv6/conf/default/accept_dad", "0"},
    {"ipv6/conf/default/hop_limit", "255"},
    {"ipv6/conf/default/router_solicitations", "0"},
};

/*
 * No two interfaces of a lab have one index: the kernel delays carrier events by up to a second
 * for a veth whose peer has the same. An end's port in the hub has the next index.
 */
static int bridge_index(size_t link)
{
    return (int)(link + 1) * 1000;
}

int network_end_index(size_t link, size_t end)
{
    return bridge_index(link) + 2 * (int)end + 1;
}

/* RFC 4291 appendix A, for a MAC address that begins 02:00:00. */
static struct prefix link_local_of(uint64_t mac)
{
    uint8_t octets[16] = {0xfe, 0x80, [11] = 0xff, 0xfe};
    for (size_t i = 0; i < 3; i++)
        octets[15 - i] = (uint8_t)(mac >> 8 * i);
    return address_of(FAMILY_IPV6, octets);
}

static bool pin_neighbor(struct nl_sock *netlink, const struct plan *plan, size_t link, size_t end)
{
    const struct plan_link *at = &plan->links.at[link];
    if (plan->links.count <= MAX_LINKS_WITH_DISCOVERY || !plan_link_is_pair(at))
        return true;
    const struct plan_end *far = &at->ends.at[1 - end];
    const struct prefix *ipv4 = first_address_of(&far->addresses, FAMILY_IPV4);
    if (!ipv4)
        ipv4 = first_address_of(&plan->routers.at[far->router].loopback, FAMILY_IPV4);
    const bool *families = at->ends.at[end].families;
    int index = network_end_index(link, end);
    return (!families[FAMILY_IPV4] || !ipv4 ||
            netlink_add_neighbor(netlink, index, *ipv4, far->mac)) &&
           (!families[FAMILY_IPV6] ||
            netlink_add_neighbor(netlink, index, link_local_of(far->mac), far->mac));
}

static bool make_namespace(const struct lab *lab, size_t router)
{
    const char *name = lab->plan.routers.at[router].name;
    struct lab_path path = lab_path(lab, "/run/netns/%s", name);
    if (unshare(CLONE_NEWNET) != 0)
        return REFUSE_ERRNO("cannot make a network namespace for %s%s", name,
                            errno == ENOSPC ? " (see sysctl user.max_net_namespaces)" : "");
    if (!lab_write_file(path.text, "") ||
        mount("/proc/self/ns/net", path.text, NULL, MS_BIND, NULL) != 0)
        return REFUSE_ERRNO("cannot keep the network namespace of %s", name);
    for (size_t i = 0; i < COUNT_OF(router_sysctls); i++)
        if (!lab_set_sysctl(router_sysctls[i].value, "%s", router_sysctls[i].name))
            return false;
    return true;
}

/* Returns the descriptor of the router's namespace, to close once the request is sent. */
static int describe_end(struct rtnl_link *side, const struct lab *lab, size_t link, size_t end)
{
    const struct plan_end *at = &lab->plan.links.at[link].ends.at[end];
    const char *router = lab->plan.routers.at[at->router].name;
    int namespace = open(lab_path(lab, "/run/netns/%s", router).text, O_RDONLY | O_CLOEXEC);
    rtnl_link_set_name(side, at->interface);
    rtnl_link_set_ifindex(side, network_end_index(link, end));
    rtnl_link_set_mtu(side, at->mtu);
    netlink_describe_mac(side, at->mac);
    rtnl_link_set_ns_fd(side, namespace);
    return namespace;
}

static void describe_hub_device(struct rtnl_link *device, int index, uint32_t mtu)
{
    char name[INTERFACE_NAME_SIZE];
    snprintf(name, sizeof name, "lan%d", index);
    rtnl_link_set_name(device, name);
    rtnl_link_set_ifindex(device, index);
    rtnl_link_set_mtu(device, mtu);
    rtnl_link_set_flags(device, IFF_UP);
}

/* One side is that end; the other is the link's first end, or its port in the hub. */
static bool add_veth(struct nl_sock *netlink, const struct lab *lab, size_t link, size_t end)
{
    const struct plan_link *at = &lab->plan.links.at[link];
    struct rtnl_link *near = rtnl_link_veth_alloc();
    need_memory(near != NULL);
    struct rtnl_link *far = rtnl_link_veth_get_peer(near);
    int namespaces[2] = {describe_end(far, lab, link, end), -1};
    if (plan_link_is_direct(at))
        namespaces[1] = describe_end(near, lab, link, 0);
    else
        describe_hub_device(near, network_end_index(link, end) + 1, at->ends.at[end].mtu);
    if (plan_link_is_bridged(at))
        rtnl_link_set_master(near, bridge_index(link));
    int result = rtnl_link_add(netlink, near, NLM_F_CREATE | NLM_F_EXCL);
    for (size_t i = 0; i < COUNT_OF(namespaces); i++)
        if (namespaces[i] >= 0)
            close(namespaces[i]);
    rtnl_link_put(far);
    rtnl_link_put(near);
    return netlink_succeeded(result, "make a veth pair for link", at->name);
}

/* In bridge mode the macvlans of one interface hear each other, and the host keeps its own use of
 * it. */
static bool add_macvlan(struct nl_sock *host, const struct lab *lab, size_t link, size_t end)
{
    const char *outside = lab->plan.links.at[link].outside;
    struct rtnl_link *lower = NULL, *device = rtnl_link_macvlan_alloc();
    int result = device ? rtnl_link_get_kernel(host, 0, outside, &lower) : -NLE_NOMEM;
    if (result >= 0) {
        int namespace = describe_end(device, lab, link, end);
        rtnl_link_set_link(device, rtnl_link_get_ifindex(lower));
        rtnl_link_macvlan_set_mode(device, (uint32_t)rtnl_link_macvlan_str2mode("bridge"));
        result = rtnl_link_add(host, device, NLM_F_CREATE | NLM_F_EXCL);
        if (namespace >= 0)
            close(namespace);
    }
    rtnl_link_put(lower);
    rtnl_link_put(device);
    return netlink_succeeded(result, "make a macvlan on", outside);
}

static bool add_bridge(struct nl_sock *netlink, const struct lab *lab, size_t link)
{
    const struct plan_link *at = &lab->plan.links.at[link];
    struct rtnl_link *bridge = rtnl_link_alloc();
    int result = bridge ? rtnl_link_set_type(bridge, "bridge") : -NLE_NOMEM;
    if (result >= 0) {
        describe_hub_device(bridge, bridge_index(link), at->ends.at[0].mtu);
        result = rtnl_link_add(netlink, bridge, NLM_F_CREATE | NLM_F_EXCL);
    }
    rtnl_link_put(bridge);
    return netlink_succeeded(result, "make a bridge for link", at->name);
}

static bool delay_link(struct nl_sock *hub, const struct lab *lab, size_t link)
{
    const struct plan_link *at = &lab->plan.links.at[link];
    int ports[PLAN_MAX_ENDS];
    for (size_t end = 0; at->delay && end < at->ends.count; end++) {
        ports[end] = network_end_index(link, end) + 1;
        if (at->delay == DELAY_BY_NETEM &&
            !netlink_succeeded(netlink_set_qdisc(hub, ports[end], "netem", at->latency),
                               "delay link", at->name))
            return false;
    }
    return at->delay != DELAY_BY_RELAY || relay_set(lab, link, ports);
}

static bool add_link(struct nl_sock *hub, struct nl_sock *host, const struct lab *lab, size_t link)
{
    const struct plan_link *at = &lab->plan.links.at[link];
    if (plan_link_is_direct(at))
        return add_veth(hub, lab, link, 1);
    bool added = !plan_link_is_bridged(at) || add_bridge(hub, lab, link);
    for (size_t end = 0; added && end < at->ends.count; end++)
        added = at->outside[0] ? add_macvlan(host, lab, link, end) : add_veth(hub, lab, link, end);
    return added && delay_link(hub, lab, link);
}

static bool build_hub(const struct lab *lab, struct nl_sock *host)
{
    struct nl_sock *netlink = process_join_hub(lab) ? netlink_open_here() : NULL;
    bool built = netlink && lab_set_sysctl("1", "ipv6/conf/default/disable_ipv6") &&
                 netlink_set_up(netlink, LOOPBACK_INDEX, "lo", true);
    for (size_t link = 0; built && link < lab->plan.links.count; link++)
        built = !lab_is_late(lab) && add_link(netlink, host, lab, link);
    nl_socket_free(netlink);
    return built;
}

static bool configure_end(struct nl_sock *netlink, const struct plan *plan, size_t link, size_t end)
{
    const struct plan_end *at = &plan->links.at[link].ends.at[end];
    int index = network_end_index(link, end);
    if (!at->families[FAMILY_IPV6] &&
        !lab_set_sysctl("1", "ipv6/conf/%s/disable_ipv6", at->interface))
        return false;
    if (!netlink_add_addresses(netlink, index, &at->addresses))
        return false;
    /* FRR does not borrow its loopback by itself. */
    const struct plan_router *router = &plan->routers.at[at->router];
    const struct prefix *loopback = first_address_of(&router->loopback, FAMILY_IPV4);
    if (router->is_frr && loopback && at->families[FAMILY_IPV4] &&
        !first_address_of(&at->addresses, FAMILY_IPV4)) {
        struct prefix borrowed = address_of(FAMILY_IPV4, loopback->octets);
        if (!netlink_add_addresses(netlink, index, &(address_list){&borrowed, 1, 1}))
            return false;
    }
    return netlink_set_up(netlink, index, at->interface, true) &&
           pin_neighbor(netlink, plan, link, end);
}

static bool configure_router(const struct lab *lab, size_t router)
{
    const struct plan *plan = &lab->plan;
    struct nl_sock *netlink = netlink_open_router(lab, router);
    bool done = netlink && netlink_set_up(netlink, LOOPBACK_INDEX, "lo", true) &&
                netlink_add_addresses(netlink, LOOPBACK_INDEX, &plan->routers.at[router].loopback);
    VEC_EACH (const struct port, port, &plan->routers.at[router].ports)
        done = done && configure_end(netlink, plan, port->link, port->end);
    nl_socket_free(netlink);
    return done;
}

bool network_build(const struct lab *lab, struct nl_sock *host)
{
    bool built = true;
    for (size_t router = 0; built && router < lab->plan.routers.count; router++)
        built = !lab_is_late(lab) && make_namespace(lab, router);
    built = built && build_hub(lab, host);
    for (size_t router = 0; built && router < lab->plan.routers.count; router++)
        built = !lab_is_late(lab) && configure_router(lab, router);
    return built;
}

bool network_read_end(const struct lab *lab, size_t link, size_t end, struct port_state *state)
{
    const struct plan_end *at = &lab->plan.links.at[link].ends.at[end];
    struct nl_sock *netlink = netlink_open_router(lab, at->router);
    if (!netlink)
        return false;
    struct rtnl_link *found = NULL;
    *state = (struct port_state){0};
    if (rtnl_link_get_kernel(netlink, 0, at->interface, &found) >= 0)
        *state = (struct port_state){
            rtnl_link_get_flags(found) & IFF_UP, rtnl_link_get_flags(found) & IFF_RUNNING,
            rtnl_link_get_qdisc(found) && strcmp(rtnl_link_get_qdisc(found), "blackhole") == 0,
            rtnl_link_get_mtu(found)};
    rtnl_link_put(found);
    nl_socket_free(netlink);
    return true;
}

/* One end of a cable loses its carrier when the other goes down, even with the hub in between. */
static bool set_far_carrier(const struct lab *lab, size_t link, size_t end, bool up)
{
    const struct plan_link *at = &lab->plan.links.at[link];
    if (!plan_link_is_pair(at) || plan_link_is_direct(at))
        return true;
    struct nl_sock *hub = process_join_hub(lab) ? netlink_open_here() : NULL;
    bool done = hub && netlink_set_up(hub, network_end_index(link, 1 - end) + 1, at->name, up);
    nl_socket_free(hub);
    return done;
}

bool network_set_end(const struct lab *lab, size_t link, size_t end, enum end_change change)
{
    const struct plan_end *at = &lab->plan.links.at[link].ends.at[end];
    int index = network_end_index(link, end);
    struct port_state state;
    struct nl_sock *netlink = network_read_end(lab, link, end, &state) ? netlink_open_here() : NULL;
    bool done = netlink != NULL, up = change == END_UP;
    if (done && (state.silent ? up : change == END_SILENT))
        done = netlink_succeeded(netlink_set_qdisc(netlink, index, up ? NULL : "blackhole", 0),
                                 "set the qdisc of", at->interface);
    if (done && change != END_SILENT)
        done = netlink_set_up(netlink, index, at->interface, up) &&
               (!up || pin_neighbor(netlink, &lab->plan, link, end)) &&
               set_far_carrier(lab, link, end, up);
    nl_socket_free(netlink);
    return done;
}

static int try_netem(const struct lab *lab, void *argument)
{
    (void)lab, (void)argument;
    struct nl_sock *netlink = unshare(CLONE_NEWNET) == 0 ? netlink_open_here() : NULL;
    return netlink && netlink_set_qdisc(netlink, LOOPBACK_INDEX, "netem", 1) >= 0 ? OUTCOME_DONE
                                                                                  : OUTCOME_NO;
}

void network_choose_delay(const struct lab *lab, struct plan_link *link)
{
    static int has_netem = -1;
    if (link->delay != DELAY_WANTED)
        return;
    if (has_netem < 0)
        has_netem = process_run_inside(lab, try_netem, NULL) == OUTCOME_DONE;
    link->delay = has_netem ? DELAY_BY_NETEM : DELAY_BY_RELAY;
}

/* A veth's two sides cannot be parted, so the routers get new interfaces, in the old states. */
static bool lead_through_hub(struct nl_sock *hub, const struct lab *lab, size_t link)
{
    struct port_state states[2];
    bool done =
        network_read_end(lab, link, 1, &states[1]) && network_read_end(lab, link, 0, &states[0]);
    struct nl_sock *netlink = done ? netlink_open_here() : NULL;
    if (netlink)
        netlink_delete(netlink, network_end_index(link, 0));
    done = netlink && process_join_hub(lab) && add_link(hub, NULL, lab, link);
    nl_socket_free(netlink);
    for (size_t end = 0; done && end < 2; end++) {
        size_t router = lab->plan.links.at[link].ends.at[end].router;
        netlink = netlink_open_router(lab, router);
        done = netlink && configure_end(netlink, &lab->plan, link, end) &&
               forwarding_prepare(lab, router) &&
               (!states[end].silent || network_set_end(lab, link, end, END_SILENT)) &&
               (states[end].up || network_set_end(lab, link, end, END_DOWN));
        nl_socket_free(netlink);
    }
    return done;
}

struct delay_change {
    size_t link;
    struct plan_link old;
};

static int change_delay_inside(const struct lab *lab, void *argument)
{
    const struct delay_change *change = argument;
    struct nl_sock *hub = netlink_open_here();
    if (hub && plan_link_is_bridged(&change->old) &&
        !plan_link_is_bridged(&lab->plan.links.at[change->link]))
        netlink_delete(hub, bridge_index(change->link));
    return hub && (plan_link_is_direct(&change->old) ? lead_through_hub : delay_link)(hub, lab,
                                                                                      change->link)
               ? OUTCOME_DONE
               : OUTCOME_ERROR;
}

bool network_set_latency(struct lab *lab, size_t link, usec latency)
{
    struct plan_link *at = &lab->plan.links.at[link];
    struct delay_change change = {link, *at};
    if (latency == at->latency)
        return true;
    if (plan_link_is_direct(at))
        fprintf(stderr,
                "note: link %s is wired anew, and so goes down once; a latency in the lab file, "
                "even 0, avoids that\n",
                at->name);
    at->latency = latency;
    at->delay = MAX_OF(at->delay, DELAY_WANTED);
    network_choose_delay(lab, at);
    return process_step_inside(lab, change_delay_inside, &change) &&
           plan_save(&lab->plan, lab_path(lab, LAB_FOLDER "/plan").text);
}

bool network_join_link(const struct lab *lab, size_t link, int *ifindex)
{
    const struct plan_link *at = &lab->plan.links.at[link];
    bool bridged = plan_link_is_bridged(at);
    *ifindex = bridged ? bridge_index(link) : network_end_index(link, 0);
    return process_join_user(lab) &&
           (bridged ? process_join_hub(lab) : process_join_router(lab, at->ends.at[0].router));
}

#include "cli/lab/running/network.h"

#include "cli/lab/running/process.h"

#include <errno.h>
#include <fcntl.h>
#include <net/if.h>
#include <netlink/route/addr.h>
#include <netlink/route/link.h>
#include <netlink/route/link/veth.h>
#include <netlink/route/neighbour.h>
#include <sched.h>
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

/* A kernel without IPv6, or without bridge filtering, lacks some of these files. */
static bool set_sysctl(const char *name, const char *value)
{
    char path[128];
    snprintf(path, sizeof path, "/proc/sys/net/%s", name);
    return lab_write_file(path, value) || errno == ENOENT || lab_system_error("%s", path);
}

/*
 * No two interfaces of a lab have one index: the kernel delays carrier events by up to a second
 * for a veth whose peer has the same. The bridge's port for an end has the next index.
 */
static int bridge_index(size_t link)
{
    return (int)(link + 1) * 1000;
}

static int end_index(size_t link, size_t end)
{
    return bridge_index(link) + 2 * (int)end + 1;
}

static bool succeeded(int result, const char *what, const char *name)
{
    return result >= 0 || lab_error("cannot %s %s: %s", what, name, nl_geterror(result));
}

/* The socket belongs to the network that the process is in. */
static struct nl_sock *open_netlink(void)
{
    struct nl_sock *netlink = nl_socket_alloc();
    if (succeeded(netlink ? nl_connect(netlink, NETLINK_ROUTE) : -NLE_NOMEM, "open", "netlink"))
        return netlink;
    nl_socket_free(netlink);
    return NULL;
}

static struct nl_sock *open_router(const struct lab *lab, size_t router)
{
    return process_join_user(lab) && process_join_router(lab, router) ? open_netlink() : NULL;
}

static struct nl_addr *mac_address(uint64_t mac)
{
    uint8_t octets[MAC_LENGTH];
    for (size_t i = 0; i < MAC_LENGTH; i++)
        octets[i] = (uint8_t)(mac >> 8 * (MAC_LENGTH - 1 - i));
    return nl_addr_build(AF_LLC, octets, sizeof octets);
}

static struct nl_addr *ip_address(const struct prefix *address)
{
    return nl_addr_build(address->family == FAMILY_IPV4 ? AF_INET : AF_INET6, address->octets,
                         family_octets(address->family));
}

static bool set_up(struct nl_sock *netlink, int index, const char *name, bool up)
{
    struct ifinfomsg change = {
        .ifi_index = index, .ifi_flags = up ? IFF_UP : 0, .ifi_change = IFF_UP};
    int result = nl_send_simple(netlink, RTM_SETLINK, 0, &change, sizeof change);
    return succeeded(result < 0 ? result : nl_wait_for_ack(netlink), "set the state of", name);
}

static bool add_address(struct nl_sock *netlink, int index, const struct prefix *address)
{
    struct rtnl_addr *request = rtnl_addr_alloc();
    struct nl_addr *local = ip_address(address);
    int result = -NLE_NOMEM;
    if (request && local) {
        rtnl_addr_set_ifindex(request, index);
        rtnl_addr_set_local(request, local);
        rtnl_addr_set_prefixlen(request, address->length);
        result = rtnl_addr_add(netlink, request, 0);
    }
    nl_addr_put(local);
    rtnl_addr_put(request);
    return succeeded(result, "add the address", prefix_text(address).text);
}

static bool add_neighbor(struct nl_sock *netlink, int index, struct prefix address, uint64_t mac)
{
    struct rtnl_neigh *request = rtnl_neigh_alloc();
    struct nl_addr *ip = ip_address(&address);
    struct nl_addr *hardware = mac_address(mac);
    int result = -NLE_NOMEM;
    if (request && ip && hardware) {
        rtnl_neigh_set_ifindex(request, index);
        rtnl_neigh_set_dst(request, ip);
        rtnl_neigh_set_lladdr(request, hardware);
        rtnl_neigh_set_state(request, NUD_PERMANENT);
        result = rtnl_neigh_add(netlink, request, NLM_F_CREATE | NLM_F_REPLACE);
    }
    nl_addr_put(ip);
    nl_addr_put(hardware);
    rtnl_neigh_put(request);
    return succeeded(result, "add the neighbour", address_text(&address).text);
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
    if (plan->links.count <= MAX_LINKS_WITH_DISCOVERY || plan_link_is_bridged(at))
        return true;
    uint64_t mac = plan_mac(link, 1 - end);
    struct prefix ipv4;
    if (!plan_address(plan, link, 1 - end, FAMILY_IPV4, &ipv4))
        ipv4 = plan_loopback(at->ends.at[1 - end].router, FAMILY_IPV4);
    const bool *families = at->ends.at[end].families;
    int index = end_index(link, end);
    return (!families[FAMILY_IPV4] || add_neighbor(netlink, index, ipv4, mac)) &&
           (!families[FAMILY_IPV6] || add_neighbor(netlink, index, link_local_of(mac), mac));
}

static bool make_namespace(const struct lab *lab, size_t router)
{
    const char *name = lab->plan.routers.at[router].name;
    struct lab_path path = lab_path(lab, "/run/netns/%s", name);
    if (unshare(CLONE_NEWNET) != 0)
        return lab_system_error("cannot make a network namespace for %s%s", name,
                                errno == ENOSPC ? " (see sysctl user.max_net_namespaces)" : "");
    if (!lab_write_file(path.text, "") ||
        mount("/proc/self/ns/net", path.text, NULL, MS_BIND, NULL) != 0)
        return lab_system_error("cannot keep the network namespace of %s", name);
    for (size_t i = 0; i < COUNT_OF(router_sysctls); i++)
        if (!set_sysctl(router_sysctls[i].name, router_sysctls[i].value))
            return false;
    return true;
}

/* Returns the descriptor of the router's namespace, to close once the request is sent. */
static int describe_end(struct rtnl_link *side, const struct lab *lab, size_t link, size_t end)
{
    const struct plan_end *at = &lab->plan.links.at[link].ends.at[end];
    const char *router = lab->plan.routers.at[at->router].name;
    int namespace = open(lab_path(lab, "/run/netns/%s", router).text, O_RDONLY | O_CLOEXEC);
    struct nl_addr *mac = mac_address(plan_mac(link, end));
    rtnl_link_set_name(side, at->interface);
    rtnl_link_set_ifindex(side, end_index(link, end));
    rtnl_link_set_mtu(side, at->mtu);
    rtnl_link_set_addr(side, mac);
    rtnl_link_set_ns_fd(side, namespace);
    nl_addr_put(mac);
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

/* One side is that end; the other is the link's first end, or a port of its bridge. */
static bool add_veth(struct nl_sock *netlink, const struct lab *lab, size_t link, size_t end)
{
    const struct plan_link *at = &lab->plan.links.at[link];
    struct rtnl_link *near = rtnl_link_veth_alloc();
    if (!near)
        return lab_error("out of memory");
    struct rtnl_link *far = rtnl_link_veth_get_peer(near);
    int namespaces[2] = {describe_end(far, lab, link, end), -1};
    if (plan_link_is_bridged(at)) {
        describe_hub_device(near, end_index(link, end) + 1, at->ends.at[end].mtu);
        rtnl_link_set_master(near, bridge_index(link));
    } else {
        namespaces[1] = describe_end(near, lab, link, 0);
    }
    int result = rtnl_link_add(netlink, near, NLM_F_CREATE | NLM_F_EXCL);
    for (size_t i = 0; i < COUNT_OF(namespaces); i++)
        if (namespaces[i] >= 0)
            close(namespaces[i]);
    rtnl_link_put(far);
    rtnl_link_put(near);
    return succeeded(result, "make a veth pair for link", at->name);
}

static bool add_link(struct nl_sock *netlink, const struct lab *lab, size_t link)
{
    const struct plan_link *at = &lab->plan.links.at[link];
    if (!plan_link_is_bridged(at))
        return add_veth(netlink, lab, link, 1);
    struct rtnl_link *bridge = rtnl_link_alloc();
    int result = bridge ? rtnl_link_set_type(bridge, "bridge") : -NLE_NOMEM;
    if (result >= 0) {
        describe_hub_device(bridge, bridge_index(link), at->ends.at[0].mtu);
        result = rtnl_link_add(netlink, bridge, NLM_F_CREATE | NLM_F_EXCL);
    }
    rtnl_link_put(bridge);
    bool added = succeeded(result, "make a bridge for link", at->name);
    for (size_t end = 0; added && end < at->ends.count; end++)
        added = add_veth(netlink, lab, link, end);
    return added;
}

static bool build_hub(const struct lab *lab)
{
    struct nl_sock *netlink = process_join_hub(lab) ? open_netlink() : NULL;
    bool built = netlink && set_sysctl("ipv6/conf/default/disable_ipv6", "1") &&
                 set_up(netlink, LOOPBACK_INDEX, "lo", true);
    for (size_t link = 0; built && link < lab->plan.links.count; link++)
        built = add_link(netlink, lab, link);
    nl_socket_free(netlink);
    return built;
}

static bool configure_end(struct nl_sock *netlink, const struct plan *plan, size_t link, size_t end)
{
    const struct plan_end *at = &plan->links.at[link].ends.at[end];
    int index = end_index(link, end);
    char no_ipv6[64];
    snprintf(no_ipv6, sizeof no_ipv6, "ipv6/conf/%s/disable_ipv6", at->interface);
    if (!at->families[FAMILY_IPV6] && !set_sysctl(no_ipv6, "1"))
        return false;
    struct prefix address;
    for (enum family family = 0; family < FAMILY_COUNT; family++)
        if (plan_address(plan, link, end, family, &address) &&
            !add_address(netlink, index, &address))
            return false;
    /* FRR does not borrow its loopback by itself. */
    address = plan_loopback(at->router, FAMILY_IPV4);
    if (at->unnumbered && at->families[FAMILY_IPV4] && plan->routers.at[at->router].is_frr &&
        !add_address(netlink, index, &address))
        return false;
    return set_up(netlink, index, at->interface, true) && pin_neighbor(netlink, plan, link, end);
}

static bool configure_router(const struct lab *lab, size_t router)
{
    const struct plan *plan = &lab->plan;
    struct prefix ipv4 = plan_loopback(router, FAMILY_IPV4);
    struct prefix ipv6 = plan_loopback(router, FAMILY_IPV6);
    struct nl_sock *netlink = open_router(lab, router);
    bool done = netlink && set_up(netlink, LOOPBACK_INDEX, "lo", true) &&
                add_address(netlink, LOOPBACK_INDEX, &ipv4) &&
                (!plan->routers.at[router].ipv6 || add_address(netlink, LOOPBACK_INDEX, &ipv6));
    for (size_t link = 0; link < plan->links.count; link++)
        for (size_t end = 0; done && end < plan->links.at[link].ends.count; end++)
            if (plan->links.at[link].ends.at[end].router == router)
                done = configure_end(netlink, plan, link, end);
    nl_socket_free(netlink);
    return done;
}

bool network_build(const struct lab *lab)
{
    bool built = true;
    for (size_t router = 0; built && router < lab->plan.routers.count; router++)
        built = make_namespace(lab, router);
    built = built && build_hub(lab);
    for (size_t router = 0; built && router < lab->plan.routers.count; router++)
        built = configure_router(lab, router);
    return built;
}

bool network_read_end(const struct lab *lab, size_t link, size_t end, struct port_state *state)
{
    const struct plan_end *at = &lab->plan.links.at[link].ends.at[end];
    struct nl_sock *netlink = open_router(lab, at->router);
    if (!netlink)
        return false;
    struct rtnl_link *found = NULL;
    *state = (struct port_state){0};
    if (rtnl_link_get_kernel(netlink, 0, at->interface, &found) >= 0)
        *state = (struct port_state){rtnl_link_get_flags(found) & IFF_UP, rtnl_link_get_mtu(found)};
    rtnl_link_put(found);
    nl_socket_free(netlink);
    return true;
}

bool network_set_end(const struct lab *lab, size_t link, size_t end, bool up)
{
    const struct plan_end *at = &lab->plan.links.at[link].ends.at[end];
    struct nl_sock *netlink = open_router(lab, at->router);
    bool done = netlink && set_up(netlink, end_index(link, end), at->interface, up) &&
                (!up || pin_neighbor(netlink, &lab->plan, link, end));
    nl_socket_free(netlink);
    return done;
}

bool network_join_link(const struct lab *lab, size_t link, int *ifindex)
{
    const struct plan_link *at = &lab->plan.links.at[link];
    bool bridged = plan_link_is_bridged(at);
    *ifindex = bridged ? bridge_index(link) : end_index(link, 0);
    return process_join_user(lab) &&
           (bridged ? process_join_hub(lab) : process_join_router(lab, at->ends.at[0].router));
}

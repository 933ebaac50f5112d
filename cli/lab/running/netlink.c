#include "cli/lab/running/netlink.h"

#include "cli/lab/running/process.h"

#include <linux/pkt_sched.h>
#include <net/if.h>
#include <netlink/msg.h>
#include <netlink/route/addr.h>
#include <netlink/route/neighbour.h>
#include <string.h>

bool netlink_succeeded(int result, const char *what, const char *name)
{
    return result >= 0 || REFUSE("cannot %s %s: %s", what, name, nl_geterror(result));
}

struct nl_sock *netlink_open_here(void)
{
    struct nl_sock *netlink = nl_socket_alloc();
    if (netlink_succeeded(netlink ? nl_connect(netlink, NETLINK_ROUTE) : -NLE_NOMEM, "open",
                          "netlink"))
        return netlink;
    nl_socket_free(netlink);
    return NULL;
}

struct nl_sock *netlink_open_router(const struct lab *lab, size_t router)
{
    return process_join_user(lab) && process_join_router(lab, router) ? netlink_open_here() : NULL;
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

bool netlink_set_up(struct nl_sock *netlink, int index, const char *name, bool up)
{
    struct ifinfomsg change = {
        .ifi_index = index, .ifi_flags = up ? IFF_UP : 0, .ifi_change = IFF_UP};
    int result = nl_send_simple(netlink, RTM_SETLINK, 0, &change, sizeof change);
    return netlink_succeeded(result < 0 ? result : nl_wait_for_ack(netlink), "set the state of",
                             name);
}

bool netlink_delete(struct nl_sock *netlink, int index)
{
    struct ifinfomsg device = {.ifi_index = index};
    return nl_send_simple(netlink, RTM_DELLINK, 0, &device, sizeof device) >= 0 &&
           nl_wait_for_ack(netlink) >= 0;
}

/* By hand, as libnl 3.7 aborts on a qdisc that has no options. */
int netlink_set_qdisc(struct nl_sock *netlink, int index, const char *kind, usec delay)
{
    struct tcmsg root = {.tcm_ifindex = index, .tcm_parent = TC_H_ROOT};
    struct tc_netem_qopt options = {.limit = 100000, .latency = nl_us2ticks((uint32_t)delay)};
    struct nl_msg *request = kind ? nlmsg_alloc_simple(RTM_NEWQDISC, NLM_F_CREATE | NLM_F_REPLACE)
                                  : nlmsg_alloc_simple(RTM_DELQDISC, 0);
    need_memory(request && nlmsg_append(request, &root, sizeof root, NLMSG_ALIGNTO) == 0 &&
                (!kind || nla_put_string(request, TCA_KIND, kind) == 0) &&
                (!kind || strcmp(kind, "netem") != 0 ||
                 nla_put(request, TCA_OPTIONS, sizeof options, &options) == 0));
    return nl_send_sync(netlink, request);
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
    return netlink_succeeded(result, "add the address", prefix_text(address).text);
}

bool netlink_add_neighbor(struct nl_sock *netlink, int index, struct prefix address, uint64_t mac)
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
    return netlink_succeeded(result, "add the neighbour", address_text(&address).text);
}

bool netlink_add_addresses(struct nl_sock *netlink, int index, const address_list *addresses)
{
    VEC_EACH (const struct prefix, address, addresses)
        if (!add_address(netlink, index, address))
            return false;
    return true;
}

void netlink_describe_mac(struct rtnl_link *device, uint64_t mac)
{
    struct nl_addr *address = mac_address(mac);
    rtnl_link_set_addr(device, address);
    nl_addr_put(address);
}

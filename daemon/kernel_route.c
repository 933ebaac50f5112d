#include "daemon/kernel_route.h"

enum {
    FIXED_SIZE = 128,
    SIZE_PER_HOP = 32,
};

static void add_hop(struct route_change *change, uint32_t ifindex, unsigned flags,
                    const struct nlattr *gateway)
{
    struct next_hop hop = {.ifindex = ifindex, .onlink = flags & RTNH_F_ONLINK};
    netlink_address(gateway, change->prefix.family, &hop.gateway);
    if (change->hop_count < MAX_NEXT_HOPS)
        change->hops[change->hop_count++] = hop;
}

static void read_multipath(const struct nlattr *attribute, struct route_change *change)
{
    struct reader in = reader_of(nla_data(attribute), (size_t)nla_len(attribute));
    while (in.left >= sizeof(struct rtnexthop)) {
        struct rtnexthop hop;
        read_octets(&in, &hop, sizeof hop);
        struct reader rest = read_block(&in, (size_t)NLA_ALIGN(hop.rtnh_len) - sizeof hop);
        add_hop(change, (uint32_t)hop.rtnh_ifindex, hop.rtnh_flags,
                nla_find((const struct nlattr *)rest.at, (int)rest.left, RTA_GATEWAY));
    }
}

bool kernel_route_read(struct nlmsghdr *message, struct kernel_route *route)
{
    struct nlattr *attributes[RTA_MAX + 1];
    enum family family;
    if (nlmsg_parse(message, sizeof(struct rtmsg), attributes, RTA_MAX, NULL) != 0)
        return false;
    const struct rtmsg *header = nlmsg_data(message);
    if (!netlink_family(header->rtm_family, &family) || header->rtm_src_len || header->rtm_tos ||
        (header->rtm_flags & RTM_F_CLONED))
        return false;
    struct route_change *change = &route->change;
    change->prefix = (struct prefix){.family = (uint8_t)family};
    netlink_address(attributes[RTA_DST], family, &change->prefix);
    change->prefix.length = header->rtm_dst_len;
    change->hop_count = 0;
    if (header->rtm_type == RTN_UNREACHABLE)
        change->hops[change->hop_count++] = (struct next_hop){0};
    else if (attributes[RTA_MULTIPATH])
        read_multipath(attributes[RTA_MULTIPATH], change);
    else if (attributes[RTA_OIF])
        add_hop(change, netlink_u32(attributes[RTA_OIF], 0), header->rtm_flags,
                attributes[RTA_GATEWAY]);
    route->table = netlink_u32(attributes[RTA_TABLE], header->rtm_table);
    route->priority = netlink_u32(attributes[RTA_PRIORITY], 0);
    route->is_ours = header->rtm_protocol == RTPROT_ISIS;
    return true;
}

static bool put_address(struct nl_msg *message, int type, const struct prefix *address)
{
    return nla_put(message, type, (int)family_octets(address->family), address->octets) == 0;
}

static bool put_hops(struct nl_msg *message, const struct route_change *change)
{
    struct nlattr *multipath = nla_nest_start(message, RTA_MULTIPATH);
    for (size_t i = 0; multipath && i < change->hop_count; i++) {
        const struct next_hop *hop = &change->hops[i];
        struct rtnexthop *header = nlmsg_reserve(message, sizeof *header, NLMSG_ALIGNTO);
        if (!header || !put_address(message, RTA_GATEWAY, &hop->gateway))
            return false;
        *header = (struct rtnexthop){
            .rtnh_len = (uint16_t)((char *)nlmsg_tail(nlmsg_hdr(message)) - (char *)header),
            .rtnh_flags = hop->onlink ? RTNH_F_ONLINK : 0,
            .rtnh_ifindex = (int)hop->ifindex};
    }
    return multipath && nla_nest_end(message, multipath) == 0;
}

/*
 * Other protocols' routes are safe: a removal names our protocol, a new route is exclusive, and
 * only a route known to be ours is replaced.
 */
bool kernel_route_write(u8_vec *batch, const struct route_change *change,
                        struct route_request request)
{
    bool removes = request.removes;
    bool has_hops = change->hop_count && !route_is_unreachable(change);
    uint8_t type = has_hops ? RTN_UNICAST : RTN_UNREACHABLE;
    int flags = removes ? 0 : NLM_F_CREATE | (change->replaces ? NLM_F_REPLACE : NLM_F_EXCL);
    struct rtmsg header = {.rtm_family = netlink_address_family(change->prefix.family),
                           .rtm_dst_len = change->prefix.length,
                           .rtm_protocol = RTPROT_ISIS,
                           .rtm_scope = removes ? RT_SCOPE_NOWHERE : RT_SCOPE_UNIVERSE,
                           .rtm_type = removes ? RTN_UNSPEC : type};
    struct nl_msg *message = nlmsg_alloc_size(FIXED_SIZE + SIZE_PER_HOP * change->hop_count);
    bool written =
        message &&
        nlmsg_put(message, 0, request.sequence, removes ? RTM_DELROUTE : RTM_NEWROUTE, 0,
                  NLM_F_REQUEST | flags) &&
        nlmsg_append(message, &header, sizeof header, NLMSG_ALIGNTO) == 0 &&
        put_address(message, RTA_DST, &change->prefix) &&
        nla_put_u32(message, RTA_TABLE, request.table) == 0 &&
        nla_put_u32(message, RTA_PRIORITY, request.priority) == 0 &&
        (!has_hops || put_hops(message, change)) &&
        u8_vec_append(batch, nlmsg_hdr(message), NLMSG_ALIGN(nlmsg_hdr(message)->nlmsg_len));
    nlmsg_free(message);
    return written;
}

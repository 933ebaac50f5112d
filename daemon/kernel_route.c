#include "daemon/kernel_route.h"

#include "daemon/kernel_hop.h"

#include <linux/nexthop.h>

enum {
    FIXED_SIZE = 128,
    SIZE_PER_HOP = 56,
    SIZE_OF_REPAIR = 64 + sizeof(struct repair_list),
    LABEL_BITS = 20,
    /*
     * A resilient group shares its buckets out by weight, and rounds. With these the backup gets
     * none while any other member is left, and all of them in the instant that the last one goes.
     */
    BUCKETS = MAX_NEXT_HOPS,
    PRIMARY_WEIGHT = 255, /* the most before Linux 6.12 */
    BACKUP_WEIGHT = 1,
};

#define FOREIGN_OBJECT UINT32_MAX

static uint32_t kernel_id(uint32_t home, uint32_t id)
{
    return UINT32_C(1) << 31 | home % 2047 << OBJECT_ID_BITS | id;
}

static uint32_t id_of_ours(uint32_t home, uint32_t in_kernel)
{
    uint32_t id = in_kernel & ((1U << OBJECT_ID_BITS) - 1);
    return id && kernel_id(home, id) == in_kernel ? id : FOREIGN_OBJECT;
}

static void read_via(const struct nlattr *via, struct prefix *gateway)
{
    const struct rtvia *value = via ? nla_data(via) : NULL;
    enum family family;
    if (value && nla_len(via) > (int)sizeof *value &&
        netlink_family(value->rtvia_family, &family) &&
        (size_t)nla_len(via) == sizeof *value + family_octets(family))
        *gateway = address_of(family, value->rtvia_addr);
}

static void add_hop(struct kernel_route *route, uint32_t ifindex, unsigned flags,
                    struct nlattr **attributes)
{
    struct route_change *change = &route->change;
    struct next_hop hop = {.ifindex = ifindex, .onlink = flags & RTNH_F_ONLINK};
    netlink_address(attributes[RTA_GATEWAY], change->prefix.family, &hop.gateway);
    read_via(attributes[RTA_VIA], &hop.gateway);
    read_stack(attributes[RTA_NEWDST], &hop, &change->repair);
    change->behavior = read_encapsulation(attributes[RTA_ENCAP_TYPE], attributes[RTA_ENCAP], &hop,
                                          &change->repair);
    route->is_dead =
        (route->is_dead || !change->hop_count) && (flags & (RTNH_F_DEAD | RTNH_F_LINKDOWN));
    if (change->hop_count < MAX_NEXT_HOPS)
        change->hops[change->hop_count++] = hop;
}

static void read_multipath(const struct nlattr *attribute, struct kernel_route *route)
{
    struct reader in = reader_of(nla_data(attribute), (size_t)nla_len(attribute));
    while (in.left >= sizeof(struct rtnexthop)) {
        struct nlattr *attributes[RTA_MAX + 1];
        struct rtnexthop hop;
        read_octets(&in, &hop, sizeof hop);
        struct reader rest = read_block(&in, (size_t)NLA_ALIGN(hop.rtnh_len) - sizeof hop);
        if (nla_parse(attributes, RTA_MAX, (struct nlattr *)rest.at, (int)rest.left, NULL) == 0)
            add_hop(route, (uint32_t)hop.rtnh_ifindex, hop.rtnh_flags, attributes);
    }
}

static bool read_key(const struct rtmsg *header, struct nlattr **attributes, uint32_t home,
                     struct route_key *key)
{
    struct next_hop incoming = {0};
    enum family family;
    if (header->rtm_family == AF_MPLS) {
        read_stack(attributes[RTA_DST], &incoming, &(struct repair_list){0});
        key->label = incoming.label;
        return key->label >= FIRST_UNRESERVED_LABEL && key->label <= SID_LABEL_BITS;
    }
    if (!netlink_family(header->rtm_family, &family) || header->rtm_src_len || header->rtm_tos ||
        (header->rtm_flags & RTM_F_CLONED))
        return false;
    key->prefix.family = (uint8_t)family;
    netlink_address(attributes[RTA_DST], family, &key->prefix);
    key->prefix.length = header->rtm_dst_len;
    key->table = netlink_u32(attributes[RTA_TABLE], header->rtm_table);
    key->table = key->table == home ? 0 : key->table;
    return true;
}

bool kernel_route_read(struct nlmsghdr *message, uint32_t home, struct kernel_route *route)
{
    struct nlattr *attributes[RTA_MAX + 1];
    struct route_change *change = &route->change;
    const struct rtmsg *header = nlmsg_data(message);
    route_change_begin(change, (struct route_key){0});
    if ((message->nlmsg_type != RTM_NEWROUTE && message->nlmsg_type != RTM_DELROUTE) ||
        nlmsg_parse(message, sizeof *header, attributes, RTA_MAX, NULL) != 0 ||
        !read_key(header, attributes, home, &change->key))
        return false;
    route->is_dead = false;
    if (header->rtm_type == RTN_UNREACHABLE)
        change->hops[change->hop_count++] = (struct next_hop){0};
    else if (attributes[RTA_MULTIPATH])
        read_multipath(attributes[RTA_MULTIPATH], route);
    else if (attributes[RTA_OIF])
        add_hop(route, netlink_u32(attributes[RTA_OIF], 0), header->rtm_flags, attributes);
    if (attributes[RTA_NH_ID]) { /* its hops are the object's */
        change->group = id_of_ours(home, netlink_u32(attributes[RTA_NH_ID], 0));
        change->hop_count = change->repair.count = 0;
    }
    route->priority = netlink_u32(attributes[RTA_PRIORITY], 0);
    route->protocol = header->rtm_protocol;
    route->type = header->rtm_type;
    route->is_ours = header->rtm_protocol == RTPROT_ISIS;
    return true;
}

static bool put_via(struct nl_msg *message, const struct prefix *gateway)
{
    uint8_t via[sizeof(struct rtvia) + sizeof gateway->octets];
    struct writer out = writer_of(via, sizeof via);
    write_octets(&out, &(uint16_t){netlink_address_family(gateway->family)}, sizeof(struct rtvia));
    write_octets(&out, gateway->octets, family_octets(gateway->family));
    return !gateway->length || nla_put(message, RTA_VIA, (int)out.used, via) == 0;
}

static bool put_hop(struct nl_msg *message, const struct route_change *change,
                    const struct next_hop *hop)
{
    if (change->key.label)
        return put_via(message, &hop->gateway) &&
               put_stack(message, RTA_NEWDST, hop, &change->repair);
    return put_address(message, RTA_GATEWAY, &hop->gateway) &&
           put_encapsulation(message, RTA_ENCAP_TYPE, RTA_ENCAP, hop, &change->repair);
}

static bool put_hops(struct nl_msg *message, const struct route_change *change)
{
    if (change->behavior)
        return nla_put_u32(message, RTA_OIF, change->hops[0].ifindex) == 0 &&
               put_behavior(message, change->behavior, &change->hops[0].gateway);
    struct nlattr *multipath = nla_nest_start(message, RTA_MULTIPATH);
    for (size_t i = 0; multipath && i < change->hop_count; i++) {
        const struct next_hop *hop = &change->hops[i];
        struct rtnexthop *header = nlmsg_reserve(message, sizeof *header, NLMSG_ALIGNTO);
        if (!header || !put_hop(message, change, hop))
            return false;
        *header = (struct rtnexthop){
            .rtnh_len = (uint16_t)((char *)nlmsg_tail(nlmsg_hdr(message)) - (char *)header),
            .rtnh_flags = hop->onlink ? RTNH_F_ONLINK : 0,
            .rtnh_ifindex = (int)hop->ifindex};
    }
    return multipath && nla_nest_end(message, multipath) == 0;
}

/* An IPv6 route by the loopback refuses its traffic, unless it is a local one. */
static struct rtmsg header_for(const struct route_change *change, bool removes)
{
    struct rtmsg header = {.rtm_family = AF_MPLS,
                           .rtm_dst_len = LABEL_BITS,
                           .rtm_table = RT_TABLE_MAIN,
                           .rtm_protocol = RTPROT_ISIS,
                           .rtm_type = RTN_UNICAST};
    if (change->key.label)
        return header;
    header.rtm_family = netlink_address_family(change->prefix.family);
    header.rtm_dst_len = change->prefix.length;
    header.rtm_table = RT_TABLE_UNSPEC;
    header.rtm_scope = removes ? RT_SCOPE_NOWHERE : RT_SCOPE_UNIVERSE;
    if (removes)
        header.rtm_type = RTN_UNSPEC;
    else if (route_is_unreachable(change))
        header.rtm_type = RTN_UNREACHABLE;
    else if (change->behavior && change->hops[0].ifindex == LOOPBACK_IFINDEX)
        header.rtm_type = RTN_LOCAL;
    return header;
}

/* NULL when memory ran out. */
static struct nl_msg *begin_message(int type, int flags, uint32_t sequence, size_t size,
                                    void *header, size_t header_size)
{
    struct nl_msg *message = nlmsg_alloc_size(FIXED_SIZE + size);
    if (message && nlmsg_put(message, 0, sequence, type, 0, NLM_F_REQUEST | flags) &&
        nlmsg_append(message, header, header_size, NLMSG_ALIGNTO) == 0)
        return message;
    nlmsg_free(message);
    return NULL;
}

static bool end_message(u8_vec *batch, struct nl_msg *message, bool is_whole)
{
    bool written = is_whole && u8_vec_append(batch, nlmsg_hdr(message),
                                             NLMSG_ALIGN(nlmsg_hdr(message)->nlmsg_len));
    nlmsg_free(message);
    return written;
}

static bool put_key(struct nl_msg *message, uint32_t home, const struct route_key *key,
                    uint32_t priority)
{
    if (key->label)
        return put_labels(message, RTA_DST, &key->label, 1);
    return put_address(message, RTA_DST, &key->prefix) &&
           nla_put_u32(message, RTA_TABLE, key->table ? key->table : home) == 0 &&
           nla_put_u32(message, RTA_PRIORITY, priority) == 0;
}

/*
 * Other protocols' routes are safe: a removal names our protocol, a new route is exclusive, and
 * only a route known to be ours is replaced.
 */
bool kernel_route_write(u8_vec *batch, uint32_t home, const struct route_change *change,
                        struct route_request request)
{
    bool removes = request.removes;
    bool has_hops = change->hop_count && !route_is_unreachable(change) && !change->group;
    int flags = removes ? 0 : NLM_F_CREATE | (change->replaces ? NLM_F_REPLACE : NLM_F_EXCL);
    struct rtmsg header = header_for(change, removes);
    struct nl_msg *message = begin_message(
        removes ? RTM_DELROUTE : RTM_NEWROUTE, flags, request.sequence,
        SIZE_PER_HOP * change->hop_count + (change->repair.count ? SIZE_OF_REPAIR : 0), &header,
        sizeof header);
    return end_message(batch, message,
                       message && put_key(message, home, &change->key, request.priority) &&
                           (!has_hops || put_hops(message, change)) &&
                           (removes || !change->group ||
                            nla_put_u32(message, RTA_NH_ID, kernel_id(home, change->group)) == 0));
}

/* With no idle time, a bucket moves as soon as the members change. */
static bool put_group(struct nl_msg *message, uint32_t home, const struct object_change *change)
{
    struct nexthop_grp members[COUNT_OF(change->members)];
    for (size_t i = 0; i < change->member_count; i++)
        members[i] = (struct nexthop_grp){
            .id = kernel_id(home, change->members[i]),
            .weight = change->has_backup && i + 1 == change->member_count ? BACKUP_WEIGHT - 1
                                                                          : PRIMARY_WEIGHT - 1};
    struct nlattr *nest =
        nla_put(message, NHA_GROUP, (int)(change->member_count * sizeof *members), members) == 0 &&
                nla_put_u16(message, NHA_GROUP_TYPE, NEXTHOP_GRP_TYPE_RES) == 0
            ? nla_nest_start(message, NHA_RES_GROUP | NLA_F_NESTED)
            : NULL;
    return nest && nla_put_u16(message, NHA_RES_GROUP_BUCKETS, BUCKETS) == 0 &&
           nla_put_u32(message, NHA_RES_GROUP_IDLE_TIMER, 0) == 0 &&
           nla_nest_end(message, nest) == 0;
}

static bool put_member(struct nl_msg *message, const struct backup_hop *member)
{
    return nla_put_u32(message, NHA_OIF, member->hop.ifindex) == 0 &&
           put_address(message, NHA_GATEWAY, &member->hop.gateway) &&
           put_encapsulation(message, NHA_ENCAP_TYPE, NHA_ENCAP, &member->hop, &member->repair);
}

/* A group that has gone took its routes along, so to replace it must fail rather than make it anew.
 */
bool kernel_object_write(u8_vec *batch, uint32_t home, const struct object_change *change)
{
    struct nhmsg header = {.nh_protocol = change->removes ? RTPROT_UNSPEC : RTPROT_ISIS};
    int flags = change->replaces ? NLM_F_REPLACE : NLM_F_CREATE | NLM_F_EXCL;
    if (!change->removes && !change->member_count) {
        header.nh_family = netlink_address_family(change->member.hop.gateway.family);
        header.nh_flags = change->member.hop.onlink ? RTNH_F_ONLINK : 0;
    }
    struct nl_msg *message = begin_message(
        change->removes ? RTM_DELNEXTHOP : RTM_NEWNEXTHOP, change->removes ? 0 : flags, 0,
        SIZE_OF_REPAIR + change->member_count * sizeof(struct nexthop_grp), &header, sizeof header);
    return end_message(
        batch, message,
        message && nla_put_u32(message, NHA_ID, kernel_id(home, change->id)) == 0 &&
            (change->removes || (change->member_count ? put_group(message, home, change)
                                                      : put_member(message, &change->member))));
}

bool kernel_object_read(struct nlmsghdr *message, uint32_t home, struct object_change *object)
{
    struct nlattr *attributes[NHA_MAX + 1];
    const struct nhmsg *header = nlmsg_data(message);
    enum family family;
    if ((message->nlmsg_type != RTM_NEWNEXTHOP && message->nlmsg_type != RTM_DELNEXTHOP) ||
        nlmsg_parse(message, sizeof *header, attributes, NHA_MAX, NULL) != 0)
        return false;
    *object = (struct object_change){.id = id_of_ours(home, netlink_u32(attributes[NHA_ID], 0))};
    struct next_hop *hop = &object->member.hop;
    hop->ifindex = netlink_u32(attributes[NHA_OIF], 0);
    hop->onlink = header->nh_flags & RTNH_F_ONLINK;
    if (netlink_family(header->nh_family, &family))
        netlink_address(attributes[NHA_GATEWAY], family, &hop->gateway);
    read_encapsulation(attributes[NHA_ENCAP_TYPE], attributes[NHA_ENCAP], hop,
                       &object->member.repair);
    const struct nexthop_grp *members =
        attributes[NHA_GROUP] ? nla_data(attributes[NHA_GROUP]) : NULL;
    for (size_t i = 0; members && i < (size_t)nla_len(attributes[NHA_GROUP]) / sizeof *members &&
                       i < COUNT_OF(object->members);
         i++)
        object->members[object->member_count++] = id_of_ours(home, members[i].id);
    return object->id != FOREIGN_OBJECT && header->nh_protocol == RTPROT_ISIS;
}

#include "daemon/kernel_link.h"

#include <errno.h>
#include <fnmatch.h>
#include <linux/ethtool.h>
#include <linux/if.h>
#include <linux/if_arp.h>
#include <linux/sockios.h>
#include <sys/ioctl.h>

struct ranked_address {
    struct interface_address address;
    uint8_t scope;
    size_t seniority; /* the lowest is the primary one */
};

struct reading {
    struct interface_state *state;
    uint32_t master;     /* the device that uses it as a port */
    uint32_t lower;      /* the device that it lies on, as a VLAN does */
    struct ifreq device; /* with its own name */
    enum family family;
    VEC(struct ranked_address) addresses;
    bool failed;
};

bool kernel_link_is_named(struct nlmsghdr *message, const char *name)
{
    const struct nlattr *own = nlmsg_find_attr(message, sizeof(struct ifinfomsg), IFLA_IFNAME);
    const struct nlattr *others =
        nlmsg_find_attr(message, sizeof(struct ifinfomsg), IFLA_PROP_LIST);
    if (own && nla_strcmp(own, name) == 0)
        return true;
    if (name_is_pattern(name))
        return own && fnmatch(name, nla_get_string(own), 0) == 0;
    int left = others ? nla_len(others) : 0;
    for (const struct nlattr *other = others ? nla_data(others) : NULL;
         other && nla_ok(other, left); other = nla_next(other, &left))
        if (nla_type(other) == IFLA_ALT_IFNAME && nla_strcmp(other, name) == 0)
            return true;
    return false;
}

bool kernel_link_concerns(struct nlmsghdr *message, const struct interface_settings *interface)
{
    bool is_port = nlmsg_find_attr(message, sizeof(struct ifinfomsg), IFLA_MASTER) != NULL;
    /* Any port may be a member that has just lost its name. */
    VEC_EACH (const struct bundle_member, member, &interface->members)
        if (member->name[0] && (is_port || kernel_link_is_named(message, member->name)))
            return true;
    return kernel_link_is_named(message, interface->name);
}

static bool is_all_zero(const struct nlattr *attribute)
{
    for (int i = 0; attribute && i < nla_len(attribute); i++)
        if (((const uint8_t *)nla_data(attribute))[i])
            return false;
    return true;
}

static const struct nlattr *find_nested(const struct nlattr *outer, int type)
{
    return outer ? nla_find(nla_data(outer), nla_len(outer), type) : NULL;
}

/* GRE shows its remote address as the broadcast one. Without one, a frame must bring its own. */
static bool is_tunnel(const struct ifinfomsg *link, struct nlattr *const *attributes)
{
    const struct nlattr *kind = find_nested(attributes[IFLA_LINKINFO], IFLA_INFO_KIND);
    if (kind && nla_strcmp(kind, "tun") == 0)
        return link->ifi_type != ARPHRD_ETHER;
    return (link->ifi_type == ARPHRD_IPGRE || link->ifi_type == ARPHRD_IP6GRE) &&
           !(link->ifi_flags & IFF_BROADCAST) && !is_all_zero(attributes[IFLA_BROADCAST]);
}

/* With ARP monitoring, or while it waits out a delay, a bond gives up a port that has carrier. */
static bool is_given_up_by_bond(const struct nlattr *about)
{
    const struct nlattr *kind = find_nested(about, IFLA_INFO_SLAVE_KIND);
    const struct nlattr *status =
        find_nested(find_nested(about, IFLA_INFO_SLAVE_DATA), IFLA_BOND_SLAVE_MII_STATUS);
    return kind && nla_strcmp(kind, "bond") == 0 && !is_all_zero(status);
}

static void take_link(void *context, struct nlmsghdr *message)
{
    struct reading *reading = context;
    struct nlattr *attributes[IFLA_MAX + 1];
    if (message->nlmsg_type != RTM_NEWLINK ||
        nlmsg_parse(message, sizeof(struct ifinfomsg), attributes, IFLA_MAX, NULL) != 0) {
        /* A kernel without alternative names finds such a request invalid. */
        reading->failed |= netlink_error(message) != ENODEV && netlink_error(message) != EINVAL;
        return;
    }
    const struct ifinfomsg *link = nlmsg_data(message);
    const unsigned working = IFF_UP | IFF_RUNNING | IFF_LOWER_UP;
    struct interface_state *state = reading->state;
    state->ifindex = (uint32_t)link->ifi_index;
    state->up = (link->ifi_flags & working) == working;
    if (!is_given_up_by_bond(attributes[IFLA_LINKINFO]))
        reading->master = netlink_u32(attributes[IFLA_MASTER], 0);
    if (!attributes[IFLA_LINK_NETNSID])
        reading->lower = netlink_u32(attributes[IFLA_LINK], 0);
    if (attributes[IFLA_IFNAME])
        nla_strlcpy(reading->device.ifr_name, attributes[IFLA_IFNAME], IFNAMSIZ);
    state->mtu = netlink_u32(attributes[IFLA_MTU], 0);
    state->tunnel = is_tunnel(link, attributes);
    state->ethernet = link->ifi_type == ARPHRD_ETHER && attributes[IFLA_ADDRESS];
    if (state->ethernet) {
        struct reader mac = reader_of(nla_data(attributes[IFLA_ADDRESS]),
                                      (size_t)nla_len(attributes[IFLA_ADDRESS]));
        state->mac = read_number(&mac, MAC_LENGTH);
    }
}

static bool read_link(struct nl_sock *socket, const char *name, struct reading *reading)
{
    struct ifinfomsg header = {0};
    struct nl_msg *request = netlink_request(RTM_GETLINK, 0, &header, sizeof header);
    int attribute = strlen(name) < IFNAMSIZ ? IFLA_IFNAME : IFLA_ALT_IFNAME;
    /* Only with a mask does the kernel leave out the statistics. */
    bool is_sent = request && nla_put_string(request, attribute, name) == 0 &&
                   nla_put_u32(request, IFLA_EXT_MASK, RTEXT_FILTER_SKIP_STATS) == 0 &&
                   netlink_send(socket, request);
    nlmsg_free(request);
    return is_sent && netlink_read(socket, take_link, reading) == NETLINK_MORE;
}

/* IPv4 and IPv6 give the same bits other meanings. */
static bool is_usable(const struct ifaddrmsg *header, uint32_t flags)
{
    uint32_t unusable =
        header->ifa_family == AF_INET6 ? IFA_F_TENTATIVE | IFA_F_DADFAILED | IFA_F_TEMPORARY : 0;
    return header->ifa_scope < RT_SCOPE_HOST && !(flags & (unusable | IFA_F_MCAUTOJOIN));
}

static void take_address(void *context, struct nlmsghdr *message)
{
    struct reading *reading = context;
    struct nlattr *attributes[IFA_MAX + 1];
    reading->failed |= netlink_error(message) && netlink_error(message) != EOPNOTSUPP;
    if (message->nlmsg_type != RTM_NEWADDR ||
        nlmsg_parse(message, sizeof(struct ifaddrmsg), attributes, IFA_MAX, NULL) != 0)
        return;
    const struct ifaddrmsg *header = nlmsg_data(message);
    uint32_t flags = netlink_u32(attributes[IFA_FLAGS], header->ifa_flags);
    /* The kernel lists IPv4 addresses primary first, and IPv6 addresses newest first. */
    size_t place = reading->addresses.count;
    struct ranked_address ranked = {
        .address.unrouted = flags & (IFA_F_NOPREFIXROUTE | IFA_F_SECONDARY),
        .scope = header->ifa_scope,
        .seniority = reading->family == FAMILY_IPV4 ? place : SIZE_MAX - place};
    struct interface_address *address = &ranked.address;
    if (header->ifa_family != netlink_address_family(reading->family) ||
        header->ifa_index != reading->state->ifindex || !is_usable(header, flags) ||
        !netlink_address(attributes[IFA_ADDRESS], reading->family, &address->subnet))
        return;
    if (!netlink_address(attributes[IFA_LOCAL], reading->family, &address->local))
        address->local = address->subnet;
    address->local.length = address->subnet.length = header->ifa_prefixlen;
    reading->failed |= !VEC_ADD(&reading->addresses, ranked);
}

static int compare_ranks(const void *left, const void *right)
{
    const struct ranked_address *a = left;
    const struct ranked_address *b = right;
    int order = ORDER_OF(a->address.local.family, b->address.local.family);
    if (order == 0)
        order = ORDER_OF(a->scope, b->scope);
    return order ? order : ORDER_OF(a->seniority, b->seniority);
}

static bool read_addresses(struct nl_sock *socket, struct reading *reading)
{
    struct ifaddrmsg header = {.ifa_family = netlink_address_family(reading->family),
                               .ifa_index = reading->state->ifindex};
    struct nl_msg *request = netlink_request(RTM_GETADDR, NLM_F_DUMP, &header, sizeof header);
    enum netlink_progress progress =
        request && netlink_send(socket, request) ? NETLINK_MORE : NETLINK_FAILED;
    nlmsg_free(request);
    while (progress == NETLINK_MORE)
        progress = netlink_read(socket, take_address, reading);
    return progress == NETLINK_FINISHED;
}

/* RFC 8668 3: a member must be up, and in the bundle. */
static bool read_members(struct nl_sock *socket, const member_vec *members, struct reading *bundle)
{
    for (size_t i = 0; i < members->count; i++) {
        struct reading port = {.state = &(struct interface_state){0}};
        if (!members->at[i].name[0])
            continue;
        if (!read_link(socket, members->at[i].name, &port) || port.failed)
            return false;
        if (!port.state->up || !port.master ||
            (port.master != bundle->state->ifindex && port.master != bundle->lower))
            set_bit(bundle->state->failed_members, i);
    }
    return true;
}

/* 0 where the driver does not know, as without carrier. */
static uint32_t read_speed(struct nl_sock *socket, struct ifreq device)
{
    struct ethtool_cmd settings = {.cmd = ETHTOOL_GSET};
    device.ifr_data = &settings;
    bool is_read = ioctl(nl_socket_get_fd(socket), SIOCETHTOOL, &device) == 0;
    uint32_t speed = (uint32_t)settings.speed_hi << 16 | settings.speed;
    return is_read && speed != (uint32_t)SPEED_UNKNOWN ? speed : 0;
}

bool kernel_link_read(struct nl_sock *socket, const struct interface_settings *interface,
                      struct interface_state *state)
{
    struct reading reading = {.state = state};
    bool done = read_link(socket, interface->name, &reading) &&
                (!state->ifindex || read_members(socket, &interface->members, &reading));
    if (state->ifindex && interface->te.follows_speed)
        state->speed = read_speed(socket, reading.device);
    for (reading.family = 0; done && state->ifindex && reading.family < FAMILY_COUNT;
         reading.family++)
        done = read_addresses(socket, &reading);
    VEC_SORT(&reading.addresses, compare_ranks);
    VEC_EACH (const struct ranked_address, ranked, &reading.addresses)
        done = done && VEC_ADD(&state->addresses, ranked->address);
    VEC_FREE(&reading.addresses);
    return done && !reading.failed;
}

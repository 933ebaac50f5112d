#include "daemon/daemon.h"

#include <arpa/inet.h>
#include <linux/filter.h>
#include <linux/if.h>
#include <linux/if_arp.h>

#define READ_SPACING (20 * MILLISECOND)

enum {
    DATAGRAMS_PER_TURN = 256
};

/* The states being read, one for each circuit. */
struct survey {
    const struct router *router;
    VEC(struct interface_state) states;
    bool failed;
};

static const struct circuit *circuit_named(const struct router *router, const struct nlattr *name)
{
    VEC_EACH (const struct circuit, circuit, &router->circuits)
        if (name && nla_strcmp(name, circuit->settings->name) == 0)
            return circuit;
    return NULL;
}

static void take_link(void *context, struct nlmsghdr *message)
{
    struct survey *survey = context;
    struct nlattr *attributes[IFLA_MAX + 1];
    survey->failed |= message->nlmsg_type == NLMSG_ERROR;
    if (message->nlmsg_type != RTM_NEWLINK ||
        nlmsg_parse(message, sizeof(struct ifinfomsg), attributes, IFLA_MAX, NULL) != 0)
        return;
    const struct circuit *circuit = circuit_named(survey->router, attributes[IFLA_IFNAME]);
    if (!circuit)
        return;
    const struct ifinfomsg *link = nlmsg_data(message);
    const unsigned working = IFF_UP | IFF_RUNNING | IFF_LOWER_UP;
    struct interface_state *state = &survey->states.at[circuit - survey->router->circuits.at];
    state->ifindex = (uint32_t)link->ifi_index;
    state->up = (link->ifi_flags & working) == working;
    state->mtu = netlink_u32(attributes[IFLA_MTU], 0);
    state->ethernet = link->ifi_type == ARPHRD_ETHER && attributes[IFLA_ADDRESS];
    if (state->ethernet) {
        struct reader mac = reader_of(nla_data(attributes[IFLA_ADDRESS]),
                                      (size_t)nla_len(attributes[IFLA_ADDRESS]));
        state->mac = read_number(&mac, MAC_LENGTH);
    }
}

static void take_address(void *context, struct nlmsghdr *message)
{
    struct survey *survey = context;
    struct nlattr *attributes[IFA_MAX + 1];
    survey->failed |= message->nlmsg_type == NLMSG_ERROR;
    if (message->nlmsg_type != RTM_NEWADDR ||
        nlmsg_parse(message, sizeof(struct ifaddrmsg), attributes, IFA_MAX, NULL) != 0)
        return;
    const struct ifaddrmsg *header = nlmsg_data(message);
    struct interface_address address = {0};
    enum family family;
    if (!netlink_family(header->ifa_family, &family) ||
        !netlink_address(attributes[IFA_ADDRESS], family, &address.subnet) ||
        (family == FAMILY_IPV6 &&
         (header->ifa_flags & (IFA_F_TENTATIVE | IFA_F_DADFAILED | IFA_F_TEMPORARY))))
        return;
    if (!netlink_address(attributes[IFA_LOCAL], family, &address.local))
        address.local = address.subnet;
    address.local.length = address.subnet.length = header->ifa_prefixlen;
    VEC_EACH (struct interface_state, state, &survey->states)
        if (state->ifindex == header->ifa_index && !VEC_ADD(&state->addresses, address))
            survey->failed = true;
}

static bool read_interfaces(struct daemon *daemon, usec now)
{
    struct nl_sock *socket = daemon->interfaces.requests;
    struct survey survey = {.router = daemon->router};
    bool done =
        VEC_RESIZE(&survey.states, daemon->router->circuits.count) &&
        netlink_dump(socket, RTM_GETLINK, sizeof(struct ifinfomsg), take_link, &survey) &&
        netlink_dump(socket, RTM_GETADDR, sizeof(struct ifaddrmsg), take_address, &survey) &&
        !survey.failed;
    for (size_t i = 0; i < survey.states.count; i++) {
        done = done && router_set_interface(daemon->router, i, &survey.states.at[i], now);
        VEC_FREE(&survey.states.at[i].addresses);
    }
    VEC_FREE(&survey.states);
    packet_follow_circuits(&daemon->packets, daemon->router);
    return done;
}

usec interfaces_run(struct daemon *daemon, usec now)
{
    struct interface_monitor *monitor = &daemon->interfaces;
    if (monitor->read_at <= now) {
        monitor->last_read = now;
        monitor->read_at = read_interfaces(daemon, now) ? NEVER : now + READ_SPACING;
    }
    return monitor->read_at;
}

static bool concerns_us(const struct router *router, struct nlmsghdr *message)
{
    bool is_link = message->nlmsg_type == RTM_NEWLINK || message->nlmsg_type == RTM_DELLINK;
    if (!nlmsg_valid_hdr(message, is_link ? sizeof(struct ifinfomsg) : sizeof(struct ifaddrmsg)))
        return false;
    uint32_t ifindex = is_link ? (uint32_t)((struct ifinfomsg *)nlmsg_data(message))->ifi_index
                               : ((struct ifaddrmsg *)nlmsg_data(message))->ifa_index;
    VEC_EACH (const struct circuit, circuit, &router->circuits)
        if (circuit->state.ifindex == ifindex)
            return true;
    return is_link &&
           circuit_named(router, nlmsg_find_attr(message, sizeof(struct ifinfomsg), IFLA_IFNAME));
}

/* With a link or an address, the kernel removes IPv4 routes without a word. */
static void note_change(struct daemon *daemon)
{
    struct interface_monitor *monitor = &daemon->interfaces;
    monitor->read_at = MIN_OF(monitor->read_at, monitor->last_read + READ_SPACING);
    fib_doubt(&daemon->fib);
}

static void take_notification(void *context, struct nlmsghdr *message)
{
    struct daemon *daemon = context;
    if (message->nlmsg_type == RTM_DELLINK && nlmsg_valid_hdr(message, sizeof(struct ifinfomsg)))
        packet_doubt(&daemon->packets,
                     (uint32_t)((struct ifinfomsg *)nlmsg_data(message))->ifi_index);
    if (message->nlmsg_type == RTM_NEWROUTE || message->nlmsg_type == RTM_DELROUTE)
        fib_take_notification(&daemon->fib, message);
    else if (concerns_us(daemon->router, message))
        note_change(daemon);
    else if (daemon->router->rib.yielded.count) /* the rival may have gone with its interface */
        fib_doubt(&daemon->fib);
}

static void on_readable(struct ev_loop *loop, ev_io *watcher, int events)
{
    (void)watcher, (void)events;
    struct daemon *daemon = ev_userdata(loop);
    enum netlink_progress progress = NETLINK_MORE;
    for (size_t turn = 0; turn < DATAGRAMS_PER_TURN && progress != NETLINK_FINISHED; turn++) {
        progress = netlink_read(daemon->interfaces.notifications, take_notification, daemon);
        daemon->interfaces.overruns += progress == NETLINK_FAILED;
        daemon->interfaces.is_deaf |= progress == NETLINK_FAILED;
    }
    /* After an overrun the kernel drops all further news, silently, until the queue is empty. */
    if (daemon->interfaces.is_deaf) {
        packet_doubt(&daemon->packets, 0);
        note_change(daemon);
        daemon->interfaces.is_deaf = progress != NETLINK_FINISHED;
    }
}

/* Hearing of each route that we install would double the cost, and overrun the socket. */
static void ignore_own_changes(int fd, uint32_t own_port)
{
    struct sock_filter program[] = {
        BPF_STMT(BPF_LD | BPF_W | BPF_ABS, offsetof(struct nlmsghdr, nlmsg_pid)),
        BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, htonl(own_port), 0, 1),
        BPF_STMT(BPF_RET | BPF_K, 0),
        BPF_STMT(BPF_RET | BPF_K, UINT32_MAX),
    };
    struct sock_fprog filter = {COUNT_OF(program), program};
    setsockopt(fd, SOL_SOCKET, SO_ATTACH_FILTER, &filter, sizeof filter);
}

bool interfaces_open(struct daemon *daemon)
{
    struct interface_monitor *monitor = &daemon->interfaces;
    if (!(monitor->requests = netlink_open()) || !(monitor->notifications = netlink_open()))
        return false;
    int fd = nl_socket_get_fd(monitor->notifications);
    ignore_own_changes(fd, nl_socket_get_local_port(daemon->fib.writes));
    int error =
        nl_socket_add_memberships(monitor->notifications, RTNLGRP_LINK, RTNLGRP_IPV4_IFADDR,
                                  RTNLGRP_IPV6_IFADDR, RTNLGRP_IPV4_ROUTE, RTNLGRP_IPV6_ROUTE, 0);
    if (error) {
        log_line(LOG_LEVEL_ERROR, "cannot follow the kernel's changes: %s", nl_geterror(error));
        return false;
    }
    ev_io_init(&monitor->readable, on_readable, fd, EV_READ);
    ev_io_start(daemon->loop, &monitor->readable);
    return true;
}

void interfaces_close(struct daemon *daemon)
{
    ev_io_stop(daemon->loop, &daemon->interfaces.readable);
    nl_socket_free(daemon->interfaces.notifications);
    nl_socket_free(daemon->interfaces.requests);
}

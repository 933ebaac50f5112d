#include "daemon/udp.h"

#include "daemon/log.h"
#include "daemon/pulse.h"
#include "lib/isis/measure.h"

#include <errno.h>
#include <linux/net_tstamp.h>
#include <netinet/in.h>
#include <netinet/ip.h>
#include <stdio.h>
#include <sys/socket.h>
#include <time.h>
#include <unistd.h>

enum {
    FIRST_SOURCE_PORT = 49152, /* RFC 5881 4 */
    SOURCE_PORTS = 16384,
    PORT_ATTEMPTS = 64,
    READS_PER_TURN = 64,
    READS_TO_EMPTY = 4096,
    LARGEST_DATAGRAM = 9216,
    RECEIVE_BUFFER = 1 << 20,
};

union socket_address {
    struct sockaddr any;
    struct sockaddr_in ipv4;
    struct sockaddr_in6 ipv6;
};

union ancillary {
    struct cmsghdr aligned;
    uint8_t octets[256];
};

static wall_time wall_time_of(struct timespec time)
{
    return (wall_time)time.tv_sec * 1000000000 + (wall_time)time.tv_nsec;
}

wall_time wall_clock(void)
{
    struct timespec now;
    clock_gettime(CLOCK_REALTIME, &now);
    return wall_time_of(now);
}

static struct udp_link *find_link(const struct udp *udp, uint32_t ifindex)
{
    VEC_EACH (struct udp_link *const, link, &udp->links)
        if ((*link)->ifindex == ifindex)
            return *link;
    return NULL;
}

const char *udp_problem(const struct udp *udp, uint32_t ifindex)
{
    const struct udp_link *link = find_link(udp, ifindex);
    return link && link->problem[0] ? link->problem : NULL;
}

static void set_ancillary(struct msghdr *message, int level, int type, const void *value,
                          size_t size)
{
    struct cmsghdr *header = message->msg_control;
    *header = (struct cmsghdr){
        .cmsg_len = (socklen_t)CMSG_LEN(size), .cmsg_level = level, .cmsg_type = type};
    memcpy(CMSG_DATA(header), value, size);
    message->msg_controllen = (socklen_t)CMSG_SPACE(size);
}

/* What cannot be sent is as lost on the link. */
void udp_send(const struct udp *udp, const struct datagram *datagram)
{
    const struct udp_link *link = find_link(udp, datagram->ifindex);
    if (!link || !ev_is_active(&link->sockets[datagram->endpoint]))
        return;
    union socket_address to = {0};
    union ancillary ancillary = {0};
    struct iovec payload = {(void *)datagram->payload.at, datagram->payload.left};
    struct msghdr message = {.msg_name = &to,
                             .msg_namelen = sizeof to,
                             .msg_iov = &payload,
                             .msg_iovlen = 1,
                             .msg_control = &ancillary};
    if (datagram->remote.family == FAMILY_IPV4) {
        struct in_pktinfo from = {.ipi_ifindex = (int)link->ifindex};
        to.ipv4 =
            (struct sockaddr_in){.sin_family = AF_INET, .sin_port = htons(datagram->remote_port)};
        memcpy(&to.ipv4.sin_addr, datagram->remote.octets, sizeof to.ipv4.sin_addr);
        memcpy(&from.ipi_spec_dst, datagram->local.octets, sizeof from.ipi_spec_dst);
        set_ancillary(&message, IPPROTO_IP, IP_PKTINFO, &from, sizeof from);
    } else {
        struct in6_pktinfo from = {.ipi6_ifindex = link->ifindex};
        to.ipv6 = (struct sockaddr_in6){.sin6_family = AF_INET6,
                                        .sin6_port = htons(datagram->remote_port),
                                        .sin6_scope_id = link->ifindex};
        memcpy(&to.ipv6.sin6_addr, datagram->remote.octets, sizeof to.ipv6.sin6_addr);
        memcpy(&from.ipi6_addr, datagram->local.octets, sizeof from.ipi6_addr);
        set_ancillary(&message, IPPROTO_IPV6, IPV6_PKTINFO, &from, sizeof from);
    }
    sendmsg(link->sockets[datagram->endpoint].fd, &message, MSG_DONTROUTE);
}

static struct prefix unmapped(const struct in6_addr *address)
{
    return IN6_IS_ADDR_V4MAPPED(address) ? address_of(FAMILY_IPV4, address->s6_addr + 12)
                                         : address_of(FAMILY_IPV6, address->s6_addr);
}

static void take_ancillary(struct cmsghdr *header, struct datagram *datagram)
{
    union {
        int ttl;
        struct timespec time; /* the first of three is the software's */
        struct in_pktinfo ipv4;
        struct in6_pktinfo ipv6;
    } value = {0};
    int level = header->cmsg_level;
    int type = header->cmsg_type;
    memcpy(&value, CMSG_DATA(header), MIN_OF(sizeof value, header->cmsg_len - CMSG_LEN(0)));
    if (level == SOL_SOCKET && type == SO_TIMESTAMPING)
        datagram->time = wall_time_of(value.time);
    else if ((level == IPPROTO_IP && type == IP_TTL) ||
             (level == IPPROTO_IPV6 && type == IPV6_HOPLIMIT))
        datagram->ttl = (uint8_t)value.ttl;
    else if (level == IPPROTO_IP && type == IP_PKTINFO)
        datagram->local = address_of(FAMILY_IPV4, (const uint8_t *)&value.ipv4.ipi_addr);
    else if (level == IPPROTO_IPV6 && type == IPV6_PKTINFO)
        datagram->local = unmapped(&value.ipv6.ipi6_addr);
}

/* The error queue holds the frames that we sent, with the times when they left. */
static bool read_one(struct udp_link *link, enum endpoint endpoint, int queue)
{
    uint8_t octets[LARGEST_DATAGRAM];
    union socket_address from = {0};
    union ancillary ancillary;
    struct iovec payload = {octets, sizeof octets};
    struct msghdr message = {.msg_name = &from,
                             .msg_namelen = sizeof from,
                             .msg_iov = &payload,
                             .msg_iovlen = 1,
                             .msg_control = &ancillary,
                             .msg_controllen = sizeof ancillary};
    ssize_t length = recvmsg(link->sockets[endpoint].fd, &message, queue);
    if (length < 0)
        return false;
    bool is_ipv6 = from.any.sa_family == AF_INET6;
    struct datagram datagram = {
        endpoint,
        link->ifindex,
        .remote = is_ipv6 ? unmapped(&from.ipv6.sin6_addr)
                          : address_of(FAMILY_IPV4, (const uint8_t *)&from.ipv4.sin_addr),
        .remote_port = ntohs(is_ipv6 ? from.ipv6.sin6_port : from.ipv4.sin_port),
        .payload = reader_of(octets, (size_t)length),
        .time = wall_clock()};
#pragma GCC diagnostic push
#pragma GCC diagnostic ignored "-Wsign-conversion" /* inside musl's CMSG_NXTHDR */
#pragma GCC diagnostic ignored "-Wsign-compare"
    for (struct cmsghdr *at = CMSG_FIRSTHDR(&message); at; at = CMSG_NXTHDR(&message, at))
        take_ancillary(at, &datagram);
#pragma GCC diagnostic pop
    if (queue == MSG_ERRQUEUE)
        measure_note_departure(link->udp->router, &datagram);
    else
        router_receive_datagram(link->udp->router, &datagram, monotonic_time());
    return true;
}

static void read_socket(struct udp_link *link, enum endpoint endpoint, size_t most)
{
    pulse_hold();
    while (endpoint == ENDPOINT_STAMP_SENDER && read_one(link, endpoint, MSG_ERRQUEUE))
        ;
    for (size_t count = 0; count < most && read_one(link, endpoint, 0); count++)
        ;
    pulse_release();
}

static void on_readable(struct ev_loop *loop, ev_io *watcher, int events)
{
    (void)loop, (void)events;
    struct udp_link *link = watcher->data;
    read_socket(link, (enum endpoint)(watcher - link->sockets), READS_PER_TURN);
}

void udp_read_bfd(struct udp *udp)
{
    VEC_EACH (struct udp_link *, link, &udp->links)
        if (ev_is_active(&(*link)->sockets[ENDPOINT_BFD_LISTENER]))
            read_socket(*link, ENDPOINT_BFD_LISTENER, READS_TO_EMPTY);
}

/* Those of IPv6 fail where the kernel has none. */
static void set_options(int fd, enum endpoint endpoint)
{
    int stamps = SOF_TIMESTAMPING_SOFTWARE | SOF_TIMESTAMPING_RX_SOFTWARE |
                 (endpoint == ENDPOINT_STAMP_SENDER ? SOF_TIMESTAMPING_TX_SOFTWARE : 0);
    const int options[][3] = {
        {IPPROTO_IPV6, IPV6_V6ONLY, 0},
        {IPPROTO_IPV6, IPV6_UNICAST_HOPS, DATAGRAM_TTL},
        {IPPROTO_IPV6, IPV6_TCLASS, IPTOS_PREC_INTERNETCONTROL},
        {IPPROTO_IPV6, IPV6_RECVHOPLIMIT, 1},
        {IPPROTO_IPV6, IPV6_RECVPKTINFO, 1},
        {IPPROTO_IP, IP_TTL, DATAGRAM_TTL},
        {IPPROTO_IP, IP_TOS, IPTOS_PREC_INTERNETCONTROL},
        {IPPROTO_IP, IP_RECVTTL, 1},
        {IPPROTO_IP, IP_PKTINFO, 1},
        {SOL_SOCKET, SO_RCVBUFFORCE, RECEIVE_BUFFER},
        {SOL_SOCKET, SO_TIMESTAMPING, endpoint >= ENDPOINT_STAMP_REFLECTOR ? stamps : 0},
    };
    for (size_t i = 0; i < COUNT_OF(options); i++)
        setsockopt(fd, options[i][0], options[i][1], &options[i][2], sizeof(int));
}

static bool bind_port(int fd, int family, uint16_t port)
{
    union socket_address address = {0};
    address.any.sa_family = (sa_family_t)family;
    *(family == AF_INET6 ? &address.ipv6.sin6_port : &address.ipv4.sin_port) = htons(port);
    return bind(fd, &address.any, sizeof address) == 0;
}

/* One socket serves both families. Port 0 asks for a dynamic one. Returns -1 with errno set. */
static int open_socket(struct udp_link *link, enum endpoint endpoint, uint16_t port)
{
    const int type = SOCK_DGRAM | SOCK_NONBLOCK | SOCK_CLOEXEC;
    int family = AF_INET6;
    int fd = socket(family, type, 0);
    if (fd < 0 && errno == EAFNOSUPPORT)
        fd = socket(family = AF_INET, type, 0);
    if (fd < 0)
        return -1;
    set_options(fd, endpoint);
    if (setsockopt(fd, SOL_SOCKET, SO_BINDTOIFINDEX, &link->ifindex, sizeof link->ifindex) == 0) {
        for (size_t attempts = port ? 1 : PORT_ATTEMPTS; attempts; attempts--) {
            uint64_t any = FIRST_SOURCE_PORT + router_random(link->udp->router) % SOURCE_PORTS;
            if (bind_port(fd, family, port ? port : (uint16_t)any))
                return fd;
        }
    }
    int error = errno;
    close(fd);
    errno = error;
    return -1;
}

static void close_socket(struct udp_link *link, enum endpoint endpoint)
{
    if (!ev_is_active(&link->sockets[endpoint]))
        return;
    ev_io_stop(link->udp->loop, &link->sockets[endpoint]);
    close(link->sockets[endpoint].fd);
}

static void follow_link(struct udp_link *link, const struct circuit *circuit, const bool *wanted)
{
    const uint16_t ports[ENDPOINT_COUNT] = {BFD_PORT, 0, circuit->settings->te.measure.port, 0};
    bool had_problem = link->problem[0];
    link->problem[0] = '\0';
    link->is_wanted = true;
    if (link->reflector_port != ports[ENDPOINT_STAMP_REFLECTOR])
        close_socket(link, ENDPOINT_STAMP_REFLECTOR);
    link->reflector_port = ports[ENDPOINT_STAMP_REFLECTOR];
    for (enum endpoint endpoint = 0; endpoint < ENDPOINT_COUNT; endpoint++) {
        ev_io *watcher = &link->sockets[endpoint];
        if (!wanted[endpoint])
            close_socket(link, endpoint);
        if (!wanted[endpoint] || ev_is_active(watcher))
            continue;
        int fd = open_socket(link, endpoint, ports[endpoint]);
        if (fd >= 0) {
            ev_io_init(watcher, on_readable, fd, EV_READ);
            watcher->data = link;
            ev_io_start(link->udp->loop, watcher);
        } else if (endpoint >= ENDPOINT_STAMP_REFLECTOR || circuit->settings->bfd.interval) {
            snprintf(link->problem, sizeof link->problem, "cannot open UDP port %u for %s: %s%s",
                     ports[endpoint], endpoint >= ENDPOINT_STAMP_REFLECTOR ? "STAMP" : "BFD",
                     strerror(errno), errno == EACCES ? " (aslad needs CAP_NET_BIND_SERVICE)" : "");
        }
    }
    if (link->problem[0] && !had_problem)
        log_line(LOG_LEVEL_WARNING, "%s: %s", circuit->settings->name, link->problem);
}

static struct udp_link *link_for(struct udp *udp, uint32_t ifindex)
{
    struct udp_link *link = find_link(udp, ifindex);
    if (link || !VEC_RESERVE(&udp->links, udp->links.count + 1) || !(link = malloc(sizeof *link)))
        return link;
    *link = (struct udp_link){udp, .ifindex = ifindex};
    return udp->links.at[udp->links.count++] = link;
}

static void close_unwanted(struct udp *udp)
{
    size_t kept = 0;
    VEC_EACH (struct udp_link *, link, &udp->links) {
        if ((*link)->is_wanted) {
            (*link)->is_wanted = false;
            udp->links.at[kept++] = *link;
            continue;
        }
        for (enum endpoint endpoint = 0; endpoint < ENDPOINT_COUNT; endpoint++)
            close_socket(*link, endpoint);
        free(*link);
    }
    udp->links.count = kept;
}

static bool has_sessions(const struct router *router, uint32_t ifindex)
{
    VEC_EACH (const struct neighbor_session, session, &router->liveness.sessions)
        if (session->ifindex == ifindex)
            return true;
    return false;
}

/* While any interface has BFD all listen, so that a packet on the wrong one is counted. */
usec udp_run(struct udp *udp, usec now)
{
    if (udp->follow_at > now)
        return udp->follow_at;
    bool listens = false;
    bool looks_again = false;
    VEC_EACH (const struct circuit, circuit, &udp->router->circuits)
        listens |= circuit->settings->bfd.interval && !circuit->settings->passive;
    VEC_EACH (const struct circuit, circuit, &udp->router->circuits) {
        const struct interface_settings *settings = circuit->settings;
        bool has_bfd = settings->bfd.interval && !settings->passive;
        bool is_closing = !has_bfd && has_sessions(udp->router, circuit->state.ifindex);
        enum measure_role role = settings->te.measure.role;
        const bool wanted[ENDPOINT_COUNT] = {(listens && !settings->passive) || is_closing,
                                             has_bfd || is_closing, role != MEASURE_OFF,
                                             role == MEASURE_PROBE};
        if (!circuit->state.ifindex || !(wanted[ENDPOINT_BFD_LISTENER] || role != MEASURE_OFF))
            continue;
        struct udp_link *link = link_for(udp, circuit->state.ifindex);
        if (link)
            follow_link(link, circuit, wanted);
        looks_again |= !link || link->problem[0] || is_closing;
    }
    close_unwanted(udp);
    udp->follow_at = looks_again ? now + SECOND : NEVER;
    return udp->follow_at;
}

void udp_close(struct udp *udp)
{
    close_unwanted(udp);
    VEC_FREE(&udp->links);
}

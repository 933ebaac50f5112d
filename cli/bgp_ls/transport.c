#include "cli/bgp_ls/transport.h"

#include <errno.h>
#include <ifaddrs.h>
#include <linux/sockios.h>
#include <net/if.h>
#include <netinet/ip.h>
#include <netinet/tcp.h>
#include <sys/ioctl.h>
#include <unistd.h>

enum {
    /* Little waits in the kernel, so that a slow peer gets the present state, not a backlog. */
    MAX_UNSENT = 128 << 10
};

static socklen_t length_of(const union endpoint *endpoint)
{
    return endpoint->any.sa_family == AF_INET ? sizeof endpoint->ipv4 : sizeof endpoint->ipv6;
}

static void set_option(int fd, int level, int name, int value)
{
    setsockopt(fd, level, name, &value, sizeof value);
}

static bool set_key(int fd, const struct bgp_settings *settings)
{
    struct tcp_md5sig signature = {.tcpm_keylen = (uint16_t)settings->key.count};
    memcpy(&signature.tcpm_addr, &settings->peer, length_of(&settings->peer));
    memcpy(signature.tcpm_key, settings->key.at, settings->key.count);
    bool is_set = setsockopt(fd, IPPROTO_TCP, TCP_MD5SIG, &signature, sizeof signature) == 0;
    explicit_bzero(&signature, sizeof signature);
    return is_set;
}

/* Returns the step that failed, or NULL. */
static const char *start(int fd, const struct bgp_settings *settings)
{
    const union endpoint *local = &settings->local;
    set_option(fd, IPPROTO_TCP, TCP_NODELAY, true);
    set_option(fd, IPPROTO_TCP, TCP_NOTSENT_LOWAT, MAX_UNSENT);
    /* With a hold time of 0, nothing else would notice a peer that has vanished. */
    set_option(fd, SOL_SOCKET, SO_KEEPALIVE, true);
    if (settings->peer.any.sa_family == AF_INET)
        set_option(fd, IPPROTO_IP, IP_TOS, IPTOS_PREC_INTERNETCONTROL);
    else
        set_option(fd, IPPROTO_IPV6, IPV6_TCLASS, IPTOS_PREC_INTERNETCONTROL);
    if (settings->key.count && !set_key(fd, settings))
        return "give the kernel the TCP MD5 key";
    if (local->any.sa_family && bind(fd, &local->any, length_of(local)) != 0)
        return "use the local address";
    if (connect(fd, &settings->peer.any, length_of(&settings->peer)) != 0 && errno != EINPROGRESS)
        return "connect";
    return NULL;
}

int transport_open(const struct bgp_settings *settings, const char **step)
{
    int fd = socket(settings->peer.any.sa_family, SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
    *step = fd < 0 ? "open a socket" : start(fd, settings);
    if (fd < 0 || !*step)
        return fd;
    int error = errno;
    close(fd);
    errno = error;
    return -1;
}

int transport_result(int fd, struct prefix *local_address)
{
    int error = 0;
    union endpoint local = {0};
    if (getsockopt(fd, SOL_SOCKET, SO_ERROR, &error, &(socklen_t){sizeof error}) != 0 ||
        getsockname(fd, &local.any, &(socklen_t){sizeof local}) != 0)
        return errno;
    *local_address = local.any.sa_family == AF_INET
                         ? address_of(FAMILY_IPV4, (const uint8_t *)&local.ipv4.sin_addr)
                         : address_of(FAMILY_IPV6, local.ipv6.sin6_addr.s6_addr);
    return error;
}

struct prefix transport_global_address(const struct bgp_settings *settings)
{
    struct prefix best = {0};
    struct ifaddrs *list;
    if (getifaddrs(&list) != 0)
        return best;
    for (const struct ifaddrs *each = list; each; each = each->ifa_next) {
        const union endpoint *own = (const union endpoint *)each->ifa_addr;
        if (!own || own->any.sa_family != AF_INET6)
            continue;
        struct prefix address = address_of(FAMILY_IPV6, own->ipv6.sin6_addr.s6_addr);
        if (prefix_is_routable(&address) &&
            (!best.length || if_nametoindex(each->ifa_name) == settings->peer.ipv6.sin6_scope_id))
            best = address;
    }
    freeifaddrs(list);
    return best;
}

void transport_close(int fd, struct reader last)
{
    int unsent = 0;
    bool is_taken =
        last.left == 0 || send(fd, last.at, last.left, MSG_NOSIGNAL) == (ssize_t)last.left;
    /* Closing with unread input would be a reset too, which could overtake the NOTIFICATION. */
    (void)recv(fd, NULL, INT32_MAX, MSG_TRUNC);
    if (!is_taken || (ioctl(fd, SIOCOUTQNSD, &unsent) == 0 && unsent > 0))
        setsockopt(fd, SOL_SOCKET, SO_LINGER, &(struct linger){.l_onoff = true},
                   sizeof(struct linger));
    close(fd);
}

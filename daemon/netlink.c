#include "daemon/netlink.h"

#include "daemon/log.h"

#include <stdlib.h>

enum {
    DATAGRAM_SIZE = 32 << 10,
    SOCKET_BUFFER = 1 << 20,
};

struct nl_sock *netlink_open(void)
{
    struct nl_sock *socket = nl_socket_alloc();
    int error = socket ? nl_connect(socket, NETLINK_ROUTE) : -NLE_NOMEM;
    if (!error)
        error = nl_socket_set_nonblocking(socket);
    if (error) {
        log_line(LOG_LEVEL_ERROR, "cannot open a netlink socket: %s", nl_geterror(error));
        nl_socket_free(socket);
        return NULL;
    }
    nl_socket_disable_auto_ack(socket);
    nl_socket_disable_msg_peek(socket);
    nl_socket_set_msg_buf_size(socket, DATAGRAM_SIZE);
    nl_socket_set_buffer_size(socket, SOCKET_BUFFER, SOCKET_BUFFER);
    return socket;
}

enum netlink_progress netlink_read(struct nl_sock *socket, netlink_handler *handler, void *context)
{
    struct sockaddr_nl sender;
    unsigned char *datagram = NULL;
    int left = nl_recv(socket, &sender, &datagram, NULL);
    if (left <= 0)
        return left == 0 || left == -NLE_AGAIN ? NETLINK_FINISHED : NETLINK_FAILED;
    enum netlink_progress progress = NETLINK_MORE;
    for (struct nlmsghdr *message = (struct nlmsghdr *)datagram;
         sender.nl_pid == 0 && nlmsg_ok(message, left); message = nlmsg_next(message, &left)) {
        if (message->nlmsg_flags & NLM_F_DUMP_INTR)
            progress = NETLINK_FAILED;
        if (message->nlmsg_type != NLMSG_DONE)
            handler(context, message);
        else if (progress == NETLINK_MORE)
            progress = NETLINK_FINISHED;
    }
    free(datagram);
    return progress;
}

/* What is left of a dump that was given up would be taken for the answer. */
static void discard_waiting(struct nl_sock *socket)
{
    char octet;
    while (recv(nl_socket_get_fd(socket), &octet, 1, MSG_DONTWAIT) >= 0)
        continue;
}

bool netlink_begin_dump(struct nl_sock *socket, int type, size_t header_size)
{
    struct ifinfomsg any_family = {0}; /* the longest of the three headers */
    discard_waiting(socket);
    return nl_send_simple(socket, type, NLM_F_DUMP, &any_family, header_size) >= 0;
}

bool netlink_dump(struct nl_sock *socket, int type, size_t header_size, netlink_handler *handler,
                  void *context)
{
    enum netlink_progress progress =
        netlink_begin_dump(socket, type, header_size) ? NETLINK_MORE : NETLINK_FAILED;
    while (progress == NETLINK_MORE)
        progress = netlink_read(socket, handler, context);
    return progress == NETLINK_FINISHED;
}

bool netlink_family(unsigned address_family, enum family *family)
{
    *family = address_family == AF_INET ? FAMILY_IPV4 : FAMILY_IPV6;
    return address_family == AF_INET || address_family == AF_INET6;
}

bool netlink_address(const struct nlattr *attribute, enum family family, struct prefix *address)
{
    if (!attribute || (size_t)nla_len(attribute) != family_octets(family))
        return false;
    *address = address_of(family, nla_data(attribute));
    return true;
}

uint32_t netlink_u32(const struct nlattr *attribute, uint32_t otherwise)
{
    return attribute && nla_len(attribute) == 4 ? nla_get_u32(attribute) : otherwise;
}

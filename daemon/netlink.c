#include "daemon/netlink.h"

#include "daemon/log.h"

#include <errno.h>
#include <stdlib.h>

enum {
    DATAGRAM_SIZE = 96 << 10, /* a link can have 64 KiB of alternative names */
    DATAGRAMS_PER_TURN = 256,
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
    /* Without this the kernel ignores a dump's filter. */
    setsockopt(nl_socket_get_fd(socket), SOL_NETLINK, NETLINK_GET_STRICT_CHK, &(int){1},
               sizeof(int));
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
        if (message->nlmsg_type != NLMSG_DONE || netlink_error(message))
            handler(context, message);
        if (message->nlmsg_type == NLMSG_DONE && progress == NETLINK_MORE)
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

int netlink_error(const struct nlmsghdr *message)
{
    int error = 0;
    if ((message->nlmsg_type == NLMSG_ERROR || message->nlmsg_type == NLMSG_DONE) &&
        nlmsg_valid_hdr(message, sizeof error))
        memcpy(&error, nlmsg_data(message), sizeof error);
    return error < 0 ? -error : 0;
}

struct nl_msg *netlink_request(int type, int flags, void *header, size_t header_size)
{
    struct nl_msg *request = nlmsg_alloc_simple(type, flags);
    if (!request || nlmsg_append(request, header, header_size, NLMSG_ALIGNTO) == 0)
        return request;
    nlmsg_free(request);
    return NULL;
}

bool netlink_send(struct nl_sock *socket, struct nl_msg *request)
{
    discard_waiting(socket);
    return nl_send_auto(socket, request) >= 0;
}

bool netlink_dump_routes(struct nl_sock *socket, uint8_t family, uint8_t protocol, uint32_t table)
{
    struct rtmsg header = {.rtm_family = family, .rtm_protocol = protocol};
    struct nl_msg *request = netlink_request(RTM_GETROUTE, NLM_F_DUMP, &header, sizeof header);
    bool is_sent = request && (!table || nla_put_u32(request, RTA_TABLE, table) == 0) &&
                   netlink_send(socket, request);
    nlmsg_free(request);
    return is_sent;
}

struct question {
    netlink_handler *handler;
    void *context;
    int error;
};

static void take_answer(void *context, struct nlmsghdr *message)
{
    struct question *question = context;
    if (netlink_error(message))
        question->error = netlink_error(message);
    else if (question->handler)
        question->handler(question->context, message);
}

int netlink_ask(struct nl_sock *socket, struct nl_msg *request, netlink_handler *handler,
                void *context)
{
    struct question question = {handler, context,
                                .error = request && netlink_send(socket, request) ? 0 : ENOMEM};
    enum netlink_progress progress = NETLINK_MORE;
    nlmsg_free(request);
    while (!question.error && progress == NETLINK_MORE)
        progress = netlink_read(socket, take_answer, &question);
    discard_waiting(socket);
    return progress == NETLINK_FAILED ? EAGAIN : question.error;
}

static void on_readable(struct ev_loop *loop, ev_io *watcher, int events)
{
    (void)loop, (void)events;
    struct netlink_feed *feed = watcher->data;
    enum netlink_progress progress = NETLINK_MORE;
    for (size_t turn = 0; turn < DATAGRAMS_PER_TURN && progress != NETLINK_FINISHED; turn++) {
        progress = netlink_read(feed->socket, feed->handler, feed->context);
        feed->overruns += progress == NETLINK_FAILED;
        feed->is_deaf |= progress == NETLINK_FAILED;
    }
    /* After an overrun the kernel drops all further news, silently, until the queue is empty. */
    if (feed->is_deaf) {
        feed->handler(feed->context, NULL);
        feed->is_deaf = progress != NETLINK_FINISHED;
    }
}

bool netlink_feed_open(struct netlink_feed *feed, struct ev_loop *loop, const int *groups,
                       netlink_handler *handler, void *context)
{
    *feed = (struct netlink_feed){netlink_open(), loop, .handler = handler, .context = context};
    if (!feed->socket)
        return false;
    for (; *groups; groups++) {
        int error = nl_socket_add_membership(feed->socket, *groups);
        if (error) {
            log_line(LOG_LEVEL_ERROR, "cannot follow the kernel's changes: %s", nl_geterror(error));
            return false;
        }
    }
    ev_io_init(&feed->readable, on_readable, nl_socket_get_fd(feed->socket), EV_READ);
    feed->readable.data = feed;
    ev_io_start(loop, &feed->readable);
    return true;
}

void netlink_feed_close(struct netlink_feed *feed)
{
    if (ev_is_active(&feed->readable))
        ev_io_stop(feed->loop, &feed->readable);
    nl_socket_free(feed->socket);
}

uint8_t netlink_address_family(enum family family)
{
    return family == FAMILY_IPV4 ? AF_INET : AF_INET6;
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

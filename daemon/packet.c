#include "daemon/packet.h"

#include "daemon/log.h"
#include "lib/wire/frame.h"

#include <arpa/inet.h>
#include <errno.h>
#include <linux/filter.h>
#include <linux/if_arp.h>
#include <linux/if_ether.h>
#include <linux/if_packet.h>
#include <sys/socket.h>
#include <unistd.h>

#define STREAM_GAP (3 * MILLISECOND)
#define GATHERING_TIME MILLISECOND

enum {
    READS_IN_A_STREAM = 32,
    BATCH = 16,
    BATCHES_PER_TURN = 16,
    /* Only the pages that frames touch become resident. */
    BUFFER_SIZE = 17 * 4096,
    RECEIVE_BUFFER = 4 << 20,
    KERNEL_COST_OF_FRAME = 2304,
    VLAN_ID_BITS = 0x0fff,
};

struct batch {
    struct mmsghdr messages[BATCH];
    struct iovec vectors[BATCH];
    struct sockaddr_ll sources[BATCH];
    size_t count;
};

/* A tagged frame looks untagged on the parent interface, so the filter asks for its tag. */
static bool attach_filter(int fd, bool for_hellos)
{
    const uint32_t all = UINT32_MAX;
    struct sock_filter program[] = {
        BPF_STMT(BPF_LD | BPF_W | BPF_ABS, (uint32_t)(SKF_AD_OFF + SKF_AD_HATYPE)),
        BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, ARPHRD_ETHER, 6, 0),
        /* A tunnel. */
        BPF_STMT(BPF_LD | BPF_W | BPF_ABS, (uint32_t)(SKF_AD_OFF + SKF_AD_PROTOCOL)),
        BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, PROTOCOL_OSI, 0, 18),
        BPF_STMT(BPF_LD | BPF_B | BPF_ABS, 0),
        BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, ISIS_DISCRIMINATOR, 0, 16),
        BPF_STMT(BPF_LD | BPF_B | BPF_ABS, PDU_TYPE_OFFSET),
        BPF_STMT(BPF_JMP | BPF_JA, 10),
        /* An Ethernet. */
        BPF_STMT(BPF_LD | BPF_H | BPF_ABS, 12),
        BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, ETHERTYPE_JUMBO_LLC, 1, 0),
        BPF_JUMP(BPF_JMP | BPF_JGE | BPF_K, ETH_P_802_3_MIN, 11, 0),
        BPF_STMT(BPF_LD | BPF_W | BPF_ABS, ETH_HLEN),
        BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, (uint32_t)LLC_OSI << 8 | ISIS_DISCRIMINATOR, 0, 9),
        BPF_STMT(BPF_LD | BPF_W | BPF_ABS, (uint32_t)(SKF_AD_OFF + SKF_AD_VLAN_TAG_PRESENT)),
        BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, 0, 2, 0),
        BPF_STMT(BPF_LD | BPF_W | BPF_ABS, (uint32_t)(SKF_AD_OFF + SKF_AD_VLAN_TAG)),
        BPF_JUMP(BPF_JMP | BPF_JSET | BPF_K, VLAN_ID_BITS, 5, 0),
        BPF_STMT(BPF_LD | BPF_B | BPF_ABS, FRAME_HEADER_LENGTH + PDU_TYPE_OFFSET),
        /* Either, with the PDU's type loaded. */
        BPF_STMT(BPF_ALU | BPF_AND | BPF_K, PDU_TYPE_BITS),
        BPF_JUMP(BPF_JMP | BPF_JGT | BPF_K, PDU_LAST_HELLO_TYPE, 1, 0),
        BPF_STMT(BPF_RET | BPF_K, for_hellos ? all : 0),
        BPF_STMT(BPF_RET | BPF_K, for_hellos ? 0 : all),
        BPF_STMT(BPF_RET | BPF_K, 0),
    };
    struct sock_fprog filter = {COUNT_OF(program), program};
    return setsockopt(fd, SOL_SOCKET, SO_ATTACH_FILTER, &filter, sizeof filter) == 0;
}

/* ETH_P_802_2 would miss jumbo frames. Binding last means that nothing arrives unfiltered. */
static int open_socket(bool for_hellos)
{
    const int on = 1;
    const int size = RECEIVE_BUFFER;
    struct sockaddr_ll everything = {.sll_family = AF_PACKET, .sll_protocol = htons(ETH_P_ALL)};
    int fd = socket(AF_PACKET, SOCK_RAW | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
    if (fd >= 0 && setsockopt(fd, SOL_SOCKET, SO_RCVBUFFORCE, &size, sizeof size) != 0)
        setsockopt(fd, SOL_SOCKET, SO_RCVBUF, &size, sizeof size); /* capped, silently */
    if (fd >= 0 && attach_filter(fd, for_hellos) &&
        setsockopt(fd, SOL_PACKET, PACKET_IGNORE_OUTGOING, &on, sizeof on) == 0 &&
        bind(fd, (struct sockaddr *)&everything, sizeof everything) == 0)
        return fd;
    log_line(LOG_LEVEL_ERROR, "cannot open a packet socket: %s%s", strerror(errno),
             errno == EPERM ? " (aslad needs CAP_NET_RAW; to try it without, see `aslactl lab`)"
                            : "");
    if (fd >= 0)
        close(fd);
    return -1;
}

static void read_batch(int fd, uint8_t *buffers, struct batch *batch)
{
    for (size_t i = 0; i < BATCH; i++) {
        batch->vectors[i] = (struct iovec){buffers + i * BUFFER_SIZE, BUFFER_SIZE};
        batch->messages[i].msg_hdr = (struct msghdr){.msg_name = &batch->sources[i],
                                                     .msg_namelen = sizeof batch->sources[i],
                                                     .msg_iov = &batch->vectors[i],
                                                     .msg_iovlen = 1};
    }
    int count = recvmmsg(fd, batch->messages, BATCH, 0, NULL);
    batch->count = count > 0 ? (size_t)count : 0;
}

static void deliver(struct packet_port *port, const struct batch *batch)
{
    usec now = monotonic_time();
    for (size_t i = 0; i < batch->count; i++)
        router_receive(port->router, (uint32_t)batch->sources[i].sll_ifindex,
                       reader_of(batch->vectors[i].iov_base, batch->messages[i].msg_len), now);
}

static void read_hellos(struct packet_port *port)
{
    struct batch batch = {.count = BATCH};
    for (size_t turn = 0; turn < BATCHES_PER_TURN && batch.count == BATCH; turn++) {
        read_batch(port->hellos.fd, port->buffers, &batch);
        deliver(port, &batch);
    }
}

static void on_hellos(struct ev_loop *loop, ev_io *watcher, int events)
{
    (void)loop, (void)events;
    read_hellos(watcher->data);
}

static void on_flooding(struct ev_loop *loop, ev_io *watcher, int events)
{
    (void)loop, (void)events;
    struct batch batch = {.count = BATCH};
    struct packet_port *port = watcher->data;
    usec now = monotonic_time();
    port->close_reads = now < port->last_read + STREAM_GAP ? port->close_reads + 1 : 0;
    port->last_read = now;
    usec until = now + 10 * MILLISECOND;
    while (batch.count == BATCH && monotonic_time() < until) {
        read_batch(watcher->fd, port->buffers + (size_t)BATCH * BUFFER_SIZE, &batch);
        /* The hello that brings an adjacency up may have come just before these. */
        read_hellos(port);
        deliver(port, &batch);
    }
}

usec packet_gathering_time(const struct packet_port *port, usec now)
{
    bool is_stream = port->close_reads >= READS_IN_A_STREAM && now < port->last_read + STREAM_GAP;
    return is_stream ? GATHERING_TIME : 0;
}

static bool watch(struct packet_port *port, ev_io *watcher, bool for_hellos)
{
    int fd = open_socket(for_hellos);
    if (fd < 0)
        return false;
    ev_io_init(watcher, for_hellos ? on_hellos : on_flooding, fd, EV_READ);
    ev_set_priority(watcher, for_hellos ? EV_MAXPRI : 0);
    watcher->data = port;
    ev_io_start(port->loop, watcher);
    return true;
}

bool packet_open(struct packet_port *port, struct ev_loop *loop)
{
    *port = (struct packet_port){loop, .buffers = malloc((size_t)2 * BATCH * BUFFER_SIZE)};
    if (!port->buffers || !watch(port, &port->hellos, true) || !watch(port, &port->flooding, false))
        return false;
    int size = 0;
    getsockopt(port->flooding.fd, SOL_SOCKET, SO_RCVBUF, &size, &(socklen_t){sizeof size});
    port->capacity = (uint32_t)size / KERNEL_COST_OF_FRAME;
    return true;
}

static void unwatch(struct packet_port *port, ev_io *watcher)
{
    if (!ev_is_active(watcher))
        return;
    ev_io_stop(port->loop, watcher);
    close(watcher->fd);
}

void packet_close(struct packet_port *port)
{
    unwatch(port, &port->hellos);
    unwatch(port, &port->flooding);
    free(port->buffers);
}

uint64_t packet_overflows(struct packet_port *port)
{
    const int sockets[] = {port->hellos.fd, port->flooding.fd};
    for (size_t i = 0; i < COUNT_OF(sockets); i++) {
        struct tpacket_stats since_last = {0};
        getsockopt(sockets[i], SOL_PACKET, PACKET_STATISTICS, &since_last,
                   &(socklen_t){sizeof since_last});
        port->overflows += since_last.tp_drops;
    }
    return port->overflows;
}

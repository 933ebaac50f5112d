#include "daemon/transmit.h"

#include "daemon/log.h"
#include "lib/wire/frame.h"

#include <arpa/inet.h>
#include <errno.h>
#include <linux/if_ether.h>
#include <linux/if_packet.h>
#include <linux/sockios.h>
#include <sys/ioctl.h>
#include <sys/socket.h>
#include <unistd.h>

#define STUCK_AFTER (2 * SECOND)

enum {
    SEND_BUFFER = 96 << 10, /* the kernel doubles it */
    MAX_LANES = 768,        /* well within the usual limit on descriptors */
};

static const char queue_has_stopped[] = "nothing can be sent: its transmit queue has stopped";

static bool add_lane(struct transmitter *transmitter, int fd)
{
    struct lane lane = {.fd = fd, .capacity = SEND_BUFFER};
    setsockopt(fd, SOL_SOCKET, SO_SNDBUF, &lane.capacity, sizeof lane.capacity);
    getsockopt(fd, SOL_SOCKET, SO_SNDBUF, &lane.capacity, &(socklen_t){sizeof lane.capacity});
    return VEC_ADD(&transmitter->lanes, lane);
}

bool transmit_open(struct transmitter *transmitter, int fd)
{
    return add_lane(transmitter, fd);
}

void transmit_close(struct transmitter *transmitter)
{
    for (size_t i = 1; i < transmitter->lanes.count; i++)
        close(transmitter->lanes.at[i].fd);
    VEC_FREE(&transmitter->lanes);
}

static bool open_lane(struct transmitter *transmitter)
{
    if (transmitter->lanes.count == MAX_LANES)
        return false;
    int fd = socket(AF_PACKET, SOCK_RAW | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
    if (fd < 0 || add_lane(transmitter, fd))
        return fd >= 0;
    close(fd);
    return false;
}

static int waiting_in(const struct lane *lane)
{
    int octets = 0;
    return ioctl(lane->fd, SIOCOUTQ, &octets) == 0 ? octets : 0;
}

/* An empty one, else a new one, else the emptiest. */
static size_t find_lane(struct transmitter *transmitter)
{
    size_t emptiest = 0;
    int least = INT32_MAX;
    for (size_t i = 0; i < transmitter->lanes.count && least > 0; i++) {
        int waiting = waiting_in(&transmitter->lanes.at[i]);
        if (waiting < least) {
            emptiest = i;
            least = waiting;
        }
    }
    return least > 0 && open_lane(transmitter) ? transmitter->lanes.count - 1 : emptiest;
}

/* LSPs leave room for SNPs, and both for hellos. */
static int share_of(const struct lane *lane, const struct outlet *outlet, struct reader frame)
{
    unsigned type =
        frame.at[(outlet->tunnel ? 0 : FRAME_HEADER_LENGTH) + PDU_TYPE_OFFSET] & PDU_TYPE_BITS;
    if (type <= PDU_LAST_HELLO_TYPE)
        return lane->capacity;
    return type <= PDU_LAST_LSP_TYPE ? lane->capacity / 2 : lane->capacity / 4 * 3;
}

/* Returns 0 or an errno. */
static int send_on(const struct lane *lane, const struct outlet *outlet, struct reader frame)
{
    struct sockaddr_ll to = {.sll_family = AF_PACKET,
                             .sll_protocol = htons(outlet->tunnel ? PROTOCOL_OSI : ETH_P_802_2),
                             .sll_ifindex = (int)outlet->ifindex};
    return sendto(lane->fd, frame.at, frame.left, 0, (struct sockaddr *)&to, sizeof to) < 0 ? errno
                                                                                            : 0;
}

static void note_progress(struct outlet *outlet, int waiting, int error)
{
    usec now = monotonic_time();
    bool has_drained = waiting == 0 || waiting < outlet->level_if_drained;
    bool is_refused_again = error && error != EAGAIN && outlet->error;
    outlet->level_if_drained = waiting + !error;
    outlet->error = error;
    if ((has_drained && !is_refused_again) || !outlet->moved_at) {
        outlet->moved_at = now;
        outlet->obstacle = NULL;
    } else if (now >= outlet->moved_at + STUCK_AFTER && !outlet->obstacle) {
        outlet->obstacle = has_drained ? "the interface drops what is sent" : queue_has_stopped;
        if (log_is_due(&outlet->quiet_until))
            log_line(LOG_LEVEL_WARNING, "%s: %s%s%s", outlet->name, outlet->obstacle,
                     has_drained ? ": " : "", has_drained ? strerror(error) : "");
    }
}

bool transmit(struct transmitter *transmitter, struct outlet *outlet, struct reader frame)
{
    if (transmitter->lanes.at[outlet->lane].ifindex != outlet->ifindex)
        outlet->lane = find_lane(transmitter);
    struct lane *lane = &transmitter->lanes.at[outlet->lane];
    lane->ifindex = outlet->ifindex;
    int waiting = waiting_in(lane);
    int error = waiting < share_of(lane, outlet, frame) ? send_on(lane, outlet, frame) : EAGAIN;
    note_progress(outlet, waiting, error);
    return error == 0;
}

bool outlet_is_stopped(const struct outlet *outlet)
{
    return outlet->obstacle == queue_has_stopped;
}

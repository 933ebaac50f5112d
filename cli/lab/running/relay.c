/* The latency is in a file that the relay has mapped, so a change loses no frame. */
#include "cli/lab/running/relay.h"

#include "cli/lab/running/process.h"

#include <arpa/inet.h>
#include <fcntl.h>
#include <linux/if_ether.h>
#include <linux/if_packet.h>
#include <linux/sockios.h>
#include <poll.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <unistd.h>

enum {
    LARGEST_FRAME = 66 << 10, /* a veth passes TCP segments joined, up to 64 kB */
    MAX_HELD = 32 << 20,      /* octets; a full queue drops, as a real one does */
};

struct frame {
    struct frame *next;
    usec due;
    size_t port, length;
    uint8_t octets[];
};

struct relay {
    const volatile usec *latency;
    int sockets[PLAN_MAX_ENDS];
    size_t count, held;
    struct frame *first, *last; /* that wait; `last` counts only if there is a first */
};

/* The time counts from the kernel's stamp, so that a late wake-up adds nothing. */
static void take_frame(struct relay *relay, size_t port)
{
    uint8_t octets[LARGEST_FRAME];
    struct timeval stamp = {0};
    ssize_t length = recv(relay->sockets[port], octets, sizeof octets, 0);
    struct frame *frame =
        length > 0 && relay->held < MAX_HELD ? malloc(sizeof *frame + (size_t)length) : NULL;
    if (!frame)
        return;
    ioctl(relay->sockets[port], SIOCGSTAMP, &stamp);
    usec latency = *relay->latency,
         age = time_of_day() - ((usec)stamp.tv_sec * SECOND + (usec)stamp.tv_usec);
    *frame = (struct frame){.due = monotonic_now() + latency - MIN_OF(age, latency),
                            .port = port,
                            .length = (size_t)length};
    memcpy(frame->octets, octets, frame->length);
    relay->held += frame->length;
    *(relay->first ? &relay->last->next : &relay->first) = frame;
    relay->last = frame;
}

/* Returns how long it is until the next one. */
static usec send_due_frames(struct relay *relay)
{
    for (struct frame *frame; (frame = relay->first);) {
        usec now = monotonic_now();
        if (frame->due > now)
            return frame->due - now;
        for (size_t port = 0; port < relay->count; port++)
            if (port != frame->port)
                send(relay->sockets[port], frame->octets, frame->length, 0);
        relay->first = frame->next;
        relay->held -= frame->length;
        free(frame);
    }
    return 3600 * SECOND;
}

static _Noreturn void run_relay(struct relay *relay)
{
    process_leave_caller(relay->sockets, relay->count);
    prctl(PR_SET_NAME, "aslactl-relay");
    prctl(PR_SET_TIMERSLACK, 1);
    struct pollfd ports[PLAN_MAX_ENDS];
    for (size_t port = 0; port < relay->count; port++)
        ports[port] = (struct pollfd){relay->sockets[port], POLLIN, 0};
    for (;;) {
        usec wait = send_due_frames(relay);
        ppoll(ports, relay->count,
              &(struct timespec){(time_t)(wait / SECOND), (long)(wait % SECOND) * 1000}, NULL);
        for (size_t port = 0; port < relay->count; port++)
            if (ports[port].revents)
                take_frame(relay, port);
    }
}

/* A veth leaves checksums and segmentation undone. The virtio header carries that debt across. */
static int open_port(int index)
{
    int fd = socket(AF_PACKET, SOCK_RAW | SOCK_CLOEXEC | SOCK_NONBLOCK, 0), size = 4 << 20;
    struct sockaddr_ll address = {
        .sll_family = AF_PACKET, .sll_protocol = htons(ETH_P_ALL), .sll_ifindex = index};
    if (setsockopt(fd, SOL_SOCKET, SO_RCVBUFFORCE, &size, sizeof size) != 0)
        setsockopt(fd, SOL_SOCKET, SO_RCVBUF, &size, sizeof size);
    ioctl(fd, SIOCGSTAMP, &(struct timeval){0}); /* the first call turns time stamps on */
    return setsockopt(fd, SOL_PACKET, PACKET_VNET_HDR, &(int){1}, sizeof(int)) == 0 &&
                   bind(fd, (struct sockaddr *)&address, sizeof address) == 0
               ? fd
               : -1;
}

bool relay_set(const struct lab *lab, size_t link, const int *ports)
{
    const struct plan_link *at = &lab->plan.links.at[link];
    struct lab_path path = lab_path(lab, LAB_FOLDER "/relay-%zu", link);
    bool runs = access(path.text, F_OK) == 0;
    int file = open(path.text, O_RDWR | O_CREAT | O_CLOEXEC, 0600);
    usec *latency = ftruncate(file, sizeof(usec)) == 0
                        ? mmap(NULL, sizeof(usec), PROT_READ | PROT_WRITE, MAP_SHARED, file, 0)
                        : MAP_FAILED;
    close(file);
    bool done = latency != MAP_FAILED;
    if (done)
        *latency = at->latency;
    struct relay relay = {.latency = latency};
    while (done && !runs && relay.count < at->ends.count) {
        relay.sockets[relay.count] = open_port(ports[relay.count]);
        done = relay.sockets[relay.count++] >= 0;
    }
    pid_t child = done && !runs ? fork() : 1;
    if (child == 0)
        run_relay(&relay);
    done = (done && child > 0) || REFUSE_ERRNO("cannot delay the frames of link %s", at->name);
    while (relay.count)
        close(relay.sockets[--relay.count]);
    return done;
}

/*
 * Each frame is written as it comes, so the file can be read at any time. A background capture
 * is a process of the lab that listens on a socket: a connection to it asks it to end.
 */
#include "cli/lab/capture.h"

#include "cli/lab/running/network.h"
#include "cli/lab/running/process.h"

#include <errno.h>
#include <linux/if_ether.h>
#include <linux/if_packet.h>
#include <linux/sockios.h>
#include <pcap/pcap.h>
#include <poll.h>
#include <signal.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/signalfd.h>
#include <unistd.h>

enum {
    SNAP_LENGTH = 65535 + ETH_HLEN,
    RECEIVE_BUFFER = 8 << 20,
    MAX_FRAMES_AT_ONCE = 10000, /* more than the buffer holds */
};

struct capture {
    const struct capture_request *request;
    pcap_dumper_t *dumper;
    int frames; /* the packet socket */
    int ender;  /* readable when it is time to end */
    uint64_t count;
};

static struct lab_path socket_path(const struct lab *lab, size_t link)
{
    return lab_path(lab, LAB_FOLDER "/capture-%zu", link);
}

static int open_frames(const struct lab *lab, size_t link)
{
    int index;
    if (!network_join_link(lab, link, &index))
        return -1;
    int fd = socket(AF_PACKET, SOCK_RAW | SOCK_CLOEXEC | SOCK_NONBLOCK, 0);
    struct sockaddr_ll address = {
        .sll_family = AF_PACKET, .sll_protocol = htons(ETH_P_ALL), .sll_ifindex = index};
    struct packet_mreq everything = {.mr_ifindex = index, .mr_type = PACKET_MR_PROMISC};
    int size = RECEIVE_BUFFER;
    if (fd >= 0 && setsockopt(fd, SOL_SOCKET, SO_RCVBUFFORCE, &size, sizeof size) != 0)
        setsockopt(fd, SOL_SOCKET, SO_RCVBUF, &size, sizeof size);
    /* A veth passes everything anyway; a bridge must be asked for the frames between its ports. */
    if (fd >= 0 && bind(fd, (struct sockaddr *)&address, sizeof address) == 0 &&
        (!plan_link_is_bridged(&lab->plan.links.at[link]) ||
         setsockopt(fd, SOL_PACKET, PACKET_ADD_MEMBERSHIP, &everything, sizeof everything) == 0)) {
        ioctl(fd, SIOCGSTAMP, &(struct timeval){0}); /* the first call turns time stamps on */
        return fd;
    }
    complain_of_errno("cannot capture on %s", lab->plan.links.at[link].name);
    if (fd >= 0)
        close(fd);
    return -1;
}

static pcap_dumper_t *open_file(const char *name)
{
    pcap_t *format = pcap_open_dead(DLT_EN10MB, SNAP_LENGTH);
    if (!format)
        return NULL;
    pcap_dumper_t *dumper = pcap_dump_open(format, name);
    if (!dumper) {
        complain("%s", pcap_geterr(format));
    } else if (pcap_dump_flush(dumper) != 0) {
        complain_of_errno("cannot write %s", name);
        pcap_dump_close(dumper);
        dumper = NULL;
    }
    pcap_close(format);
    return dumper;
}

static bool is_full(const struct capture *capture)
{
    return capture->request->count && capture->count >= capture->request->count;
}

static bool write_waiting_frames(struct capture *capture)
{
    uint8_t frame[SNAP_LENGTH];
    for (size_t i = 0; i < MAX_FRAMES_AT_ONCE && !is_full(capture); i++) {
        ssize_t length = recv(capture->frames, frame, sizeof frame, MSG_TRUNC);
        if (length < 0 && errno == ENETDOWN) /* reported once; the link may come back */
            continue;
        if (length < 0)
            break;
        struct pcap_pkthdr header = {.caplen = (uint32_t)MIN_OF(length, SNAP_LENGTH),
                                     .len = (uint32_t)length};
        ioctl(capture->frames, SIOCGSTAMP, &header.ts);
        pcap_dump((u_char *)capture->dumper, &header, frame);
        capture->count++;
    }
    return pcap_dump_flush(capture->dumper) == 0 ||
           REFUSE_ERRNO("cannot write %s", capture->request->file);
}

static bool record(struct capture *capture)
{
    usec end = capture->request->duration ? monotonic_now() + capture->request->duration : NEVER;
    struct pollfd watched[] = {{capture->frames, POLLIN, 0}, {capture->ender, POLLIN, 0}};
    for (usec now = monotonic_now(); now < end && !is_full(capture) && !watched[1].revents;
         now = monotonic_now()) {
        poll(watched, COUNT_OF(watched), (int)(MIN_OF(end - now, SECOND) / MILLISECOND) + 1);
        if (!write_waiting_frames(capture))
            return false;
    }
    return true;
}

/* As a process of the lab, this ends with the lab too. */
static int record_in_foreground(const struct lab *lab, void *argument)
{
    struct capture *capture = argument;
    sigset_t signals;
    sigemptyset(&signals);
    sigaddset(&signals, SIGINT);
    sigaddset(&signals, SIGTERM);
    sigprocmask(SIG_BLOCK, &signals, NULL);
    capture->ender = signalfd(-1, &signals, 0);
    fprintf(stderr, "capturing on %s; Ctrl-C ends it\n",
            lab->plan.links.at[capture->request->link].name);
    bool recorded = record(capture);
    struct tpacket_stats counts = {0};
    getsockopt(capture->frames, SOL_PACKET, PACKET_STATISTICS, &counts,
               &(socklen_t){sizeof counts});
    fprintf(stderr, "%ju frames written, %u lost\n", (uintmax_t)capture->count, counts.tp_drops);
    return recorded ? OUTCOME_DONE : OUTCOME_ERROR;
}

static int record_in_background(const struct lab *lab, void *argument)
{
    struct capture *capture = argument;
    struct lab_path path = socket_path(lab, capture->request->link);
    capture->ender = lab_listen(path.text);
    pid_t child = capture->ender < 0 ? -1 : fork();
    if (child < 0)
        complain_of_errno("cannot start the capture");
    if (child != 0)
        return child < 0 ? OUTCOME_ERROR : OUTCOME_DONE;
    int file = fileno(pcap_dump_file(capture->dumper));
    process_leave_caller((int[]){capture->frames, capture->ender, file}, 3);
    signal(SIGPIPE, SIG_IGN);
    record(capture);
    unlink(path.text);
    return OUTCOME_DONE;
}

bool capture_run(const struct lab *lab, const struct capture_request *request)
{
    const char *name = lab->plan.links.at[request->link].name;
    bool to_output = strcmp(request->file, "-") == 0;
    if (to_output && (request->background || isatty(STDOUT_FILENO)))
        return REFUSE("give a file for the capture, or pipe it in the foreground");
    if (request->background && access(socket_path(lab, request->link).text, F_OK) == 0)
        return REFUSE("%s is being captured already: end that with --stop", name);
    struct capture capture = {.request = request, .dumper = open_file(request->file)};
    if (!capture.dumper)
        return false;
    capture.frames = open_frames(lab, request->link);
    lab_job *job = request->background ? record_in_background : record_in_foreground;
    bool done = capture.frames >= 0 && process_run_inside(lab, job, &capture) == OUTCOME_DONE;
    if (capture.frames >= 0)
        close(capture.frames);
    if (!to_output)
        pcap_dump_close(capture.dumper);
    return done;
}

bool capture_stop(const struct lab *lab, size_t link)
{
    struct lab_path path = socket_path(lab, link);
    struct pollfd connection = {lab_connect(path.text), POLLIN, 0};
    if (connection.fd >= 0) {
        poll(&connection, 1, 10 * 1000);
        close(connection.fd);
    }
    unlink(path.text);
    return connection.fd >= 0;
}

void capture_stop_all(const struct lab *lab)
{
    for (size_t link = 0; link < lab->plan.links.count; link++)
        capture_stop(lab, link);
}

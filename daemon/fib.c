#include "daemon/fib.h"

#include "daemon/log.h"

#include <arpa/inet.h>
#include <errno.h>
#include <linux/filter.h>

/* Long enough for SPF to answer a lost link first, and for a burst of changes to pass. */
#define AUDIT_DELAY (100 * MILLISECOND)
#define LONGEST_RETRY_DELAY (30 * SECOND)
#define LONGEST_AUDIT_PAUSE (5 * SECOND)

enum {
    BATCH_SIZE = 12 << 10, /* so that every error that it can cause fits the socket */
    AUDIT_ATTEMPTS_AT_EXIT = 3,
    /* The kernel walks past every foreign route, so audits get only this share of the time. */
    AUDIT_PAUSE_PER_COST = 20,
};

/* A request's sequence number, which comes back with its error. */
enum attempt {
    FIRST_ATTEMPT,
    SECOND_ATTEMPT,
};

static void audit_after(struct fib *fib, usec delay)
{
    usec pause = MIN_OF(fib->audit.cost * AUDIT_PAUSE_PER_COST, LONGEST_AUDIT_PAUSE);
    usec soonest = MAX_OF(monotonic_time() + delay, fib->audit_ended_at + pause);
    if (fib->config.install_routes)
        fib->audit_at = MIN_OF(fib->audit_at, soonest);
}

/* What keeps failing is tried ever less often. */
static void audit_again(struct fib *fib)
{
    if (fib->audit_at != NEVER)
        return;
    audit_after(fib, fib->retry_delay);
    fib->retry_delay = MIN_OF(2 * fib->retry_delay, LONGEST_RETRY_DELAY);
}

void fib_doubt(struct fib *fib)
{
    fib->retry_delay = AUDIT_DELAY;
    audit_after(fib, AUDIT_DELAY);
}

void fib_retry_soon(struct fib *fib)
{
    if (fib->audit_at != NEVER)
        fib_doubt(fib);
}

/* Writing the few routes that still leave by it costs less than a dump. */
void fib_doubt_interface(struct fib *fib, uint32_t ifindex)
{
    if (!fib->config.install_routes || u32_set_has(&fib->doubted_interfaces, ifindex))
        return;
    if (!VEC_ADD(&fib->doubted_interfaces, ifindex))
        fib_doubt(fib);
    u32_set_normalise(&fib->doubted_interfaces);
    fib->rewrite_at = MIN_OF(fib->rewrite_at, monotonic_time() + AUDIT_DELAY);
}

void fib_doubt_rivals(struct fib *fib)
{
    if (fib->rib->yielded.count)
        fib->reclaim_at = MIN_OF(fib->reclaim_at, monotonic_time() + AUDIT_DELAY);
}

static void take_route_news(struct fib *fib, struct nlmsghdr *message)
{
    struct kernel_route route;
    if (!kernel_route_read(message, &route) || route.table != fib->config.table ||
        !(route.is_ours || route.priority == fib->config.priority))
        return;
    const struct prefix *prefix = &route.change.prefix;
    if (message->nlmsg_type == RTM_DELROUTE)
        rib_reclaim(fib->rib, prefix);
    /* The kernel announces the IPv6 routes that go with an interface. */
    if (route.is_ours && message->nlmsg_type == RTM_DELROUTE && message->nlmsg_pid == 0) {
        for (size_t i = 0; i < route.change.hop_count; i++)
            fib_doubt_interface(fib, route.change.hops[i].ifindex);
        return;
    }
    /* With a rival beside our route, replacing ours could hit that; so it is made anew. */
    if (route.is_ours || (message->nlmsg_type == RTM_NEWROUTE && rib_lose(fib->rib, prefix)))
        fib_doubt(fib);
}

static void take_news(void *context, struct nlmsghdr *message)
{
    struct fib *fib = context;
    if (!fib->config.install_routes)
        return;
    if (!message)
        fib_doubt(fib);
    if (message && (message->nlmsg_type == RTM_NEWROUTE || message->nlmsg_type == RTM_DELROUTE))
        take_route_news(fib, message);
    else if (!message || message->nlmsg_type == RTM_DELNEXTHOP) /* its routes go unannounced */
        fib_doubt_rivals(fib);
}

static void note_failure(struct fib *fib, const char *what, const char *cause)
{
    fib->errors++;
    audit_again(fib);
    if (log_is_due(&fib->error_quiet_until))
        log_line(LOG_LEVEL_WARNING, "cannot update %s in the kernel: %s; retrying", what, cause);
}

static void queue_change(struct fib *fib, const struct route_change *change,
                         struct route_request request)
{
    request.table = fib->config.table;
    if (!kernel_route_write(&fib->batch, change, request))
        note_failure(fib, "routes", "out of memory");
}

/* What stands in the way may be our own, from an earlier life. A removal hits only that. */
static void clear_the_way(struct fib *fib, struct kernel_route *route)
{
    size_t hop_count = route->change.hop_count;
    if (route->change.prefix.family == FAMILY_IPV4) /* for IPv6 it takes the hops to be sure */
        route->change.hop_count = 0;
    queue_change(fib, &route->change,
                 (struct route_request){.removes = true, .priority = route->priority});
    route->change.hop_count = hop_count;
    route->change.replaces = false;
    queue_change(fib, &route->change,
                 (struct route_request){.priority = route->priority, .sequence = SECOND_ATTEMPT});
}

static void yield(struct fib *fib, const struct prefix *prefix)
{
    rib_lose(fib->rib, prefix);
    if (!rib_found_rival(fib->rib, prefix))
        note_failure(fib, "routes", "out of memory");
    else if (fib->rib->yielded.count > fib->rivals_logged && log_is_due(&fib->rival_quiet_until))
        log_line(LOG_LEVEL_WARNING,
                 "%s has another protocol's route at route-priority %u; aslad leaves it to that",
                 prefix_text(prefix).text, fib->config.priority);
}

static void take_error(void *context, struct nlmsghdr *message)
{
    struct fib *fib = context;
    struct nlmsgerr *answer = nlmsg_data(message);
    struct kernel_route route;
    int error = netlink_error(message);
    if (error == 0 || error == ESRCH) /* it had gone already */
        return;
    bool is_known = nlmsg_valid_hdr(message, sizeof *answer) &&
                    (size_t)nlmsg_datalen(message) >= sizeof(int) + answer->msg.nlmsg_len &&
                    kernel_route_read(&answer->msg, &route);
    if (is_known && error == EEXIST && answer->msg.nlmsg_seq == SECOND_ATTEMPT)
        yield(fib, &route.change.prefix);
    else if (is_known && error == EEXIST)
        clear_the_way(fib, &route);
    else
        note_failure(fib, is_known ? prefix_text(&route.change.prefix).text : "a route",
                     error == EPERM ? "aslad needs CAP_NET_ADMIN, or install-routes = false"
                                    : strerror(error));
}

/* The kernel has done a batch when the send returns, and answers only what failed. */
static void send_batch(struct fib *fib)
{
    while (fib->batch.count) {
        int error = nl_sendto(fib->writes, fib->batch.at, fib->batch.count);
        fib->batch.count = 0;
        if (error < 0)
            note_failure(fib, "routes", nl_geterror(error));
        bool lost_answers = false;
        for (enum netlink_progress progress = NETLINK_MORE; progress != NETLINK_FINISHED;) {
            progress = netlink_read(fib->writes, take_error, fib);
            if (progress == NETLINK_FAILED && lost_answers)
                break;
            lost_answers |= progress == NETLINK_FAILED;
        }
        if (lost_answers)
            note_failure(fib, "routes", "its answers were lost");
    }
}

static void write_some(struct fib *fib)
{
    struct route_change change;
    while (fib->batch.count < BATCH_SIZE && fib->audit.strays.count) {
        struct stray_route stray = fib->audit.strays.at[--fib->audit.strays.count];
        change.prefix = stray.prefix;
        change.hops[0] = stray.hop;
        change.hop_count = stray.hop.ifindex != 0;
        queue_change(fib, &change,
                     (struct route_request){.removes = true, .priority = stray.priority});
    }
    while (fib->batch.count < BATCH_SIZE && rib_next_change(fib->rib, &change))
        queue_change(fib, &change,
                     (struct route_request){.removes = change.hop_count == 0,
                                            .priority = fib->config.priority});
    send_batch(fib);
}

static bool has_writes(const struct fib *fib)
{
    return fib->audit.strays.count || rib_has_changes(fib->rib);
}

static void begin_audit(struct fib *fib)
{
    fib->audit_at = NEVER;
    fib->audit_count++;
    audit_begin(&fib->audit);
}

static void continue_audit(struct fib *fib)
{
    audit_continue(&fib->audit);
    if (fib->audit.is_running)
        return;
    fib->audit_ended_at = monotonic_time();
    if (fib->audit_at != NEVER) { /* asked for meanwhile: it must keep the pause too */
        usec asked = MAX_OF(fib->audit_at, fib->audit_ended_at);
        fib->audit_at = NEVER;
        audit_after(fib, asked - fib->audit_ended_at);
    }
    if (fib->audit.failed || fib->audit.wants_another)
        audit_again(fib);
    /* What was taken for a rival may have been a route of ours that is now found. */
    fib_doubt_rivals(fib);
}

/* Not before SPF has taken away the routes that the kernel would refuse. */
static usec rewrite_time(const struct fib *fib)
{
    return fib->rib->decision->run_at == NEVER ? fib->rewrite_at : NEVER;
}

usec fib_run(struct fib *fib, usec now)
{
    if (rewrite_time(fib) <= now) {
        rib_rewrite(fib->rib, &fib->doubted_interfaces);
        fib->doubted_interfaces.count = 0;
        fib->rewrite_at = NEVER;
    }
    if (has_writes(fib)) {
        write_some(fib);
    } else if (fib->reclaim_at <= now) {
        fib->reclaim_at = NEVER;
        fib->rivals_logged = fib->rib->yielded.count;
        rib_reclaim(fib->rib, NULL);
    } else {
        fib->rivals_logged = 0;
        if (fib->audit.is_running)
            continue_audit(fib);
        else if (fib->audit_at <= now)
            begin_audit(fib);
    }
    usec next = MIN_OF(MIN_OF(fib->audit_at, fib->reclaim_at), rewrite_time(fib));
    return fib->audit.is_running || has_writes(fib) ? now : next;
}

bool fib_is_current(const struct fib *fib)
{
    return !fib->audit.is_running && fib->audit_at == NEVER && fib->reclaim_at == NEVER &&
           fib->rewrite_at == NEVER && !has_writes(fib);
}

/* It goes by what the kernel has, and looks again until that is nothing. */
static void remove_all_routes(struct fib *fib)
{
    rib_enable(fib->rib, false);
    bool is_unsure = true;
    for (size_t attempt = 0; attempt < AUDIT_ATTEMPTS_AT_EXIT && is_unsure; attempt++) {
        rib_forget(fib->rib);
        for (begin_audit(fib); fib->audit.is_running;)
            audit_continue(&fib->audit);
        is_unsure = fib->audit.failed || fib->audit.wants_another;
        while (has_writes(fib))
            write_some(fib);
    }
    rib_forget(fib->rib);
    fib->audit_at = fib->reclaim_at = NEVER;
}

/*
 * Linux offers each route to every subscribed socket of the machine, whatever its namespace. In a
 * large lab that is the greatest single cost, and nobody else writes routes there.
 */
static void follow_other_writers(struct fib *fib, bool follows)
{
    static const int groups[] = {RTNLGRP_IPV4_ROUTE, RTNLGRP_IPV6_ROUTE, RTNLGRP_NEXTHOP};
    for (size_t i = 0; i < COUNT_OF(groups); i++)
        (follows ? nl_socket_add_membership : nl_socket_drop_membership)(fib->feed.socket,
                                                                         groups[i]);
}

/* With routes turned off from the start nothing is touched: another speaker may own them. */
void fib_configure(struct fib *fib, struct kernel_config config)
{
    if (config.install_routes == fib->config.install_routes &&
        config.loopbacks_only == fib->config.loopbacks_only && config.table == fib->config.table &&
        config.priority == fib->config.priority)
        return;
    if (fib->config.install_routes)
        remove_all_routes(fib);
    follow_other_writers(fib, config.install_routes && !config.loopbacks_only);
    fib->config = config;
    fib->rib->loopbacks_only = config.loopbacks_only;
    rib_enable(fib->rib, config.install_routes);
    if (!config.install_routes)
        return;
    rib_compare(fib->rib); /* should it fail, the audit's own makes up for it */
    begin_audit(fib);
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

bool fib_open(struct fib *fib, struct ev_loop *loop, struct rib *rib)
{
    static const int groups[] = {RTNLGRP_IPV4_ROUTE, RTNLGRP_IPV6_ROUTE, 0};
    *fib = (struct fib){.rib = rib,
                        .audit = {.rib = rib, .config = &fib->config},
                        .audit_at = NEVER,
                        .retry_delay = AUDIT_DELAY,
                        .rewrite_at = NEVER,
                        .reclaim_at = NEVER};
    if (!(fib->writes = netlink_open()) || !(fib->audit.socket = netlink_open()) ||
        !netlink_feed_open(&fib->feed, loop, groups, take_news, fib))
        return false;
    nl_socket_add_membership(fib->feed.socket, RTNLGRP_NEXTHOP); /* Linux 5.3 and later */
    ignore_own_changes(nl_socket_get_fd(fib->feed.socket), nl_socket_get_local_port(fib->writes));
    return true;
}

void fib_close(struct fib *fib)
{
    if (fib->config.install_routes)
        remove_all_routes(fib);
    netlink_feed_close(&fib->feed);
    nl_socket_free(fib->writes);
    nl_socket_free(fib->audit.socket);
    VEC_FREE(&fib->batch);
    VEC_FREE(&fib->doubted_interfaces);
    VEC_FREE(&fib->audit.strays);
}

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
    OBJECTS_PER_BATCH = 8, /* that can wait: the kernel lets a grace period pass for each */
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

static void doubt_rivals(struct fib *fib)
{
    if (rib_rival_count(fib->rib))
        fib->reclaim_at = MIN_OF(fib->reclaim_at, monotonic_time() + AUDIT_DELAY);
}

/* A link may lose its carrier, and with it our objects, for less time than it takes us to notice.
 */
void fib_doubt_rivals(struct fib *fib)
{
    doubt_rivals(fib);
    foreign_routes_doubt(&fib->foreign, AUDIT_DELAY);
    if (fib->rib->forwarding.has_groups)
        fib->objects_at = MIN_OF(fib->objects_at, monotonic_time() + AUDIT_DELAY);
}

static void take_route_news(struct fib *fib, struct nlmsghdr *message,
                            const struct kernel_route *route)
{
    const struct route_key *key = &route->change.key;
    if (!fib->config.install_routes ||
        (key->label ? !fib->audit.reads_labels
                    : !table_is_ours(fib->rib, key->table) ||
                          !(route->is_ours || route->priority == fib->config.priority)))
        return;
    if (message->nlmsg_type == RTM_DELROUTE)
        rib_reclaim(fib->rib, key);
    /* The kernel announces the IPv6 routes that go with an interface. */
    if (route->is_ours && message->nlmsg_type == RTM_DELROUTE && message->nlmsg_pid == 0 &&
        !key->label) {
        for (size_t i = 0; i < route->change.hop_count; i++)
            fib_doubt_interface(fib, route->change.hops[i].ifindex);
        return;
    }
    /* With a rival beside our route, replacing ours could hit that; so it is made anew. */
    if (route->is_ours || (message->nlmsg_type == RTM_NEWROUTE && rib_lose(fib->rib, key)))
        fib_doubt(fib);
}

static void take_news(void *context, struct nlmsghdr *message)
{
    struct fib *fib = context;
    struct kernel_route route;
    struct object_change object;
    if (!message)
        fib_doubt(fib);
    if (message && kernel_route_read(message, fib->config.table, &route)) {
        foreign_routes_take_news(&fib->foreign, message, &route);
        take_route_news(fib, message, &route);
    } else if (!message || message->nlmsg_type == RTM_DELNEXTHOP ||
               kernel_object_read(message, fib->config.table, &object)) {
        fib_doubt_rivals(fib); /* an object's routes go unannounced */
    } else if (message->nlmsg_type == RTM_NEWLINK) {
        foreign_routes_doubt(&fib->foreign, AUDIT_DELAY);
    }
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
    if (!kernel_route_write(&fib->batch, fib->config.table, change, request))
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

static struct id_text key_text(const struct route_key *key)
{
    struct id_text text = prefix_text(&key->prefix);
    if (key->label)
        snprintf(text.text, sizeof text.text, "label %u", key->label);
    return text;
}

static void yield(struct fib *fib, const struct route_key *key)
{
    rib_lose(fib->rib, key);
    if (!rib_found_rival(fib->rib, key))
        note_failure(fib, "routes", "out of memory");
    else if (rib_rival_count(fib->rib) <= fib->rivals_logged ||
             !log_is_due(&fib->rival_quiet_until))
        return;
    else if (key->label)
        log_line(LOG_LEVEL_WARNING, "label %u is another protocol's; aslad leaves it to that",
                 key->label);
    else
        log_line(LOG_LEVEL_WARNING,
                 "%s has another protocol's route at route-priority %u; aslad leaves it to that",
                 prefix_text(&key->prefix).text, fib->config.priority);
}

/* The removal of a label would hit any protocol's, so the way to one is never cleared. */
static void take_error(void *context, struct nlmsghdr *message)
{
    struct fib *fib = context;
    struct nlmsgerr *answer = nlmsg_data(message);
    struct kernel_route route;
    int error = netlink_error(message);
    bool has_request = nlmsg_valid_hdr(message, sizeof *answer);
    if (error == 0 || error == ESRCH ||
        (error == ENOENT && has_request &&
         answer->msg.nlmsg_type == RTM_DELNEXTHOP)) /* it had gone already */
        return;
    bool is_known = has_request &&
                    (size_t)nlmsg_datalen(message) >= sizeof(int) + answer->msg.nlmsg_len &&
                    kernel_route_read(&answer->msg, fib->config.table, &route);
    if (is_known && error == EEXIST &&
        (answer->msg.nlmsg_seq == SECOND_ATTEMPT || route.change.key.label))
        yield(fib, &route.change.key);
    else if (is_known && error == EEXIST)
        clear_the_way(fib, &route);
    else if (!is_known || !route.change.key.label || answer->msg.nlmsg_type != RTM_DELROUTE ||
             kernel_has_labels())
        note_failure(fib, is_known ? key_text(&route.change.key).text : "a next hop",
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

/* A group that moves may have the kernel announce thousands of routes, so one ends the batch. */
static void queue_objects(struct fib *fib, bool tidies)
{
    struct object_change change;
    for (size_t count = 0;
         (!tidies || count < OBJECTS_PER_BATCH) && rib_next_object(fib->rib, tidies, &change);
         count++) {
        if (!kernel_object_write(&fib->batch, fib->config.table, &change))
            note_failure(fib, "next hops", "out of memory");
        if (tidies && change.replaces && !change.removes)
            return;
        if (fib->batch.count >= 2 * (size_t)BATCH_SIZE)
            send_batch(fib);
    }
}

static void write_some(struct fib *fib)
{
    struct route_change change;
    queue_objects(fib, false);
    while (fib->batch.count < BATCH_SIZE && fib->audit.strays.count) {
        struct stray_route stray = fib->audit.strays.at[--fib->audit.strays.count];
        route_change_begin(&change, stray.key);
        change.hops[0] = stray.hop;
        change.hop_count = stray.hop.ifindex != 0;
        queue_change(fib, &change,
                     (struct route_request){.removes = true, .priority = stray.priority});
    }
    while (fib->batch.count < BATCH_SIZE && rib_next_change(fib->rib, &change)) {
        if (change.group)
            queue_objects(fib, false);
        queue_change(fib, &change,
                     (struct route_request){.removes = change.hop_count == 0,
                                            .priority = fib->config.priority});
    }
    if (!fib->batch.count)
        queue_objects(fib, true);
    send_batch(fib);
}

static bool has_writes(const struct fib *fib)
{
    return fib->audit.strays.count || rib_has_changes(fib->rib) || rib_has_objects(fib->rib);
}

/* Returns whether any is not as it should be. Those of an earlier life are sought once. */
static bool review_objects(struct fib *fib)
{
    fib->objects_at = NEVER;
    queue_objects(fib, false);
    send_batch(fib);
    return (!fib->rib->groups.epoch || fib->rib->groups.objects.count) &&
           audit_objects(fib->rib, fib->writes, fib->config.table);
}

static void begin_audit(struct fib *fib)
{
    fib->audit_at = NEVER;
    fib->audit_count++;
    review_objects(fib);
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
    doubt_rivals(fib);
}

/* Not before SPF has taken away the routes that the kernel would refuse. */
static usec rewrite_time(const struct fib *fib)
{
    return fib->rib->decision->run_at == NEVER ? fib->rewrite_at : NEVER;
}

/* The routes come first: nothing is read while any is to be written. */
static usec read_some(struct fib *fib, usec now)
{
    if (fib->reclaim_at <= now) {
        fib->reclaim_at = NEVER;
        fib->rivals_logged = rib_rival_count(fib->rib);
        rib_reclaim(fib->rib, NULL);
        return now;
    }
    fib->rivals_logged = 0;
    if (fib->audit.is_running)
        continue_audit(fib);
    else if (fib->audit_at <= now)
        begin_audit(fib);
    else if (fib->objects_at > now || fib->rib->decision->run_at != NEVER)
        return foreign_routes_run(&fib->foreign, now);
    else if (review_objects(fib) && !rib_compare(fib->rib))
        audit_again(fib);
    return now;
}

static bool review_support(struct fib *fib, usec now)
{
    bool has_changed = kernel_support_review(&fib->support, fib->rib->forwarding.router,
                                             fib->config.install_routes, now);
    if (has_changed)
        fib_doubt(fib);
    return has_changed;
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
        return now;
    }
    if (fib->support.review_at <= now && review_support(fib, now))
        return now;
    usec next = read_some(fib, now);
    next = MIN_OF(MIN_OF(next, fib->support.review_at),
                  fib->rib->decision->run_at == NEVER ? fib->objects_at : NEVER);
    return MIN_OF(MIN_OF(next, fib->audit_at), MIN_OF(fib->reclaim_at, rewrite_time(fib)));
}

bool fib_is_current(const struct fib *fib)
{
    return !fib->audit.is_running && fib->audit_at == NEVER && fib->reclaim_at == NEVER &&
           fib->objects_at == NEVER && fib->rewrite_at == NEVER && !has_writes(fib) &&
           reroute_is_idle(&fib->rib->decision->reroute) && !fib->foreign.is_reading &&
           fib->foreign.read_at == NEVER;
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
    fib->audit_at = fib->reclaim_at = fib->objects_at = NEVER;
}

/*
 * Linux offers each route to every subscribed socket of the machine, whatever its namespace. In a
 * large lab that is the greatest single cost, and nobody else writes routes there.
 */
static void follow_other_writers(struct fib *fib, const struct settings *settings)
{
    bool redistributes = settings->redistribute.count > 0;
    bool follows = (fib->config.install_routes && !fib->config.loopbacks_only) || redistributes;
    const struct {
        int group;
        bool is_wanted;
    } groups[] = {{RTNLGRP_IPV4_ROUTE, follows},
                  {RTNLGRP_IPV6_ROUTE, follows},
                  {RTNLGRP_NEXTHOP, follows},
                  {RTNLGRP_MPLS_ROUTE, follows && settings->segments.has_mpls},
                  {RTNLGRP_LINK, redistributes}};
    for (size_t i = 0; i < COUNT_OF(groups); i++)
        (groups[i].is_wanted ? nl_socket_add_membership
                             : nl_socket_drop_membership)(fib->feed.socket, groups[i].group);
}

/*
 * Returns whether an audit must look somewhere new, or empty a table. Labels belong to no table, so
 * a daemon without MPLS seeks those of an earlier life only if it has the main one, and only once.
 */
static bool follow_tables(struct fib *fib, const struct settings *settings, bool is_start)
{
    struct audit *audit = &fib->audit;
    bool read_labels = audit->reads_labels;
    bool differs = false;
    VEC_EACH (const uint32_t, table, &audit->tables)
        differs |= !table_is_ours(fib->rib, *table);
    VEC_EACH (const struct table_settings, entry, &settings->tables) {
        differs |=
            !u32_set_has(&audit->tables, entry->table) && VEC_ADD(&audit->tables, entry->table);
        u32_set_normalise(&audit->tables);
    }
    audit->reads_labels |= settings->segments.has_mpls && settings->segments.install;
    audit->seeks_old_labels = is_start && fib->config.table == RT_TABLE_MAIN && kernel_has_labels();
    return differs || audit->reads_labels != read_labels;
}

/* With routes turned off from the start nothing is touched: another speaker may own them. */
void fib_configure(struct fib *fib, struct kernel_config config)
{
    struct rib *rib = fib->rib;
    const struct settings *settings = rib->forwarding.router->settings;
    bool differs = config.install_routes != fib->config.install_routes ||
                   config.loopbacks_only != fib->config.loopbacks_only ||
                   config.table != fib->config.table || config.priority != fib->config.priority;
    if (differs && fib->config.install_routes)
        remove_all_routes(fib);
    fib->config = config;
    follow_other_writers(fib, settings);
    foreign_routes_configure(&fib->foreign);
    kernel_support_review(&fib->support, rib->forwarding.router, config.install_routes,
                          monotonic_time());
    rib->forwarding.loopbacks_only = config.loopbacks_only;
    rib_enable(rib, config.install_routes);
    if (!config.install_routes)
        return;
    if (settings->fast_reroute && !rib->groups.is_possible &&
        !(rib->groups.is_possible = kernel_has_groups(fib->writes)))
        log_line(LOG_LEVEL_WARNING, "the kernel has no resilient nexthop groups (Linux 5.13), so a "
                                    "repair writes each route anew");
    if (!follow_tables(fib, settings, differs) && !differs)
        return;
    rib_compare(rib); /* should it fail, the audit's own makes up for it */
    begin_audit(fib);
}

bool fib_adopt(struct fib *fib)
{
    fib->audit.is_adopting = true;
    while (fib->audit.is_running)
        continue_audit(fib);
    fib->audit.is_adopting = false;
    do /* our first LSP must list them all */
        foreign_routes_run(&fib->foreign, monotonic_time());
    while (fib->foreign.is_reading);
    VEC_EACH (const uint64_t, installed, &fib->rib->installed)
        if (*installed)
            return true;
    return fib->rib->labels.installed.count > 0;
}

void fib_leave(struct fib *fib)
{
    fib->is_left = true;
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
    *fib = (struct fib){.rib = rib,
                        .audit = {.rib = rib, .config = &fib->config},
                        .audit_at = NEVER,
                        .retry_delay = AUDIT_DELAY,
                        .rewrite_at = NEVER,
                        .reclaim_at = NEVER,
                        .objects_at = NEVER,
                        .support.review_at = NEVER,
                        .foreign = {rib->forwarding.router, &fib->config, .read_at = NEVER}};
    if (!(fib->writes = netlink_open()) || !(fib->audit.socket = netlink_open()) ||
        !netlink_feed_open(&fib->feed, loop, &(int){0}, take_news, fib))
        return false;
    fib->support.socket = fib->writes;
    ignore_own_changes(nl_socket_get_fd(fib->feed.socket), nl_socket_get_local_port(fib->writes));
    return true;
}

void fib_close(struct fib *fib)
{
    if (fib->config.install_routes && !fib->is_left)
        remove_all_routes(fib);
    nl_socket_free(fib->foreign.socket);
    VEC_FREE(&fib->audit.tables);
    netlink_feed_close(&fib->feed);
    nl_socket_free(fib->writes);
    nl_socket_free(fib->audit.socket);
    VEC_FREE(&fib->batch);
    VEC_FREE(&fib->doubted_interfaces);
    VEC_FREE(&fib->audit.strays);
}

#include "daemon/fib.h"

#include "daemon/kernel_route.h"
#include "daemon/log.h"

#include <errno.h>

/* Long enough for SPF to answer a lost link first, and for a burst of changes to pass. */
#define AUDIT_DELAY (100 * MILLISECOND)
#define LONGEST_RETRY_DELAY (30 * SECOND)

enum {
    BATCH_SIZE = 24 << 10,
    AUDIT_ATTEMPTS_AT_EXIT = 3,
};

static void audit_after(struct fib *fib, usec delay)
{
    if (fib->config.install_routes)
        fib->audit_at = MIN_OF(fib->audit_at, monotonic_time() + delay);
}

void fib_doubt(struct fib *fib)
{
    fib->retry_delay = AUDIT_DELAY;
    audit_after(fib, AUDIT_DELAY);
}

void fib_take_notification(struct fib *fib, struct nlmsghdr *message)
{
    struct kernel_route route;
    if (!fib->config.install_routes || !kernel_route_read(message, &route) ||
        route.table != fib->config.table ||
        !(route.is_ours || route.priority == fib->config.priority))
        return;
    /* Until we know whose route stands where, replacing ours could hit another's. */
    fib->holds_writes |= !route.is_ours;
    fib_doubt(fib);
}

/* What keeps failing is tried ever less often. */
static void note_failure(struct fib *fib, const char *what, const char *cause)
{
    fib->errors++;
    if (fib->audit_at == NEVER) {
        audit_after(fib, fib->retry_delay);
        fib->retry_delay = MIN_OF(2 * fib->retry_delay, LONGEST_RETRY_DELAY);
    }
    if (log_is_due(&fib->error_quiet_until))
        log_line(LOG_LEVEL_WARNING, "cannot update %s in the kernel: %s; retrying", what, cause);
}

static void take_error(void *context, struct nlmsghdr *message)
{
    struct nlmsgerr *answer = nlmsg_data(message);
    struct kernel_route route;
    if (message->nlmsg_type != NLMSG_ERROR || !nlmsg_valid_hdr(message, sizeof *answer) ||
        answer->error == 0 || answer->error == -ESRCH) /* it had gone already */
        return;
    bool is_whole = (size_t)nlmsg_datalen(message) >= sizeof(int) + answer->msg.nlmsg_len;
    note_failure(context,
                 is_whole && kernel_route_read(&answer->msg, &route)
                     ? prefix_text(&route.change.prefix).text
                     : "a route",
                 answer->error == -EPERM ? "aslad needs CAP_NET_ADMIN, or install-routes = false"
                                         : strerror(-answer->error));
}

/* The kernel has done the batch when the send returns, and answers only what failed. */
static void send_batch(struct fib *fib)
{
    int error = fib->batch.count ? nl_sendto(fib->writes, fib->batch.at, fib->batch.count) : 0;
    fib->batch.count = 0;
    if (error < 0)
        note_failure(fib, "routes", nl_geterror(error));
    enum netlink_progress progress = NETLINK_MORE;
    while (progress == NETLINK_MORE)
        progress = netlink_read(fib->writes, take_error, fib);
    if (progress == NETLINK_FAILED)
        note_failure(fib, "routes", "its answers were lost");
}

static void queue_change(struct fib *fib, const struct route_change *change, bool removes,
                         uint32_t priority)
{
    if (!kernel_route_write(&fib->batch, change, removes, fib->config.table, priority))
        note_failure(fib, "routes", "out of memory");
}

static void write_some(struct fib *fib)
{
    struct route_change change;
    while (fib->batch.count < BATCH_SIZE && fib->strays.count) {
        struct stray_route stray = fib->strays.at[--fib->strays.count];
        change.prefix = stray.prefix;
        change.hops[0] = stray.hop;
        change.hop_count = stray.hop.ifindex != 0;
        queue_change(fib, &change, true, stray.priority);
    }
    while (fib->batch.count < BATCH_SIZE && rib_next_change(fib->rib, &change))
        queue_change(fib, &change, change.hop_count == 0, fib->config.priority);
    send_batch(fib);
}

/*
 * The kernel merges IPv6 routes of one prefix and priority, and shows only the first's protocol.
 * A removal that names a hop checks that hop's own protocol.
 */
static bool may_hide_a_rival(const struct route_change *route)
{
    return route->prefix.family == FAMILY_IPV6 && route->hop_count > 1;
}

static void add_stray(struct fib *fib, const struct kernel_route *route)
{
    struct stray_route stray = {.prefix = route->change.prefix, .priority = route->priority};
    bool by_hop = may_hide_a_rival(&route->change);
    for (size_t i = 0; i < (by_hop ? route->change.hop_count : 1); i++) {
        if (by_hop)
            stray.hop = route->change.hops[i];
        fib->audit_failed |= !VEC_ADD(&fib->strays, stray);
    }
}

static void take_own_route(struct fib *fib, const struct kernel_route *route)
{
    const struct route_change *found = &route->change;
    /* IPv4 lists twins one after the other. One goes, and the next audit judges the other. */
    bool is_twin = prefix_compare(&found->prefix, &fib->last_found) == 0;
    fib->last_found = found->prefix;
    if (is_twin)
        audit_after(fib, AUDIT_DELAY);
    if (is_twin || (may_hide_a_rival(found) && !rib_expects(fib->rib, found)))
        add_stray(fib, route);
    else
        fib->audit_failed |= !rib_found(fib->rib, found);
}

static void take_dumped_route(void *context, struct nlmsghdr *message)
{
    struct fib *fib = context;
    struct kernel_route route;
    fib->audit_failed |= message->nlmsg_type == NLMSG_ERROR;
    if (message->nlmsg_type != RTM_NEWROUTE || !kernel_route_read(message, &route) ||
        route.table != fib->config.table)
        return;
    const struct prefix *prefix = &route.change.prefix;
    if (route.priority != fib->config.priority) {
        if (route.is_ours)
            add_stray(fib, &route);
    } else if (route.is_ours) {
        take_own_route(fib, &route);
    } else {
        fib->audit_failed |= !rib_found_rival(fib->rib, prefix);
        if (log_is_due(&fib->rival_quiet_until))
            log_line(
                LOG_LEVEL_WARNING,
                "%s has another protocol's route at route-priority %u; aslad leaves it to that",
                prefix_text(prefix).text, route.priority);
    }
}

static void begin_audit(struct fib *fib)
{
    fib->audit_at = NEVER;
    fib->audit_count++;
    fib->auditing = true;
    fib->holds_writes = false;
    fib->strays.count = 0;
    fib->last_found = (struct prefix){.length = UINT8_MAX};
    rib_forget(fib->rib);
    fib->audit_failed = !netlink_begin_dump(fib->audits, RTM_GETROUTE, sizeof(struct rtmsg));
}

static void continue_audit(struct fib *fib)
{
    enum netlink_progress progress = netlink_read(fib->audits, take_dumped_route, fib);
    if (progress == NETLINK_MORE)
        return;
    fib->auditing = false;
    fib->audit_failed |= progress == NETLINK_FAILED || !rib_compare(fib->rib);
    if (fib->audit_failed) {
        fib->holds_writes = true;
        audit_after(fib, AUDIT_DELAY);
    }
}

static bool has_writes(const struct fib *fib)
{
    return fib->strays.count || rib_has_changes(fib->rib);
}

usec fib_run(struct fib *fib, usec now)
{
    if (fib->auditing)
        continue_audit(fib);
    else if (has_writes(fib) && !fib->holds_writes)
        write_some(fib);
    else if (fib->audit_at <= now)
        begin_audit(fib);
    return fib->auditing || (has_writes(fib) && !fib->holds_writes) ? now : fib->audit_at;
}

bool fib_is_current(const struct fib *fib)
{
    return !fib->auditing && fib->audit_at == NEVER && !has_writes(fib);
}

static void remove_all_routes(struct fib *fib)
{
    rib_enable(fib->rib, false);
    fib->audit_failed = true;
    for (size_t attempt = 0; attempt < AUDIT_ATTEMPTS_AT_EXIT && fib->audit_failed; attempt++)
        for (begin_audit(fib); fib->auditing;)
            continue_audit(fib);
    while (has_writes(fib))
        write_some(fib);
    rib_forget(fib->rib);
    fib->audit_at = NEVER;
    fib->holds_writes = false;
}

/* With routes turned off from the start nothing is touched: another speaker may own them. */
void fib_configure(struct fib *fib, struct kernel_config config)
{
    if (config.install_routes == fib->config.install_routes && config.table == fib->config.table &&
        config.priority == fib->config.priority)
        return;
    if (fib->config.install_routes)
        remove_all_routes(fib);
    fib->config = config;
    rib_enable(fib->rib, config.install_routes);
    fib->holds_writes = config.install_routes;
    audit_after(fib, 0);
}

bool fib_open(struct fib *fib, struct rib *rib)
{
    *fib = (struct fib){.rib = rib, .audit_at = NEVER, .retry_delay = AUDIT_DELAY};
    return (fib->writes = netlink_open()) && (fib->audits = netlink_open());
}

void fib_close(struct fib *fib)
{
    if (fib->config.install_routes)
        remove_all_routes(fib);
    nl_socket_free(fib->writes);
    nl_socket_free(fib->audits);
    VEC_FREE(&fib->batch);
    VEC_FREE(&fib->strays);
}

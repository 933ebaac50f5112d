#include "daemon/interfaces.h"

#include "daemon/kernel_link.h"
#include "daemon/log.h"
#include "daemon/patterns.h"

#include <linux/if.h>

#define READ_SPACING (20 * MILLISECOND)
#define SPEED_POLL (5 * SECOND)

enum {
    EXPANSION_ATTEMPTS = 8 /* a device that comes or goes spoils a dump */
};

/* With alternative names, two entries of the configuration can mean one device. */
static void refuse_second_name(struct interface_monitor *monitor, size_t index,
                               struct interface_state *state)
{
    const struct circuit *circuits = monitor->router->circuits.at;
    for (size_t i = 0; state->ifindex && i < index; i++) {
        if (circuits[i].state.ifindex != state->ifindex)
            continue;
        if (log_is_due(&monitor->quiet_until))
            log_line(LOG_LEVEL_WARNING, "%s is another name of %s, and is left out",
                     circuits[index].settings->name, circuits[i].settings->name);
        VEC_FREE(&state->addresses);
        *state = (struct interface_state){0};
    }
}

static void log_members(const struct circuit *circuit, const struct interface_state *state)
{
    const struct interface_settings *bundle = circuit->settings;
    for (size_t i = 0; state->ifindex && i < bundle->members.count; i++) {
        bool has_failed = bit_is_set(state->failed_members, i);
        if (has_failed != bit_is_set(circuit->state.failed_members, i))
            log_line(has_failed ? LOG_LEVEL_WARNING : LOG_LEVEL_INFO, "%s: member %u %s",
                     bundle->name, bundle->members.at[i].id,
                     has_failed ? "is not advertised: its port is down, or not in the bundle"
                                : "is advertised again");
    }
}

/* One that cannot be read stays as it was. */
static bool read_interface(struct interface_monitor *monitor, size_t index, usec now)
{
    struct interface_state state = {0};
    const struct circuit *circuit = &monitor->router->circuits.at[index];
    const char *name = circuit->settings->name;
    bool done = kernel_link_read(monitor->requests, circuit->settings, &state);
    if (done) {
        refuse_second_name(monitor, index, &state);
        log_members(circuit, &state);
        done = router_set_interface(monitor->router, index, &state, now);
    }
    if (!done && monitor->failed_last_time && log_is_due(&monitor->quiet_until))
        log_line(LOG_LEVEL_WARNING, "%s: its state cannot be read; retrying", name);
    VEC_FREE(&state.addresses);
    return done;
}

static bool have_same_names(const struct settings *a, const struct settings *b)
{
    for (size_t i = 0; a->interfaces.count == b->interfaces.count && i < a->interfaces.count; i++)
        if (strcmp(a->interfaces.at[i].name, b->interfaces.at[i].name) != 0)
            return false;
    return a->interfaces.count == b->interfaces.count;
}

static bool expand(struct interface_monitor *monitor, const struct settings *written, usec now)
{
    struct settings *fresh = NULL;
    size_t left_out = 0;
    for (size_t i = 0; settings_have_patterns(written) && !fresh; i++) {
        if (i == EXPANSION_ATTEMPTS)
            return false;
        fresh = patterns_expand(monitor->requests, written, &left_out);
    }
    if (left_out && log_is_due(&monitor->quiet_until))
        log_line(LOG_LEVEL_WARNING,
                 "%zu interfaces that match a pattern are left out: the limit is %d, and %d of "
                 "them broadcast",
                 left_out, MAX_INTERFACES, MAX_BROADCAST_INTERFACES);
    bool is_same = fresh && monitor->expansion && written == monitor->written &&
                   have_same_names(fresh, monitor->expansion);
    if (is_same || !router_configure(monitor->router, fresh ? fresh : written, now)) {
        expansion_free(fresh);
        return is_same;
    }
    expansion_free(monitor->expansion);
    monitor->expansion = fresh;
    monitor->written = written;
    return true;
}

bool interfaces_configure(struct interface_monitor *monitor, const struct settings *written,
                          usec now)
{
    if (!expand(monitor, written, now))
        return false;
    VEC_EACH (const struct interface_settings, interface, &written->interfaces) {
        bool is_matched = !name_is_pattern(interface->name);
        VEC_EACH (const struct circuit, circuit, &monitor->router->circuits)
            is_matched |= circuit->settings->pattern == interface->name;
        if (!is_matched)
            log_line(LOG_LEVEL_WARNING, "%s: no interface matches it; waiting for one",
                     interface->name);
    }
    monitor->read_at = now;
    interfaces_run(monitor, now);
    return true;
}

static usec next_read(const struct interface_monitor *monitor)
{
    return MIN_OF(monitor->read_at, monitor->polls ? monitor->last_read + SPEED_POLL : NEVER);
}

usec interfaces_run(struct interface_monitor *monitor, usec now)
{
    if (next_read(monitor) > now)
        return next_read(monitor);
    bool done = !monitor->expansion || expand(monitor, monitor->written, now);
    monitor->polls = false;
    for (size_t i = 0; i < monitor->router->circuits.count; i++) {
        done &= read_interface(monitor, i, now);
        monitor->polls |= monitor->router->circuits.at[i].settings->te.follows_speed;
    }
    done &= ports_follow(monitor->ports, monitor->router);
    monitor->failed_last_time = !done;
    monitor->last_read = monotonic_time();
    monitor->read_at = done ? NEVER : monitor->last_read + READ_SPACING;
    return next_read(monitor);
}

static void read_soon(struct interface_monitor *monitor)
{
    monitor->read_at = MIN_OF(monitor->read_at, monitor->last_read + READ_SPACING);
    fib_retry_soon(monitor->fib);
}

/* The kernel removes the routes of an interface that is taken down, without a word. */
static void take_link_news(struct interface_monitor *monitor, struct nlmsghdr *message)
{
    const struct ifinfomsg *link = nlmsg_data(message);
    bool is_gone = message->nlmsg_type == RTM_DELLINK && link->ifi_family == AF_UNSPEC;
    bool takes_routes = is_gone || !(link->ifi_flags & IFF_UP);
    if (is_gone)
        ports_doubt(monitor->ports, (uint32_t)link->ifi_index);
    if (takes_routes || !(link->ifi_flags & IFF_RUNNING)) /* nexthop objects need carrier */
        fib_doubt_rivals(monitor->fib);
    VEC_EACH (const struct interface_settings, entry, &monitor->written->interfaces)
        if (name_is_pattern(entry->name) && kernel_link_is_named(message, entry->name))
            read_soon(monitor);
    VEC_EACH (const struct circuit, circuit, &monitor->router->circuits) {
        bool is_its_own = circuit->state.ifindex == (uint32_t)link->ifi_index;
        if (is_its_own || kernel_link_concerns(message, circuit->settings))
            read_soon(monitor);
        if (is_its_own && takes_routes && circuit->active)
            fib_doubt_interface(monitor->fib, circuit->state.ifindex);
    }
}

/*
 * It does the same when the last IPv4 address goes, or IPv6 is turned off. Either way, the
 * address that we know as the first is among those that go.
 */
static bool may_take_routes(const struct circuit *circuit, struct nlmsghdr *message)
{
    const struct ifaddrmsg *header = nlmsg_data(message);
    enum family family;
    struct prefix gone;
    if (message->nlmsg_type != RTM_DELADDR || !netlink_family(header->ifa_family, &family))
        return false;
    if (family == FAMILY_IPV6)
        return header->ifa_scope == RT_SCOPE_LINK;
    const struct interface_address *first = circuit->state.addresses.at;
    return circuit->state.addresses.count == 0 || first->local.family != FAMILY_IPV4 ||
           !netlink_address(nlmsg_find_attr(message, sizeof *header, IFA_LOCAL), family, &gone) ||
           memcmp(gone.octets, first->local.octets, sizeof gone.octets) == 0;
}

static void take_address_news(struct interface_monitor *monitor, struct nlmsghdr *message)
{
    const struct ifaddrmsg *header = nlmsg_data(message);
    if (message->nlmsg_type == RTM_DELADDR)
        fib_doubt_rivals(monitor->fib);
    VEC_EACH (const struct circuit, circuit, &monitor->router->circuits) {
        if (circuit->state.ifindex != header->ifa_index)
            continue;
        read_soon(monitor);
        if (circuit->active && may_take_routes(circuit, message))
            fib_doubt_interface(monitor->fib, header->ifa_index);
    }
}

static void take_news(void *context, struct nlmsghdr *message)
{
    struct interface_monitor *monitor = context;
    if (!message) {
        ports_doubt(monitor->ports, 0);
        read_soon(monitor);
        fib_doubt(monitor->fib);
        fib_doubt_rivals(monitor->fib);
    } else if (message->nlmsg_type == RTM_NEWLINK || message->nlmsg_type == RTM_DELLINK) {
        if (nlmsg_valid_hdr(message, sizeof(struct ifinfomsg)))
            take_link_news(monitor, message);
    } else if (nlmsg_valid_hdr(message, sizeof(struct ifaddrmsg))) {
        take_address_news(monitor, message);
    }
}

bool interfaces_open(struct interface_monitor *monitor, struct ev_loop *loop, struct router *router,
                     struct ports *ports, struct fib *fib)
{
    static const int groups[] = {RTNLGRP_LINK, RTNLGRP_IPV4_IFADDR, RTNLGRP_IPV6_IFADDR, 0};
    *monitor = (struct interface_monitor){.router = router, .ports = ports, .fib = fib};
    return (monitor->requests = netlink_open()) &&
           netlink_feed_open(&monitor->feed, loop, groups, take_news, monitor);
}

void interfaces_close(struct interface_monitor *monitor)
{
    netlink_feed_close(&monitor->feed);
    nl_socket_free(monitor->requests);
    expansion_free(monitor->expansion);
}

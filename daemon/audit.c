#include "daemon/audit.h"

#include "daemon/log.h"

#include <errno.h>

/*
 * The kernel merges IPv6 routes of one prefix and priority, and shows only the first's protocol.
 * A removal that names a hop checks that hop's own protocol.
 */
static bool may_hide_a_rival(const struct route_change *route)
{
    return route->prefix.family == FAMILY_IPV6 && route->hop_count > 1;
}

static void add_stray(struct audit *audit, const struct kernel_route *route)
{
    struct stray_route stray = {.prefix = route->change.prefix, .priority = route->priority};
    bool by_hop = may_hide_a_rival(&route->change);
    for (size_t i = 0; i < (by_hop ? route->change.hop_count : 1); i++) {
        if (by_hop)
            stray.hop = route->change.hops[i];
        audit->failed |= !VEC_ADD(&audit->strays, stray);
    }
}

/* Twins are listed one after the other. But an IPv6 dump that meets a change can repeat itself. */
static bool is_twin(struct audit *audit, const struct route_change *found)
{
    struct next_hop hop = found->hop_count ? found->hops[0] : (struct next_hop){0};
    bool twin = prefix_compare(&found->prefix, &audit->last_prefix) == 0 &&
                (audit->family == FAMILY_IPV4 || hop.ifindex != audit->last_hop.ifindex ||
                 prefix_compare(&hop.gateway, &audit->last_hop.gateway) != 0);
    audit->last_prefix = found->prefix;
    audit->last_hop = hop;
    return twin;
}

static void take_own_route(struct audit *audit, const struct kernel_route *route)
{
    const struct route_change *found = &route->change;
    bool is_surprise = !rib_expects(audit->rib, found);
    /* Such a dump can skip routes too, so where one is wrong, others may be. */
    audit->wants_another |= is_surprise && audit->family == FAMILY_IPV6;
    if (is_twin(audit, found)) { /* one goes, and the next audit judges the other */
        audit->wants_another = true;
        add_stray(audit, route);
    } else if (is_surprise && may_hide_a_rival(found)) {
        add_stray(audit, route);
        rib_lose(audit->rib, &found->prefix);
    } else {
        audit->failed |= !rib_found(audit->rib, found);
    }
}

static void take_route(void *context, struct nlmsghdr *message)
{
    struct audit *audit = context;
    struct kernel_route route;
    int error = netlink_error(message);
    audit->failed |= error && error != ENOENT && error != EOPNOTSUPP; /* no such table or family */
    if (message->nlmsg_type != RTM_NEWROUTE || !kernel_route_read(message, &route) ||
        !route.is_ours || route.table != audit->config->table ||
        route.change.prefix.family != audit->family)
        return;
    if (route.priority == audit->config->priority)
        take_own_route(audit, &route);
    else
        add_stray(audit, &route);
}

/* The kernel does the filtering. */
static void ask_for(struct audit *audit, enum family family)
{
    struct rtmsg header = {.rtm_family = netlink_address_family(family),
                           .rtm_protocol = RTPROT_ISIS};
    struct nl_msg *request = netlink_request(RTM_GETROUTE, NLM_F_DUMP, &header, sizeof header);
    audit->family = family;
    audit->failed |= !request || nla_put_u32(request, RTA_TABLE, audit->config->table) != 0 ||
                     !netlink_send(audit->socket, request);
    nlmsg_free(request);
}

void audit_begin(struct audit *audit)
{
    usec start = monotonic_time();
    rib_end_audit(audit->rib, false);
    rib_begin_audit(audit->rib);
    audit->is_running = true;
    audit->failed = audit->wants_another = false;
    audit->last_prefix = (struct prefix){.length = UINT8_MAX};
    ask_for(audit, FAMILY_IPV4);
    audit->cost = monotonic_time() - start;
}

void audit_continue(struct audit *audit)
{
    usec start = monotonic_time();
    enum netlink_progress progress = netlink_read(audit->socket, take_route, audit);
    audit->failed |= progress == NETLINK_FAILED;
    if (progress != NETLINK_MORE && audit->family == FAMILY_IPV4) {
        ask_for(audit, FAMILY_IPV6);
    } else if (progress != NETLINK_MORE) {
        audit->is_running = false;
        rib_end_audit(audit->rib, !audit->failed);
        audit->failed |= !rib_compare(audit->rib);
    }
    audit->cost += monotonic_time() - start;
}

#include "daemon/audit.h"

#include "daemon/log.h"
#include "lib/isis/router.h"

#include <errno.h>
#include <linux/nexthop.h>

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
    struct stray_route stray = {.key = route->change.key, .priority = route->priority};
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
                (found->prefix.family == FAMILY_IPV4 || hop.ifindex != audit->last_hop.ifindex ||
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
    audit->wants_another |= is_surprise && found->prefix.family == FAMILY_IPV6;
    if (is_twin(audit, found)) { /* one goes, and the next audit judges the other */
        audit->wants_another = true;
        add_stray(audit, route);
    } else if (is_surprise && may_hide_a_rival(found) && !audit->is_adopting) {
        add_stray(audit, route);
        rib_lose(audit->rib, &found->key);
    } else {
        audit->failed |= !rib_found(audit->rib, found);
    }
}

bool table_is_ours(const struct rib *rib, uint32_t table)
{
    VEC_EACH (const struct table_settings, entry, &rib->forwarding.router->settings->tables)
        if (entry->table == table)
            return true;
    return table == 0;
}

static bool is_at_labels(const struct audit *audit)
{
    return audit->step == FAMILY_COUNT * (1 + audit->tables.count);
}

static uint32_t table_in_hand(const struct audit *audit)
{
    return audit->step < FAMILY_COUNT ? 0 : audit->tables.at[audit->step / FAMILY_COUNT - 1];
}

static void take_route(void *context, struct nlmsghdr *message)
{
    struct audit *audit = context;
    struct kernel_route route;
    const struct route_key *key = &route.change.key;
    int error = netlink_error(message);
    audit->failed |= error && error != ENOENT && error != EOPNOTSUPP; /* no such table or family */
    if (!kernel_route_read(message, audit->config->table, &route) || !route.is_ours ||
        is_at_labels(audit) != (key->label != 0))
        return;
    if (key->label)
        audit->failed |= !rib_found(audit->rib, &route.change);
    else if (key->table != table_in_hand(audit) || key->prefix.family != audit->step % FAMILY_COUNT)
        return;
    else if (route.priority == audit->config->priority && table_is_ours(audit->rib, key->table))
        take_own_route(audit, &route);
    else
        add_stray(audit, &route);
}

static void ask(struct audit *audit)
{
    audit->last_prefix = (struct prefix){.length = UINT8_MAX};
    if (is_at_labels(audit))
        audit->failed |= !netlink_dump_routes(audit->socket, AF_MPLS, RTPROT_ISIS, 0);
    else
        audit->failed |= !netlink_dump_routes(
            audit->socket, netlink_address_family(audit->step % FAMILY_COUNT), RTPROT_ISIS,
            table_in_hand(audit) ? table_in_hand(audit) : audit->config->table);
}

void audit_begin(struct audit *audit)
{
    usec start = monotonic_time();
    rib_end_audit(audit->rib, false);
    rib_begin_audit(audit->rib);
    audit->is_running = true;
    audit->failed = audit->wants_another = false;
    audit->step = 0;
    ask(audit);
    audit->cost = monotonic_time() - start;
}

/* A table that no algorithm has any more is left alone once it has been emptied. */
static void forget_old_tables(struct audit *audit)
{
    size_t kept = 0;
    VEC_EACH (const uint32_t, table, &audit->tables)
        if (audit->failed || audit->strays.count || table_is_ours(audit->rib, *table))
            audit->tables.at[kept++] = *table;
    audit->tables.count = kept;
}

void audit_continue(struct audit *audit)
{
    usec start = monotonic_time();
    enum netlink_progress progress = netlink_read(audit->socket, take_route, audit);
    audit->failed |= progress == NETLINK_FAILED;
    if (progress != NETLINK_MORE &&
        ++audit->step < FAMILY_COUNT * (1 + audit->tables.count) +
                            (audit->reads_labels || audit->seeks_old_labels)) {
        ask(audit);
    } else if (progress != NETLINK_MORE) {
        audit->is_running = audit->seeks_old_labels = false;
        forget_old_tables(audit);
        rib_end_audit(audit->rib, !audit->failed);
        audit->failed |= !rib_compare(audit->rib);
    }
    audit->cost += monotonic_time() - start;
}

struct object_audit {
    struct groups *groups;
    uint32_t home;
};

/* Without memory to note it, one of an earlier life stays until the next audit. */
static void take_object(void *context, struct nlmsghdr *message)
{
    const struct object_audit *audit = context;
    struct object_change found;
    if (kernel_object_read(message, audit->home, &found))
        groups_found(audit->groups, &found);
}

bool audit_objects(struct rib *rib, struct nl_sock *socket, uint32_t home)
{
    struct nhmsg header = {0};
    struct object_audit audit = {&rib->groups, home};
    int error =
        netlink_ask(socket, netlink_request(RTM_GETNEXTHOP, NLM_F_DUMP, &header, sizeof header),
                    take_object, &audit);
    return error ? error != EOPNOTSUPP : groups_end_audit(&rib->groups);
}

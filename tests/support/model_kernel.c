#include "tests/support/model_kernel.h"

#include "tests/support/route_tables.h"

enum {
    TIME_TO_LIVE = 40,
    DEEPEST = 4 * MAX_STACK_DEPTH,
};

static struct model_kernel kernels[MAX_HOSTS];
static struct failure supposed;

struct model_kernel *kernel_of(const struct host *host)
{
    return &kernels[host->number - 1];
}

static struct object_change *object_of(const struct host *host, uint32_t id)
{
    VEC_EACH (struct object_change, object, &kernel_of(host)->objects)
        if (object->id == id)
            return object;
    return NULL;
}

/* A group goes with its last member, and takes its routes along. */
static void remove_object(const struct host *host, uint32_t id)
{
    struct model_kernel *kernel = kernel_of(host);
    struct object_change *gone = object_of(host, id);
    if (!gone)
        return;
    *gone = kernel->objects.at[--kernel->objects.count];
    for (size_t i = kernel->routes.count; i-- > 0;)
        if (kernel->routes.at[i].group == id)
            kernel->routes.at[i] = kernel->routes.at[--kernel->routes.count];
    u32_vec emptied = {0};
    VEC_EACH (struct object_change, group, &kernel->objects) {
        size_t kept = 0;
        group->has_backup = group->has_backup && group->members[group->member_count - 1] != id;
        for (size_t i = 0; i < group->member_count; i++)
            if (group->members[i] != id)
                group->members[kept++] = group->members[i];
        assert_true(kept || !group->member_count || VEC_ADD(&emptied, group->id));
        group->member_count = kept;
    }
    VEC_EACH (const uint32_t, group, &emptied)
        remove_object(host, *group);
    VEC_FREE(&emptied);
}

static void follow_objects(struct host *host, bool tidies)
{
    for (struct object_change change; rib_next_object(&host->router->rib, tidies, &change);) {
        struct object_change *held = object_of(host, change.id);
        kernel_of(host)->object_writes++;
        for (size_t i = 0; !change.removes && i < change.member_count; i++)
            assert_non_null(object_of(host, change.members[i]));
        if (change.removes)
            remove_object(host, change.id);
        else if (change.replaces && held)
            *held = change;
        else
            assert_true(!change.replaces && !held && VEC_ADD(&kernel_of(host)->objects, change));
    }
}

static struct route_change *route_of(const struct host *host, struct route_key key)
{
    VEC_EACH (struct route_change, route, &kernel_of(host)->routes)
        if (route->key.label == key.label && route->key.table == key.table &&
            !prefix_compare(&route->prefix, &key.prefix))
            return route;
    return NULL;
}

static bool take_change(struct host *host, const struct route_change *change)
{
    struct model_kernel *kernel = kernel_of(host);
    follow_objects(host, false);
    struct route_change *held = route_of(host, change->key);
    kernel->route_writes++;
    assert_true((change->replaces || !held) && (!change->group || object_of(host, change->group)));
    if (held)
        *held = kernel->routes.at[--kernel->routes.count];
    assert_true(!change->hop_count || VEC_ADD(&kernel->routes, *change));
    return true;
}

static void after_step(struct host *host)
{
    const struct decision *decision = &host->router->decision;
    bool had_work = rib_has_objects(&host->router->rib);
    follow_objects(host, true);
    host->wake_at = had_work ? network.now : host->wake_at;
    if (host->spf_at == network.now && decision->run_at == NEVER && decision->table_is_valid)
        assert_as_if_whole(&decision->table, &decision->topology, host->system);
}

static void empty(struct model_kernel *kernel)
{
    VEC_FREE(&kernel->routes);
    VEC_FREE(&kernel->objects);
    *kernel = (struct model_kernel){0};
}

void kernel_start(struct host *host, bool has_groups)
{
    empty(kernel_of(host));
    network.after_step = after_step;
    host->takes_change = take_change;
    host_start(host);
    host->router->rib.groups.is_possible = has_groups;
    groups_end_audit(&host->router->rib.groups);
    assert_true(rib_compare(&host->router->rib));
}

int kernel_reset(void **state)
{
    for (size_t i = 0; i < MAX_HOSTS; i++)
        empty(&kernels[i]);
    supposed = (struct failure){0};
    return network_reset(state);
}

const struct route_change *kernel_route(const struct host *host, const char *prefix, uint32_t table)
{
    struct route_key key = {.table = table};
    assert_true(prefix_parse(prefix, &key.prefix));
    return route_of(host, key);
}

const struct route_change *kernel_label(const struct host *host, uint32_t label)
{
    return route_of(host, (struct route_key){.label = label});
}

bool failure_spares(struct failure failure, const struct port *from, const struct port *to)
{
    return !(failure.segments >> from->segment->number & 1) && from->host != failure.host &&
           to->host != failure.host;
}

/* The last octet of every address is its host's number. NULL if that has failed. */
static const struct port *far_end(const struct host *host, const struct next_hop *hop)
{
    const struct port *from = &host->ports[hop->ifindex - 1];
    VEC_EACH (struct port *, to, &from->segment->ports)
        if ((*to)->host->number == hop->gateway.octets[family_octets(hop->gateway.family) - 1] &&
            from->state.up && (*to)->state.up)
            return failure_spares(supposed, from, *to) ? *to : NULL;
    return NULL;
}

void suppose_failure(struct failure failure)
{
    supposed = failure;
    EACH_HOST (host) {
        first_hop_vec left = {0};
        VEC_EACH (const struct first_hop, hop, &host->router->decision.table.hops) {
            struct next_hop next = next_hop_of(hop, FAMILY_IPV4);
            assert_true(!far_end(host, &next) || VEC_ADD(&left, *hop));
        }
        assert_true(forwarding_follow_hops(&host->router->rib.forwarding, &left));
        VEC_FREE(&left);
    }
}

/* The ways that a route's traffic takes now. A group needs no router for that; any other is written
 * anew. */
static size_t ways_of(const struct host *host, const struct route_change *route,
                      struct backup_hop *ways)
{
    const struct object_change *group = route->group ? object_of(host, route->group) : NULL;
    size_t count = 0;
    for (size_t i = 0; group && i < group->member_count; i++) {
        const struct backup_hop *member = &object_of(host, group->members[i])->member;
        if (far_end(host, &member->hop) &&
            !(count && group->has_backup && i + 1 == group->member_count))
            ways[count++] = *member;
    }
    struct route_change repaired;
    if (!group && (supposed.segments || supposed.host) && !route_is_unreachable(route)) {
        const struct forwarding *forwarding = &host->router->rib.forwarding;
        struct destination key = {route->prefix, route->key.table != 0,
                                  .algorithm = (uint8_t)route->key.table};
        route_change_begin(&repaired, route->key);
        if (route->key.label)
            wanted_label(forwarding, &repaired);
        else
            wanted_route(forwarding, topology_find_key(forwarding->topology, &key), &repaired,
                         &(const struct backup_hop *){NULL});
        route = &repaired;
    }
    for (; !group && count < route->hop_count; count++)
        ways[count] = (struct backup_hop){route->hops[count], route->repair};
    return count;
}

const char *hops_text(const struct host *host, const struct route_change *route)
{
    static char text[1024];
    struct backup_hop ways[MAX_NEXT_HOPS];
    FILE *out = fmemopen(memset(text, 0, sizeof text), sizeof text, "w");
    for (size_t i = 0, count = route ? ways_of(host, route, ways) : 0; i < count; i++) {
        const struct repair_list *repair = &ways[i].repair;
        const char *nowhere = ways[i].hop.ifindex ? "local" : "unreachable";
        fprintf(out, "%s%s", i ? " " : "",
                ways[i].hop.gateway.length ? address_text(&ways[i].hop.gateway).text : nowhere);
        if (ways[i].hop.has_label)
            fprintf(out, " [%u]", ways[i].hop.label);
        for (size_t j = 0; j < repair->count; j++) {
            struct prefix sid = address_of(FAMILY_IPV6, repair->segments[j]);
            if (repair->form == REPAIR_LABELS)
                fprintf(out, " [%u]", repair->labels[j]);
            else
                fprintf(out, " [%s]", address_text(&sid).text);
        }
    }
    fclose(out);
    return text;
}

/* The top of each stack is its last. Labels lie above SIDs. */
struct packet {
    uint32_t labels[DEEPEST];
    size_t label_count;
    struct prefix sids[DEEPEST];
    size_t sid_count;
    unsigned cost;
    unsigned age;
};

static void receive(struct journey *journey, const struct host *host, struct packet packet,
                    uint32_t table);

static void leave(struct journey *journey, const struct host *host, struct packet packet,
                  const struct backup_hop *way)
{
    const struct repair_list *repair = &way->repair;
    bool is_srv6 = repair->count && repair->form != REPAIR_LABELS;
    if (!way->hop.ifindex || packet.label_count + packet.sid_count + repair->count >= DEEPEST) {
        journey->lost++;
        return;
    }
    if (way->hop.has_label)
        packet.labels[packet.label_count++] = way->hop.label;
    for (size_t i = repair->count; i-- > 0;) {
        if (is_srv6)
            packet.sids[packet.sid_count++] = address_of(FAMILY_IPV6, repair->segments[i]);
        else
            packet.labels[packet.label_count++] = repair->labels[i];
    }
    journey->deepest_stack = MAX_OF(journey->deepest_stack, packet.label_count + packet.sid_count);
    const struct port *to = way->hop.gateway.length ? far_end(host, &way->hop) : NULL;
    if (is_srv6 ||
        !way->hop.gateway.length) { /* Linux looks the first segment up, whatever the hop */
        receive(journey, host, packet, 0);
    } else if (to) {
        packet.cost +=
            journey->cross ? journey->cross(journey, &host->ports[way->hop.ifindex - 1], to) : 0;
        receive(journey, to->host, packet, 0);
    } else {
        journey->lost++;
    }
}

static const struct route_change *longest_match(const struct host *host,
                                                const struct prefix *address, uint32_t table)
{
    const struct route_change *best = NULL;
    VEC_EACH (const struct route_change, route, &kernel_of(host)->routes)
        if (!route->key.label && route->key.table == table &&
            prefix_contains(&route->prefix, address) &&
            (!best || route->prefix.length > best->prefix.length))
            best = route;
    return best;
}

static void receive(struct journey *journey, const struct host *host, struct packet packet,
                    uint32_t table)
{
    struct backup_hop ways[8];
    if (journey->excuses && journey->excuses(journey, host))
        return;
    while (packet.label_count && packet.labels[packet.label_count - 1] < FIRST_UNRESERVED_LABEL)
        packet.label_count--;
    if (!packet.label_count && !packet.sid_count && host == journey->to) {
        journey->least_cost =
            journey->delivered++ ? MIN_OF(journey->least_cost, packet.cost) : packet.cost;
        journey->greatest_cost = MAX_OF(journey->greatest_cost, packet.cost);
        return;
    }
    const struct route_change *route =
        packet.label_count
            ? kernel_label(host, packet.labels[--packet.label_count])
            : longest_match(
                  host, packet.sid_count ? &packet.sids[packet.sid_count - 1] : &journey->address,
                  table);
    assert_true(!route || route->hop_count < COUNT_OF(ways));
    size_t count =
        route && packet.age++ < TIME_TO_LIVE && !journey->lost ? ways_of(host, route, ways) : 0;
    journey->lost += count == 0;
    packet.sid_count -= count && route->behavior;
    for (size_t i = 0; i < count; i++)
        leave(journey, host, packet, &ways[i]);
}

void journey_make(struct journey *journey, const struct host *from)
{
    receive(journey, from, (struct packet){0}, journey->table);
}

#include "lib/isis/liveness.h"

#include "lib/isis/addresses.h"
#include "lib/isis/adjacency.h"
#include "lib/isis/hello.h"
#include "lib/isis/router.h"
#include "lib/wire/codes.h"
#include "lib/wire/list.h"

/* RFC 5880 6.8.16: a closed session says so for a while. */
#define CLOSING_TIME (3 * SECOND)

static const uint8_t nlpids[FAMILY_COUNT] = {NLPID_IPV4, NLPID_IPV6};

static int compare_sessions(const void *left, const void *right)
{
    const struct neighbor_session *a = left;
    const struct neighbor_session *b = right;
    if (a->ifindex != b->ifindex)
        return ORDER_OF(a->ifindex, b->ifindex);
    if (a->on_lan != b->on_lan)
        return ORDER_OF(a->on_lan, b->on_lan);
    return a->on_lan ? prefix_compare(&a->remote, &b->remote)
                     : ORDER_OF(a->remote.family, b->remote.family);
}

static struct neighbor_session key_of(const struct circuit *circuit, const struct prefix *remote)
{
    return (struct neighbor_session){circuit->state.ifindex, circuit_is_lan(circuit),
                                     .remote = *remote};
}

static struct neighbor_session *find(const struct router *router, const struct circuit *circuit,
                                     const struct prefix *remote)
{
    struct neighbor_session key = key_of(circuit, remote);
    return remote->length ? VEC_FIND(&router->liveness.sessions, &key, compare_sessions) : NULL;
}

static struct neighbor_session *find_by_discriminator(const struct router *router, uint32_t number)
{
    VEC_EACH (struct neighbor_session, session, &router->liveness.sessions)
        if (session->bfd.discriminator == number)
            return session;
    return NULL;
}

static enum plane plane_of(const struct router *router, enum family family)
{
    return family == FAMILY_IPV6 && router->settings->multi_topology ? PLANE_IPV6 : PLANE_STANDARD;
}

/*
 * An unnumbered link runs a session for IPv4, but does not ask for one before the adjacency: a
 * reverse path filter passes its packets only once there is a route.
 */
static bool is_listed(const struct router *router, const struct circuit *circuit,
                      enum family family)
{
    return circuit->settings->bfd.interval &&
           (family == FAMILY_IPV4 ? circuit_is_numbered(router, circuit)
                                  : circuit_link_local(router, circuit).length > 0);
}

void liveness_write_tlv(struct writer *out, const struct router *router,
                        const struct circuit *circuit)
{
    struct list_writer list = {.out = out};
    for (enum family family = 0; family < FAMILY_COUNT; family++)
        if (is_listed(router, circuit, family))
            list_add_number(
                &list, TLV_BFD_ENABLED,
                (unsigned)plane_topology(plane_of(router, family)) << 8 | nlpids[family], 3);
}

static unsigned planes_without(const struct router *router, const struct adjacency *adjacency,
                               unsigned families)
{
    unsigned planes = adjacency->listed_planes;
    for (enum family family = 0; family < FAMILY_COUNT; family++)
        if (families >> family & 1)
            planes &= ~(1U << plane_of(router, family));
    return planes;
}

/*
 * A session that is needed but has not yet been up spares an adjacency that is (RFC 6213 4), or
 * that a restart regains. Returns whether the sessions that are up would suffice.
 */
static bool judge(const struct router *router, const struct circuit *circuit,
                  struct adjacency *adjacency)
{
    unsigned lacking = 0;
    for (enum family family = 0; family < FAMILY_COUNT; family++) {
        if (!(adjacency->bfd_required >> family & 1))
            continue;
        const struct neighbor_session *session = find(router, circuit, &adjacency->gateway[family]);
        lacking |= (unsigned)(!session || session->bfd.state != BFD_UP) << family;
    }
    bool is_spared = adjacency->state == ADJACENCY_UP || router_keeps_routes(router);
    unsigned ours = circuit_planes(router, circuit);
    adjacency->bfd_failed = (uint8_t)(is_spared ? adjacency->bfd_failed & lacking : lacking);
    adjacency->planes = (uint8_t)planes_without(router, adjacency, adjacency->bfd_failed);
    adjacency->awaits_bfd = adjacency->bfd_failed && !(adjacency->planes & ours);
    return !lacking || (planes_without(router, adjacency, lacking) & ours);
}

bool liveness_learn(struct router *router, const struct circuit *circuit,
                    struct adjacency *adjacency, const struct hello *hello)
{
    adjacency->bfd_required = 0;
    for (enum family family = 0; family < FAMILY_COUNT; family++)
        if (is_listed(router, circuit, family) && adjacency->gateway[family].length &&
            hello_lists_bfd(hello, plane_topology(plane_of(router, family)), nlpids[family]))
            adjacency->bfd_required |= (uint8_t)(1U << family);
    router->liveness.is_stale |= circuit->settings->bfd.interval > 0;
    return judge(router, circuit, adjacency) || adjacency->state != ADJACENCY_UP;
}

/* RFC 5882 4.2.2, 4.3.2: a failure ends its own topology at least, unless a restart explains it. */
static void tell_adjacency(struct router *router, struct circuit *circuit,
                           struct adjacency *adjacency, enum family family, bool has_failed)
{
    unsigned before = adjacency->planes;
    has_failed &= adjacency->state == ADJACENCY_UP && adjacency->restart == NEIGHBOR_RUNNING;
    adjacency->bfd_failed |= (uint8_t)(has_failed << family);
    judge(router, circuit, adjacency);
    if (has_failed && (adjacency->awaits_bfd || !(adjacency->bfd_required >> family & 1))) {
        adjacency_remove(router, circuit, adjacency, "its BFD session failed");
    } else if (adjacency->state != ADJACENCY_UP) {
        hello_trigger(router, circuit);
    } else if (adjacency->planes != before) {
        own_schedule(router);
        decision_schedule(router);
    }
}

static const char *reason_of(const struct bfd_session *bfd)
{
    if (bfd->state > BFD_DOWN)
        return bfd->state == BFD_UP ? "the handshake is complete" : "a packet was heard";
    if (bfd->state == BFD_ADMIN_DOWN)
        return "it was closed";
    if (bfd->diagnostic == BFD_TIME_EXPIRED)
        return "the detection time ran out";
    return bfd->remote.state == BFD_ADMIN_DOWN ? "the neighbour closed it"
                                               : "the neighbour lost it";
}

static void follow_state(struct router *router, struct neighbor_session *session,
                         enum bfd_state old)
{
    const struct bfd_session *bfd = &session->bfd;
    if (MAX_OF(bfd->state, BFD_DOWN) == MAX_OF(old, BFD_DOWN))
        return;
    struct circuit *circuit = router_circuit(router, session->ifindex);
    session->since = router->now;
    if (circuit && router->io.bfd_changed)
        router->io.bfd_changed(router->io.context, circuit, session, old, reason_of(bfd));
    if (!circuit || (old != BFD_UP && bfd->state != BFD_UP))
        return;
    bool has_failed = bfd->state == BFD_DOWN && bfd->remote.state != BFD_ADMIN_DOWN;
    router->report.events[EVENT_BFD_FAILURES] += has_failed;
    report_log(router, has_failed ? LOG_LEVEL_WARNING : LOG_LEVEL_INFO, "%s: BFD with %s is %s: %s",
               circuit->settings->name, address_text(&session->remote).text,
               bfd_state_name(bfd->state), reason_of(bfd));
    enum family family = session->remote.family;
    for (size_t i = circuit->adjacencies.count; i-- > 0;)
        if (find(router, circuit, &circuit->adjacencies.at[i].gateway[family]) == session)
            tell_adjacency(router, circuit, &circuit->adjacencies.at[i], family, has_failed);
}

/* NULL when memory ran out; the next hello brings another attempt. */
static struct neighbor_session *add(struct router *router, const struct circuit *circuit,
                                    const struct prefix *remote)
{
    struct neighbor_session fresh = key_of(circuit, remote);
    uint32_t discriminator;
    do
        discriminator = (uint32_t)router_random(router);
    while (!discriminator || find_by_discriminator(router, discriminator));
    fresh.bfd = bfd_session_of(discriminator);
    fresh.since = router->now;
    if (!VEC_ADD(&router->liveness.sessions, fresh))
        return NULL;
    VEC_SORT(&router->liveness.sessions, compare_sessions);
    return find(router, circuit, remote);
}

static void want(struct router *router, const struct circuit *circuit,
                 const struct adjacency *adjacency, const struct prefix *remote)
{
    const struct bfd_settings *settings = &circuit->settings->bfd;
    struct prefix local = circuit_source_for(router, circuit, remote);
    struct neighbor_session *session = find(router, circuit, remote);
    if (local.length == 0 || !(session || (session = add(router, circuit, remote))))
        return;
    session->local = local;
    session->remote = *remote;
    session->system = adjacency->system;
    session->is_required = adjacency->bfd_required >> remote->family & 1;
    session->wanted_until = MAX_OF(adjacency->expires, session->wanted_until);
    bfd_configure(&session->bfd, (uint32_t)settings->interval, (uint8_t)settings->multiplier);
}

static void follow_adjacencies(struct router *router)
{
    struct liveness *liveness = &router->liveness;
    VEC_EACH (struct neighbor_session, session, &liveness->sessions)
        session->is_configured = false;
    VEC_EACH (const struct circuit, circuit, &router->circuits) {
        if (!circuit->settings->bfd.interval || liveness->is_closed)
            continue;
        VEC_EACH (const struct adjacency, adjacency, &circuit->adjacencies)
            for (enum family family = 0; family < FAMILY_COUNT; family++)
                want(router, circuit, adjacency, &adjacency->gateway[family]);
        struct neighbor_session first = {.ifindex = circuit->state.ifindex};
        for (size_t i = VEC_SEEK(&liveness->sessions, &first, compare_sessions);
             i < liveness->sessions.count && liveness->sessions.at[i].ifindex == first.ifindex; i++)
            liveness->sessions.at[i].is_configured = true;
    }
    liveness->is_stale = false;
}

/* Returns when it next changes by itself, but for its detection time. */
static usec age(struct router *router, struct neighbor_session *session)
{
    enum bfd_state old = session->bfd.state;
    if (!session->is_configured)
        session->wanted_until = MIN_OF(session->wanted_until, router->now);
    if (session->wanted_until <= router->now)
        bfd_close(&session->bfd);
    if (bfd_expiry(&session->bfd) <= router->now)
        bfd_expire(&session->bfd);
    follow_state(router, session, old);
    return session->wanted_until + (session->bfd.state == BFD_ADMIN_DOWN ? CLOSING_TIME : 0);
}

usec liveness_send(struct router *router, usec now)
{
    usec next = NEVER;
    VEC_EACH (struct neighbor_session, session, &router->liveness.sessions) {
        while (bfd_send_time(&session->bfd) <= now) {
            uint8_t octets[BFD_PACKET_LENGTH];
            struct writer out = writer_of(octets, sizeof octets);
            bfd_write(&session->bfd, &out, now);
            router->io.send_datagram(router->io.context,
                                     &(struct datagram){ENDPOINT_BFD_SENDER, session->ifindex,
                                                        session->local, session->remote, BFD_PORT,
                                                        .payload = writer_contents(&out)});
        }
        next = MIN_OF(next, bfd_send_time(&session->bfd));
    }
    return next;
}

usec liveness_run(struct router *router, usec now)
{
    struct liveness *liveness = &router->liveness;
    router->now = now;
    if (liveness->is_stale)
        follow_adjacencies(router);
    usec next = liveness->expires_at = NEVER;
    size_t kept = 0;
    VEC_EACH (struct neighbor_session, session, &liveness->sessions) {
        usec change = age(router, session);
        next = MIN_OF(next, change);
        liveness->expires_at = MIN_OF(liveness->expires_at, bfd_expiry(&session->bfd));
    }
    if (next <= now) {
        VEC_EACH (const struct neighbor_session, session, &liveness->sessions)
            if (session->wanted_until + CLOSING_TIME > now)
                liveness->sessions.at[kept++] = *session;
        liveness->sessions.count = kept;
    }
    usec packet = liveness_send(router, now);
    return MIN_OF(MIN_OF(next, packet), liveness->expires_at);
}

/* RFC 5881 3, 5 and 6. */
enum drop liveness_receive(struct router *router, const struct datagram *datagram)
{
    struct bfd_packet packet;
    if (datagram->ttl != DATAGRAM_TTL)
        return DROP_BFD_TTL;
    enum drop drop = bfd_parse(datagram->payload, &packet);
    if (drop)
        return drop;
    const struct circuit *circuit = router_circuit(router, datagram->ifindex);
    if (!circuit)
        return DROP_BFD_INTERFACE;
    if (router->liveness.is_stale)
        follow_adjacencies(router);
    struct neighbor_session *session =
        packet.your_discriminator ? find_by_discriminator(router, packet.your_discriminator)
                                  : find(router, circuit, &datagram->remote);
    if (!session && !packet.your_discriminator)
        return DROP_BFD_NO_SESSION;
    if (!session || session->remote.family != datagram->remote.family)
        return DROP_BFD_DISCRIMINATOR;
    if (session->ifindex != datagram->ifindex)
        return DROP_BFD_INTERFACE;
    enum bfd_state old = session->bfd.state;
    bfd_receive(&session->bfd, &packet, router->now);
    follow_state(router, session, old);
    return DROP_NONE;
}

void liveness_brace(struct router *router, bool may_stall)
{
    VEC_EACH (struct neighbor_session, session, &router->liveness.sessions)
        bfd_ask_patience(&session->bfd, may_stall ? SECOND : 0);
}

void liveness_close(struct router *router)
{
    router->liveness.is_closed = router->liveness.is_stale = true;
    liveness_run(router, router->now);
}

bool liveness_is_spare(const struct liveness *liveness, const struct neighbor_session *session)
{
    if (session->bfd.heard_at || session->is_required)
        return false;
    VEC_EACH (const struct neighbor_session, other, &liveness->sessions)
        if (other->ifindex == session->ifindex && other->system == session->system &&
            other->bfd.heard_at)
            return true;
    return false;
}

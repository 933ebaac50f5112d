#include "lib/isis/measure.h"

#include "lib/isis/addresses.h"
#include "lib/isis/router.h"
#include "lib/te/send_measured.h"
#include "lib/wire/frame.h"

#include <math.h>

/* Twice what the shortest interval needs, for each neighbour and one more. */
#define REFLECTION_SPACING (5 * MILLISECOND)
#define REFLECTION_BURST (500 * MILLISECOND)

static const struct measure_settings *settings_of(const struct circuit *circuit)
{
    return &circuit->settings->te.measure;
}

static void drop_unwanted(struct measuring *measuring)
{
    size_t kept = 0;
    VEC_EACH (struct prober, prober, &measuring->probers) {
        if (prober->is_wanted)
            measuring->probers.at[kept++] = *prober;
        else
            VEC_FREE(&prober->ring);
    }
    measuring->probers.count = kept;
    VEC_EACH (struct prober, prober, &measuring->probers)
        prober->is_wanted = false;
}

void measure_free(struct circuit *circuit)
{
    if (!circuit->measuring)
        return;
    drop_unwanted(circuit->measuring);
    VEC_FREE(&circuit->measuring->probers);
    free(circuit->measuring);
    circuit->measuring = NULL;
}

static struct prober *find_prober(const struct measuring *measuring, const struct prefix *remote)
{
    VEC_EACH (struct prober, prober, &measuring->probers)
        if (prefix_compare(&prober->remote, remote) == 0)
            return prober;
    return NULL;
}

static void probe(struct router *router, struct circuit *circuit, const struct prefix *remote)
{
    struct measuring *measuring = circuit->measuring;
    struct prefix local = circuit_source_for(router, circuit, remote);
    if (!local.length || (!find_prober(measuring, remote) &&
                          !VEC_ADD(&measuring->probers, (struct prober){.remote = *remote})))
        return;
    struct prober *prober = find_prober(measuring, remote);
    if (prober->is_wanted || !prober_prepare(prober, settings_of(circuit)))
        return;
    uint8_t octets[STAMP_PACKET_LENGTH];
    struct writer out = writer_of(octets, sizeof octets);
    prober->is_wanted = true;
    measuring->probes++;
    prober_write(prober, &out, router->now, router->io.wall_clock(router->io.context),
                 router_random(router));
    router->io.send_datagram(router->io.context,
                             &(struct datagram){ENDPOINT_STAMP_SENDER, circuit->state.ifindex,
                                                local, *remote, settings_of(circuit)->port,
                                                .payload = writer_contents(&out)});
}

/* IPv4 within a subnet of the link, else IPv6 link-local, else a borrowed IPv4 address. */
static void probe_neighbors(struct router *router, struct circuit *circuit)
{
    VEC_EACH (const struct adjacency, adjacency, &circuit->adjacencies) {
        const struct prefix *ipv4 = &adjacency->gateway[FAMILY_IPV4];
        const struct prefix *ipv6 = &adjacency->gateway[FAMILY_IPV6];
        bool takes_ipv6 = !(ipv4->length && circuit_subnets_contain(circuit, ipv4)) &&
                          circuit_source_for(router, circuit, ipv6).length;
        if (adjacency->state == ADJACENCY_UP && adjacency->restart != NEIGHBOR_PLANS_RESTART)
            probe(router, circuit, takes_ipv6 ? ipv6 : ipv4);
    }
    const struct prefix *far = circuit->settings->inter_as.remote_address;
    if (circuit->state.up)
        probe(router, circuit, far[FAMILY_IPV4].length ? &far[FAMILY_IPV4] : &far[FAMILY_IPV6]);
    drop_unwanted(circuit->measuring);
}

/*
 * A LAN has one advertisement for all neighbours: the delays of the farthest, and the greatest
 * loss. One that has never answered is taken to have no reflector.
 */
static void review(struct router *router, struct circuit *circuit)
{
    struct measuring *measuring = circuit->measuring;
    const struct measure_settings *settings = settings_of(circuit);
    struct measurement worst = {0};
    double loss = -1;
    VEC_EACH (const struct prober, prober, &measuring->probers) {
        struct measurement its = prober_summarise(prober, settings, router->now);
        if (its.replies && its.figures[FIGURE_DELAY] > worst.figures[FIGURE_DELAY])
            worst = its;
        if (prober->answered)
            loss = fmax(loss, its.figures[FIGURE_LOSS]);
    }
    if (!worst.replies) {
        memcpy(worst.figures, measuring->latest.figures, sizeof worst.figures);
        report_problem(router, circuit, settings->period,
                       "no probe is answered; a neighbour must reflect STAMP or TWAMP Light on UDP "
                       "port %u",
                       settings->port);
    }
    worst.figures[FIGURE_LOSS] = worst.replies ? loss : 100;
    measuring->latest = worst;
    if (announcer_review(&measuring->announcer, settings, &worst, router->now)) {
        router->report.events[EVENT_MEASUREMENTS_ADVERTISED]++;
        own_schedule(router);
    }
}

/* It keeps its step, unless a whole one was missed. */
static bool is_due(usec *at, usec step, usec now)
{
    if (*at > now)
        return false;
    *at = *at + step > now ? *at + step : now + step;
    return true;
}

usec measure_run(struct router *router, struct circuit *circuit)
{
    const struct measure_settings *settings = settings_of(circuit);
    if (settings->role == MEASURE_OFF) {
        measure_free(circuit);
        return NEVER;
    }
    if (!circuit->measuring && !(circuit->measuring = calloc(1, sizeof *circuit->measuring)))
        return router->now + SECOND;
    struct measuring *measuring = circuit->measuring;
    if (settings->role != MEASURE_PROBE)
        return NEVER;
    bool was_idle = measuring->probers.count == 0;
    measuring->probe_at = MIN_OF(measuring->probe_at, router->now + settings->interval);
    if (is_due(&measuring->probe_at, settings->interval, router->now))
        probe_neighbors(router, circuit);
    if (was_idle || measuring->review_at > router->now + settings->period)
        measuring->review_at = router->now + settings->period;
    if (measuring->probers.count &&
        is_due(&measuring->review_at, settings->period / 2, router->now))
        review(router, circuit);
    return measuring->probers.count ? MIN_OF(measuring->probe_at, measuring->review_at)
                                    : measuring->probe_at;
}

static bool is_on_link(const struct router *router, const struct circuit *circuit,
                       const struct datagram *datagram)
{
    const struct prefix *remote = &datagram->remote;
    bool is_from_link = (remote->family == FAMILY_IPV6 && prefix_is_link_local(remote)) ||
                        circuit_subnets_contain(circuit, remote);
    VEC_EACH (const struct adjacency, adjacency, &circuit->adjacencies)
        is_from_link |= prefix_compare(&adjacency->gateway[remote->family], remote) == 0;
    /* Not to a broadcast or multicast address, which every reflector would answer. */
    VEC_EACH (const struct circuit, any, &router->circuits)
        if (circuit_owns(any, &datagram->local))
            return is_from_link;
    return false;
}

static enum drop reflect(struct router *router, struct circuit *circuit,
                         const struct datagram *probe)
{
    usec *paced_until = &circuit->measuring->reflector_paced_until;
    if (!is_on_link(router, circuit, probe))
        return DROP_STAMP_OFF_LINK;
    if (*paced_until > router->now + REFLECTION_BURST)
        return DROP_STAMP_RATE;
    struct writer out = writer_of(router->buffer, PDU_MAX_LENGTH);
    enum drop drop = stamp_reflect(probe, router->io.wall_clock(router->io.context), &out);
    if (drop)
        return drop;
    struct datagram reply = *probe;
    reply.payload = writer_contents(&out);
    router->io.send_datagram(router->io.context, &reply);
    router->report.events[EVENT_PROBES_REFLECTED]++;
    *paced_until =
        MAX_OF(*paced_until, router->now) + REFLECTION_SPACING / (1 + circuit->adjacencies.count);
    return DROP_NONE;
}

enum drop measure_receive(struct router *router, const struct datagram *datagram)
{
    struct circuit *circuit = router_circuit(router, datagram->ifindex);
    if (!circuit || !circuit->measuring)
        return DROP_STAMP_OFF_LINK;
    if (datagram->endpoint == ENDPOINT_STAMP_REFLECTOR)
        return reflect(router, circuit, datagram);
    struct prober *prober = find_prober(circuit->measuring, &datagram->remote);
    enum drop drop =
        prober ? prober_receive(prober, settings_of(circuit), datagram) : DROP_STAMP_FORGED;
    circuit->measuring->replies += !drop;
    return drop;
}

void measure_note_departure(struct router *router, const struct datagram *datagram)
{
    const struct circuit *circuit = router_circuit(router, datagram->ifindex);
    struct reader frame = datagram->payload;
    if (!circuit || !circuit->measuring || frame.left < STAMP_PACKET_LENGTH)
        return;
    read_block(&frame, frame.left - STAMP_PACKET_LENGTH);
    VEC_EACH (struct prober, prober, &circuit->measuring->probers)
        prober_note_departure(prober, stamp_read_probe(frame), datagram->time);
}

static void inherit(struct router *router, struct circuit *circuit, const struct node_view *view)
{
    const struct adjacency *neighbor = circuit_is_lan(circuit) ? NULL : circuit->adjacencies.at;
    struct link_ids ids =
        circuit_link_ids(router, circuit, circuit->adjacencies.count ? neighbor : NULL);
    struct link_te te = circuit->settings->te;
    VEC_EACH (const struct link, link, &view->links)
        if (link->kind != LINK_BUNDLE_MEMBER && link_ids_match(&ids, &link->ids) &&
            te_recall_measured(&te, &router->settings->migration, &circuit->settings->migration,
                               view, link))
            announcer_inherit(&circuit->measuring->announcer, &te.base);
}

void measure_inherit(struct router *router)
{
    struct node_view view = {0};
    for (enum levels level = LEVEL_1; level <= LEVEL_2; level++) {
        const struct lsdb *db = router_lsdb(router, level);
        uint32_t us = lsdb_find_live_node(db, node_of(router->settings->system, 0));
        if (us == NO_INDEX || !view_build(&view, db, us))
            continue;
        VEC_EACH (struct circuit, circuit, &router->circuits)
            if (circuit->measuring)
                inherit(router, circuit, &view);
    }
    view_free(&view);
}

#include "lib/isis/listen_only.h"

#include "lib/isis/hello.h"
#include "lib/isis/router.h"
#include "lib/isis/update.h"
#include "lib/wire/reach.h"

/* Lifetimes are whole seconds, and flooding takes a moment. */
#define LIFETIME_TOLERANCE (2 * SECOND)

bool may_be_a_listener(const struct router *router, enum levels level, system_id system)
{
    const struct topology *topology = &router->decision.topology;
    uint32_t node = lsdb_find_live_node(&router->database.levels[level - 1], node_of(system, 0));
    if (node >= topology->vertices[level - 1].count)
        return true;
    const struct vertex *vertex = &topology->vertices[level - 1].at[node];
    return vertex->offer_count == 0 && (vertex->overloaded[PLANE_STANDARD] || !vertex->edge_count);
}

uint8_t lan_priority(const struct router *router, const struct circuit *circuit)
{
    return router->settings->listen_only ? 0 : circuit->settings->priority;
}

static bool outranks_us(const struct circuit *circuit, const struct adjacency *heard)
{
    return heard->priority > 0 || heard->mac > circuit->state.mac;
}

/* With one router alone, a pseudonode carries nobody's traffic. NULL unless there is such a one. */
static const struct adjacency *lone_router(const struct circuit *circuit, enum levels level)
{
    const struct adjacency *only = NULL;
    VEC_EACH (const struct adjacency, heard, &circuit->adjacencies) {
        if (heard->levels != level)
            continue;
        if (only || heard->lists_others)
            return NULL;
        only = heard;
    }
    return only;
}

static bool dis_outranks_us(const struct circuit *circuit, enum levels level, node_id lan)
{
    VEC_EACH (const struct adjacency, heard, &circuit->adjacencies)
        if (heard->levels == level && heard->system == node_system(lan) &&
            outranks_us(circuit, heard))
            return true;
    return false;
}

/* Routers on one wire need not be adjacent, so each must show a DIS of its own that outranks us. */
void lan_shun_electors(struct router *router, struct circuit *circuit, enum levels level)
{
    if (!router->settings->listen_only && !circuit->level[level - 1].shuns_any)
        return;
    bool is_safe = !router->settings->listen_only || lone_router(circuit, level);
    node_id safe_lan = 0;
    circuit->level[level - 1].shuns_any = false;
    VEC_EACH (struct adjacency, heard, &circuit->adjacencies) {
        if (heard->levels != level)
            continue;
        bool would_elect_us = !is_safe && !outranks_us(circuit, heard);
        if (would_elect_us && heard->lan != safe_lan && dis_outranks_us(circuit, level, heard->lan))
            safe_lan = heard->lan;
        would_elect_us &= !safe_lan || heard->lan != safe_lan;
        if (heard->is_shunned != would_elect_us)
            hello_trigger(router, circuit);
        heard->is_shunned = would_elect_us;
        circuit->level[level - 1].shuns_any |= would_elect_us;
    }
}

/* Until the lone router has said that it elects us, it may have a DIS that we do not hear. */
bool may_be_dis(const struct router *router, const struct circuit *circuit, enum levels level)
{
    if (!router->settings->listen_only)
        return true;
    const struct adjacency *only = lone_router(circuit, level);
    return only && node_system(only->lan) == router->settings->system;
}

/*
 * A listener tells no router of its earlier life, so one that nobody else remembers starts again
 * at 1. Its copy is told from a stale one by coming from the author, or by being the younger.
 */
int compare_with_held(const struct router *router, const struct adjacency *sender,
                      const struct lsp_summary *theirs, const struct lsp *held)
{
    struct lsp_summary ours = lsp_summarise(held, router->now);
    int order = lsp_summary_compare(theirs, &ours);
    usec expires = router->now + theirs->lifetime * SECOND;
    if (order == 0 || may_send_lsp(router->settings, held->id) || !theirs->sequence)
        return order;
    if (sender->system == node_system(lsp_id_node(held->id)))
        return 1;
    if (!theirs->lifetime)
        return order;
    if (expires > held->expires + LIFETIME_TOLERANCE)
        return 1;
    return held->replaced_higher && expires + LIFETIME_TOLERANCE < held->expires ? -1 : order;
}

/* Nor can that router purge a fragment of its earlier life. But a CSNP may cross a new one. */
void listener_note_unlisted(struct router *router, struct lsp *held)
{
    struct reader lifetime = reader_of(held->octets + LSP_LIFETIME_OFFSET, 2);
    bool has_settled =
        held->expires + LIFETIME_TOLERANCE < router->now + read_u16(&lifetime) * SECOND;
    if (!may_send_lsp(router->settings, held->id) && has_settled)
        held->expires = router->next_expiry = router->now;
}

static bool could_be_a_listener_s(const struct pdu *lsp)
{
    struct reader tlvs = lsp->tlvs;
    for (struct tlv tlv; read_tlv(&tlvs, &tlv);)
        if (reach_walk_begin(&(struct reach_walk){0}, &tlv))
            return false;
    return (uint16_t)lsp_summary_of_pdu(lsp).id != 0 ||
           (lsp->whole.at[LSP_FLAGS_OFFSET] & LSP_OVERLOAD);
}

/* An earlier life as a router looks like a twin too; but silence harms nobody. */
void listener_inspect(struct router *router, const struct pdu *lsp)
{
    struct lsp_summary theirs = lsp_summary_of_pdu(lsp);
    if (!router->settings->listen_only || !theirs.lifetime ||
        node_system(lsp_id_node(theirs.id)) != router->settings->system)
        return;
    const struct lsp *held = lsdb_find(router_lsdb(router, lsp->level), theirs.id);
    bool is_news =
        !held || theirs.sequence > held->sequence ||
        (theirs.sequence == held->sequence && !held->purged && theirs.checksum != held->checksum);
    if (is_news && !could_be_a_listener_s(lsp))
        listener_give_way(router);
}

/* For long enough that the LSPs of a twin that has gone have gone too. */
bool listener_give_way(struct router *router)
{
    usec pause = router->settings->lsp_lifetime + ZERO_AGE_LIFETIME;
    if (!router->settings->listen_only || router->retreat.silent_until)
        return router->settings->listen_only;
    router->retreat.silent_until = router->now + pause;
    report_alarm(router, ALARM_DUPLICATE_SYSTEM_ID,
                 "duplicate system ID: another router is %s, or lately was; this listener gives "
                 "way, and stays "
                 "silent for %u s or until a reload",
                 system_id_text(router->settings->system).text, (unsigned)(pause / SECOND));
    return true;
}

/* Even an adjacency would harm: the neighbour would take it for a way to the twin. */
usec listener_run(struct router *router)
{
    struct retreat *retreat = &router->retreat;
    bool must_be_away = router->now < retreat->silent_until;
    if (!must_be_away)
        retreat->silent_until = 0;
    if (must_be_away != retreat->has_left) {
        retreat->has_left = must_be_away;
        own_free(&router->own);
        update_forget_system(router, router->settings->system);
        VEC_EACH (struct circuit, circuit, &router->circuits)
            circuit_review(router, circuit);
        own_schedule(router);
    }
    return must_be_away ? retreat->silent_until : NEVER;
}

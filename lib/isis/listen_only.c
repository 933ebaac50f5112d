#include "lib/isis/listen_only.h"

#include "lib/isis/router.h"
#include "lib/isis/update.h"
#include "lib/wire/codes.h"

/* Lifetimes are whole seconds, and flooding takes a moment. */
#define LIFETIME_TOLERANCE (2 * SECOND)

uint8_t lan_priority(const struct router *router, const struct circuit *circuit)
{
    return router->settings->listen_only ? 0 : circuit->settings->priority;
}

/*
 * A router that outranks us keeps us from being elected, unless it lists nobody, as an absent
 * listener does. With one router alone, the pseudonode carries nobody's traffic: then we serve, but
 * only once that router has said that it elects us.
 */
enum lan_part lan_part(const struct router *router, const struct circuit *circuit,
                       enum levels level)
{
    const struct adjacency *only = NULL;
    bool would_be_relied_on = false;
    if (!router->settings->listen_only)
        return LAN_CANDIDATE;
    VEC_EACH (const struct adjacency, heard, &circuit->adjacencies) {
        if (heard->levels != level)
            continue;
        if (heard->lists_anybody && (heard->priority > 0 || heard->mac > circuit->state.mac))
            return LAN_FOLLOWER;
        would_be_relied_on |= only || heard->lists_others;
        only = heard;
    }
    if (would_be_relied_on)
        return LAN_ABSENT;
    return only && node_system(only->lan) == router->settings->system ? LAN_CANDIDATE
                                                                      : LAN_FOLLOWER;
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
    if (order == 0 || may_send_lsp(router->settings, held->id) || !theirs->lifetime ||
        !theirs->sequence)
        return order;
    if (sender->system == node_system(lsp_id_node(held->id)) ||
        expires > held->expires + LIFETIME_TOLERANCE)
        return 1;
    return held->replaced_higher && expires + LIFETIME_TOLERANCE < held->expires ? -1 : order;
}

/* No earlier life of ours as a listener lacks the overload bit, and few have another name. */
void listener_inspect(struct router *router, const struct pdu *lsp)
{
    const struct settings *settings = router->settings;
    struct lsp_summary theirs = lsp_summary_of_pdu(lsp);
    struct reader hostname = {0};
    if (theirs.id != lsp_id_of(node_of(settings->system, 0), 0) || !theirs.lifetime ||
        (lsp->whole.at[LSP_FLAGS_OFFSET] & LSP_OVERLOAD))
        return;
    find_tlv(lsp->tlvs, TLV_HOSTNAME, &hostname);
    if (!readers_equal(hostname, reader_of(settings->hostname, strlen(settings->hostname))))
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
                 "duplicate system ID: another router is %s; this listener gives way, and stays "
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

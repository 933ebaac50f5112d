#include "lib/isis/flood.h"

#include "lib/isis/router.h"
#include "lib/isis/snp.h"

#define ACK_DELAY (20 * MILLISECOND)
/* What we advertise. With a window, acknowledgements set the rate; a LAN has none. */
#define OUR_P2P_LSP_INTERVAL ((usec)2)
#define OUR_LAN_LSP_INTERVAL ((usec)100)
/* Long enough for the neighbour to have taken the hello that brings its side up. */
#define FIRST_LAN_CSNP_DELAY (20 * MILLISECOND)

enum {
    LEAST_WINDOW = 4,
    MOST_PDUS_PER_RUN = 256,
};

bool flood_queue_reserve(struct flood_queue *queue, size_t slots)
{
    return bitset_reserve(&queue->to_send, slots) && bitset_reserve(&queue->sent_lately, slots) &&
           bitset_reserve(&queue->sent_earlier, slots) &&
           VEC_RESERVE(&queue->acks, MAX_PENDING_ACKS);
}

void flood_queue_clear(struct flood_queue *queue)
{
    bitset_clear(&queue->to_send);
    bitset_clear(&queue->sent_lately);
    bitset_clear(&queue->sent_earlier);
    queue->acks.count = 0;
    queue->csnp_at = NEVER;
    queue->csnp_from = 0;
    queue->owes_csnps = false;
}

void flood_queue_free(struct flood_queue *queue)
{
    bitset_free(&queue->to_send);
    bitset_free(&queue->sent_lately);
    bitset_free(&queue->sent_earlier);
    VEC_FREE(&queue->acks);
}

static size_t unacknowledged(const struct flood_queue *queue)
{
    return queue->sent_lately.count + queue->sent_earlier.count;
}

bool flood_queue_is_idle(const struct flood_queue *queue)
{
    return queue->to_send.count == 0 && unacknowledged(queue) == 0 && queue->acks.count == 0;
}

static struct flood_queue *queue_of(struct circuit *circuit, enum levels level)
{
    return &circuit->level[level - 1].flood;
}

void flood_cancel(struct circuit *circuit, const struct lsp *lsp)
{
    struct flood_queue *queue = queue_of(circuit, lsp->level);
    bitset_remove(&queue->to_send, lsp->slot);
    bitset_remove(&queue->sent_lately, lsp->slot);
    bitset_remove(&queue->sent_earlier, lsp->slot);
}

void flood_new(struct circuit *circuit, const struct lsp *lsp)
{
    if (circuit->level[lsp->level - 1].neighbors_up == 0)
        return;
    flood_cancel(circuit, lsp);
    bitset_add(&queue_of(circuit, lsp->level)->to_send, lsp->slot);
}

static bool is_on_its_way(const struct flood_queue *queue, uint32_t slot)
{
    return bitset_has(&queue->sent_lately, slot) || bitset_has(&queue->sent_earlier, slot);
}

void flood_offer(struct circuit *circuit, const struct lsp *lsp)
{
    struct flood_queue *queue = queue_of(circuit, lsp->level);
    if (circuit->level[lsp->level - 1].neighbors_up && !is_on_its_way(queue, lsp->slot))
        bitset_add(&queue->to_send, lsp->slot);
}

static uint16_t lsps_per_psnp(const struct circuit *circuit)
{
    if (circuit_is_lan(circuit))
        return MAX_PENDING_ACKS;
    return (uint16_t)MIN_OF(MAX_OF(circuit->advertised_window / 3, 1), MAX_PENDING_ACKS);
}

/* RFC 9681 5.1: by count in a burst, by time otherwise. */
static void list_in_psnp(struct router *router, struct circuit *circuit, enum levels level,
                         struct lsp_summary summary)
{
    struct flood_queue *queue = queue_of(circuit, level);
    if (queue->acks.count == 0)
        queue->ack_at = router->now + ACK_DELAY;
    queue->acks.at[queue->acks.count++] = summary;
    if (queue->acks.count >= lsps_per_psnp(circuit))
        snp_send_partial(router, circuit, level);
}

void flood_acknowledge(struct router *router, struct circuit *circuit, enum levels level,
                       struct lsp_summary summary)
{
    if (!circuit_is_lan(circuit) && circuit->level[level - 1].neighbors_up)
        list_in_psnp(router, circuit, level, summary);
}

/* Sequence number 0 is older than any copy, so the neighbour answers with its own. */
void flood_request(struct router *router, struct circuit *circuit, enum levels level,
                   struct lsp_summary summary)
{
    summary.sequence = 0;
    list_in_psnp(router, circuit, level, summary);
}

void flood_csnp_set(struct router *router, struct circuit *circuit, enum levels level)
{
    struct flood_queue *queue = queue_of(circuit, level);
    queue->csnp_at = router->now;
    queue->owes_csnps = true;
}

void flood_everything(struct router *router, struct circuit *circuit, enum levels level)
{
    struct flood_queue *queue = queue_of(circuit, level);
    const struct lsdb *db = router_lsdb(router, level);
    flood_queue_clear(queue);
    for (uint32_t slot = 0; slot < db->slots.count; slot++)
        if (db->slots.at[slot])
            bitset_add(&queue->to_send, slot);
    circuit->pacer = (struct pacer){.paced_until = circuit->pacer.paced_until};
    flood_csnp_set(router, circuit, level);
}

void flood_welcome(struct router *router, struct circuit *circuit, enum levels level)
{
    struct flood_queue *queue = queue_of(circuit, level);
    if (circuit_is_lan(circuit)) {
        /* A round that is under way goes on, so that a flapping neighbour cannot starve its end. */
        if (queue->csnp_from == 0)
            queue->csnp_at = MIN_OF(queue->csnp_at, router->now + FIRST_LAN_CSNP_DELAY);
        queue->csnp_soon_again = true;
        return;
    }
    /* ISO 10589 7.3.17: everything is queued, and the neighbour's CSNPs cancel what it has. */
    flood_everything(router, circuit, level);
}

/* All circuits share one receive queue, and half of it is left for SNPs (RFC 9681 6.2.1.1). */
struct flooding_parameters flood_advertise(const struct router *router, struct circuit *circuit)
{
    uint32_t senders = 0;
    VEC_EACH (const struct circuit, other, &router->circuits)
        senders += !other->settings->passive;
    uint32_t share = router->io.receive_queue / 2 / MAX_OF(senders, 1);
    uint32_t window =
        MIN_OF(MAX_OF(share, LEAST_WINDOW), router->settings->flooding.receive_window);
    circuit->advertised_window = (uint16_t)window;
    return (struct flooding_parameters){
        .burst = window,
        .interval = circuit_is_lan(circuit) ? OUR_LAN_LSP_INTERVAL : OUR_P2P_LSP_INTERVAL,
        .lsps_per_psnp = lsps_per_psnp(circuit),
        .psnp_interval = ACK_DELAY / MILLISECOND,
        .window = circuit_is_lan(circuit) ? 0 : circuit->advertised_window,
    };
}

bool flood_send_lsp(struct router *router, struct circuit *circuit, const struct lsp *lsp)
{
    struct writer out = circuit_begin_pdu(router, circuit);
    lsp_write(&out, lsp, router->now);
    return circuit_send(router, circuit, PDU_LSP, lsp->level, &out);
}

/* A neighbour that acknowledges nothing is sent one window for each retransmission. */
static usec retransmission_tick(const struct router *router)
{
    return router->settings->flooding.retransmit_interval / 2;
}

static size_t outstanding(const struct circuit *circuit)
{
    return unacknowledged(&circuit->level[0].flood) + unacknowledged(&circuit->level[1].flood);
}

static bool window_is_open(const struct circuit *circuit, const struct pace *pace)
{
    return pace->adapts && outstanding(circuit) < circuit->pacer.window;
}

static void await_acknowledgement(struct router *router, struct circuit *circuit,
                                  const struct lsp *lsp)
{
    struct flood_queue *queue = queue_of(circuit, lsp->level);
    struct pacer *pacer = &circuit->pacer;
    if (unacknowledged(queue) == 0)
        queue->retransmit_at = router->now + retransmission_tick(router);
    bitset_add(&queue->sent_lately, lsp->slot);
    pacer->sent++;
    if (pacer->timed_level)
        return;
    pacer->timed_level = lsp->level;
    pacer->timed_slot = lsp->slot;
    pacer->timed_since = router->now;
}

/* One that is queued again was lost or replaced, and tells nothing. */
static void check_timed_lsp(const struct router *router, struct circuit *circuit)
{
    struct pacer *pacer = &circuit->pacer;
    if (!pacer->timed_level)
        return;
    const struct flood_queue *queue = queue_of(circuit, pacer->timed_level);
    if (bitset_has(&queue->to_send, pacer->timed_slot))
        pacer->timed_level = LEVEL_NONE;
    else if (!is_on_its_way(queue, pacer->timed_slot))
        pacer_note_acknowledgement(pacer, router->now);
}

static void send_next_lsp(struct router *router, struct circuit *circuit, enum levels level,
                          const struct pace *pace)
{
    struct flood_queue *queue = queue_of(circuit, level);
    queue->cursor = bitset_next(&queue->to_send, queue->cursor);
    const struct lsp *lsp = router_lsdb(router, level)->slots.at[queue->cursor++];
    if (!may_send_lsp(router->settings, lsp->id)) {
        flood_cancel(circuit, lsp);
        return;
    }
    if (lsp->length > circuit_largest_pdu(circuit)) {
        report_alarm(router, ALARM_LSP_TOO_LARGE, "%s has %u octets, too many for the MTU of %s",
                     lsp_id_text(lsp->id).text, lsp->length, circuit->settings->name);
        flood_cancel(circuit, lsp);
        return;
    }
    if (!flood_send_lsp(router, circuit, lsp)) {
        pacer_pause(&circuit->pacer, pace, router->now);
        return;
    }
    if (!window_is_open(circuit, pace))
        pacer_spend(&circuit->pacer, pace, router->now);
    bitset_remove(&queue->to_send, lsp->slot);
    if (!circuit_is_lan(circuit))
        await_acknowledgement(router, circuit, lsp);
}

static usec next_lsp(const struct router *router, struct circuit *circuit, enum levels level,
                     const struct pace *pace)
{
    if (queue_of(circuit, level)->to_send.count == 0 ||
        outstanding(circuit) >= pace->most_outstanding)
        return NEVER;
    return window_is_open(circuit, pace) ? router->now
                                         : pacer_next_turn(&circuit->pacer, pace, router->now);
}

static usec next_csnp(const struct router *router, struct circuit *circuit, enum levels level,
                      const struct pace *pace)
{
    const struct circuit_level *state = &circuit->level[level - 1];
    bool is_ours_to_send = circuit_is_lan(circuit) ? state->is_dis || state->flood.owes_csnps
                                                   : may_speak_for_others(router->settings);
    if (!state->neighbors_up || !is_ours_to_send)
        return NEVER;
    usec turn = pacer_next_turn(&circuit->pacer, pace, router->now);
    return MAX_OF(state->flood.csnp_at, turn);
}

/* The levels, and in each CSNPs and LSPs, take turns. */
static usec send_paced(struct router *router, struct circuit *circuit)
{
    struct pace pace = pace_of(router, circuit);
    usec next = NEVER;
    for (size_t sent = 0, idle_turns = 0; idle_turns < 2 * (size_t)LEVEL_COUNT; circuit->turn++) {
        enum levels level = circuit->turn & 1 ? LEVEL_1 : LEVEL_2;
        bool is_csnp_turn = circuit->turn & 2;
        usec due = is_csnp_turn ? next_csnp(router, circuit, level, &pace)
                                : next_lsp(router, circuit, level, &pace);
        if (due > router->now) {
            next = idle_turns++ ? MIN_OF(next, due) : due;
            continue;
        }
        if (++sent > MOST_PDUS_PER_RUN)
            return router->now;
        if (is_csnp_turn) {
            snp_send_complete(router, circuit, level);
            pacer_spend(&circuit->pacer, &pace, router->now);
        } else {
            send_next_lsp(router, circuit, level, &pace);
        }
        idle_turns = 0;
    }
    return next;
}

/* One timer for the whole queue: an LSP goes again after one to two ticks. */
static void retransmit(struct router *router, struct circuit *circuit, struct flood_queue *queue)
{
    pacer_note_losses(&circuit->pacer, queue->sent_earlier.count, router->now);
    router->report.events[EVENT_LSPS_RETRANSMITTED] += queue->sent_earlier.count;
    bitset_move(&queue->to_send, &queue->sent_earlier);
    bitset_move(&queue->sent_earlier, &queue->sent_lately);
    queue->retransmit_at = router->now + retransmission_tick(router);
}

usec flood_run(struct router *router, struct circuit *circuit)
{
    if (circuit->hello_owed || !(circuit->level[0].neighbors_up || circuit->level[1].neighbors_up))
        return NEVER;
    for (enum levels level = LEVEL_1; level <= LEVEL_2; level++) {
        struct flood_queue *queue = queue_of(circuit, level);
        if (queue->acks.count && queue->ack_at <= router->now)
            snp_send_partial(router, circuit, level);
        if (unacknowledged(queue) && queue->retransmit_at <= router->now)
            retransmit(router, circuit, queue);
    }
    check_timed_lsp(router, circuit);
    usec next = send_paced(router, circuit);
    for (enum levels level = LEVEL_1; level <= LEVEL_2; level++) {
        const struct flood_queue *queue = queue_of(circuit, level);
        if (queue->acks.count)
            next = MIN_OF(next, queue->ack_at);
        if (unacknowledged(queue))
            next = MIN_OF(next, queue->retransmit_at);
    }
    return next;
}

#include "lib/isis/flood.h"
#include "lib/isis/originate.h"
#include "lib/isis/router.h"
#include "lib/isis/update.h"
#include "lib/wire/frame.h"

#define RETRY_DELAY SECOND
/* A restart meets an old copy or two. Copies that keep coming have a living author. */
#define CONTEST_MEMORY (30 * SECOND)
#define CONTEST_PAUSE (5 * SECOND)

enum {
    CONTESTS_FOR_ALARM = 5
};

/* One fragment on its way out. */
struct draft {
    enum levels level;
    lsp_id id;
    uint8_t flags;
    struct reader body;
};

void own_schedule(struct router *router)
{
    struct own *own = &router->own;
    usec soonest = own->generated_at ? own->generated_at + router->settings->lsp_generation_interval
                                     : router->now;
    own->generate_at = MIN_OF(own->generate_at, MAX_OF(router->now, soonest));
}

static struct writer render(struct router *router, const struct draft *draft, uint32_t sequence)
{
    struct writer out = writer_of(router->buffer + FRAME_HEADER_LENGTH, router->settings->lsp_size);
    struct lsp_summary summary = {.id = draft->id,
                                  .sequence = sequence,
                                  .lifetime = (uint16_t)(router->settings->lsp_lifetime / SECOND)};
    update_begin_lsp(router, &out, draft->level, summary, draft->flags);
    write_octets(&out, draft->body.at, draft->body.left);
    update_seal_lsp(router, &out, draft->level);
    return out;
}

/* Comparing whole PDUs also notices a new key or a new lifetime. */
static bool is_unchanged(struct router *router, const struct draft *draft, const struct lsp *held)
{
    if (!held || held->purged)
        return false;
    struct writer out = render(router, draft, held->sequence);
    return readers_equal(writer_contents(&out), reader_of(held->octets, held->length));
}

/* ISO 10589 7.3.16.1: start again at 1 once every copy has aged out. */
static bool wrap(struct router *router, const struct draft *draft, struct own_fragment *fragment)
{
    usec pause = router->settings->lsp_lifetime + ZERO_AGE_LIFETIME;
    if (!update_purge(router, draft->level,
                      (struct lsp_summary){.id = draft->id, .sequence = UINT32_MAX}, 0))
        return false;
    report_alarm(router, ALARM_SEQUENCE_WRAP,
                 "%s has run out of sequence numbers, and is withdrawn for %u s",
                 lsp_id_text(draft->id).text, (unsigned)(pause / SECOND));
    *fragment = (struct own_fragment){
        .wrapped = true, .held_until = router->now + pause, .refresh_at = router->now + pause};
    return true;
}

static bool issue(struct router *router, const struct draft *draft, struct own_fragment *fragment)
{
    const struct lsp *held = lsdb_find(router_lsdb(router, draft->level), draft->id);
    if (router->now < fragment->held_until) {
        fragment->refresh_at = fragment->held_until;
        return true;
    }
    if (fragment->in_use && !fragment->superseded && router->now < fragment->refresh_at &&
        is_unchanged(router, draft, held))
        return true;
    uint32_t sequence = MAX_OF(fragment->sequence, held ? held->sequence : 0);
    if (sequence == UINT32_MAX)
        return wrap(router, draft, fragment);
    struct writer out = render(router, draft, sequence + 1);
    if (!update_publish(router, &out))
        return false;
    router->report.events[EVENT_LSPS_ORIGINATED]++;
    fragment->sequence = sequence + 1;
    fragment->in_use = true;
    fragment->superseded = fragment->wrapped = false;
    fragment->refresh_at = router->now + router_jitter(router, router->settings->lsp_refresh);
    return true;
}

static bool retire(struct router *router, const struct draft *draft, struct own_fragment *fragment)
{
    struct lsp_summary last = {.id = draft->id, .sequence = fragment->sequence};
    if (fragment->in_use && !update_purge(router, draft->level, last, 0))
        return false;
    fragment->in_use = fragment->superseded = false;
    fragment->refresh_at = NEVER;
    return true;
}

static bool publish(struct router *router, enum levels level, uint8_t pseudonode,
                    const struct packing *packing)
{
    struct own_node *node = &router->own.nodes[level - 1].at[pseudonode];
    if (packing->count > node->fragments.count && !VEC_RESIZE(&node->fragments, packing->count))
        return false;
    bool published = true;
    for (size_t number = 0; number < node->fragments.count; number++) {
        struct own_fragment *fragment = &node->fragments.at[number];
        struct draft draft = {
            level, lsp_id_of(node_of(router->settings->system, pseudonode), (uint8_t)number),
            number == 0 && pseudonode == 0 ? originate_flags(router, level) : 0,
            packed_fragment(packing, number)};
        published &=
            draft.body.left ? issue(router, &draft, fragment) : retire(router, &draft, fragment);
        router->own.refresh_at = MIN_OF(router->own.refresh_at, fragment->refresh_at);
    }
    return published;
}

/* Takes over `entries`. With none, the node's LSPs are purged. */
static bool generate_node(struct router *router, enum levels level, uint8_t pseudonode,
                          struct entries *entries)
{
    struct packing packing = {.room = largest_own_lsp(router, level) - LSP_HEADER_LENGTH -
                                      auth_tlv_size(router_keys(router, level))};
    bool done =
        pack_entries(entries, &router->own.nodes[level - 1].at[pseudonode].homes, &packing) &&
        publish(router, level, pseudonode, &packing);
    if (packing.left_out)
        report_alarm(router, ALARM_OUT_OF_FRAGMENTS,
                     "%zu entries do not fit in the %d fragments of our level %u LSP",
                     packing.left_out, MAX_FRAGMENTS, level);
    VEC_FREE(&packing.octets);
    entries_free(entries);
    return done;
}

static bool generate_level(struct router *router, enum levels level)
{
    const struct circuit *lans[MAX_BROADCAST_INTERFACES + 1] = {0};
    size_t count = MAX_OF(router->own.nodes[level - 1].count, 1);
    VEC_EACH (const struct circuit, circuit, &router->circuits) {
        if (circuit->level[level - 1].is_dis) {
            lans[circuit->pseudonode] = circuit;
            count = MAX_OF(count, circuit->pseudonode + 1U);
        }
    }
    if (!VEC_RESIZE(&router->own.nodes[level - 1], count))
        return false;
    bool done = true;
    for (size_t pseudonode = 0; pseudonode < count; pseudonode++) {
        struct entries entries = {0};
        if (pseudonode == 0)
            originate_router(router, level, &entries);
        else if (lans[pseudonode])
            originate_pseudonode(router, lans[pseudonode], level, &entries);
        done &= generate_node(router, level, (uint8_t)pseudonode, &entries);
    }
    return done;
}

/* RFC 8706 3.4.1.1: those of our last life are stored and flooded like any others. */
static bool own_lsps_stand(const struct router *router)
{
    return router->startup.phase == PHASE_RESTARTING || router->startup.plans_restart;
}

void own_run(struct router *router)
{
    struct own *own = &router->own;
    if (own_lsps_stand(router)) {
        own->generate_at = own->refresh_at = NEVER;
    } else if (MIN_OF(own->generate_at, own->refresh_at) <= router->now) {
        bool done = true;
        own->generate_at = own->refresh_at = NEVER;
        uint64_t before = router->report.events[EVENT_LSPS_ORIGINATED];
        for (enum levels level = LEVEL_1; level <= LEVEL_2; level++)
            if ((router->settings->levels & level) && !router->retreat.has_left)
                done &= generate_level(router, level);
        if (router->report.events[EVENT_LSPS_ORIGINATED] != before)
            own->generated_at = router->now;
        if (!done) {
            report_alarm(router, ALARM_OUT_OF_MEMORY, "out of memory for our own LSPs; retrying");
            own->generate_at = own->refresh_at = router->now + RETRY_DELAY;
        }
    }
}

static struct own_fragment *fragment_in_use(struct own *own, enum levels level, lsp_id id)
{
    size_t pseudonode = node_pseudonode(lsp_id_node(id));
    if (pseudonode >= own->nodes[level - 1].count)
        return NULL;
    struct own_node *node = &own->nodes[level - 1].at[pseudonode];
    if (lsp_id_fragment(id) >= node->fragments.count)
        return NULL;
    struct own_fragment *fragment = &node->fragments.at[lsp_id_fragment(id)];
    return fragment->in_use ? fragment : NULL;
}

void own_take_over(struct router *router)
{
    router->own.generate_at = router->now;
    own_run(router);
    for (enum levels level = LEVEL_1; level <= LEVEL_2; level++) {
        for (size_t slot = 0; slot < router_lsdb(router, level)->slots.count; slot++) {
            const struct lsp *lsp = router_lsdb(router, level)->slots.at[slot];
            if (lsp && !lsp->purged &&
                node_system(lsp_id_node(lsp->id)) == router->settings->system &&
                !fragment_in_use(&router->own, level, lsp->id))
                update_purge(router, level, lsp_summarise(lsp, router->now), 0);
        }
    }
}

/* NULL when memory ran out. */
static struct own_fragment *make_fragment(struct own *own, enum levels level, lsp_id id)
{
    size_t pseudonode = node_pseudonode(lsp_id_node(id));
    size_t number = lsp_id_fragment(id);
    if (pseudonode >= own->nodes[level - 1].count &&
        !VEC_RESIZE(&own->nodes[level - 1], pseudonode + 1))
        return NULL;
    struct own_node *node = &own->nodes[level - 1].at[pseudonode];
    if (number >= node->fragments.count && !VEC_RESIZE(&node->fragments, number + 1))
        return NULL;
    return &node->fragments.at[number];
}

/* For a fragment that we issue, or one that we purge. */
static void count_contest(struct router *router, struct own_fragment *fragment, lsp_id id)
{
    if (router->now > fragment->contested_at + CONTEST_MEMORY)
        fragment->contests = 0;
    fragment->contested_at = router->now;
    if (fragment->contests < CONTESTS_FOR_ALARM)
        fragment->contests++;
    if (fragment->contests < CONTESTS_FOR_ALARM)
        return;
    fragment->held_until = MAX_OF(fragment->held_until, router->now + CONTEST_PAUSE);
    if (!listener_give_way(router))
        report_alarm(router, ALARM_DUPLICATE_SYSTEM_ID,
                     "duplicate system ID: another router keeps replacing our LSP %s",
                     lsp_id_text(id).text);
}

static void contest(struct router *router, struct own_fragment *fragment,
                    const struct lsp_summary *theirs)
{
    fragment->sequence = MAX_OF(fragment->sequence, theirs->sequence);
    if (fragment->superseded)
        return;
    fragment->superseded = true;
    router->report.events[EVENT_OWN_LSPS_SUPERSEDED]++;
    count_contest(router, fragment, theirs->id);
    own_schedule(router);
}

/* It is left over from an earlier life; but one that outlives its purge has a living author. */
static enum defence purge_leftover(struct router *router, enum levels level,
                                   const struct lsp_summary *theirs, const struct lsp *held)
{
    if (held && held->purged) {
        struct own_fragment *fragment = make_fragment(&router->own, level, theirs->id);
        if (!fragment)
            return DEFENCE_FAILED;
        if (fragment->contests == CONTESTS_FOR_ALARM && router->now < fragment->held_until)
            return DEFENCE_MADE;
        count_contest(router, fragment, theirs->id);
    }
    return update_purge(router, level, *theirs, 0) ? DEFENCE_MADE : DEFENCE_FAILED;
}

static bool must_answer(const struct router *router, const struct own_fragment *fragment,
                        const struct lsp_summary *theirs, const struct lsp *held)
{
    struct lsp_summary ours = held ? lsp_summarise(held, router->now) : (struct lsp_summary){0};
    int order = lsp_summary_compare(theirs, &ours);
    if (!fragment)
        return theirs->lifetime && order > 0;
    /* After a restart a copy can have our very number: with other contents, or less time left. */
    bool is_impostor =
        theirs->sequence == ours.sequence &&
        (order != 0 ||
         (!fragment->superseded && router->now + theirs->lifetime * SECOND < fragment->refresh_at));
    return order > 0 || is_impostor;
}

enum defence own_defend(struct router *router, enum levels level, const struct lsp_summary *theirs,
                        bool is_whole)
{
    if (node_system(lsp_id_node(theirs->id)) != router->settings->system || own_lsps_stand(router))
        return DEFENCE_NOT_NEEDED;
    if (router->retreat.silent_until)
        return DEFENCE_MADE;
    const struct lsp *held = lsdb_find(router_lsdb(router, level), theirs->id);
    struct own_fragment *fragment = fragment_in_use(&router->own, level, theirs->id);
    if (!must_answer(router, fragment, theirs, held))
        return DEFENCE_NOT_NEEDED;
    /* What a listener has not issued may be a twin's, so it is stored like any other LSP. */
    if (!fragment && !may_speak_for_others(router->settings))
        return DEFENCE_NOT_NEEDED;
    if (!is_whole && theirs->lifetime && !may_speak_for_others(router->settings))
        return DEFENCE_NEEDS_THE_LSP;
    if (!fragment)
        return purge_leftover(router, level, theirs, held);
    contest(router, fragment, theirs);
    return DEFENCE_MADE;
}

static void withdraw_node(struct router *router, enum levels level, uint8_t pseudonode)
{
    const struct lsdb *db = router_lsdb(router, level);
    node_id id = node_of(router->settings->system, pseudonode);
    update_purge_node(router, level, id);
    uint32_t index = lsdb_find_node(db, id);
    for (const struct lsp *lsp = index == NO_INDEX ? NULL : db->nodes.at[index].fragments; lsp;
         lsp = lsp->next)
        VEC_EACH (struct circuit, circuit, &router->circuits)
            if (circuit->level[level - 1].neighbors_up && circuit->state.up)
                flood_send_lsp(router, circuit, lsp);
}

static void forget_level(struct own *own, enum levels level)
{
    VEC_EACH (struct own_node, node, &own->nodes[level - 1]) {
        VEC_FREE(&node->fragments);
        VEC_FREE(&node->homes);
    }
    VEC_FREE(&own->nodes[level - 1]);
}

void own_withdraw(struct router *router, enum levels levels)
{
    for (enum levels level = LEVEL_1; level <= LEVEL_2; level++) {
        if (!(levels & level))
            continue;
        for (size_t pseudonode = 0; pseudonode < router->own.nodes[level - 1].count; pseudonode++)
            withdraw_node(router, level, (uint8_t)pseudonode);
        forget_level(&router->own, level);
    }
}

void own_free(struct own *own)
{
    forget_level(own, LEVEL_1);
    forget_level(own, LEVEL_2);
}

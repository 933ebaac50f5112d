#include "lib/isis/update.h"

#include "lib/isis/flood.h"
#include "lib/isis/router.h"
#include "lib/wire/codes.h"

/* ISO 10589 7.3.19: how long after the last refusal the overload bit stays. */
#define WAITING_TIME (60 * SECOND)

enum {
    /* What a node or prefix that is only named costs, in all the tables that index it. */
    OCTETS_PER_NAME = 96,
    MAX_PURGE_LENGTH = LSP_HEADER_LENGTH + 3 * (TLV_HEADER_LENGTH + TLV_MAX_LENGTH),
};

static bool make_flood_room(struct router *router, enum levels level)
{
    size_t *room = &router->flood_room[level - 1];
    if (router_lsdb(router, level)->slots.count < *room)
        return true;
    size_t wanted = *room + *room / 4 + 64;
    VEC_EACH (struct circuit, circuit, &router->circuits)
        if ((circuit->levels & level) &&
            !flood_queue_reserve(&circuit->level[level - 1].flood, wanted))
            return false;
    *room = wanted;
    return true;
}

/* Returns the stored copy, queued on every circuit; or NULL when memory ran out. */
static const struct lsp *install(struct router *router, const struct pdu *pdu)
{
    struct lsdb *db = router_lsdb(router, pdu->level);
    struct lsp *lsp = make_flood_room(router, pdu->level) ? lsp_new(pdu, router->now) : NULL;
    if (!lsp)
        return NULL;
    /* RFC 7987 2: the checksum does not cover the lifetime, so a short one must cause no purge. */
    if (!lsp->purged && may_speak_for_others(router->settings))
        lsp->expires = MAX_OF(lsp->expires, router->now + router->settings->lsp_lifetime);
    if (!lsdb_store(db, lsp))
        return NULL;
    router->next_expiry = MIN_OF(router->next_expiry, lsp->expires);
    VEC_EACH (struct circuit, circuit, &router->circuits)
        flood_new(circuit, lsp);
    if (db->changed.count)
        decision_schedule(router);
    if (router->io.lsp_changed)
        router->io.lsp_changed(router->io.context, lsp, false);
    return lsp;
}

void update_begin_lsp(const struct router *router, struct writer *out, enum levels level,
                      struct lsp_summary summary, uint8_t flags)
{
    bool is_level_2 = router->settings->levels & LEVEL_2;
    pdu_begin(out, PDU_LSP, level);
    write_number(out, 0, 2);
    lsp_summary_write(out, &summary);
    write_number(out, flags | (is_level_2 ? LSP_TYPE_LEVEL_2 : LSP_TYPE_LEVEL_1), 1);
    auth_write_tlv(out, router_keys(router, level));
}

void update_seal_lsp(const struct router *router, struct writer *out, enum levels level)
{
    pdu_set_length(out, PDU_LSP);
    auth_sign(out, router_keys(router, level));
    lsp_set_checksum(out);
}

bool update_publish(struct router *router, const struct writer *lsp)
{
    struct pdu pdu;
    return !lsp->failed && pdu_parse(writer_contents(lsp), &pdu) == DROP_NONE &&
           install(router, &pdu);
}

/* RFC 6232 3. */
static void write_purge_origin(struct writer *out, const struct settings *settings,
                               system_id upstream)
{
    size_t mark = write_tlv_begin(out, TLV_PURGE_ORIGIN);
    write_number(out, upstream ? 2 : 1, 1);
    write_number(out, settings->system, SYSTEM_ID_LENGTH);
    if (upstream)
        write_number(out, upstream, SYSTEM_ID_LENGTH);
    write_length_end(out, mark);
    size_t length = strlen(settings->hostname);
    if (length && out->used + TLV_HEADER_LENGTH + length <= settings->lsp_size)
        write_tlv(out, TLV_HOSTNAME, settings->hostname, length);
}

bool update_purge(struct router *router, enum levels level, struct lsp_summary summary,
                  system_id upstream)
{
    uint8_t octets[MAX_PURGE_LENGTH];
    struct writer out = writer_of(octets, sizeof octets);
    summary.lifetime = 0;
    update_begin_lsp(router, &out, level, summary, 0);
    if (router->settings->purge_origin)
        write_purge_origin(&out, router->settings, upstream);
    update_seal_lsp(router, &out, level);
    return update_publish(router, &out);
}

void update_purge_node(struct router *router, enum levels level, node_id node)
{
    const struct lsdb *db = router_lsdb(router, level);
    uint32_t index = lsdb_find_node(db, node);
    const struct lsp *next = index == NO_INDEX ? NULL : db->nodes.at[index].fragments;
    while (next) {
        const struct lsp *lsp = next;
        next = lsp->next;
        if (!lsp->purged)
            update_purge(router, level, lsp_summarise(lsp, router->now), 0);
    }
}

/* The TLV registry, as RFC 9885 9.2.1 prints it. */
static bool tlv_type_is_registered(uint8_t type)
{
    static const uint8_t ranges[][2] = {
        {1, 25},    {27, 27},   {42, 42},   {66, 66},   {126, 135}, {137, 145},
        {147, 150}, {161, 161}, {176, 177}, {211, 211}, {222, 223}, {229, 229},
        {232, 233}, {235, 238}, {240, 240}, {242, 243}, {251, 251},
    };
    for (size_t i = 0; i < COUNT_OF(ranges); i++)
        if (type >= ranges[i][0] && type <= ranges[i][1])
            return true;
    return false;
}

/* RFC 6233 3. Anyone can zero a lifetime, which no digest covers; but the body gives it away. */
static bool is_genuine(const struct pdu *pdu, bool is_purge)
{
    struct reader tlvs = pdu->tlvs;
    bool has_origin = false;
    bool has_other = false;
    for (struct tlv tlv; read_tlv(&tlvs, &tlv);) {
        bool is_allowed = tlv.type == TLV_AUTHENTICATION || tlv.type == TLV_PURGE_ORIGIN ||
                          tlv.type == TLV_HOSTNAME || tlv.type == TLV_INSTANCE ||
                          tlv.type == TLV_FINGERPRINT;
        if (is_purge && !is_allowed && tlv_type_is_registered(tlv.type))
            return false;
        has_origin |= tlv.type == TLV_PURGE_ORIGIN;
        has_other |= !is_allowed;
    }
    return is_purge ? has_origin || !(has_other || tlvs.failed) : !has_origin;
}

/* A newer copy that is no larger always fits, so a full database can still shrink. */
static bool has_room(struct router *router, const struct pdu *pdu, const struct lsp *held)
{
    const struct limit_settings *limits = &router->settings->limits;
    size_t count = 0;
    size_t names = pool_in_use(&router->decision.topology.destination_index.pool);
    size_t octets = pdu->whole.left;
    for (enum levels level = LEVEL_1; level <= LEVEL_2; level++) {
        const struct lsdb *db = router_lsdb(router, level);
        count += lsdb_count(db);
        names += pool_in_use(&db->node_index.pool);
        octets += db->octets;
    }
    if (held && (pdu->whole.left <= held->length || lsp_summary_of_pdu(pdu).lifetime == 0))
        return true;
    return (held || count < limits->lsps) &&
           octets + names * OCTETS_PER_NAME <= limits->database_size;
}

/* The LSP is not acknowledged, so it comes again: by then there may be room. */
static enum drop refuse(struct router *router, const struct pdu *pdu, enum drop reason)
{
    router->full_until = router->now + WAITING_TIME;
    report_alarm(router, ALARM_DATABASE_FULL,
                 "the database is full (%s): %s is refused, and the overload bit is set",
                 reason == DROP_NO_MEMORY ? "out of memory" : "limits.lsps or limits.database-size",
                 lsp_id_text(lsp_summary_of_pdu(pdu).id).text);
    return reason;
}

/* RFC 6232 3; but without a key we could not sign it again (RFC 6233 3). */
static bool should_add_origin(const struct router *router, const struct pdu *purge)
{
    struct reader value;
    return router->settings->purge_origin && may_speak_for_others(router->settings) &&
           !find_tlv(purge->tlvs, TLV_PURGE_ORIGIN, &value) &&
           (router_keys(router, purge->level)->count ||
            !find_tlv(purge->tlvs, TLV_AUTHENTICATION, &value));
}

static enum drop take_newer(struct router *router, struct circuit *circuit,
                            const struct adjacency *neighbor, const struct pdu *pdu,
                            const struct lsp *held)
{
    struct lsp_summary theirs = lsp_summary_of_pdu(pdu);
    if (!has_room(router, pdu, held))
        return refuse(router, pdu, DROP_DATABASE_FULL);
    if (!held)
        router->synchrony.news_at = router->now;
    bool replaces_higher = held && theirs.sequence <= held->sequence;
    bool needs_origin = theirs.lifetime == 0 && should_add_origin(router, pdu);
    if (needs_origin ? !update_purge(router, pdu->level, theirs, neighbor->system)
                     : !install(router, pdu))
        return refuse(router, pdu, DROP_NO_MEMORY);
    /* RFC 7987 3.2. */
    if (theirs.lifetime && theirs.lifetime * SECOND < ZERO_AGE_LIFETIME &&
        router->now > neighbor->since + ZERO_AGE_LIFETIME)
        router->report.events[EVENT_SHORT_LIFETIMES]++;
    struct lsp *stored = lsdb_find(router_lsdb(router, pdu->level), theirs.id);
    stored->replaced_higher = replaces_higher;
    flood_cancel(circuit, stored);
    flood_acknowledge(router, circuit, pdu->level, theirs);
    return DROP_NONE;
}

/* ISO 10589 7.3.15.1 and 7.3.16.4. */
enum drop update_receive(struct router *router, struct circuit *circuit,
                         const struct adjacency *neighbor, const struct pdu *pdu)
{
    struct lsp_summary theirs = lsp_summary_of_pdu(pdu);
    if (theirs.sequence == 0 && theirs.lifetime)
        return DROP_MALFORMED;
    if (router_keys(router, pdu->level)->count && !is_genuine(pdu, theirs.lifetime == 0))
        return DROP_BAD_PURGE;
    listener_inspect(router, pdu);
    awaited_note_arrival(&router->awaited, pdu->level, theirs);
    enum defence defence = own_defend(router, pdu->level, &theirs, true);
    if (defence == DEFENCE_MADE)
        flood_acknowledge(router, circuit, pdu->level, theirs);
    if (defence)
        return defence == DEFENCE_MADE ? DROP_NONE : DROP_NO_MEMORY;
    const struct lsp *held = lsdb_find(router_lsdb(router, pdu->level), theirs.id);
    int order = theirs.lifetime != 0; /* a purge of what we never had is only acknowledged */
    if (held)
        order = compare_with_held(router, neighbor, &theirs, held);
    if (order > 0)
        return take_newer(router, circuit, neighbor, pdu, held);
    if (order < 0 && may_send_lsp(router->settings, held->id)) {
        flood_offer(circuit, held);
        return DROP_NONE;
    }
    if (held)
        flood_cancel(circuit, held);
    flood_acknowledge(router, circuit, pdu->level, theirs);
    return DROP_NONE;
}

static void forget(struct router *router, struct lsp *lsp)
{
    VEC_EACH (struct circuit, circuit, &router->circuits)
        flood_cancel(circuit, lsp);
    if (!lsp->purged) {
        decision_schedule(router);
        if (router->io.lsp_changed)
            router->io.lsp_changed(router->io.context, lsp, true);
    }
    lsdb_remove(router_lsdb(router, lsp->level), lsp);
}

void update_forget_level(struct router *router, enum levels level)
{
    struct lsdb *db = router_lsdb(router, level);
    for (size_t slot = 0; slot < db->slots.count; slot++)
        if (db->slots.at[slot])
            forget(router, db->slots.at[slot]);
}

void update_forget_system(struct router *router, system_id system)
{
    for (enum levels level = LEVEL_1; level <= LEVEL_2; level++)
        VEC_EACH (struct lsp *, lsp, &router_lsdb(router, level)->slots)
            if (*lsp && node_system(lsp_id_node((*lsp)->id)) == system)
                forget(router, *lsp);
}

static void age(struct router *router, struct lsp *lsp)
{
    if (lsp->expires > router->now) {
        router->next_expiry = MIN_OF(router->next_expiry, lsp->expires);
        return;
    }
    if (!lsp->purged) {
        router->report.events[EVENT_LSPS_EXPIRED]++;
        if (node_system(lsp_id_node(lsp->id)) == router->settings->system)
            own_schedule(router);
    }
    if (lsp->purged || !may_speak_for_others(router->settings) ||
        !update_purge(router, lsp->level, lsp_summarise(lsp, router->now), 0))
        forget(router, lsp);
}

/* No LSP has a timer. The database is swept when the earliest is due, at most once a second. */
void update_age(struct router *router)
{
    if (router->next_expiry > router->now)
        return;
    router->next_expiry = NEVER;
    for (enum levels level = LEVEL_1; level <= LEVEL_2; level++) {
        const struct lsdb *db = router_lsdb(router, level);
        for (size_t slot = 0; slot < db->slots.count; slot++)
            if (db->slots.at[slot])
                age(router, db->slots.at[slot]);
    }
    router->next_expiry = MAX_OF(router->next_expiry, router->now + SECOND);
}

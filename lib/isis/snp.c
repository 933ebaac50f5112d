#include "lib/isis/snp.h"

#include "lib/isis/flood.h"
#include "lib/isis/router.h"
#include "lib/wire/codes.h"
#include "lib/wire/list.h"

#define CROSSING_TIME (2 * SECOND)

enum {
    CSNP_LAST_ID_OFFSET = 25
};

/* Every router takes PDUs of lsp-size, but the neighbour's MTU may be below ours. */
static struct writer begin_snp(struct router *router, const struct circuit *circuit,
                               enum pdu_kind kind, enum levels level)
{
    struct writer out = circuit_begin_pdu(router, circuit);
    out.size = MIN_OF(out.size, router->settings->lsp_size);
    pdu_begin(&out, kind, level);
    write_number(&out, 0, 2);
    write_number(&out, node_of(router->settings->system, 0), NODE_ID_LENGTH);
    return out;
}

static bool list_summary(struct list_writer *list, struct lsp_summary summary)
{
    uint8_t octets[LSP_SUMMARY_LENGTH];
    struct writer entry = writer_of(octets, sizeof octets);
    lsp_summary_write(&entry, &summary);
    return list_add(list, TLV_LSP_ENTRIES, 0, writer_contents(&entry));
}

static void finish_snp(struct router *router, const struct circuit *circuit, enum pdu_kind kind,
                       enum levels level, struct writer *out)
{
    pdu_set_length(out, kind);
    auth_sign(out, router_keys(router, level));
    circuit_send(router, circuit, kind, level, out);
}

void snp_send_partial(struct router *router, struct circuit *circuit, enum levels level)
{
    struct flood_queue *queue = &circuit->level[level - 1].flood;
    for (size_t listed = 0; listed < queue->acks.count;) {
        struct writer out = begin_snp(router, circuit, PDU_PSNP, level);
        struct list_writer list = {.out = &out};
        auth_write_tlv(&out, router_keys(router, level));
        while (listed < queue->acks.count && list_summary(&list, queue->acks.at[listed]))
            listed++;
        finish_snp(router, circuit, PDU_PSNP, level, &out);
    }
    queue->acks.count = 0;
}

/*
 * A point-to-point link has acknowledgements, and needs rounds only against rare faults, such as
 * a purge that overtakes its LSP. There they are spaced so as to cost the same at any size.
 */
static usec next_round(struct router *router, const struct circuit *circuit, enum levels level)
{
    usec interval = circuit->settings->csnp_interval;
    if (!circuit_is_lan(circuit))
        interval *= 1 + lsdb_count(router_lsdb(router, level)) / 1000;
    else if (circuit->level[level - 1].flood.csnp_soon_again)
        interval = SECOND;
    return router->now + router_jitter(router, interval);
}

/* RFC 3719 11: the ranges of a round leave no gap. */
void snp_send_complete(struct router *router, struct circuit *circuit, enum levels level)
{
    struct flood_queue *queue = &circuit->level[level - 1].flood;
    struct lsdb *db = router_lsdb(router, level);
    struct writer out = begin_snp(router, circuit, PDU_CSNP, level);
    struct list_writer list = {.out = &out};
    write_number(&out, queue->csnp_from, LSP_ID_LENGTH);
    write_number(&out, UINT64_MAX, LSP_ID_LENGTH);
    auth_write_tlv(&out, router_keys(router, level));

    size_t at = lsdb_seek(db, queue->csnp_from);
    const struct lsp *lsp = lsdb_next(db, &at);
    while (lsp && list_summary(&list, lsp_summarise(lsp, router->now)))
        lsp = lsdb_next(db, &at);
    queue->csnp_from = lsp ? lsp->id : 0;
    if (lsp) {
        patch_number(&out, CSNP_LAST_ID_OFFSET, lsp->id - 1, LSP_ID_LENGTH);
    } else {
        queue->csnp_at = next_round(router, circuit, level);
        queue->csnp_soon_again = queue->owes_csnps = false;
    }
    finish_snp(router, circuit, PDU_CSNP, level, &out);
}

/* Only what a CSNP lists is awaited, since only a later CSNP could take it back. */
static void request(struct router *router, struct circuit *circuit,
                    const struct adjacency *neighbor, const struct pdu *snp,
                    struct lsp_summary theirs)
{
    flood_request(router, circuit, snp->level, theirs);
    if (snp->kind != PDU_CSNP)
        return;
    awaited_add(&router->awaited, (struct awaited_lsp){theirs, snp->level, neighbor->system,
                                                       router->now + theirs.lifetime * SECOND});
    synchrony_note_lacking(router, circuit, snp->level, theirs.id);
}

static void take_entry(struct router *router, struct circuit *circuit,
                       const struct adjacency *neighbor, const struct pdu *snp,
                       struct lsp_summary theirs)
{
    enum levels level = snp->level;
    enum defence defence =
        theirs.sequence ? own_defend(router, level, &theirs, false) : DEFENCE_NOT_NEEDED;
    if (defence == DEFENCE_NEEDS_THE_LSP)
        flood_request(router, circuit, level, theirs);
    if (defence)
        return;
    const struct lsp *held = lsdb_find(router_lsdb(router, level), theirs.id);
    if (!held) {
        /* It is asked for, but nothing is stored: a placeholder could be flooded. */
        if (theirs.lifetime && theirs.sequence && theirs.checksum)
            request(router, circuit, neighbor, snp, theirs);
        return;
    }
    int order = compare_with_held(router, neighbor, &theirs, held);
    if (order < 0)
        flood_offer(circuit, held);
    else
        flood_cancel(circuit, held);
    if (order > 0)
        request(router, circuit, neighbor, snp, theirs);
}

struct range {
    lsp_id first;
    lsp_id last;
};

static struct range range_of(const struct pdu *csnp)
{
    struct reader in = csnp->fixed;
    read_block(&in, 2 + NODE_ID_LENGTH);
    lsp_id first = read_number(&in, LSP_ID_LENGTH);
    return (struct range){first, read_number(&in, LSP_ID_LENGTH)};
}

/*
 * What a CSNP leaves out of its range, the neighbour lacks; so it needs no purge of it either,
 * unless the CSNP may have crossed the live LSP. FRR acknowledges such a purge without its key.
 */
static void offer_unlisted(struct router *router, struct circuit *circuit, const struct pdu *csnp,
                           u64_vec *listed)
{
    struct lsdb *db = router_lsdb(router, csnp->level);
    struct range range = range_of(csnp);
    size_t at = lsdb_seek(db, range.first);
    size_t next = 0;
    VEC_SORT(listed, compare_u64);
    for (struct lsp *lsp; (lsp = lsdb_next(db, &at)) && lsp->id <= range.last;) {
        while (next < listed->count && listed->at[next] < lsp->id)
            next++;
        if (next < listed->count && listed->at[next] == lsp->id)
            continue;
        if (!lsp->purged) {
            flood_offer(circuit, lsp);
            if (next > 0 && lsp_id_node(listed->at[next - 1]) == lsp_id_node(lsp->id))
                listener_note_unlisted(router, lsp);
        } else if (lsp->expires + CROSSING_TIME < router->now + ZERO_AGE_LIFETIME) {
            flood_cancel(circuit, lsp);
        }
    }
}

enum drop snp_receive(struct router *router, struct circuit *circuit, struct adjacency *neighbor,
                      const struct pdu *pdu)
{
    u64_vec listed = {0};
    bool is_complete = pdu->kind == PDU_CSNP;
    if (!is_complete)
        flooding_parameters_update(pdu->tlvs, &neighbor->flooding);
    if (!is_complete && circuit_is_lan(circuit) && !circuit->level[pdu->level - 1].is_dis)
        return DROP_NOT_DIS;
    if (is_complete && !VEC_RESERVE(&listed, pdu->tlvs.left / LSP_SUMMARY_LENGTH))
        return DROP_NO_MEMORY;
    if (is_complete)
        awaited_forget(&router->awaited, neighbor->system, pdu->level, range_of(pdu).first,
                       range_of(pdu).last);
    /* RFC 8706 3.4: on a LAN, a router that restarts knows less than the others. */
    if (is_complete && !(circuit_is_lan(circuit) && neighbor->restart == NEIGHBOR_RESTARTING))
        synchrony_note_range(&circuit->level[pdu->level - 1], range_of(pdu).first,
                             range_of(pdu).last);
    struct reader tlvs = pdu->tlvs;
    for (struct tlv tlv; read_tlv(&tlvs, &tlv);) {
        while (tlv.type == TLV_LSP_ENTRIES && tlv.value.left >= LSP_SUMMARY_LENGTH) {
            struct lsp_summary theirs = lsp_summary_read(&tlv.value);
            take_entry(router, circuit, neighbor, pdu, theirs);
            if (listed.count < listed.capacity)
                listed.at[listed.count++] = theirs.id;
        }
    }
    if (is_complete)
        offer_unlisted(router, circuit, pdu, &listed);
    VEC_FREE(&listed);
    return DROP_NONE;
}

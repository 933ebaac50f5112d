#include "tests/support/network_peer.h"

#include "lib/wire/codes.h"
#include "lib/wire/frame.h"

enum {
    PDU_ROOM = 9000
};

struct peer peer_on(struct port *port, unsigned number)
{
    port->segment->capturing = true;
    return (struct peer){.port = port,
                         .segment = port->segment,
                         .number = number,
                         .system = number,
                         .mac = UINT64_C(0x020000000000) | number << 8,
                         .level = LEVEL_2,
                         .holding_time = UINT16_MAX,
                         .circuit = 77,
                         .area = AREA_1,
                         .hello_tlvs = ""};
}

struct peer peer_add(struct host *host, bool broadcast, const char *settings)
{
    struct segment *segment = segment_add(broadcast);
    struct peer peer = peer_on(port_add(host, segment, settings), 100 + segment->number);
    if (host->router)
        host_reload(host);
    else
        host_start(host);
    return peer;
}

void peer_send(const struct peer *peer, struct reader pdu)
{
    uint8_t octets[FRAME_HEADER_LENGTH + PDU_ROOM];
    struct writer frame = writer_of(octets, sizeof octets);
    struct pdu parsed;
    frame_write_header(&frame, MAC_ALL_ROUTERS, peer->mac, pdu.left);
    write_octets(&frame, pdu.at, pdu.left);
    if (!frame.failed && pdu_parse(pdu, &parsed) == DROP_NONE) {
        struct writer whole = {octets + FRAME_HEADER_LENGTH, parsed.whole.left, PDU_ROOM, false};
        auth_sign(&whole, &peer->keys);
        if (parsed.kind == PDU_LSP)
            lsp_set_checksum(&whole);
    }
    if (peer->tamper)
        peer->tamper(&frame);
    /* A copy of the exact size lets the sanitizer see a read past the end. */
    uint8_t *exact = malloc(frame.used);
    assert_non_null(exact);
    port_receive(peer->port, reader_of(memcpy(exact, octets, frame.used), frame.used));
    free(exact);
}

static void finish(const struct peer *peer, enum pdu_kind kind, struct writer *out)
{
    pdu_set_length(out, kind);
    assert_false(out->failed);
    peer_send(peer, writer_contents(out));
}

void peer_hello_with(const struct peer *peer, const char *tlvs)
{
    uint8_t octets[PDU_ROOM];
    struct writer out = writer_of(octets, sizeof octets);
    struct hello hello = {.kind = peer->segment->broadcast ? PDU_LAN_HELLO : PDU_P2P_HELLO,
                          .level = peer->level,
                          .circuit_levels = peer->level,
                          .source = peer->system,
                          .holding_time = peer->holding_time,
                          .priority = peer->priority,
                          .lan = node_of(peer->system, 1)};
    hello_write_header(&out, &hello);
    auth_write_tlv(&out, &peer->keys);
    write_hex(&out, peer->area);
    write_hex(&out, SPEAKS_IPV4);
    write_number_tlv(&out, TLV_IPV4_ADDRESSES,
                     10U << 24 | peer->segment->number << 8 | peer->number, 4);
    write_hex(&out, tlvs);
    write_hex(&out, peer->hello_tlvs);
    finish(peer, hello.kind, &out);
}

void peer_hello(const struct peer *peer, enum adjacency_state state)
{
    char tlv[64] = "";
    if (peer->segment->broadcast && state != ADJACENCY_DOWN)
        snprintf(tlv, sizeof tlv, "06 06 %012llx", (unsigned long long)peer->port->state.mac);
    else if (state != ADJACENCY_DOWN)
        snprintf(tlv, sizeof tlv, "f0 0f %02x %08x %012llx %08x", state, peer->circuit,
                 (unsigned long long)peer->port->host->system, peer->port->state.ifindex);
    else if (!peer->segment->broadcast)
        snprintf(tlv, sizeof tlv, "f0 05 02 %08x", peer->circuit);
    peer_hello_with(peer, tlv);
}

void peer_meet(const struct peer *peer)
{
    peer_hello(peer, ADJACENCY_INITIALIZING);
    do
        network_run(2 * SECOND);
    while (peer_acknowledge(peer));
}

struct lsp_summary peer_lsp(const struct peer *peer, lsp_id id, uint32_t sequence,
                            uint16_t lifetime, const char *tlvs)
{
    uint8_t octets[PDU_ROOM];
    struct writer out = writer_of(octets, sizeof octets);
    struct lsp_summary summary = {id, sequence, lifetime, 0};
    pdu_begin(&out, PDU_LSP, peer->level);
    write_number(&out, 0, 2);
    lsp_summary_write(&out, &summary);
    write_number(&out, LSP_TYPE_LEVEL_2 | peer->lsp_flags, 1);
    auth_write_tlv(&out, &peer->keys);
    write_hex(&out, tlvs);
    finish(peer, PDU_LSP, &out);
    auth_sign(&out, &peer->keys);
    lsp_set_checksum(&out);
    summary.checksum =
        (uint16_t)(octets[LSP_CHECKSUM_OFFSET] << 8 | octets[LSP_CHECKSUM_OFFSET + 1]);
    return summary;
}

void peer_many_lsps(const struct peer *peer, system_id first, size_t count)
{
    for (size_t i = 0; i < count; i++)
        peer_lsp(peer, LSP(first + i, 0, 0), 1, 1200, "");
}

void peer_snp(const struct peer *peer, enum pdu_kind kind, const struct lsp_summary *entries,
              size_t count)
{
    uint8_t octets[PDU_ROOM];
    struct writer out = writer_of(octets, sizeof octets);
    pdu_begin(&out, kind, peer->level);
    write_number(&out, 0, 2);
    write_number(&out, node_of(peer->system, 0), NODE_ID_LENGTH);
    if (kind == PDU_CSNP)
        write_hex(&out, "0000000000000000 ffffffffffffffff");
    auth_write_tlv(&out, &peer->keys);
    for (size_t i = 0; i < count; i++) {
        write_hex(&out, "09 10");
        lsp_summary_write(&out, &entries[i]);
    }
    finish(peer, kind, &out);
}

size_t peer_acknowledge(const struct peer *peer)
{
    summary_vec seen = {0};
    VEC_EACH (const struct captured, captured, &peer->segment->capture)
        if (captured->pdu.kind == PDU_LSP && captured->pdu.level == peer->level)
            assert_true(VEC_ADD(&seen, lsp_summary_of_pdu(&captured->pdu)));
    capture_clear(peer->segment);
    size_t count = seen.count;
    for (size_t at = 0; at < count && !peer->segment->broadcast; at += 64)
        peer_snp(peer, PDU_PSNP, seen.at + at, MIN_OF(count - at, 64));
    VEC_FREE(&seen);
    return count;
}

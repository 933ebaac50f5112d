/*
 * A scripted neighbour. It sends only what a test tells it to, with TLVs given in hex, and the
 * router acts on each PDU before the call returns. What the router sends is in `segment->capture`.
 */
#ifndef TESTS_SUPPORT_NETWORK_PEER_H
#define TESTS_SUPPORT_NETWORK_PEER_H

#include "tests/support/network_inspect.h"

#define AREA_1 "01 04 03 49 00 01 "
#define AREA_2 "01 04 03 49 00 02 "
#define SPEAKS_IPV4 "81 01 cc "
/* TLV 22, at metric 10. The argument is the last octet of a system ID. */
#define LINK_TO(system) "16 0b 0000000000" system "00 00000a 00 "
/* What makes the peer of host 1 a router that it can reach. */
#define PEER_OF_1 AREA_1 SPEAKS_IPV4 LINK_TO("01")
/* TLV 135, with 192.0.2.0/24 at metric 1. */
#define TEST_NET "87 08 00000001 18 c00002 "

struct peer {
    struct port *port; /* the router's */
    struct segment *segment;
    unsigned number; /* its address is 10.0.segment.number */
    system_id system;
    uint64_t mac;
    enum levels level; /* of its circuit and of all that it sends */
    uint16_t holding_time;
    uint8_t priority;
    uint32_t circuit;
    uint8_t lsp_flags;
    const char *area;       /* a TLV */
    const char *hello_tlvs; /* further ones */
    keychain keys;          /* borrowed */
    void (*tamper)(struct writer *frame);
};

/* A level 2 neighbour on the port's segment, which is captured from now on. */
struct peer peer_on(struct port *port, unsigned number);
/* The same on a new segment of a host that is then started, or reloaded. */
struct peer peer_add(struct host *host, bool broadcast, const char *settings);

/* On a LAN, any state but down lists the router. */
void peer_hello(const struct peer *peer, enum adjacency_state state);
/* With these TLVs in place of the handshake. */
void peer_hello_with(const struct peer *peer, const char *tlvs);
/* Brings the adjacency up, acknowledges all that comes, and clears the capture. */
void peer_meet(const struct peer *peer);

struct lsp_summary peer_lsp(const struct peer *peer, lsp_id id, uint32_t sequence,
                            uint16_t lifetime, const char *tlvs);
/* Empty LSPs, of the systems from `first` on. */
void peer_many_lsps(const struct peer *peer, system_id first, size_t count);
/* A CSNP covers every LSP ID. */
void peer_snp(const struct peer *peer, enum pdu_kind kind, const struct lsp_summary *entries,
              size_t count);
/* Acknowledges every LSP in the capture, which it clears first. Returns how many there were. */
size_t peer_acknowledge(const struct peer *peer);
/* Signs a whole PDU, repairs its checksum if it is an LSP, and sends it. */
void peer_send(const struct peer *peer, struct reader pdu);

#endif

/* A frame's way in: one ladder of tests, and one exit that counts the reason for a drop. */
#include "lib/isis/adjacency.h"
#include "lib/isis/hello.h"
#include "lib/isis/measure.h"
#include "lib/isis/router.h"
#include "lib/isis/snp.h"
#include "lib/isis/update.h"
#include "lib/wire/frame.h"

#define PROBLEM_DURATION (30 * SECOND)

/* Other groups belong to other instances (RFC 8202), whose LSPs must not mix with ours. */
static bool is_addressed_to(const struct circuit *circuit, uint64_t destination)
{
    return destination == MAC_ALL_ROUTERS || destination == MAC_ALL_LEVEL_1 ||
           destination == MAC_ALL_LEVEL_2 || destination == circuit->state.mac;
}

/* Two of our interfaces on one LAN hear each other. That is no duplicate system ID. */
static bool is_our_own_hello(const struct router *router, const struct pdu *pdu, uint64_t source)
{
    struct hello hello;
    VEC_EACH (const struct circuit, circuit, &router->circuits)
        if (circuit->state.ethernet && circuit->state.mac == source && circuit->active)
            return hello_read(pdu, &hello) == DROP_NONE && hello.source == router->settings->system;
    return false;
}

static enum drop authenticate(struct router *router, struct circuit *circuit, const struct pdu *pdu,
                              const keychain *keys, uint64_t source)
{
    static const char *const causes[] = {
        [AUTH_MISSING] = "without a key",
        [AUTH_NO_SUCH_KEY] = "with another algorithm or key ID",
        [AUTH_WRONG] = "with another key",
    };
    enum auth_verdict verdict = auth_verify(pdu, keys);
    bool is_unsigned_snp =
        verdict == AUTH_MISSING && (pdu->kind == PDU_CSNP || pdu->kind == PDU_PSNP);
    if (verdict == AUTH_ACCEPTED || (is_unsigned_snp && router->settings->accept_unsigned_snps))
        return DROP_NONE;
    if (is_unsigned_snp) {
        report_problem(router, circuit, PROBLEM_DURATION,
                       "authentication failed: %s sends level %u SNPs without a key; make it sign "
                       "them (FRR: authenticate snp validate), or set accept-unsigned-snps = true",
                       sender_text(source).text, pdu->level);
        return DROP_AUTHENTICATION;
    }
    report_problem(router, circuit, PROBLEM_DURATION, "authentication failed: %s sends %s %s",
                   sender_text(source).text,
                   keys == &circuit->settings->hello_keys ? "hellos"
                   : pdu->level == LEVEL_1                ? "level 1 LSPs or SNPs"
                                                          : "level 2 LSPs or SNPs",
                   causes[verdict]);
    return DROP_AUTHENTICATION;
}

static enum drop take_hello(struct router *router, struct circuit *circuit, const struct pdu *pdu,
                            uint64_t source)
{
    if (is_our_own_hello(router, pdu, source))
        return DROP_OWN_FRAME;
    enum drop drop = authenticate(router, circuit, pdu, &circuit->settings->hello_keys, source);
    return drop ? drop : hello_receive(router, circuit, pdu, source);
}

/* A goodbye follows its sender's purges, but hellos are read first. */
static bool is_parting_purge(const struct router *router, const struct adjacency *neighbor,
                             const struct pdu *pdu)
{
    if (pdu->kind != PDU_LSP || router->now >= neighbor->since + SECOND)
        return false;
    struct lsp_summary lsp = lsp_summary_of_pdu(pdu);
    return lsp.lifetime == 0 && node_system(lsp_id_node(lsp.id)) == neighbor->system;
}

static enum drop take_flooding(struct router *router, struct circuit *circuit,
                               const struct pdu *pdu, uint64_t source)
{
    struct adjacency *neighbor = adjacency_find(circuit, source, pdu->level);
    if (!neighbor || (neighbor->state != ADJACENCY_UP && !is_parting_purge(router, neighbor, pdu)))
        return DROP_NO_ADJACENCY;
    if (pdu->kind == PDU_LSP && !lsp_checksum_is_valid(pdu))
        return DROP_BAD_CHECKSUM;
    enum drop drop = authenticate(router, circuit, pdu, router_keys(router, pdu->level), source);
    if (drop)
        return drop;
    return pdu->kind == PDU_LSP ? update_receive(router, circuit, neighbor, pdu)
                                : snp_receive(router, circuit, neighbor, pdu);
}

static enum drop take_frame(struct router *router, uint32_t ifindex, struct reader octets)
{
    struct circuit *circuit = router_circuit(router, ifindex);
    struct frame frame;
    struct pdu pdu;
    if (!circuit || !circuit->active)
        return DROP_INTERFACE_INACTIVE;
    if (circuit->state.tunnel)
        frame = (struct frame){.destination = MAC_ALL_ROUTERS, .payload = octets};
    else if (!frame_parse(octets, &frame))
        return DROP_NOT_ISIS;
    if (!is_addressed_to(circuit, frame.destination))
        return DROP_DESTINATION;
    enum drop drop = pdu_parse(frame.payload, &pdu);
    if (drop)
        return drop;
    router->report.received[pdu.kind]++;
    if (pdu.max_areas != 0 && pdu.max_areas != MAX_AREAS) { /* RFC 3719 3.2 */
        report_problem(router, circuit, PROBLEM_DURATION,
                       "%s allows %u area addresses, and we %d; they must agree",
                       sender_text(frame.source).text, pdu.max_areas, MAX_AREAS);
        return DROP_MAX_AREAS;
    }
    return pdu.kind == PDU_LAN_HELLO || pdu.kind == PDU_P2P_HELLO
               ? take_hello(router, circuit, &pdu, frame.source)
               : take_flooding(router, circuit, &pdu, frame.source);
}

void router_receive(struct router *router, uint32_t ifindex, struct reader frame, usec now)
{
    router->now = now;
    enum drop drop = take_frame(router, ifindex, frame);
    if (drop)
        router->report.dropped[drop]++;
    trace_received(router, ifindex, frame, drop);
}

void router_receive_datagram(struct router *router, const struct datagram *datagram, usec now)
{
    router->now = now;
    enum drop drop =
        datagram->endpoint == ENDPOINT_BFD_LISTENER ? liveness_receive(router, datagram)
        : datagram->endpoint == ENDPOINT_BFD_SENDER ? DROP_BFD_MALFORMED
                                                    : measure_receive(router, datagram);
    if (drop)
        router->report.dropped[drop]++;
}

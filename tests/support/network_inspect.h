/* Looking at the routers of a network, and at what they sent. */
#ifndef TESTS_SUPPORT_NETWORK_INSPECT_H
#define TESTS_SUPPORT_NETWORK_INSPECT_H

#include "lib/te/read.h"
#include "tests/support/network.h"

#define LSP(system, pseudonode, fragment) lsp_id_of(node_of(system, pseudonode), fragment)

struct circuit *circuit_of(const struct port *port);
size_t neighbors_up(const struct port *port, enum levels level);
/* NULL if it is not there. A purge counts for the first and not for the second. */
const struct lsp *lsp_at(const struct host *host, enum levels level, lsp_id id);
const struct lsp *live_lsp_at(const struct host *host, enum levels level, lsp_id id);
/* These fail the test where the LSP is missing. */
const struct lsp *need_lsp(const struct host *host, enum levels level, lsp_id id);
struct reader need_tlv(struct reader tlvs, uint8_t type);

uint64_t events(const struct host *host, enum event event);
uint64_t drops(const struct host *host, enum drop drop);
uint64_t alarms(const struct host *host, enum alarm alarm);
size_t times_logged(const struct host *host, const char *text);

const struct route_change *fib_find(const struct host *host, const struct prefix *prefix);
/* The gateways in order, as "10.0.1.2 10.0.2.3" or "10.255.0.2 onlink"; "unreachable"; or "". */
const char *route_to(const struct host *host, const char *prefix);
#define assert_route(host, prefix, gateways) assert_string_equal(route_to(host, prefix), gateways)
/* Over all running hosts. */
void assert_databases_equal(enum levels level);
/* "" stands for no problem. */
void assert_problem(const struct port *port, const char *text);
/* The octets equal these, given in hex. */
void assert_octets(struct reader octets, const char *hex);
void write_hex(struct writer *out, const char *hex);

/* The caller frees it. */
struct node_view view_at(const struct host *host, enum levels level, node_id node);
/* As the host reads it for this application, at its own stage. The caller frees it. */
struct link_values values_at(const struct host *host, const struct node_view *view,
                             const struct link *link, enum app app);
/* -1 if it is absent. */
long number_in(const struct link_values *values, enum attribute attribute);

size_t count_sent(const struct segment *segment, enum pdu_kind kind);
size_t count_sent_lsp(const struct segment *segment, lsp_id id);
/* Both fail the test where there is none. */
const struct captured *last_sent(const struct segment *segment, enum pdu_kind kind);
const struct captured *last_sent_lsp(const struct segment *segment, lsp_id id);

typedef VEC(struct lsp_summary) summary_vec;
/* Appends the entries of an SNP. */
void snp_entries(const struct pdu *snp, summary_vec *entries);
/* How often the captured SNPs of this kind list it; `last` (optional) gets the latest entry. */
size_t count_listed(const struct segment *segment, enum pdu_kind kind, lsp_id id,
                    struct lsp_summary *last);

#endif

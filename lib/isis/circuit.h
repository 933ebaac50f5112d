/* A configured interface, and the neighbours on it. */
#ifndef LIB_ISIS_CIRCUIT_H
#define LIB_ISIS_CIRCUIT_H

#include "lib/base/bitset.h"
#include "lib/isis/pace.h"
#include "lib/isis/settings.h"
#include "lib/wire/hello.h"
#include "lib/wire/link_ids.h"

struct measuring;
struct router;

struct interface_address {
    struct prefix local;  /* with its subnet's length */
    struct prefix subnet; /* the peer's, where one is set */
    bool unrouted;        /* it gives the system no route to the subnet */
};

/* What the system says of an interface. Zeroed, it does not exist. */
struct interface_state {
    uint32_t ifindex;
    uint64_t mac;
    uint32_t mtu;
    bool up; /* and has carrier */
    bool ethernet;
    bool tunnel;                             /* it carries bare PDUs to one far end, as GRE does */
    VEC(struct interface_address) addresses; /* the primary ones first */
    uint64_t failed_members[MAX_MEMBERS / 64]; /* by their place in the settings */
    uint32_t speed;                            /* in Mbit/s; 0 if it is not known, or not needed */
};

/* RFC 8706 3.2.1 and 3.2.3. */
enum neighbor_restart {
    NEIGHBOR_RUNNING,
    NEIGHBOR_PLANS_RESTART,
    NEIGHBOR_RESTARTING,
};

/*
 * On a LAN there is one for each level; on a point-to-point link, one for both. One that is kept
 * in state down has been superseded (lan.c).
 */
struct adjacency {
    system_id system;
    uint64_t mac;
    enum adjacency_state state;
    enum levels levels;
    usec since; /* in this state */
    usec expires;
    uint8_t priority;
    node_id lan;
    bool lists_others; /* in its LAN hello, and not only us */
    bool is_shunned;   /* by a listener, whom it would elect */
    bool has_circuit_id;
    uint32_t circuit_id;
    uint8_t listed_planes;               /* 1 << plane: the topologies it is in */
    uint8_t planes;                      /* those of them that BFD does not rule out */
    struct prefix gateway[FAMILY_COUNT]; /* length 0: it has none. IPv6: link-local. */
    struct prefix shared[FAMILY_COUNT];  /* an address that another neighbour lists too */
    struct prefix global_ipv6;
    struct flooding_parameters flooding;

    /* RFC 6213 3. The two sets hold 1 << family. */
    uint8_t bfd_required;
    uint8_t bfd_failed;
    bool awaits_bfd; /* no topology is left, so it must not come up */

    /* RFC 8706. */
    enum neighbor_restart restart;
    bool can_help;
    bool is_suppressed; /* it is starting, and asks not to be advertised or used */
    bool knows_our_plan;
    uint8_t owed_signal; /* the flag of an acknowledgement that it has yet to be sent */
    usec help_again_at;
};

enum {
    MAX_PENDING_ACKS = 90
};

/* The sets hold LSDB slots. Together they are ISO 10589's SRM flags. */
struct flood_queue {
    struct bitset to_send;
    struct bitset sent_lately;  /* unacknowledged, and sent since the last retransmission tick */
    struct bitset sent_earlier; /* unacknowledged: the next tick sends them again */
    uint32_t cursor;
    usec retransmit_at;

    VEC(struct lsp_summary) acks; /* and requests: the SSN flags */
    usec ack_at;

    usec csnp_at;
    lsp_id csnp_from; /* where the next CSNP of a round starts */
    bool csnp_soon_again;
    bool owes_csnps; /* one round, to a router that restarts, though we are not the DIS */
};

struct circuit_level {
    size_t neighbors_up;
    node_id lan; /* the pseudonode; 0 while there is no DIS */
    bool is_dis;
    bool shuns_any; /* of its neighbours */
    struct flood_queue flood;

    /* See synchrony.h. */
    bool is_learning;
    bool has_csnp_set;
    lsp_id next_csnp_from;
};

/* Our asking for CSNPs as we start or restart (RFC 8706 3.3). */
struct restart_request {
    bool is_made;  /* our hellos have the RR bit */
    usec again_at; /* T1; 0 while it does not run */
    usec answered_at;
    unsigned expiries;
};

/* Why an adjacency does not form, or works only in part. */
struct problem {
    char text[200];
    usec until;
    usec logged_at;
    uint64_t logged_digest;
};

struct circuit {
    const struct interface_settings *settings;
    struct interface_state state; /* its usable addresses only, in order */
    enum levels levels;
    uint8_t pseudonode; /* its number for when we are the DIS */
    bool active;        /* it sends hellos */
    usec active_since;
    VEC(struct adjacency) adjacencies;
    struct circuit_level level[LEVEL_COUNT];

    usec hello_at;
    usec hello_sent_at;
    bool hello_owed; /* it has news, which must go out before any LSP */
    uint16_t advertised_window;
    struct pacer pacer;
    uint8_t turn; /* whose it is to send: bit 0 picks the level, bit 1 CSNP or LSP */
    struct problem problem;
    struct restart_request request;
    struct measuring *measuring; /* NULL unless it measures or reflects */
};

static inline bool circuit_is_lan(const struct circuit *circuit)
{
    return circuit->settings->network == NETWORK_BROADCAST && !circuit->state.tunnel;
}

/* "up", "down", "missing" or "passive". */
const char *circuit_state_name(const struct circuit *circuit);
/* "" when there is none. */
const char *circuit_problem(const struct circuit *circuit, usec now);
size_t circuit_largest_pdu(const struct circuit *circuit);
/* lsp-size; for a listener, less where an interface could not carry that. */
size_t largest_own_lsp(const struct router *router, enum levels level);
/* 1 << plane for each topology that it is in. */
unsigned circuit_planes(const struct router *router, const struct circuit *circuit);

/* Whether our LSP of that level lists it. */
bool circuit_has_link(const struct circuit *circuit, enum levels level);
/* Its `te` settings, with what is known of the link itself. It borrows from the settings. */
struct link_te circuit_te(const struct circuit *circuit);
/* Our address for a datagram to a neighbour's. Its length is 0 if either is lacking. */
struct prefix circuit_source_for(const struct router *router, const struct circuit *circuit,
                                 const struct prefix *remote);

/* Starts or stops it, as its settings and state now demand. */
void circuit_review(struct router *router, struct circuit *circuit);
void circuit_stop(struct router *router, struct circuit *circuit, const char *reason);
bool circuit_set_state(struct router *router, struct circuit *circuit,
                       const struct interface_state *state);
/* Ends its adjacencies at both ends, so that they form anew. */
void circuit_restart(struct router *router, struct circuit *circuit);
void circuit_free(struct circuit *circuit);

/* A PDU is written into the router's buffer, with room for the frame header before it. */
struct writer circuit_begin_pdu(struct router *router, const struct circuit *circuit);
bool circuit_send(struct router *router, const struct circuit *circuit, enum pdu_kind kind,
                  enum levels level, const struct writer *pdu);

#endif

/*
 * What `listen-only` means, all in one place. A router can change what others compute in four
 * ways, and a listener has none of them:
 *
 * - by its own LSP: a listener is overloaded, and lists only itself and its links. Others know it
 *   by that, and take no account of its addresses;
 * - by others' LSPs: it sends none, so it cannot purge one, revive one or join two networks;
 * - by being a LAN's DIS: it shuns any router that would elect it, unless that one is alone;
 * - by bearing another router's system ID: it gives way.
 *
 * For any other router each function gives the ordinary answer.
 */
#ifndef LIB_ISIS_LISTEN_ONLY_H
#define LIB_ISIS_LISTEN_ONLY_H

#include "lib/db/lsp.h"
#include "lib/isis/circuit.h"

struct retreat {
    usec silent_until; /* it has given way; 0 otherwise */
    bool has_left;
};

/* Whether it may carry traffic, and advertise prefixes and flex-algos. */
static inline bool may_attract_traffic(const struct settings *settings)
{
    return !settings->listen_only;
}

/* Whether it may send, list and purge LSPs that are not its own. */
static inline bool may_speak_for_others(const struct settings *settings)
{
    return !settings->listen_only;
}

static inline bool may_send_lsp(const struct settings *settings, lsp_id id)
{
    return may_speak_for_others(settings) || node_system(lsp_id_node(id)) == settings->system;
}

/* Of another router: whether its LSP, if it has come, leads to no prefix and to no further router.
 */
bool may_be_a_listener(const struct router *router, enum levels level, system_id system);

uint8_t lan_priority(const struct router *router, const struct circuit *circuit);

/* Marks the neighbours that would elect us. Our hellos do not list them, so they do not count us.
 */
void lan_shun_electors(struct router *router, struct circuit *circuit, enum levels level);
/* Whether it is the DIS if no neighbour that is up outranks it. */
bool may_be_dis(const struct router *router, const struct circuit *circuit, enum levels level);

/* Above 0 if the sender's copy is to replace the one held, and 0 if it is the same. */
int compare_with_held(const struct router *router, const struct adjacency *sender,
                      const struct lsp_summary *theirs, const struct lsp *held);

/* For each live LSP that a CSNP leaves out, though it lists an earlier fragment of that node. */
void listener_note_unlisted(struct router *router, struct lsp *held);

/* Looks for a twin in each LSP that arrives. */
void listener_inspect(struct router *router, const struct pdu *lsp);
/* Another router uses our system ID. False if this one is to stand its ground. */
bool listener_give_way(struct router *router);
/* Leaves the network after giving way, and later tries again. Returns when to call again. */
usec listener_run(struct router *router);

#endif

/*
 * What the peer has been told, and the messages that bring it up to date. It does no I/O.
 *
 * No change is queued. An LSP only marks its node, which is encoded when the peer has room for
 * more, as it is then. So however slow the peer, memory depends on the database alone.
 */
#ifndef CLI_BGP_LS_FEED_H
#define CLI_BGP_LS_FEED_H

#include "cli/bgp_ls/encoder.h"
#include "cli/bgp_ls/message.h"
#include "cli/bgp_ls/reachable.h"
#include "lib/db/database.h"

struct told_node;

struct feed_level {
    VEC(struct told_node) told; /* by node index */
    u64_vec renamed;            /* nodes with another router ID, which links to them carry too */
    uint32_t next;              /* where the round of changed nodes goes on */
    uint32_t owed;              /* End-of-RIB waits until the round has passed this index; then 0 */
    struct reachable reachable; /* if only those are sent */
};

struct feed_settings {
    struct database *database;
    enum levels levels;
    uint64_t identifier;
    enum rules rules;
    /* Is told of each omission once, and again after the node's omissions have changed. */
    void (*omitted)(const struct database *database, const struct ls_encoder *encoder,
                    const struct ls_omission *omission);
    bool reachable_only; /* from `root` */
    node_id root;
    unsigned unwanted; /* of enum ls_unwanted */
    bool is_learning;  /* End-of-RIB waits for feed_end_learning */
};

struct feed {
    struct feed_settings settings;
    struct bgp_path path;
    struct ls_encoder encoder;
    struct feed_level levels[LEVEL_COUNT];
    size_t objects;    /* that the peer holds */
    bool has_sent_all; /* and End-of-RIB */
};

void feed_begin(struct feed *feed, const struct feed_settings *settings,
                const struct bgp_path *path, size_t max_message_length);
/* Before the database goes. A zeroed feed may be freed, and is zeroed again. */
void feed_free(struct feed *feed);

/* Stores the LSP, taking over the reference. `feed` is NULL while there is no session. */
void feed_take_lsp(struct feed *feed, struct database *database, struct lsp *lsp);
void feed_take_rules(struct feed *feed, enum rules rules);
/* End-of-RIB is to follow what the database holds now. */
void feed_end_learning(struct feed *feed);
/* For a route refresh. */
void feed_repeat(struct feed *feed);

bool feed_has_work(const struct feed *feed);
/* Appends the messages for a few nodes. They may need none. */
void feed_write(struct feed *feed, u8_vec *output);

#endif

#include "cli/bgp_ls/peer.h"

#include "cli/bgp_ls/transport.h"
#include "lib/base/hash.h"

#include <errno.h>

#define CONNECT_PATIENCE (10 * SECOND)
#define FIRST_BACKOFF SECOND
#define LAST_BACKOFF (30 * SECOND)
/* A peer that drops us sooner, as at a prefix limit, is not to be flooded again at once. */
#define STABLE_AFTER (10 * SECOND)
/* End-of-RIB waits for a missing LSP until one more retransmission could have brought it. */
#define GAP_PATIENCE (6 * SECOND)
#define DAEMON_PATIENCE (30 * SECOND)
#define LEARNING_PATIENCE (300 * SECOND)
#define LOOK_INTERVAL (250 * MILLISECOND)

enum {
    RECEIVE_SIZE = 16 << 10
};

void peer_init(struct peer *peer, const struct query *query, const struct bgp_settings *settings)
{
    *peer =
        (struct peer){query, settings, .fd = -1, .backoff = FIRST_BACKOFF, .feeding_since = NEVER};
}

static const char *name_of(const struct peer *peer)
{
    return peer->query->options->text[OPTION_PEER];
}

struct feed *peer_feed(struct peer *peer)
{
    return peer->feeding_since == NEVER ? NULL : &peer->feed;
}

static void disconnect(struct peer *peer)
{
    if (peer->fd >= 0)
        transport_close(peer->fd, session_unsent(&peer->session));
    feed_free(&peer->feed);
    session_free(&peer->session);
    peer->fd = -1;
    peer->feeding_since = NEVER;
}

void peer_stop(struct peer *peer, const char *reason)
{
    if (peer->session.state != BGP_IDLE) {
        session_cease(&peer->session, reason);
        complain("%s: %s", name_of(peer), peer->session.ending);
    }
    disconnect(peer);
    peer_init(peer, peer->query, peer->settings);
}

/* `detail` may be NULL. */
static void fail(struct peer *peer, usec now, const char *cause, const char *detail)
{
    if (peer_feed(peer) && now - peer->feeding_since >= STABLE_AFTER)
        peer->backoff = FIRST_BACKOFF;
    complain("%s: %s%s%s; trying again in %u s", name_of(peer), cause, detail ? ": " : "",
             detail ? detail : "", (unsigned)(peer->backoff / SECOND));
    disconnect(peer);
    peer->attempt_at = now + peer->backoff;
    peer->backoff = MIN_OF(2 * peer->backoff, LAST_BACKOFF);
}

static void start_connecting(struct peer *peer, usec now)
{
    const char *step;
    peer->fd = transport_open(peer->settings, &step);
    peer->attempt_at = now + CONNECT_PATIENCE;
    if (peer->fd < 0) {
        const char *error = strerror(errno);
        char cause[64];
        snprintf(cause, sizeof cause, "cannot %s", step);
        fail(peer, now, cause, error);
    }
}

/* The option; else the daemon's router ID; else our address, or a digest of it (RFC 6286 2.1). */
static uint32_t choose_identifier(const struct peer *peer, const struct prefix *local)
{
    uint32_t identifier = peer->settings->router_id;
    node_id own;
    const struct lsdb *db = query_daemon_node(peer->query, &own)
                                ? node_level(&peer->query->source->database, own)
                                : NULL;
    if (!identifier && db) {
        struct node_reading reading = {0};
        need_memory(node_read(&reading, db, lsdb_find_node(db, own)));
        struct reader id = reader_of(reading.router_id[FAMILY_IPV4].octets, 4);
        identifier = read_u32(&id);
        node_reading_free(&reading);
    }
    if (identifier)
        return identifier;
    struct reader address = reader_of(local->octets, sizeof local->octets);
    if (local->family == FAMILY_IPV4)
        return read_u32(&address);
    /* Within 10/8, for peers that still want a unicast address. */
    return 10U << 24 | (uint32_t)hash_octets(0, address.at, address.left) >> 8;
}

static void finish_connecting(struct peer *peer, usec now)
{
    const struct bgp_settings *settings = peer->settings;
    struct prefix local = {0};
    int error = transport_result(peer->fd, &local);
    if (error) {
        fail(peer, now, "cannot connect", strerror(error));
        return;
    }
    struct bgp_open ours = {settings->autonomous_system, choose_identifier(peer, &local),
                            .hold_time = (uint16_t)settings->hold_time};
    session_begin(&peer->session, &ours, settings->peer_as, local, now);
    if (local.family != FAMILY_IPV6 || !prefix_is_link_local(&local))
        return;
    struct prefix global = transport_global_address(settings);
    if (global.length) {
        peer->session.path.next_hop = global;
        peer->session.path.link_local_hop = local;
    } else {
        complain("%s: this host has no global IPv6 address, so the next hop is link-local, which "
                 "the peer may refuse (RFC 9552 5.5)",
                 name_of(peer));
    }
}

static void report_omission(const struct database *database, const struct ls_encoder *encoder,
                            const struct ls_omission *omission)
{
    const struct ls_subject *subject = &omission->subject;
    const struct link *link = subject->link;
    struct node_name name = node_name(database, encoder->node->id);
    int level = (int)encoder->db->level;
    if (subject->is_prefix) {
        complain("%s's prefix %s (level %d) %s", name.text, prefix_text(&subject->prefix).text,
                 level, omission->reason);
    } else if (link) {
        struct id_text id = link_ids_text(&link->ids);
        complain("%s's %s to %s (%s%slevel %d) %s", name.text,
                 link->kind == LINK_BUNDLE_MEMBER ? "bundle member" : "link",
                 link->kind == LINK_INTER_AS ? "another AS" : node_name(database, link->to).text,
                 id.text, id.text[0] ? ", " : "", level, omission->reason);
    } else {
        complain("the node %s (level %d) %s", name.text, level, omission->reason);
    }
}

static void start_feeding(struct peer *peer, usec now)
{
    const struct query *query = peer->query;
    const struct bgp_session *session = &peer->session;
    uint32_t level = query->options->level;
    struct feed_settings settings = {&query->source->database,
                                     level ? level : LEVEL_1_2,
                                     peer->settings->identifier,
                                     query_rules(query),
                                     .omitted = report_omission,
                                     .unwanted = peer->settings->unwanted,
                                     .is_learning = query->source->status != NULL};
    settings.reachable_only =
        query_has(query, WITH(REACHABLE_ONLY)) && query_daemon_node(query, &settings.root);
    complain("%s: the session is established with AS %u; hold time %u s, messages up to %zu octets",
             name_of(peer), session->peer_as, (unsigned)(session->hold_time / SECOND),
             session->max_length);
    feed_begin(&peer->feed, &settings, &session->path, session->max_length);
    peer->feeding_since = peer->look_at = peer->grew_at = now;
    peer->lsps = 0;
}

/*
 * End-of-RIB tells a controller to drop what it has not heard again. So it waits while the daemon
 * is still learning, or LSPs are missing, for as long as more keep coming.
 */
static void await_database(struct peer *peer, usec now)
{
    const struct data_source *source = peer->query->source;
    size_t lsps = source->database.levels[0].live + source->database.levels[1].live;
    struct gaps gaps = {0};
    gaps_find(&gaps, source, peer->query->options->level);
    peer->grew_at = lsps > peer->lsps ? now : peer->grew_at;
    peer->lsps = MAX_OF(peer->lsps, lsps);
    peer->look_at = now + LOOK_INTERVAL;
    usec patience = gaps.missing.count ? GAP_PATIENCE : 0;
    if (json_is_false(query_status(peer->query, "synchronised")))
        patience = DAEMON_PATIENCE;
    if (now >= MIN_OF(peer->grew_at + patience, peer->feeding_since + LEARNING_PATIENCE)) {
        gaps_warn(&gaps, source, "the database");
        feed_end_learning(&peer->feed);
    }
    gaps_free(&gaps);
}

/* Only into an empty buffer, which therefore holds one turn's messages at most. */
static void feed_more(struct peer *peer, usec now)
{
    struct bgp_session *session = &peer->session;
    struct feed *feed = &peer->feed;
    if (!peer_feed(peer))
        start_feeding(peer, now);
    if (feed->settings.is_learning && now >= peer->look_at)
        await_database(peer, now);
    if (session_unsent(session).left)
        return;
    if (session->refresh_is_wanted)
        feed_repeat(feed);
    session->refresh_is_wanted = false;
    bool had_sent_all = feed->has_sent_all;
    feed_write(feed, &session->output);
    if (feed->has_sent_all && !had_sent_all)
        complain("%s: End-of-RIB after %zu nodes, links and prefixes", name_of(peer),
                 feed->objects);
}

static void receive(struct peer *peer, usec now)
{
    uint8_t octets[RECEIVE_SIZE];
    ssize_t length = recv(peer->fd, octets, sizeof octets, 0);
    if (length > 0)
        session_receive(&peer->session, reader_of(octets, (size_t)length), now);
    else if (length < 0 && (errno == EAGAIN || errno == EINTR))
        return;
    else if (peer->session.state == BGP_OPEN_SENT)
        fail(peer, now, "the peer closed the connection without an OPEN",
             "is this address one of its neighbours?");
    else
        fail(peer, now, "the peer closed the connection", length ? strerror(errno) : NULL);
}

/* An error is left to `receive`, since the peer's NOTIFICATION may be waiting in front of it. */
static void transmit(struct peer *peer, usec now)
{
    struct reader unsent = session_unsent(&peer->session);
    ssize_t length = unsent.left ? send(peer->fd, unsent.at, unsent.left, MSG_NOSIGNAL) : 0;
    if (length > 0)
        session_note_sent(&peer->session, (size_t)length, now);
}

static usec run_session(struct peer *peer, bool is_readable, usec now)
{
    struct bgp_session *session = &peer->session;
    if (is_readable)
        receive(peer, now);
    if (session->state == BGP_ESTABLISHED)
        feed_more(peer, now);
    if (session->state != BGP_IDLE)
        transmit(peer, now);
    usec deadline = session_run(session, now);
    if (peer->fd >= 0 && session->state == BGP_IDLE)
        fail(peer, now, session->ending, NULL);
    return peer->feed.settings.is_learning ? MIN_OF(deadline, peer->look_at) : deadline;
}

usec peer_run(struct peer *peer, struct pollfd *poll, usec now)
{
    struct bgp_session *session = &peer->session;
    usec deadline = NEVER;
    if (session->state != BGP_IDLE)
        deadline = run_session(peer, poll->revents & ~POLLOUT, now);
    else if (peer->fd >= 0 && poll->revents)
        finish_connecting(peer, now);
    else if (peer->fd >= 0 && now >= peer->attempt_at)
        fail(peer, now, "cannot connect",
             "no answer, as when the peer is down or its TCP MD5 key differs");
    else if (now >= peer->attempt_at)
        start_connecting(peer, now);

    bool has_work = session->state == BGP_IDLE || session_unsent(session).left ||
                    (peer_feed(peer) && (feed_has_work(&peer->feed) || session->refresh_is_wanted));
    *poll = (struct pollfd){peer->fd, .events = has_work ? POLLIN | POLLOUT : POLLIN};
    return session->state == BGP_IDLE ? peer->attempt_at : deadline;
}

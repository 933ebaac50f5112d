#include "cli/bgp_ls/follower.h"

#include "cli/input/watch_stream.h"

#define RETRY_INTERVAL SECOND
#define LONGEST_PATIENCE (30 * SECOND)

void follower_init(struct follower *follower, const struct query *query, struct peer *peer)
{
    usec hold_time = peer->settings->hold_time * SECOND;
    *follower = (struct follower){
        query, peer, hold_time ? MIN_OF(hold_time, LONGEST_PATIENCE) : LONGEST_PATIENCE,
        .watch.fd = -1, .probe.fd = -1};
}

void follower_free(struct follower *follower)
{
    control_close(&follower->watch);
    control_close(&follower->probe);
}

static void lose(struct follower *follower, const char *cause, usec now)
{
    struct data_source *source = follower->query->source;
    const char *socket = source->socket;
    follower->has_failed = !follower->was_ever_current;
    if (follower->is_current || follower->has_failed)
        complain("%s%s", cause, follower->has_failed ? "" : "; waiting for it to return");
    /* Not withdrawals: an empty database in a live session would pass for an empty network. */
    peer_stop(follower->peer, "the IS-IS daemon has gone");
    follower_free(follower);
    follower->is_current = false;
    follower->retry_at = now + RETRY_INTERVAL;
    data_source_free(source);
    data_source_init(source, socket);
    data_source_set_mode(source, follower->query->options->parts);
}

static void take_event(void *context, json_t *record, bool has_new_status)
{
    struct follower *follower = context;
    const char *event = text_at(record, "event");
    if (has_new_status && peer_feed(follower->peer))
        feed_take_rules(peer_feed(follower->peer), query_rules(follower->query));
    if (strcmp(event, "database-whole") == 0)
        put(follower->query->source->status, "synchronised", json_true());
    if (strcmp(event, "synchronised") == 0) {
        if (follower->was_ever_current)
            complain("the daemon has returned");
        follower->is_current = follower->was_ever_current = true;
    }
}

static void take_lsp(void *context, struct lsp *lsp)
{
    struct follower *follower = context;
    feed_take_lsp(peer_feed(follower->peer), &follower->query->source->database, lsp);
}

/* Whether control_read would return without waiting. */
static bool has_record(const struct control_client *client)
{
    struct reader in = reader_of(client->received.at, client->received.count);
    read_block(&in, client->taken + 1);
    read_block(&in, read_u32(&in));
    return !in.failed;
}

static const char *take_records(struct follower *follower, bool has_hung_up)
{
    struct control_client *watch = &follower->watch;
    const struct watch_reader reader = {follower->query->source, watch, follower, take_lsp,
                                        .take_event = take_event};
    const char *ending = NULL;
    control_read_ahead(watch);
    /* After a hang-up no read can block, and the last one fails. */
    while (!ending && (has_hung_up || has_record(watch)))
        ending = control_read(watch) ? watch_take_record(&reader) : watch->error;
    return ending;
}

/* A refusal shows life too. A probe that cannot even connect is left to the time limit. */
static usec check_life(struct follower *follower, bool probe_is_answered, usec now)
{
    if (probe_is_answered) {
        control_read_ahead(&follower->probe);
        control_close(&follower->probe);
        follower->heard_at = now;
    }
    usec probe_at = MAX_OF(follower->heard_at + follower->patience / 3, follower->retry_at);
    if (follower->is_current && follower->probe.fd < 0 && now >= probe_at) {
        probe_at = follower->retry_at = now + RETRY_INTERVAL;
        if (!control_open(&follower->probe, follower->query->source->socket, "status"))
            control_close(&follower->probe);
    }
    usec limit = follower->heard_at + follower->patience;
    /* One that has been lost is waited for without end, so that connections do not pile up. */
    if (!follower->is_current && follower->was_ever_current)
        return NEVER;
    if (now >= limit)
        lose(follower, "the daemon does not answer", now);
    return follower->is_current && follower->probe.fd < 0 ? MIN_OF(probe_at, limit) : limit;
}

usec follower_run(struct follower *follower, struct pollfd polls[FOLLOWER_POLLS], usec now)
{
    struct control_client *watch = &follower->watch;
    const char *ending = NULL;
    if (watch->fd < 0 && now >= follower->retry_at) {
        follower->heard_at = now;
        ending =
            control_open(watch, follower->query->source->socket, "watch") ? NULL : watch->error;
    } else if (polls[POLL_WATCH].revents) {
        follower->heard_at = now;
        ending = take_records(follower, polls[POLL_WATCH].revents & ~POLLIN);
    }
    if (ending)
        lose(follower, ending, now);
    usec deadline = watch->fd < 0 ? NEVER : check_life(follower, polls[POLL_PROBE].revents, now);
    polls[POLL_WATCH] = (struct pollfd){watch->fd, .events = POLLIN | POLLRDHUP};
    polls[POLL_PROBE] = (struct pollfd){follower->probe.fd, .events = POLLIN};
    return watch->fd < 0 ? follower->retry_at : deadline;
}

#include "daemon/control.h"

#include "daemon/log.h"

#include <errno.h>
#include <malloc.h>
#include <sys/socket.h>
#include <unistd.h>

/* Seconds: for the request; for taking any part of an answer; for taking the last word. */
#define REQUEST_PATIENCE 5.0
#define READING_PATIENCE 10.0
#define PARTING_PATIENCE 300.0

enum {
    /* The slowest client may be this much behind, beyond one whole database. */
    BACKLOG_ALLOWANCE = 4 << 20,
    WORTH_RETURNING = 1 << 20,
};

enum client_state {
    CLIENT_ASKING,
    CLIENT_ANSWERED,
    CLIENT_WATCHING,
};

struct client {
    struct control *control;
    size_t slot;
    enum client_state state;
    ev_io io;
    ev_timer patience;
    char request[CONTROL_MAX_REQUEST];
    size_t request_length;
    struct answer answer;
    uint64_t position; /* how much of what was published it has, or its snapshot reflects */
};

/* glibc keeps freed pages in the middle of its heap unless it is asked. */
static void return_memory(void)
{
#ifdef __GLIBC__
    malloc_trim(0);
#endif
}

/* Forgets what every watcher has taken, once that is worth moving the rest. */
static void trim_backlog(struct control *control)
{
    u8_vec *records = &control->backlog.queued;
    size_t needed = 0;
    for (size_t slot = 0; slot < MAX_CLIENTS; slot++)
        if (control->clients[slot] && control->clients[slot]->state == CLIENT_WATCHING)
            needed = MAX_OF(needed, control->published - control->clients[slot]->position);
    if (needed == 0) {
        bool was_large = records->capacity >= WORTH_RETURNING;
        VEC_FREE(records);
        if (was_large)
            return_memory();
    } else if (needed < records->count / 4 * 3) {
        memmove(records->at, records->at + records->count - needed, needed);
        records->count = needed;
    }
}

static void set_state(struct client *client, enum client_state state)
{
    client->control->watchers -= client->state == CLIENT_WATCHING;
    client->control->watchers += state == CLIENT_WATCHING;
    client->state = state;
}

static void close_client(struct client *client)
{
    struct control *control = client->control;
    bool was_behind = client->patience.repeat == PARTING_PATIENCE ||
                      client->answer.snapshot.count ||
                      (client->state == CLIENT_WATCHING && !answer_is_empty(&client->answer));
    set_state(client, CLIENT_ANSWERED);
    ev_timer_stop(control->loop, &client->patience);
    ev_io_stop(control->loop, &client->io);
    close(client->io.fd);
    answer_free(&client->answer);
    control->clients[client->slot] = NULL;
    control->client_count--;
    free(client);
    trim_backlog(control);
    if (was_behind)
        return_memory();
}

/* A patience of 0 has no end. */
static void await(struct client *client, int events, double patience)
{
    struct ev_loop *loop = client->control->loop;
    if ((client->io.events & (EV_READ | EV_WRITE)) != events || !ev_is_active(&client->io)) {
        ev_io_stop(loop, &client->io);
        ev_io_modify(&client->io, events);
        ev_io_start(loop, &client->io);
    }
    client->patience.repeat = patience;
    ev_timer_again(loop, &client->patience);
}

static void add_json(struct client *client, json_t *json)
{
    answer_json(&client->answer, json);
    json_decref(json);
}

static void conclude(struct client *client, double patience)
{
    answer_end(&client->answer);
    set_state(client, CLIENT_ANSWERED);
    await(client, EV_WRITE, patience);
}

static void refuse(struct client *client, const char *reason)
{
    client->control->refused++;
    add_json(client, json_pack("{ss}", "error", reason));
    conclude(client, READING_PATIENCE);
}

static void drop_watcher(struct client *client)
{
    client->control->dropped++;
    answer_abandon(&client->answer);
    add_json(client, json_pack("{ss sf}", "event", "overrun", "time", ev_time()));
    conclude(client, PARTING_PATIENCE);
    trim_backlog(client->control);
}

static void take_request(struct client *client, size_t length)
{
    struct control *control = client->control;
    struct request request;
    const char *refusal = request_parse(client->request, length, &request);
    if (refusal) {
        refuse(client, refusal);
        return;
    }
    add_json(client, control->serve(control->context, &request));
    client->position = control->published;
    if (request.kind == REQUEST_SNAPSHOT || request.kind == REQUEST_WATCH)
        answer_snapshot(&client->answer, &control->router->database);
    if (request.kind != REQUEST_WATCH) {
        conclude(client, READING_PATIENCE);
        return;
    }
    add_json(client, json_pack("{ss sf}", "event", "synchronised", "time", ev_time()));
    set_state(client, CLIENT_WATCHING);
    await(client, EV_WRITE, READING_PATIENCE);
}

/* After the request, reading only tells whether a watcher has gone. */
static bool read_from(struct client *client)
{
    size_t used = client->state == CLIENT_ASKING ? client->request_length : 0;
    ssize_t length = recv(client->io.fd, client->request + used, sizeof client->request - used, 0);
    if (length <= 0 || client->state != CLIENT_ASKING)
        return length < 0 && (errno == EAGAIN || errno == EINTR);
    client->request_length += (size_t)length;
    const char *end = memchr(client->request, '\n', client->request_length);
    if (end)
        take_request(client, (size_t)(end - client->request));
    else if (client->request_length == sizeof client->request)
        refuse(client, "the request is longer than 1024 octets");
    return true;
}

static size_t untaken(const struct client *client)
{
    return client->state == CLIENT_WATCHING ? client->control->published - client->position : 0;
}

static bool write_to(struct client *client)
{
    struct control *control = client->control;
    if (answer_is_empty(&client->answer) && untaken(client)) {
        client->position += answer_copy(&client->answer, &control->backlog,
                                        control->backlog.queued.count - untaken(client));
        trim_backlog(control);
    }
    if (!answer_send(&client->answer, client->io.fd, monotonic_time()))
        return false;
    if (!answer_is_empty(&client->answer) || untaken(client))
        await(client, EV_WRITE, client->patience.repeat);
    else if (client->state == CLIENT_WATCHING)
        await(client, EV_READ, 0);
    else
        return false;
    return true;
}

static void on_client(struct ev_loop *loop, ev_io *watcher, int events)
{
    (void)loop;
    struct client *client = watcher->data;
    if (!(events & EV_WRITE ? write_to(client) : read_from(client)))
        close_client(client);
}

static void drop_client(struct client *client)
{
    if (client->state == CLIENT_WATCHING) {
        drop_watcher(client);
        return;
    }
    client->control->dropped++;
    close_client(client);
}

static void on_impatience(struct ev_loop *loop, ev_timer *watcher, int events)
{
    (void)loop, (void)events;
    drop_client(watcher->data);
}

static void turn_away(struct control *control, int fd)
{
    struct answer answer = {0};
    json_t *refusal =
        json_pack("{ss}", "error", "the daemon has too many clients; the limit is 64");
    answer_json(&answer, refusal);
    answer_send(&answer, fd, 0);
    answer_free(&answer);
    json_decref(refusal);
    close(fd);
    control->refused++;
}

static void on_connection(struct ev_loop *loop, ev_io *watcher, int events)
{
    (void)loop, (void)events;
    struct control *control = watcher->data;
    int fd = listener_accept(&control->listener);
    if (fd < 0)
        return;
    size_t slot = 0;
    while (slot < MAX_CLIENTS && control->clients[slot])
        slot++;
    struct client *client = slot < MAX_CLIENTS ? malloc(sizeof *client) : NULL;
    if (!client) {
        turn_away(control, fd);
        return;
    }
    *client = (struct client){.control = control, .slot = slot};
    control->clients[slot] = client;
    control->client_count++;
    ev_io_init(&client->io, on_client, fd, EV_READ);
    ev_init(&client->patience, on_impatience);
    client->io.data = client->patience.data = client;
    await(client, EV_READ, REQUEST_PATIENCE);
}

bool control_listen(struct control *control, struct ev_loop *loop, const char *path,
                    control_server *serve, void *context)
{
    *control = (struct control){.loop = loop, .serve = serve, .context = context};
    if (!listener_open(&control->listener, path))
        return false;
    ev_io_init(&control->readable, on_connection, control->listener.fd, EV_READ);
    control->readable.data = control;
    ev_io_start(loop, &control->readable);
    return true;
}

void control_stop(struct control *control)
{
    for (size_t slot = 0; slot < MAX_CLIENTS; slot++) {
        struct client *client = control->clients[slot];
        if (client && client->state == CLIENT_ANSWERED) /* it may have asked for this */
            write_to(client);
        if (client)
            close_client(client);
    }
    ev_io_stop(control->loop, &control->readable);
    listener_close(&control->listener);
}

/* A snapshot keeps the LSPs alive that are replaced meanwhile, so it falls behind as well. */
static void note_published(struct control *control, size_t length)
{
    const struct lsdb *levels = control->router->database.levels;
    size_t limit = BACKLOG_ALLOWANCE + levels[0].octets + levels[1].octets;
    control->published += length;
    for (size_t slot = 0; slot < MAX_CLIENTS; slot++) {
        struct client *client = control->clients[slot];
        if (!client || (client->state != CLIENT_WATCHING && client->answer.snapshot.count == 0))
            continue;
        if (control->published - client->position > limit ||
            (control->backlog.failed && client->state == CLIENT_WATCHING))
            drop_client(client);
        else if (!(client->io.events & EV_WRITE))
            await(client, EV_WRITE, READING_PATIENCE);
    }
    control->backlog.failed = false;
}

void control_publish(struct control *control, json_t *event)
{
    size_t before = control->backlog.queued.count;
    json_object_set_new(event, "time", json_real(ev_time()));
    if (control->watchers)
        answer_json(&control->backlog, event);
    note_published(control, control->backlog.queued.count - before);
    json_decref(event);
}

void control_publish_lsp(struct control *control, const struct lsp *lsp, bool gone)
{
    size_t before = control->backlog.queued.count;
    if (control->watchers) {
        answer_lsp(&control->backlog, lsp, gone, control->router->now);
        note_published(control, control->backlog.queued.count - before);
    } else if (control->client_count) {
        note_published(control, lsp->length);
    }
}

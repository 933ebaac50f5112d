#include "common/control/client.h"

#include "lib/base/text.h"
#include "lib/wire/octets.h"

#include <errno.h>
#include <poll.h>
#include <stdarg.h>
#include <sys/socket.h>
#include <sys/time.h>
#include <sys/un.h>
#include <unistd.h>

enum {
    PATIENCE_SECONDS = 30,
    DAEMONS_LEAST_PATIENCE_SECONDS = 4,
    RECEIVE_SIZE = 64 << 10,
    MAX_READ_AHEAD = 64 << 20,
};

PRINTF_LIKE(2, 3) static bool fail(struct control_client *client, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(client->error, sizeof client->error, format, arguments);
    va_end(arguments);
    return false;
}

static const char *advice_for(int error)
{
    if (error == EACCES)
        return " (the socket is for the daemon's user and group)";
    return error == ENOENT || error == ECONNREFUSED ? " (is aslad running?)" : "";
}

static bool send_request(struct control_client *client, const char *request, const char *interface)
{
    char line[CONTROL_MAX_REQUEST];
    json_t *json = json_pack("{si ss ss*}", "version", CONTROL_VERSION, "request", request,
                             "interface", interface);
    size_t length = json_dumpb(json, line, sizeof line, 0);
    json_decref(json);
    if (length == 0 || length >= sizeof line)
        return fail(client, "that is not the name of an interface");
    line[length++] = '\n';
    /* A daemon that refuses closes first; the next read gets its reason. */
    (void)send(client->fd, line, length, MSG_NOSIGNAL);
    return true;
}

static bool connect_to(struct control_client *client, const char *path)
{
    *client = (struct control_client){.fd = -1, .opened_at = time(NULL)};
    struct sockaddr_un address = {.sun_family = AF_UNIX};
    if (strlen(path) >= sizeof address.sun_path)
        return fail(client, "%s: too long for a socket path", path);
    memcpy(address.sun_path, path, strlen(path));

    int fd = client->fd = socket(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0);
    if (fd < 0)
        return fail(client, "cannot open a socket: %s", strerror(errno));
    struct timeval limit = {.tv_sec = PATIENCE_SECONDS};
    setsockopt(fd, SOL_SOCKET, SO_SNDTIMEO, &limit, sizeof limit);
    if (connect(fd, (struct sockaddr *)&address, sizeof address) != 0)
        return fail(client, "no daemon at %s: %s%s", path, strerror(errno), advice_for(errno));
    return true;
}

bool control_open(struct control_client *client, const char *path, const char *request)
{
    return connect_to(client, path) && send_request(client, request, NULL);
}

void control_wait_forever(struct control_client *client)
{
    client->waits_forever = true;
}

static size_t unread(const struct control_client *client)
{
    return client->received.count - client->taken;
}

/* Adds to `received`. The result is that of recv. */
static ssize_t receive(struct control_client *client)
{
    u8_vec *received = &client->received;
    if (client->taken > unread(client)) {
        memmove(received->at, received->at + client->taken, unread(client));
        received->count -= client->taken;
        client->taken = 0;
    }
    if (!VEC_RESERVE(received, received->count + RECEIVE_SIZE)) {
        errno = ENOMEM;
        return -1;
    }
    ssize_t length = recv(client->fd, received->at + received->count, RECEIVE_SIZE, MSG_DONTWAIT);
    if (length > 0)
        received->count += (size_t)length;
    return length;
}

void control_read_ahead(struct control_client *client)
{
    while (unread(client) < MAX_READ_AHEAD && receive(client) > 0)
        continue;
}

bool control_has_more(struct control_client *client)
{
    return unread(client) || receive(client) > 0;
}

/* Unlike a receive with a time limit, poll goes on after the process is suspended and resumed. */
static bool await_more(struct control_client *client)
{
    struct pollfd socket = {.fd = client->fd, .events = POLLIN};
    int ready = poll(&socket, 1, client->waits_forever ? -1 : 1000 * PATIENCE_SECONDS);
    if (ready < 0)
        return fail(client, "cannot wait for the daemon: %s", strerror(errno));
    return ready || fail(client, "the daemon did not answer within %d s", PATIENCE_SECONDS);
}

static bool read_exactly(struct control_client *client, uint8_t *out, size_t length)
{
    while (unread(client) < length) {
        if (!await_more(client))
            return false;
        ssize_t added = receive(client);
        if (added < 0 && errno == ENOMEM)
            return fail(client, "out of memory");
        if (added > 0)
            continue;
        client->was_dropped = time(NULL) - client->opened_at >= DAEMONS_LEAST_PATIENCE_SECONDS;
        return fail(client, "the daemon closed the connection");
    }
    if (length)
        memcpy(out, client->received.at + client->taken, length);
    client->taken += length;
    return true;
}

bool control_read(struct control_client *client)
{
    uint8_t header[RECORD_HEADER_LENGTH] = {0};
    if (!read_exactly(client, header, sizeof header))
        return false;
    struct reader in = reader_of(header, sizeof header);
    client->type = read_u8(&in);
    size_t length = read_u32(&in);
    if (length > CONTROL_MAX_RECORD ||
        (client->type != RECORD_JSON && client->type != RECORD_LSP && client->type != RECORD_END))
        return fail(client, "the answer is not from aslad");
    if (!VEC_RESERVE(&client->record, length))
        return fail(client, "out of memory");
    client->record.count = length;
    return read_exactly(client, client->record.at, length);
}

json_t *control_json(struct control_client *client)
{
    json_t *json = client->type == RECORD_JSON
                       ? json_loadb((const char *)client->record.at, client->record.count, 0, NULL)
                       : NULL;
    const char *refusal = json_string_value(json_object_get(json, "error"));
    if (json_is_object(json) && !refusal)
        return json;
    fail(client, "%s", refusal ? refusal : "the daemon's answer cannot be read");
    json_decref(json);
    return NULL;
}

void control_close(struct control_client *client)
{
    if (client->fd >= 0)
        close(client->fd);
    client->fd = -1;
    client->taken = 0;
    VEC_FREE(&client->received);
    VEC_FREE(&client->record);
}

static json_t *ask_once(struct control_client *client, const char *path, const char *request,
                        const char *interface)
{
    bool is_answered = connect_to(client, path) && send_request(client, request, interface) &&
                       control_read(client);
    json_t *answer = is_answered ? control_json(client) : NULL;
    control_close(client);
    return answer;
}

json_t *control_ask_about(struct control_client *client, const char *path, const char *request,
                          const char *interface)
{
    json_t *answer = ask_once(client, path, request, interface);
    if (answer || !client->was_dropped)
        return answer;
    struct control_client again;
    answer = ask_once(&again, path, request, interface);
    memcpy(client->error, again.error, sizeof client->error);
    return answer;
}

json_t *control_ask(struct control_client *client, const char *path, const char *request)
{
    return control_ask_about(client, path, request, NULL);
}

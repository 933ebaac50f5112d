#include "cli/input/source.h"

#include "cli/base/complain.h"

#include <sys/random.h>
#include <time.h>
#include <unistd.h>

enum {
    SNAPSHOT_ATTEMPTS = 5,
    ROUTE_POLLS = 50,
    ROUTE_POLL_MICROSECONDS = 20000,
};

/* It keeps chosen system IDs from piling up in one hash bucket. */
static uint64_t unknown_seed(void)
{
    uint64_t seed;
    return getrandom(&seed, sizeof seed, GRND_NONBLOCK) == sizeof seed ? seed : time_of_day();
}

void data_source_init(struct data_source *source, const char *socket)
{
    *source = (struct data_source){.socket = socket, .now = time_of_day()};
    database_init(&source->database, unknown_seed());
}

void data_source_free(struct data_source *source)
{
    database_free(&source->database);
    json_decref(source->status);
    VEC_FREE(&source->other_instances);
    recording_free(&source->recording);
    coverage_free(&source->coverage);
}

static void list_awaited(struct data_source *source)
{
    json_t *awaited = json_object_get(source->status, "awaited");
    listed_lsp_vec *listed = &source->coverage.listed;
    listed->count = 0;
    for (size_t i = 0; i < json_array_size(awaited); i++) {
        const char *text;
        int level, fragment, lifetime;
        json_int_t sequence;
        node_id node;
        if (json_unpack(json_array_get(awaited, i), "{si ss si sI si}", "level", &level, "node",
                        &text, "fragment", &fragment, "sequence", &sequence, "lifetime",
                        &lifetime) != 0 ||
            !node_id_parse(text, &node))
            continue;
        struct lsp_summary summary = {lsp_id_of(node, (uint8_t)fragment), (uint32_t)sequence,
                                      .lifetime = (uint16_t)lifetime};
        need_memory(VEC_ADD(listed, (struct listed_lsp){(enum levels)level, summary}));
    }
    listed_lsps_normalise(listed);
}

void data_source_take_status(struct data_source *source, json_t *status)
{
    json_decref(source->status);
    source->status = status;
    list_awaited(source);
}

static bool take_status(struct data_source *source, const struct control_client *client,
                        json_t *status)
{
    data_source_take_status(source, status);
    return status || REFUSE("%s", client->error);
}

bool data_source_fetch_status(struct data_source *source)
{
    struct control_client client;
    return take_status(source, &client, control_ask(&client, source->socket, "status"));
}

bool data_source_await_routes(struct data_source *source)
{
    for (int poll = 0; poll < ROUTE_POLLS; poll++) {
        if (!data_source_fetch_status(source))
            return false;
        if (!json_is_true(json_object_get(source->status, "routes-pending")))
            break;
        usleep(ROUTE_POLL_MICROSECONDS);
    }
    return true;
}

/* The checksum is not tested: the daemon has done that, and has since blanked any password. */
struct lsp *data_source_read_lsp(const struct data_source *source,
                                 const struct control_client *client)
{
    struct pdu pdu;
    if (pdu_parse(reader_of(client->record.at, client->record.count), &pdu) != DROP_NONE ||
        pdu.kind != PDU_LSP) {
        complain("the daemon sent an LSP that cannot be read");
        return NULL;
    }
    struct lsp *lsp = lsp_new(&pdu, source->now);
    need_memory(lsp != NULL);
    return lsp;
}

/* Stops at the first record after the LSPs. */
static bool read_snapshot(struct data_source *source, struct control_client *client,
                          const char *request)
{
    bool answered = control_open(client, source->socket, request) && control_read(client);
    if (client->was_dropped || !take_status(source, client, answered ? control_json(client) : NULL))
        return false;
    while (control_read(client)) {
        if (client->type != RECORD_LSP)
            return true;
        struct lsp *lsp = data_source_read_lsp(source, client);
        if (!lsp)
            return false;
        need_memory(lsdb_store(&source->database.levels[lsp->level - 1], lsp));
    }
    return !client->was_dropped && REFUSE("%s", client->error);
}

static void forget_lsps(struct data_source *source)
{
    struct reading_mode mode = source->database.levels[0].mode;
    database_free(&source->database);
    database_init(&source->database, unknown_seed());
    for (size_t i = 0; i < LEVEL_COUNT; i++)
        source->database.levels[i].mode = mode;
}

/* The daemon does not wait long for a client that is suspended, which then has to start again. */
static bool insist_on_snapshot(struct data_source *source, struct control_client *client,
                               const char *request)
{
    for (int attempt = 1; !read_snapshot(source, client, request); attempt++) {
        if (!client->was_dropped)
            return false;
        if (attempt == SNAPSHOT_ATTEMPTS)
            return REFUSE("%s", client->error);
        control_close(client);
        forget_lsps(source);
    }
    return true;
}

bool data_source_fetch_snapshot(struct data_source *source)
{
    struct control_client client;
    bool whole = insist_on_snapshot(source, &client, "snapshot");
    if (whole && client.type != RECORD_END) {
        json_t *unexpected = control_json(&client);
        whole = REFUSE("%s", unexpected ? "the daemon broke off its answer" : client.error);
        json_decref(unexpected);
    }
    control_close(&client);
    return whole;
}

bool data_source_begin_watch(struct data_source *source, struct control_client *client)
{
    forget_lsps(source);
    source->now = time_of_day();
    return insist_on_snapshot(source, client, "watch");
}

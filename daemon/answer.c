#include "daemon/answer.h"

#include "lib/wire/auth.h"

#include <errno.h>
#include <sys/socket.h>

enum {
    PIECE_SIZE = 64 << 10
};

/* Adds a record, and returns a writer for its contents. */
static struct writer add_record(struct answer *answer, u8_vec *records, enum record_type type,
                                size_t length)
{
    size_t size = RECORD_HEADER_LENGTH + length;
    if (!VEC_RESERVE(records, records->count + size)) {
        answer->failed = true;
        return (struct writer){.failed = true};
    }
    struct writer header = writer_of(records->at + records->count, size);
    write_number(&header, type, 1);
    write_number(&header, length, 4);
    records->count += size;
    return writer_of(header.start + header.used, length);
}

void answer_json(struct answer *answer, const json_t *json)
{
    char *text = json_dumps(json, JSON_COMPACT);
    answer->failed |= !text;
    if (text) {
        struct writer out = add_record(answer, &answer->queued, RECORD_JSON, strlen(text));
        write_octets(&out, text, strlen(text));
    }
    free(text);
}

static void add_lsp(struct answer *answer, u8_vec *records, const struct lsp *lsp, bool gone,
                    usec now)
{
    struct writer out = add_record(answer, records, RECORD_LSP, lsp->length);
    lsp_write(&out, lsp, now);
    if (gone)
        patch_number(&out, LSP_LIFETIME_OFFSET, 0, 2);
    auth_hide_passwords(out.start, out.used);
}

void answer_lsp(struct answer *answer, const struct lsp *lsp, bool gone, usec now)
{
    add_lsp(answer, &answer->queued, lsp, gone, now);
}

void answer_end(struct answer *answer)
{
    add_record(answer, &answer->queued, RECORD_END, 0);
}

size_t answer_copy(struct answer *answer, const struct answer *from, size_t offset)
{
    struct reader all = reader_of(from->queued.at + offset, from->queued.count - offset);
    struct reader rest = all;
    while (rest.left && all.left - rest.left < PIECE_SIZE) {
        read_u8(&rest);
        read_block(&rest, read_u32(&rest));
    }
    answer->failed |= !u8_vec_append(&answer->queued, all.at, all.left - rest.left);
    return all.left - rest.left;
}

static void start_on_queued(struct answer *answer)
{
    VEC_FREE(&answer->sending);
    answer->sending = answer->queued;
    answer->queued = (u8_vec){0};
    answer->sent = 0;
}

/* Nothing may have been sent yet: what is queued so far goes before the LSPs. */
void answer_snapshot(struct answer *answer, const struct database *database)
{
    start_on_queued(answer);
    if (!VEC_RESERVE(&answer->snapshot,
                     lsdb_count(&database->levels[0]) + lsdb_count(&database->levels[1]))) {
        answer->failed = true;
        return;
    }
    for (size_t i = 0; i < LEVEL_COUNT; i++)
        VEC_EACH (struct lsp *const, slot, &database->levels[i].slots)
            if (*slot)
                answer->snapshot.at[answer->snapshot.count++] = lsp_hold(*slot);
}

static void drop_snapshot(struct answer *answer)
{
    while (answer->snapshot_sent < answer->snapshot.count)
        lsp_release(answer->snapshot.at[answer->snapshot_sent++]);
    VEC_FREE(&answer->snapshot);
    answer->snapshot_sent = 0;
}

void answer_abandon(struct answer *answer)
{
    drop_snapshot(answer);
    VEC_FREE(&answer->queued);
}

static void prepare_piece(struct answer *answer, usec now)
{
    if (answer->snapshot.count == 0) {
        start_on_queued(answer);
        return;
    }
    answer->sending.count = answer->sent = 0;
    while (answer->snapshot_sent < answer->snapshot.count && answer->sending.count < PIECE_SIZE) {
        struct lsp *lsp = answer->snapshot.at[answer->snapshot_sent++];
        add_lsp(answer, &answer->sending, lsp, false, now);
        lsp_release(lsp);
    }
    if (answer->snapshot_sent == answer->snapshot.count)
        drop_snapshot(answer);
}

bool answer_send(struct answer *answer, int fd, usec now)
{
    if (answer->sent == answer->sending.count)
        prepare_piece(answer, now);
    if (answer->failed || answer->sending.count == 0)
        return !answer->failed;
    ssize_t sent = send(fd, answer->sending.at + answer->sent, answer->sending.count - answer->sent,
                        MSG_NOSIGNAL);
    if (sent > 0)
        answer->sent += (size_t)sent;
    return sent >= 0 || errno == EAGAIN || errno == EINTR;
}

void answer_free(struct answer *answer)
{
    answer_abandon(answer);
    VEC_FREE(&answer->sending);
}

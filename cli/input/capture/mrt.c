#include "cli/input/capture/mrt.h"

#include "cli/base/complain.h"
#include "cli/input/capture/frames.h"

enum {
    MAX_ISIS_RECORD = 4 + PDU_MAX_LENGTH,
    /* Text in UTF-16 can pass for a header, but for a length: a tab would make it this. */
    MAX_FIRST_RECORD = 0x90000 - 1,
};

/* RFC 6396 2. */
struct record {
    usec time;
    uint16_t type;
    uint16_t subtype;
    uint32_t length;
};

static struct record read_header(struct reader *in)
{
    struct record record = {.time = read_u32(in) * SECOND};
    record.type = read_u16(in);
    record.subtype = read_u16(in);
    record.length = read_u32(in);
    return record;
}

static bool is_isis(const struct record *record)
{
    return record->type == MRT_ISIS || record->type == MRT_ISIS_MICROSECONDS;
}

/* There is no magic number, so the first header must make sense by RFC 6396 4 and appendix B. */
bool mrt_file_begins(struct reader head)
{
    struct record first = read_header(&head);
    bool is_other = (first.type >= 1 && first.type <= 13) || first.type == 16 || first.type == 17 ||
                    first.type == 48 || first.type == 49;
    return !head.failed && first.length <= MAX_FIRST_RECORD &&
           (is_isis(&first) || (is_other && first.subtype <= UINT8_MAX));
}

/* False if the file ends first. */
static bool take_record(struct capture *capture, struct stream *stream, struct record record,
                        uint8_t *buffer)
{
    if (!is_isis(&record) || record.length > MAX_ISIS_RECORD) {
        if (!stream_skip(stream, record.length))
            return false;
        if (is_isis(&record))
            capture_lose_record(capture);
        else
            capture_pass_other(capture);
        return true;
    }
    if (stream_read(stream, buffer, record.length) < record.length)
        return false;
    struct reader message = reader_of(buffer, record.length);
    if (record.type == MRT_ISIS_MICROSECONDS) /* RFC 6396 3 */
        record.time += read_u32(&message);
    capture_take_pdu(capture, message, record.time);
    return true;
}

bool mrt_file_read(struct sink *sink, struct stream *stream)
{
    struct capture capture;
    uint8_t header[MRT_HEADER_LENGTH];
    uint8_t *buffer = malloc(MAX_ISIS_RECORD);
    bool is_whole = true;
    need_memory(buffer != NULL);
    capture_begin(&capture, sink);
    for (size_t got; is_whole && (got = stream_read(stream, header, sizeof header));) {
        struct reader in = reader_of(header, got);
        struct record record = read_header(&in);
        is_whole = !in.failed && take_record(&capture, stream, record, buffer);
    }
    capture_end(&capture, is_whole ? NULL : "truncated MRT file");
    free(buffer);
    return true;
}

/*
 * Any octets from a BGP peer, in pieces whose size and pace the first octet chooses. The session
 * keeps less than one message, sends only whole ones, and ends with a reason that is safe to print.
 */
#include "cli/bgp_ls/session.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static void require(bool condition)
{
    if (!condition)
        abort();
}

static void take_output(struct bgp_session *session, usec now)
{
    for (struct reader out; (out = session_unsent(session)).left;) {
        struct bgp_header header;
        require(out.left >= BGP_HEADER_LENGTH &&
                bgp_read_header(out, BGP_MAX_LENGTH, &header).code == 0 &&
                header.length <= out.left);
        session_note_sent(session, header.length, now);
    }
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    struct reader in = reader_of(data, size);
    uint8_t manner = read_u8(&in);
    size_t piece = (size_t)1 << (manner & 0xf);
    usec now = 0;
    struct bgp_session session;
    session_begin(&session, &(struct bgp_open){64500, 1, .hold_time = 90}, 64500,
                  (struct prefix){0}, now);
    while (in.left && session.state != BGP_IDLE) {
        session_receive(&session, read_block(&in, MIN_OF(piece, in.left)), now);
        require(session.input.count < BGP_MAX_EXTENDED_LENGTH);
        require(session_run(&session, now) > now || session.state == BGP_IDLE);
        take_output(&session, now);
        now += (manner >> 4) * SECOND;
    }
    require((session.state == BGP_IDLE) == (session.ending[0] != '\0'));
    for (const char *at = session.ending; *at; at++)
        require((uint8_t)*at >= ' ');
    session_free(&session);
    return 0;
}

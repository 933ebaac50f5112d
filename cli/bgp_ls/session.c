#include "cli/bgp_ls/session.h"

#include "cli/base/complain.h"

#include <stdio.h>

/* RFC 4271 8.2.2 suggests four minutes; but a peer that cannot answer in this time never will. */
#define OPEN_PATIENCE (30 * SECOND)
#define SEND_PATIENCE (480 * SECOND) /* RFC 9687 6 */

void session_begin(struct bgp_session *session, const struct bgp_open *ours, uint32_t peer_as,
                   struct prefix local_address, usec now)
{
    *session = (struct bgp_session){
        .state = BGP_OPEN_SENT,
        .ours = *ours,
        .peer_as = peer_as,
        .path = {ours->autonomous_system, local_address,
                 .is_external = peer_as != ours->autonomous_system},
        .max_length = BGP_MAX_LENGTH,
        .hold_time =
            ours->hold_time ? MIN_OF(ours->hold_time * SECOND, OPEN_PATIENCE) : OPEN_PATIENCE,
        .heard_at = now,
        .sent_at = now,
        .blocked_since = NEVER,
    };
    bgp_write_open(&session->output, ours);
}

void session_free(struct bgp_session *session)
{
    VEC_FREE(&session->input);
    VEC_FREE(&session->output);
    *session = (struct bgp_session){0};
}

static void end_with(struct bgp_session *session, struct notification error, const char *cause)
{
    bgp_write_notification(&session->output, &error);
    snprintf(session->ending, sizeof session->ending, "%s; sent %s", cause,
             notification_text(&error).text);
    session->state = BGP_IDLE;
}

void session_cease(struct bgp_session *session, const char *reason)
{
    uint8_t data[1 + TLV_MAX_LENGTH];
    struct writer out = writer_of(data, sizeof data);
    write_number(&out, strlen(reason), 1);
    write_octets(&out, reason, strlen(reason));
    bgp_write_notification(&session->output, &(struct notification){ERROR_CEASE, CEASE_SHUTDOWN,
                                                                    writer_contents(&out)});
    snprintf(session->ending, sizeof session->ending, "the session is closed: %s", reason);
    session->state = BGP_IDLE;
}

static void take_notification(struct bgp_session *session, struct reader in)
{
    struct notification error = {.code = read_u8(&in)};
    error.subcode = read_u8(&in);
    error.data = in;
    snprintf(session->ending, sizeof session->ending, "the peer %s the session: %s",
             session->state == BGP_ESTABLISHED ? "ended" : "refused",
             notification_text(&error).text);
    session->state = BGP_IDLE;
}

static void refuse_as(struct bgp_session *session, uint32_t theirs)
{
    char cause[96];
    snprintf(cause, sizeof cause, "the peer is in AS %u, not in %u (see --peer-as)", theirs,
             session->peer_as);
    end_with(session, (struct notification){ERROR_OPEN, .subcode = OPEN_BAD_AS}, cause);
}

static void accept_open(struct bgp_session *session, const struct bgp_open *theirs)
{
    session->hold_time = MIN_OF(session->ours.hold_time, theirs->hold_time) * SECOND;
    session->path.has_four_octet_as = theirs->has_four_octet_as;
    if (theirs->has_extended_messages)
        session->max_length = BGP_MAX_EXTENDED_LENGTH;
    bgp_write_keepalive(&session->output);
    session->state = BGP_OPEN_CONFIRM;
}

static void take_open(struct bgp_session *session, struct reader in)
{
    struct bgp_open theirs;
    struct notification error = bgp_read_open(in, &theirs);
    if (error.code && error.subcode == OPEN_LACKS_CAPABILITY)
        end_with(session, error, "the peer does not offer the BGP-LS address family");
    else if (error.code)
        end_with(session, error, "the peer's OPEN is not acceptable");
    else if (theirs.autonomous_system != session->peer_as)
        refuse_as(session, theirs.autonomous_system);
    else if (theirs.identifier == session->ours.identifier && !session->path.is_external)
        end_with(session, (struct notification){ERROR_OPEN, .subcode = OPEN_BAD_IDENTIFIER},
                 "the peer has our BGP identifier (see --router-id)");
    else
        accept_open(session, &theirs);
}

static void take_update(struct bgp_session *session, struct reader in)
{
    struct notification error = bgp_check_update(in);
    if (error.code)
        end_with(session, error, "the peer sent a malformed UPDATE");
}

static void take_message(struct bgp_session *session, enum bgp_type type, struct reader body)
{
    enum bgp_state state = session->state;
    if (type == BGP_NOTIFICATION)
        take_notification(session, body);
    else if (type == BGP_OPEN && state == BGP_OPEN_SENT)
        take_open(session, body);
    else if (type == BGP_KEEPALIVE && state != BGP_OPEN_SENT)
        session->state = BGP_ESTABLISHED;
    else if (type == BGP_UPDATE && state == BGP_ESTABLISHED)
        take_update(session, body);
    else if (type == BGP_ROUTE_REFRESH && state == BGP_ESTABLISHED)
        session->refresh_is_wanted |= bgp_read_route_refresh(body);
    else
        end_with(session, (struct notification){ERROR_STATE, .subcode = (uint8_t)state},
                 "the peer sent a message out of turn");
}

/* False unless a whole message was there. */
static bool take_next(struct bgp_session *session, struct reader *in)
{
    struct bgp_header header;
    if (session->state == BGP_IDLE || in->left < BGP_HEADER_LENGTH)
        return false;
    struct notification error = bgp_read_header(*in, BGP_MAX_EXTENDED_LENGTH, &header);
    if (error.code)
        end_with(session, error, "the peer sent something that is no BGP message");
    if (error.code || in->left < header.length)
        return false;
    struct reader message = read_block(in, header.length);
    read_block(&message, BGP_HEADER_LENGTH);
    take_message(session, header.type, message);
    return true;
}

void session_receive(struct bgp_session *session, struct reader octets, usec now)
{
    u8_vec *input = &session->input;
    need_memory(u8_vec_append(input, octets.at, octets.left));
    struct reader in = reader_of(input->at, input->count);
    while (take_next(session, &in))
        session->heard_at = now;
    memmove(input->at, in.at, in.left);
    input->count = session->state == BGP_IDLE ? 0 : in.left;
}

/* What waits to be sent does a keepalive's job, so a slow peer does not make them pile up. */
static usec keepalive_at(const struct bgp_session *session)
{
    bool is_needed = session->state >= BGP_OPEN_CONFIRM && session->hold_time &&
                     session_unsent(session).left == 0;
    return is_needed ? session->sent_at + session->hold_time / 3 : NEVER;
}

static usec silence_ends_at(const struct bgp_session *session)
{
    if (session->hold_time)
        return session->heard_at + session->hold_time;
    return session->state == BGP_ESTABLISHED ? NEVER : session->heard_at + OPEN_PATIENCE;
}

static usec blockage_ends_at(const struct bgp_session *session)
{
    usec patience = MAX_OF(SEND_PATIENCE, 2 * session->hold_time);
    return session->blocked_since == NEVER ? NEVER : session->blocked_since + patience;
}

usec session_run(struct bgp_session *session, usec now)
{
    if (session->state == BGP_IDLE)
        return NEVER;
    if (now >= silence_ends_at(session))
        end_with(session, (struct notification){.code = ERROR_HOLD_TIME},
                 session->state == BGP_OPEN_SENT ? "the peer sent no OPEN"
                                                 : "the peer fell silent");
    else if (now >= blockage_ends_at(session))
        end_with(session, (struct notification){.code = ERROR_SEND_HOLD_TIME},
                 "the peer has stopped reading");
    else if (now >= keepalive_at(session))
        bgp_write_keepalive(&session->output);
    if (session_unsent(session).left && session->blocked_since == NEVER)
        session->blocked_since = now;
    usec deadline = MIN_OF(silence_ends_at(session), blockage_ends_at(session));
    return MIN_OF(deadline, keepalive_at(session));
}

struct reader session_unsent(const struct bgp_session *session)
{
    struct reader output = reader_of(session->output.at, session->output.count);
    read_block(&output, session->output_sent);
    return output;
}

void session_note_sent(struct bgp_session *session, size_t length, usec now)
{
    session->output_sent += length;
    session->sent_at = now;
    session->blocked_since = NEVER;
    if (session->output_sent == session->output.count)
        session->output_sent = session->output.count = 0;
}

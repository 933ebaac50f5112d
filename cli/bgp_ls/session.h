/*
 * One BGP session, from the moment that TCP has connected (RFC 4271 8). It does no I/O and reads no
 * clock: the caller hands it octets and the time, and sends what gathers in `output`.
 */
#ifndef CLI_BGP_LS_SESSION_H
#define CLI_BGP_LS_SESSION_H

#include "cli/bgp_ls/message.h"
#include "lib/base/time.h"

/* The last three are numbered as the subcodes of RFC 6608 4 are. */
enum bgp_state {
    BGP_IDLE,
    BGP_OPEN_SENT,
    BGP_OPEN_CONFIRM,
    BGP_ESTABLISHED,
};

struct bgp_session {
    enum bgp_state state;
    struct bgp_open ours;
    uint32_t peer_as;
    struct bgp_path path;
    size_t max_length;      /* of what we send; we offer to receive extended messages in any case */
    bool refresh_is_wanted; /* the caller clears it */

    usec hold_time; /* 0 for none */
    usec heard_at;
    usec sent_at;
    usec blocked_since; /* NEVER unless output waits, and none of it has gone since */

    u8_vec input; /* less than one message */
    u8_vec output;
    size_t output_sent;
    char ending[256 + sizeof(struct notification_text)]; /* why it is idle again, safe to print */
};

void session_begin(struct bgp_session *session, const struct bgp_open *ours, uint32_t peer_as,
                   struct prefix local_address, usec now);
void session_free(struct bgp_session *session);

void session_receive(struct bgp_session *session, struct reader octets, usec now);
/* Does what is due, and returns when to call again. */
usec session_run(struct bgp_session *session, usec now);
/* Ends it, and tells the peer why (RFC 9003). */
void session_cease(struct bgp_session *session, const char *reason);

struct reader session_unsent(const struct bgp_session *session);
void session_note_sent(struct bgp_session *session, size_t length, usec now);

#endif

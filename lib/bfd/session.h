/*
 * One BFD session in asynchronous mode (RFC 5880), without echo or authentication. Packets and
 * the time come in; its owner sends what bfd_write makes, whenever bfd_send_time has come.
 */
#ifndef LIB_BFD_SESSION_H
#define LIB_BFD_SESSION_H

#include "lib/base/time.h"
#include "lib/wire/drop.h"
#include "lib/wire/octets.h"

enum {
    BFD_PORT = 3784,
    BFD_PACKET_LENGTH = 24,
};

/* RFC 5880 4.1 codes these two. */
enum bfd_state {
    BFD_ADMIN_DOWN,
    BFD_DOWN,
    BFD_INIT,
    BFD_UP,
};

enum bfd_diagnostic {
    BFD_NO_DIAGNOSTIC = 0,
    BFD_TIME_EXPIRED = 1,
    BFD_NEIGHBOR_SIGNALED = 3,
    BFD_ADMINISTRATIVELY = 7,
};

/* In microseconds: the least intervals that a system wants to send at, and can receive at. */
struct bfd_pace {
    uint32_t send;
    uint32_t receive;
};

struct bfd_packet {
    enum bfd_state state;
    uint8_t flags;
    uint8_t multiplier;
    uint32_t discriminator;
    uint32_t your_discriminator;
    struct bfd_pace pace;
};

struct bfd_session {
    enum bfd_state state;
    enum bfd_diagnostic diagnostic;
    uint32_t discriminator;
    uint32_t interval; /* as configured */
    uint8_t multiplier;
    struct bfd_pace advertised;
    struct bfd_pace in_force; /* lags behind during a poll sequence */
    struct bfd_packet remote; /* its latest; the discriminator is 0 once that is too old */
    usec patience;            /* what the neighbour's detection time is to be at the least */
    bool was_stretched;       /* by that, in the last packet */
    bool polls;
    bool owes_final;
    bool has_news;
    usec heard_at;
    usec sent_at;
    uint64_t random_state;
};

/* "up", "init", or "down" for the other two. */
const char *bfd_state_name(enum bfd_state state);
enum drop bfd_parse(struct reader in, struct bfd_packet *packet);

/* Follow it with bfd_configure. */
struct bfd_session bfd_session_of(uint32_t discriminator);
/* It also revives a session that was closed. */
void bfd_configure(struct bfd_session *session, uint32_t interval, uint8_t multiplier);
/* RFC 5880 6.8.16: tells the neighbour that the end of the session is no failure. */
void bfd_close(struct bfd_session *session);
/*
 * Raises the multiplier that we send, so that we may fall silent for this long; 0 ends that. It
 * needs no poll (RFC 5880 6.8.12), so it holds from the next packet, which is then due at once.
 */
void bfd_ask_patience(struct bfd_session *session, usec patience);
void bfd_receive(struct bfd_session *session, const struct bfd_packet *packet, usec now);
/* Once bfd_expiry has come. */
void bfd_expire(struct bfd_session *session);

/* Both as negotiated. */
usec bfd_interval(const struct bfd_session *session);
usec bfd_detection_time(const struct bfd_session *session);
usec bfd_expiry(const struct bfd_session *session);
usec bfd_send_time(const struct bfd_session *session);
void bfd_write(struct bfd_session *session, struct writer *out, usec now);

#endif

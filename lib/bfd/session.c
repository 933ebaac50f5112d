#include "lib/bfd/session.h"

#include "lib/base/hash.h"
#include "lib/base/vec.h"

enum {
    VERSION = 1,
    FLAG_POLL = 0x20,
    FLAG_FINAL = 0x10,
    FLAG_AUTHENTICATION = 0x04,
    FLAG_DEMAND = 0x02,
    FLAG_MULTIPOINT = 0x01,
};

/* RFC 5880 6.8.6: by our state, then the neighbour's. */
static const enum bfd_state next_state[4][4] = {
    [BFD_ADMIN_DOWN] = {BFD_ADMIN_DOWN, BFD_ADMIN_DOWN, BFD_ADMIN_DOWN, BFD_ADMIN_DOWN},
    [BFD_DOWN] = {BFD_DOWN, BFD_INIT, BFD_UP, BFD_DOWN},
    [BFD_INIT] = {BFD_DOWN, BFD_INIT, BFD_UP, BFD_UP},
    [BFD_UP] = {BFD_DOWN, BFD_DOWN, BFD_UP, BFD_UP},
};

const char *bfd_state_name(enum bfd_state state)
{
    return state == BFD_UP ? "up" : state == BFD_INIT ? "init" : "down";
}

enum drop bfd_parse(struct reader in, struct bfd_packet *packet)
{
    size_t size = in.left;
    unsigned version = read_u8(&in) >> 5;
    packet->flags = read_u8(&in);
    packet->state = packet->flags >> 6;
    packet->multiplier = read_u8(&in);
    size_t length = read_u8(&in);
    packet->discriminator = read_u32(&in);
    packet->your_discriminator = read_u32(&in);
    packet->pace.send = read_u32(&in);
    packet->pace.receive = read_u32(&in);
    if (version != VERSION || length < BFD_PACKET_LENGTH || length > size || !packet->multiplier ||
        (packet->flags & FLAG_MULTIPOINT))
        return DROP_BFD_MALFORMED;
    if (!packet->discriminator || (!packet->your_discriminator && packet->state > BFD_DOWN))
        return DROP_BFD_DISCRIMINATOR;
    return packet->flags & FLAG_AUTHENTICATION ? DROP_BFD_AUTHENTICATION : DROP_NONE;
}

/* RFC 5880 6.8.3: what the neighbour must know of first waits for its answer to a poll. */
static void review_pace(struct bfd_session *session)
{
    struct bfd_pace wanted = {session->interval, session->interval};
    if (session->state != BFD_UP) {
        wanted.send = MAX_OF(wanted.send, (uint32_t)SECOND);
        session->advertised = session->in_force = wanted;
        session->polls = false;
    } else if (!session->polls && memcmp(&wanted, &session->advertised, sizeof wanted) != 0) {
        session->advertised = wanted;
        session->in_force.send = MIN_OF(session->in_force.send, wanted.send);
        session->in_force.receive = MAX_OF(session->in_force.receive, wanted.receive);
        session->polls = session->has_news = true;
    }
}

static void set_state(struct bfd_session *session, enum bfd_state state, enum bfd_diagnostic why)
{
    if (state == session->state)
        return;
    session->state = state;
    if (state != BFD_INIT)
        session->diagnostic = state == BFD_UP ? BFD_NO_DIAGNOSTIC : why;
    session->has_news = true;
    review_pace(session);
}

struct bfd_session bfd_session_of(uint32_t discriminator)
{
    return (struct bfd_session){.discriminator = discriminator,
                                .remote = {BFD_DOWN, .pace.receive = 1},
                                .random_state = discriminator};
}

void bfd_configure(struct bfd_session *session, uint32_t interval, uint8_t multiplier)
{
    session->interval = interval;
    session->multiplier = multiplier;
    if (session->state == BFD_ADMIN_DOWN)
        set_state(session, BFD_DOWN, BFD_NO_DIAGNOSTIC);
    review_pace(session);
}

void bfd_close(struct bfd_session *session)
{
    set_state(session, BFD_ADMIN_DOWN, BFD_ADMINISTRATIVELY);
}

static uint8_t multiplier_to_send(const struct bfd_session *session)
{
    usec needed = session->state == BFD_UP ? session->patience / bfd_interval(session) : 0;
    return (uint8_t)MAX_OF(session->multiplier, MIN_OF(needed, UINT8_MAX));
}

void bfd_ask_patience(struct bfd_session *session, usec patience)
{
    session->patience = patience;
    session->has_news |=
        !session->was_stretched && multiplier_to_send(session) > session->multiplier;
}

void bfd_receive(struct bfd_session *session, const struct bfd_packet *packet, usec now)
{
    session->remote = *packet;
    session->heard_at = now;
    if (!(packet->flags & FLAG_FINAL)) {
        review_pace(session);
    } else if (session->polls) {
        session->polls = false;
        session->in_force = session->advertised;
    }
    set_state(session, next_state[session->state][packet->state], BFD_NEIGHBOR_SIGNALED);
    session->owes_final |= (packet->flags & FLAG_POLL) && session->state != BFD_ADMIN_DOWN;
}

void bfd_expire(struct bfd_session *session)
{
    session->remote.discriminator = 0;
    session->remote.pace.receive = 1; /* RFC 5880 6.8.18 */
    if (session->state > BFD_DOWN)
        set_state(session, BFD_DOWN, BFD_TIME_EXPIRED);
}

usec bfd_interval(const struct bfd_session *session)
{
    return MAX_OF(session->in_force.send, session->remote.pace.receive);
}

usec bfd_detection_time(const struct bfd_session *session)
{
    return (usec)session->remote.multiplier *
           MAX_OF(session->in_force.receive, session->remote.pace.send);
}

usec bfd_expiry(const struct bfd_session *session)
{
    return session->remote.discriminator ? session->heard_at + bfd_detection_time(session) : NEVER;
}

/* RFC 5880 6.8.7. From 75 to 90 % of the interval suits every multiplier. */
usec bfd_send_time(const struct bfd_session *session)
{
    const struct bfd_packet *remote = &session->remote;
    bool is_on_demand = (remote->flags & FLAG_DEMAND) && session->state == BFD_UP &&
                        remote->state == BFD_UP && !session->polls;
    if (session->owes_final || session->has_news)
        return 0;
    if (remote->pace.receive == 0 || is_on_demand)
        return NEVER;
    return session->sent_at + bfd_interval(session) * (750 + session->random_state % 151) / 1000;
}

void bfd_write(struct bfd_session *session, struct writer *out, usec now)
{
    unsigned flags = session->owes_final ? FLAG_FINAL : session->polls ? FLAG_POLL : 0;
    write_number(out, VERSION << 5 | session->diagnostic, 1);
    write_number(out, session->state << 6 | flags, 1);
    write_number(out, multiplier_to_send(session), 1);
    write_number(out, BFD_PACKET_LENGTH, 1);
    write_number(out, session->discriminator, 4);
    write_number(out, session->remote.discriminator, 4);
    write_number(out, session->advertised.send, 4);
    write_number(out, session->advertised.receive, 4);
    write_number(out, 0, 4); /* no echo */
    session->was_stretched = multiplier_to_send(session) > session->multiplier;
    if (!session->owes_final) {
        session->has_news = false;
        session->sent_at = now;
        session->random_state = hash_number(session->random_state, 1);
    }
    session->owes_final = false;
}

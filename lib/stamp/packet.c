#include "lib/stamp/packet.h"

#include "lib/base/vec.h"

#define BILLION UINT64_C(1000000000)
#define NTP_SECONDS_AT_1970 UINT64_C(2208988800)

enum {
    PROBE_FIELDS_LENGTH = 14,
    TWAMP_REPLY_LENGTH = 41, /* without STAMP's last three octets of alignment */
    /* RFC 4656 4.1.2: no common clock, and 2^12 / 2^32 s. */
    ERROR_ESTIMATE = 12 << 8 | 1,
    ERROR_ESTIMATE_PTP = 0x4000,
    RECENT_SECONDS = 60,
};

uint64_t stamp_timestamp(wall_time time)
{
    return (time / BILLION + NTP_SECONDS_AT_1970) << 32 | (time % BILLION << 32) / BILLION;
}

void stamp_write_probe(struct writer *out, struct probe_id probe)
{
    write_number(out, probe.sequence, 4);
    write_number(out, probe.timestamp, 8);
    write_number(out, ERROR_ESTIMATE, 2);
    write_zeros(out, STAMP_PACKET_LENGTH - PROBE_FIELDS_LENGTH);
}

struct probe_id stamp_read_probe(struct reader in)
{
    uint32_t sequence = read_u32(&in);
    return (struct probe_id){sequence, read_number(&in, 8)};
}

/* Two reflectors that were once set off against each other would go on for ever. */
static bool answers_a_reply_of_ours(struct reader in, wall_time now)
{
    struct stamp_reply reply;
    return stamp_read_reply(in, &reply) == DROP_NONE &&
           stamp_timestamp(now) - reply.probe.timestamp < (uint64_t)RECENT_SECONDS << 32;
}

enum drop stamp_reflect(const struct datagram *probe, wall_time now, struct writer *out)
{
    struct reader in = probe->payload;
    if (in.left < TWAMP_REPLY_LENGTH || answers_a_reply_of_ours(in, now))
        return DROP_STAMP_MALFORMED;
    write_octets(out, in.at, 4);
    write_number(out, stamp_timestamp(now), 8);
    write_number(out, ERROR_ESTIMATE, 2);
    write_zeros(out, 2);
    write_number(out, stamp_timestamp(MIN_OF(probe->time, now)), 8);
    write_octets(out, in.at, PROBE_FIELDS_LENGTH);
    write_zeros(out, 2);
    write_number(out, probe->ttl, 1);
    size_t base = MIN_OF(in.left, STAMP_PACKET_LENGTH);
    write_zeros(out, base - TWAMP_REPLY_LENGTH);
    write_octets(out, in.at + base, in.left - base);
    return out->failed ? DROP_STAMP_MALFORMED : DROP_NONE;
}

/* PTP counts nanoseconds where NTP has a binary fraction (RFC 8186). Seconds may wrap between. */
static int64_t nanoseconds_between(uint64_t from, uint64_t to, bool is_ptp)
{
    int64_t seconds = (int32_t)(uint32_t)((to >> 32) - (from >> 32));
    int64_t fraction = (int64_t)(to & UINT32_MAX) - (int64_t)(from & UINT32_MAX);
    return seconds * (int64_t)BILLION +
           (is_ptp ? fraction : fraction * (int64_t)BILLION / (INT64_C(1) << 32));
}

enum drop stamp_read_reply(struct reader in, struct stamp_reply *reply)
{
    if (in.left < TWAMP_REPLY_LENGTH)
        return DROP_STAMP_MALFORMED;
    uint64_t left_at = stamp_read_probe(read_block(&in, 12)).timestamp;
    bool is_ptp = read_u16(&in) & ERROR_ESTIMATE_PTP;
    read_u16(&in);
    reply->residence = nanoseconds_between(read_number(&in, 8), left_at, is_ptp);
    reply->probe = stamp_read_probe(in);
    return DROP_NONE;
}

/* STAMP's test packets, unauthenticated (RFC 8762 4.2.1, 4.3.1), which are TWAMP Light's too. */
#ifndef LIB_STAMP_PACKET_H
#define LIB_STAMP_PACKET_H

#include "lib/wire/datagram.h"
#include "lib/wire/drop.h"

enum {
    STAMP_PORT = 862,
    STAMP_PACKET_LENGTH = 44,
};

/* What tells a probe from all others, and comes back in its reply. */
struct probe_id {
    uint32_t sequence;
    uint64_t timestamp;
};

struct stamp_reply {
    struct probe_id probe;
    int64_t residence; /* in the reflector, by its own clock; nanoseconds */
};

uint64_t stamp_timestamp(wall_time time);
void stamp_write_probe(struct writer *out, struct probe_id probe);
struct probe_id stamp_read_probe(struct reader in);
/* Writes a reply of the probe's own length, if `out` has the room; the reflector is stateless. */
enum drop stamp_reflect(const struct datagram *probe, wall_time now, struct writer *out);
enum drop stamp_read_reply(struct reader in, struct stamp_reply *reply);

#endif

/* A UDP datagram between neighbours, as BFD and STAMP exchange them. */
#ifndef LIB_WIRE_DATAGRAM_H
#define LIB_WIRE_DATAGRAM_H

#include "lib/wire/ids.h"
#include "lib/wire/octets.h"

/* Our port. Each protocol listens on a known one, and starts its exchanges from another. */
enum endpoint {
    ENDPOINT_BFD_LISTENER,
    ENDPOINT_BFD_SENDER,
    ENDPOINT_STAMP_REFLECTOR,
    ENDPOINT_STAMP_SENDER,
    ENDPOINT_COUNT,
};

enum {
    DATAGRAM_TTL = 255 /* of all that we send */
};

/* Nanoseconds since 1970, by a clock that need agree with no other router's. */
typedef uint64_t wall_time;

struct datagram {
    enum endpoint endpoint;
    uint32_t ifindex;
    struct prefix local;
    struct prefix remote;
    uint16_t remote_port;
    struct reader payload;
    uint8_t ttl;    /* as it arrived */
    wall_time time; /* when it did */
};

#endif

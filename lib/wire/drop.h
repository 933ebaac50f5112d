/* Every reason to discard a frame. Each has a counter. */
#ifndef LIB_WIRE_DROP_H
#define LIB_WIRE_DROP_H

enum drop {
    DROP_NONE,
    DROP_NOT_ISIS,
    DROP_TRUNCATED,
    DROP_BAD_HEADER,
    DROP_UNKNOWN_TYPE,
    DROP_BAD_CHECKSUM,
    DROP_MALFORMED,
    DROP_INTERFACE_INACTIVE,
    DROP_OWN_FRAME,
    DROP_DESTINATION,
    DROP_MAX_AREAS,
    DROP_AUTHENTICATION,
    DROP_CIRCUIT_TYPE,
    DROP_LEVEL,
    DROP_AREA,
    DROP_SUBNET,
    DROP_MTU,
    DROP_TOPOLOGY,
    DROP_DUPLICATE_SYSTEM_ID,
    DROP_THREE_WAY,
    DROP_NEIGHBOR_LIMIT,
    DROP_NO_ADJACENCY,
    DROP_NOT_DIS,
    DROP_BAD_PURGE,
    DROP_DATABASE_FULL,
    DROP_NO_MEMORY,
    DROP_COUNT,
};

/* The counter's name, as "bad-checksum". */
const char *drop_name(enum drop drop);

#endif

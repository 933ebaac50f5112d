#include "lib/wire/drop.h"

const char *drop_name(enum drop drop)
{
    static const char *const names[DROP_COUNT] = {
        [DROP_NONE] = "none",
        [DROP_NOT_ISIS] = "not-isis",
        [DROP_TRUNCATED] = "truncated",
        [DROP_BAD_HEADER] = "bad-header",
        [DROP_UNKNOWN_TYPE] = "unknown-pdu-type",
        [DROP_BAD_CHECKSUM] = "bad-checksum",
        [DROP_MALFORMED] = "malformed",
        [DROP_INTERFACE_INACTIVE] = "interface-inactive",
        [DROP_OWN_FRAME] = "own-frame",
        [DROP_DESTINATION] = "other-destination",
        [DROP_MAX_AREAS] = "max-areas-mismatch",
        [DROP_AUTHENTICATION] = "authentication",
        [DROP_CIRCUIT_TYPE] = "circuit-type-mismatch",
        [DROP_LEVEL] = "level-mismatch",
        [DROP_AREA] = "area-mismatch",
        [DROP_SUBNET] = "subnet-mismatch",
        [DROP_MTU] = "mtu-mismatch",
        [DROP_TOPOLOGY] = "topology-mismatch",
        [DROP_DUPLICATE_SYSTEM_ID] = "duplicate-system-id",
        [DROP_THREE_WAY] = "three-way-mismatch",
        [DROP_NEIGHBOR_LIMIT] = "neighbor-limit",
        [DROP_NO_ADJACENCY] = "no-adjacency",
        [DROP_NOT_DIS] = "not-dis",
        [DROP_BAD_PURGE] = "bad-purge",
        [DROP_DATABASE_FULL] = "database-full",
        [DROP_NO_MEMORY] = "out-of-memory",
    };
    return names[drop];
}

/* The prefix by which a packet is sent to a router. */
#ifndef CLI_CORE_DESTINATION_H
#define CLI_CORE_DESTINATION_H

#include "lib/db/database.h"

enum addressing {
    NOT_ADDRESSED,
    BY_ADDRESS, /* a plain prefix, a locator, or a prefix of an IP algorithm */
    BY_LABEL,
};

struct router_address {
    enum addressing how;
    struct prefix prefix;
    bool has_segment_routing; /* it advertises a label block or a locator at all */
};

/*
 * For the IGP (algorithm 0), a host route that no other router of its level lists, IPv4 unless
 * `prefers_ipv6`. For a flex-algo, a prefix that has its SID, or else its locator or IP prefix.
 */
struct router_address router_address_find(const struct database *database, node_id id,
                                          uint8_t algorithm, bool prefers_ipv6);

#endif

/* The options of bgp-ls, checked and converted. */
#ifndef CLI_BGP_LS_SETTINGS_H
#define CLI_BGP_LS_SETTINGS_H

#include "cli/core/options.h"

#include <netinet/in.h>

union endpoint {
    struct sockaddr any;
    struct sockaddr_in ipv4;
    struct sockaddr_in6 ipv6;
};

struct bgp_settings {
    union endpoint peer;
    union endpoint local; /* its family is 0 unless it was given */
    uint32_t autonomous_system;
    uint32_t peer_as;
    uint32_t router_id; /* 0 unless it was given */
    uint32_t hold_time; /* seconds */
    uint64_t identifier;
    unsigned unwanted; /* of enum ls_unwanted */
    u8_vec key;        /* RFC 2385; empty for none */
};

/* Prints its own error. Free the settings afterwards, whatever the result. */
bool bgp_settings_read(struct bgp_settings *settings, const struct options *options);
void bgp_settings_free(struct bgp_settings *settings);

#endif

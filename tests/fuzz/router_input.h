/*
 * The input of fuzz_router: an octet of options, then records of a control octet, a two-octet
 * length and a PDU. Router 1 has router 2 on a point-to-point link, and router 3 on a LAN.
 */
#ifndef TESTS_FUZZ_ROUTER_INPUT_H
#define TESTS_FUZZ_ROUTER_INPUT_H

#include "tests/support/network.h"

enum input_option {
    OPTION_KEY = 1,
    OPTION_MULTI_TOPOLOGY = 2,
    OPTION_SMALL_LIMITS = 4,
    OPTION_DATAGRAMS = 8, /* BFD and STAMP, which get a copy of some PDUs */
    OPTION_RESTART = 16,
};

enum input_control {
    CONTROL_ON_LAN = 1,
    CONTROL_UNREPAIRED = 2,  /* the PDU's length field is left as it is */
    CONTROL_PAUSE_SHIFT = 2, /* three bits choose the time that passes afterwards */
    CONTROL_ACTION_SHIFT = 5,
};

static inline const char *key_settings(unsigned options)
{
    return options & OPTION_KEY ? "authentication = { algorithm = \"hmac-md5\"; key = \"k\"; };"
                                : "";
}

/* Adds the next router, with both levels. */
static inline struct host *input_host_add(unsigned options, const char *more)
{
    struct host *host = host_add("");
    host_set(host,
             "level = \"1-2\"; leak-to-level-1 = [\"0.0.0.0/0\", \"::/0\"]; multi-topology = %s; "
             "flooding = { retransmit-interval = 60; }; limits = { lsps = %d; }; %s %s",
             options & OPTION_MULTI_TOPOLOGY ? "true" : "false",
             options & OPTION_SMALL_LIMITS ? 8 : 1000, key_settings(options), more);
    return host;
}

#endif

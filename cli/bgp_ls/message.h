/* BGP's messages (RFC 4271 4), as far as a speaker needs them that only sends BGP-LS. No I/O. */
#ifndef CLI_BGP_LS_MESSAGE_H
#define CLI_BGP_LS_MESSAGE_H

#include "cli/bgp_ls/notification.h"
#include "lib/base/vec.h"
#include "lib/wire/ids.h"

enum bgp_type {
    BGP_OPEN = 1,
    BGP_UPDATE = 2,
    BGP_NOTIFICATION = 3,
    BGP_KEEPALIVE = 4,
    BGP_ROUTE_REFRESH = 5, /* RFC 2918 */
};

enum {
    BGP_HEADER_LENGTH = 19,
    BGP_MAX_LENGTH = 4096,
    BGP_MAX_EXTENDED_LENGTH = 65535, /* RFC 8654 */
    BGP_LEAST_HOLD_TIME = 3,
    AS_TRANS = 23456, /* RFC 6793 9 */
};

/* What an OPEN says. Ours offers all three capabilities, and route refresh. */
struct bgp_open {
    uint32_t autonomous_system;
    uint32_t identifier;
    uint16_t hold_time;
    bool speaks_link_state;
    bool has_four_octet_as;
    bool has_extended_messages;
};

/* What every announcement of a session has in common. */
struct bgp_path {
    uint32_t autonomous_system;
    struct prefix next_hop;
    struct prefix link_local_hop; /* after a global one (RFC 9552 5.5); else of length 0 */
    bool is_external;
    bool has_four_octet_as;
};

/* Each appends one message. */
void bgp_write_open(u8_vec *output, const struct bgp_open *open);
void bgp_write_keepalive(u8_vec *output);
void bgp_write_notification(u8_vec *output, const struct notification *notification);
void bgp_write_announcement(u8_vec *output, const struct bgp_path *path, struct reader nlri,
                            struct reader attribute);
/* Without an NLRI, this is the End-of-RIB marker (RFC 4724 2). */
void bgp_write_withdrawal(u8_vec *output, struct reader nlri);

/* The octets of an announcement beside its NLRI and its attribute. */
size_t bgp_announcement_overhead(const struct bgp_path *path);

struct bgp_header {
    enum bgp_type type;
    size_t length;
};

/* Each returns the error to send, whose code is 0 if there is none. It may point into `in`. */
struct notification bgp_read_header(struct reader in, size_t max_length, struct bgp_header *header);
struct notification bgp_read_open(struct reader in, struct bgp_open *open);
/* Only its framing: what the peer announces is of no use here. */
struct notification bgp_check_update(struct reader in);
/* Whether it asks for BGP-LS. */
bool bgp_read_route_refresh(struct reader in);

#endif

/* BGP's errors (RFC 4271 4.5), and the words for them. */
#ifndef CLI_BGP_LS_NOTIFICATION_H
#define CLI_BGP_LS_NOTIFICATION_H

#include "lib/base/text.h"
#include "lib/wire/octets.h"

enum bgp_error {
    ERROR_HEADER = 1,
    ERROR_OPEN = 2,
    ERROR_UPDATE = 3,
    ERROR_HOLD_TIME = 4,
    ERROR_STATE = 5,
    ERROR_CEASE = 6,
    ERROR_ROUTE_REFRESH = 7,
    ERROR_SEND_HOLD_TIME = 8, /* RFC 9687 */
};

/* The subcodes that are sent. */
enum {
    HEADER_NOT_SYNCHRONISED = 1,
    HEADER_BAD_LENGTH = 2,
    HEADER_BAD_TYPE = 3,
    OPEN_BAD_VERSION = 1,
    OPEN_BAD_AS = 2,
    OPEN_BAD_IDENTIFIER = 3,
    OPEN_BAD_PARAMETER = 4,
    OPEN_BAD_HOLD_TIME = 6,
    OPEN_LACKS_CAPABILITY = 7,
    UPDATE_BAD_LIST = 1,
    CEASE_SHUTDOWN = 2,
    CEASE_RESET = 4,
};

struct notification {
    uint8_t code;
    uint8_t subcode;
    struct reader data;
};

struct notification_text {
    char text[256 + SAFE_TEXT_SIZE];
};

/* As "OPEN message error: bad peer AS (2/2)". Any text from the peer in it has been made safe. */
struct notification_text notification_text(const struct notification *notification);

#endif

#include "cli/bgp_ls/notification.h"

#include "lib/base/vec.h"

#include <stdio.h>

enum {
    SUBCODE_LIMIT = 12
};

/* IANA's registry. Subcode 0 names the code itself. */
static const char *const words[][SUBCODE_LIMIT] = {
    [ERROR_HEADER] = {"message header error", "connection not synchronised", "bad message length",
                      "bad message type"},
    [ERROR_OPEN] = {"OPEN message error", "unsupported version number", "bad peer AS",
                    "bad BGP identifier", "unsupported optional parameter",
                    "authentication failure", "unacceptable hold time",
                    "unsupported capability", [11] = "role mismatch"},
    [ERROR_UPDATE] = {"UPDATE message error", "malformed attribute list",
                      "unrecognised well-known attribute", "missing well-known attribute",
                      "attribute flags error", "attribute length error", "invalid ORIGIN",
                      "AS routing loop", "invalid next hop", "optional attribute error",
                      "invalid network field", "malformed AS_PATH"},
    [ERROR_HOLD_TIME] = {"hold timer expired"},
    [ERROR_STATE] = {"finite state machine error", "unexpected message in OpenSent",
                     "unexpected message in OpenConfirm", "unexpected message in Established"},
    [ERROR_CEASE] = {"cease", "maximum number of prefixes reached", "administrative shutdown",
                     "peer de-configured", "administrative reset", "connection rejected",
                     "other configuration change", "connection collision resolution",
                     "out of resources", "hard reset", "BFD down"},
    [ERROR_ROUTE_REFRESH] = {"ROUTE-REFRESH message error", "invalid message length"},
    [ERROR_SEND_HOLD_TIME] = {"send hold timer expired"},
};

static const char *word_for(uint8_t code, uint8_t subcode)
{
    return code < COUNT_OF(words) && subcode < SUBCODE_LIMIT ? words[code][subcode] : NULL;
}

/* RFC 9003 2: the operator's own words, after their length. */
static struct reader farewell_of(const struct notification *notification)
{
    struct reader data = notification->data;
    bool may_have_one =
        notification->code == ERROR_CEASE &&
        (notification->subcode == CEASE_SHUTDOWN || notification->subcode == CEASE_RESET);
    return may_have_one ? read_counted(&data) : reader_of(NULL, 0);
}

struct notification_text notification_text(const struct notification *notification)
{
    const char *error = word_for(notification->code, 0);
    const char *detail =
        notification->subcode ? word_for(notification->code, notification->subcode) : NULL;
    struct reader farewell = farewell_of(notification);
    char safe[SAFE_TEXT_SIZE];
    text_make_safe(safe, sizeof safe, farewell.at, farewell.left);
    struct notification_text result;
    snprintf(result.text, sizeof result.text, "%s%s%s (%u/%u)%s%s%s",
             error ? error : "an unknown error", detail ? ": " : "", detail ? detail : "",
             notification->code, notification->subcode, farewell.left ? ", saying \"" : "", safe,
             farewell.left ? "\"" : "");
    return result;
}

/* The router capability TLV (RFC 7981) and the flex-algo definition in it (RFC 9350 5.1). */
#ifndef LIB_WIRE_CAPABILITY_H
#define LIB_WIRE_CAPABILITY_H

#include "lib/wire/octets.h"

enum {
    CAPABILITY_FIXED_LENGTH = 5,
    CAPABILITY_DOMAIN_WIDE = 0x01, /* the S bit */
    CAPABILITY_LEAKED_DOWN = 0x02, /* the D bit */
};

struct capability_tlv {
    uint32_t router_id;
    uint8_t flags;
    struct reader sub_tlvs;
};

static inline bool capability_read(struct reader in, struct capability_tlv *capability)
{
    capability->router_id = read_u32(&in);
    capability->flags = read_u8(&in);
    capability->sub_tlvs = in;
    return !in.failed;
}

enum flex_metric_code {
    FLEX_METRIC_IGP = 0,
    FLEX_METRIC_MIN_DELAY = 1,
    FLEX_METRIC_TE = 2, /* the others are generic metrics */
};

/* RFC 9350 6, RFC 9843 3.1 and 4.1.3, RFC 9917 5 to 7. */
enum flex_sub_tlv {
    FLEX_EXCLUDE_ANY = 1,
    FLEX_INCLUDE_ANY = 2,
    FLEX_INCLUDE_ALL = 3,
    FLEX_FLAGS = 4,
    FLEX_EXCLUDE_SRLGS = 5,
    FLEX_MIN_BANDWIDTH = 6,
    FLEX_MAX_DELAY = 7,
    FLEX_REFERENCE_BANDWIDTH = 8,
    FLEX_BANDWIDTH_THRESHOLDS = 9,
    FLEX_EXCLUDE_REVERSE = 10,
    FLEX_INCLUDE_ANY_REVERSE = 11,
    FLEX_INCLUDE_ALL_REVERSE = 12,
};

enum {
    FLEX_FIXED_LENGTH = 4,
    FLEX_CALCULATION_STRICT = 1, /* as 0, but no local policy may alter the path (RFC 8667 3.2) */
    FLEX_FLAG_PREFIX_METRIC = 0x80,
};

struct flex_tlv {
    uint8_t algorithm;
    uint8_t metric_code;
    uint8_t calculation;
    uint8_t priority;
    struct reader sub_tlvs;
};

static inline bool flex_tlv_read(struct reader in, struct flex_tlv *flex)
{
    flex->algorithm = read_u8(&in);
    flex->metric_code = read_u8(&in);
    flex->calculation = read_u8(&in);
    flex->priority = read_u8(&in);
    flex->sub_tlvs = in;
    return !in.failed;
}

#endif

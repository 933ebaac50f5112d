/* The values in a line, which a pattern takes by name: "$metric", "$prefix". */
#ifndef CLI_INPUT_PRINTOUT_TEXT_FIELDS_H
#define CLI_INPUT_PRINTOUT_TEXT_FIELDS_H

#include "lib/wire/ids.h"
#include "lib/wire/octets.h"

enum slot {
    /* These gather bits, from any number of lines. */
    SLOT_FLAGS,
    SLOT_STANDARD_APPS, /* both masks are in wire order, from the highest bit down */
    SLOT_USER_APPS,
    SLOT_BEHAVIOR, /* of enum behavior_word */
    /* These are given once. */
    SLOT_FIRST_SINGLE,
    SLOT_NAME = SLOT_FIRST_SINGLE,
    SLOT_ADDRESS,
    SLOT_LENGTH,
    SLOT_SYSTEM,
    SLOT_PSEUDONODE,
    SLOT_FRAGMENT,
    SLOT_LEVEL,
    SLOT_SEQUENCE,
    SLOT_LIFETIME,
    SLOT_METRIC,
    SLOT_TOPOLOGY,
    SLOT_LOCAL_ID,
    SLOT_REMOTE_ID,
    SLOT_STANDARD_LENGTH,
    SLOT_USER_LENGTH,
    SLOT_ALGORITHM,
    SLOT_METRIC_TYPE,
    SLOT_CALCULATION,
    SLOT_PRIORITY,
    SLOT_SID,
    SLOT_WEIGHT,
    SLOT_RANGE,
    SLOT_BLOCK_BITS,
    SLOT_NODE_BITS,
    SLOT_FUNCTION_BITS,
    SLOT_ARGUMENT_BITS,
    SLOT_VALUE,
    SLOT_COUNT,
};

#define SLOT_BIT(slot) (UINT32_C(1) << (slot))

/* SLOT_FLAGS holds the wire's own bits, but for a prefix, whose bits differ by TLV. */
enum {
    PRINTED_DOWN = 0x80,
    PRINTED_EXTERNAL = 0x40,
};

/* The words that name an SRv6 endpoint behaviour. One that has no flavours has its own number. */
enum behavior_word {
    BEHAVIOR_PSP = 1 << 0,
    BEHAVIOR_USP = 1 << 1,
    BEHAVIOR_USD = 1 << 2,
    BEHAVIOR_NEXT_CSID = 1 << 3,
    BEHAVIOR_END = 1 << 4,
    BEHAVIOR_END_X = 1 << 5,
    BEHAVIOR_NUMBER_SHIFT = 8,
};

enum {
    FIELDS_MAX_NUMBERS = 16, /* eight unreserved bandwidths, each after its priority */
    NO_PLACEHOLDER = -1,
};

struct slice {
    const char *text;
    size_t length;
};

/* What a pattern must take back when one of its alternatives fails. */
struct field_extent {
    uint32_t present; /* SLOT_BITs */
    uint16_t number_count;
    uint16_t octet_count;
};

/* Only `extent` needs to be zeroed. */
struct fields {
    struct field_extent extent;
    uint64_t value[SLOT_COUNT];
    struct slice name;
    struct prefix address;
    double numbers[FIELDS_MAX_NUMBERS]; /* of a link attribute, in its unit */
    uint8_t octets[TLV_MAX_LENGTH];     /* values that go on the wire as they come */
};

static inline bool fields_have(const struct fields *fields, enum slot slot)
{
    return fields->extent.present & SLOT_BIT(slot);
}

/* 0 if it is absent. */
static inline uint64_t fields_get(const struct fields *fields, enum slot slot)
{
    return fields_have(fields, slot) ? fields->value[slot] : 0;
}

static inline struct reader fields_octets(const struct fields *fields)
{
    return reader_of(fields->octets, fields->extent.octet_count);
}

void fields_set(struct fields *fields, enum slot slot, uint64_t value);
/* Each is false when there is no room. */
bool fields_add_number(struct fields *fields, double number);
bool fields_add_octets(struct fields *fields, const void *octets, size_t length);
/* False, with nothing changed, if a value would be given twice or there is no room. */
bool fields_merge(struct fields *fields, const struct fields *more);

#endif

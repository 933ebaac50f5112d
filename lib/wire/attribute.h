/*
 * The link attributes (RFC 9479 3.1). One table drives decoding, encoding, configuration and
 * output: a new attribute is one enumerator here and one row in attribute.c.
 */
#ifndef LIB_WIRE_ATTRIBUTE_H
#define LIB_WIRE_ATTRIBUTE_H

#include "lib/wire/octets.h"

/* In the order of their importance: when a link does not fit, the last go first. */
enum attribute {
    ATTR_ADMIN_GROUP,          /* users see these two as one attribute, */
    ATTR_EXTENDED_ADMIN_GROUP, /* "admin-groups", under the first */
    ATTR_MAX_BANDWIDTH,
    ATTR_MAX_RESERVABLE_BANDWIDTH,
    ATTR_UNRESERVED_BANDWIDTH,
    ATTR_TE_METRIC,
    ATTR_GENERIC_METRIC, /* its numbers are a type and a value; a link has one for each type */
    ATTR_DELAY,
    ATTR_MIN_MAX_DELAY,
    ATTR_DELAY_VARIATION,
    ATTR_LOSS,
    ATTR_RESIDUAL_BANDWIDTH,
    ATTR_AVAILABLE_BANDWIDTH,
    ATTR_UTILIZED_BANDWIDTH,
    ATTR_COUNT,
};

enum attribute_unit {
    UNIT_GROUPS,
    UNIT_BITS_PER_SECOND,
    UNIT_METRIC,
    UNIT_MICROSECONDS,
    UNIT_PERCENT,
};

enum {
    ATTRIBUTE_MAX_NUMBERS = 8,
    ADMIN_GROUP_WORDS = 64,
    ADMIN_GROUP_MAX = 32 * ADMIN_GROUP_WORDS - 1,
};

struct attribute_info {
    const char *name; /* the key in configuration and JSON */
    enum attribute_unit unit;
    uint8_t code;
    uint8_t numbers; /* how many it holds; 0 for admin groups */
    uint8_t length;  /* on the wire; 0 for any multiple of four */
    bool rsvp_only;
    bool has_anomalous_flag;
    bool may_have_reserved_octet; /* as RFC 7810 drew it (RFC 8570 appendix A) */
};

extern const struct attribute_info attribute_table[ATTR_COUNT];

bool attribute_from_code(uint8_t code, enum attribute *attribute);
/* The largest number that the wire can carry, in the attribute's unit. */
double attribute_maximum(enum attribute attribute);

/* Tests a received value, and trims it to the usual form. False if it is malformed. */
bool attribute_accept(enum attribute attribute, struct reader *value);

/* These take a value that attribute_accept has passed. Numbers are in the attribute's unit. */
void attribute_decode(enum attribute attribute, struct reader value,
                      double numbers[ATTRIBUTE_MAX_NUMBERS]);
bool attribute_is_anomalous(enum attribute attribute, struct reader value);
/* Equal but for reserved bits, and for trailing zero words of extended admin groups. */
bool attribute_equal(enum attribute attribute, struct reader a, struct reader b);

/* Writes a whole sub-TLV of any attribute but admin groups. */
void attribute_write(struct writer *out, enum attribute attribute, const double *numbers,
                     bool anomalous);

/* RFC 9843 2.1 and 10.1. The types below the first have sub-TLVs of their own. */
enum {
    GENERIC_METRIC_BANDWIDTH = 3,
    GENERIC_METRIC_FIRST = GENERIC_METRIC_BANDWIDTH,
    GENERIC_METRIC_FIRST_USER = 128,
};

struct generic_metric {
    uint8_t type;
    uint32_t value;
};

static inline struct generic_metric generic_metric_read(struct reader in)
{
    uint8_t type = read_u8(&in);
    return (struct generic_metric){type, read_u24(&in)};
}

/* Bandwidth is an IEEE single in octets per second. Reading gives NaN for an unusable one. */
double bandwidth_read(struct reader *in);
void bandwidth_write(struct writer *out, double bits_per_second);
/* What the rate reads as after a trip over the wire. Compare rates only in this form. */
double bandwidth_rounded(double bits_per_second);

/* Group n is bit n % 32 of word n / 32 (RFC 7308 2.1). */
struct admin_groups {
    uint32_t word[ADMIN_GROUP_WORDS];
};

void admin_groups_add(struct admin_groups *groups, unsigned group);
bool admin_groups_has(const struct admin_groups *groups, unsigned group);
/* Up to the last word that has a bit set: 0 for no groups. */
size_t admin_groups_words(const struct admin_groups *groups);
bool admin_groups_meet(const struct admin_groups *a, const struct admin_groups *b);
bool admin_groups_within(const struct admin_groups *inner, const struct admin_groups *outer);
/* Overwrites as many leading words as `value` holds. */
void admin_groups_read(struct reader value, struct admin_groups *groups);
void admin_groups_write(struct writer *out, uint8_t type, const struct admin_groups *groups,
                        size_t words);

#endif

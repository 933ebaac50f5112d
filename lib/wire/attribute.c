#include "lib/wire/attribute.h"

#include <float.h>
#include <math.h>

/* RFC 8570 4.4: loss counts in steps of 0.000003 %, up to 2^24 - 2. */
#define LOSS_STEP_MILLIONTHS 3.0
#define MAX_24_BITS 0xffffffU

enum {
    ANOMALOUS_FLAG = 0x80
};

const struct attribute_info attribute_table[ATTR_COUNT] = {
    {"admin-groups", UNIT_GROUPS, 3, 0, .length = 4},
    {"admin-groups", UNIT_GROUPS, 14, 0, .length = 0},
    {"max-bandwidth", UNIT_BITS_PER_SECOND, 9, 1, .length = 4},
    {"max-reservable-bandwidth", UNIT_BITS_PER_SECOND, 10, 1, 4, .rsvp_only = true},
    {"unreserved-bandwidth", UNIT_BITS_PER_SECOND, 11, 8, 32, .rsvp_only = true},
    {"te-metric", UNIT_METRIC, 18, 1, .length = 3},
    {"generic-metrics", UNIT_METRIC, 17, 2, .length = 4},
    {"delay", UNIT_MICROSECONDS, 33, 1, 4, .has_anomalous_flag = true},
    {"min-max-delay", UNIT_MICROSECONDS, 34, 2, 8, .has_anomalous_flag = true},
    {"delay-variation", UNIT_MICROSECONDS, 35, 1, .length = 4},
    {"loss", UNIT_PERCENT, 36, 1, 4, .has_anomalous_flag = true},
    {"residual-bandwidth", UNIT_BITS_PER_SECOND, 37, 1, 4, .may_have_reserved_octet = true},
    {"available-bandwidth", UNIT_BITS_PER_SECOND, 38, 1, 4, .may_have_reserved_octet = true},
    {"utilized-bandwidth", UNIT_BITS_PER_SECOND, 39, 1, 4, .may_have_reserved_octet = true},
};

bool attribute_from_code(uint8_t code, enum attribute *attribute)
{
    for (enum attribute each = 0; each < ATTR_COUNT; each++) {
        if (attribute_table[each].code == code) {
            *attribute = each;
            return true;
        }
    }
    return false;
}

double attribute_maximum(enum attribute attribute)
{
    switch (attribute_table[attribute].unit) {
    case UNIT_GROUPS:
        return ADMIN_GROUP_MAX;
    case UNIT_BITS_PER_SECOND:
        return FLT_MAX;
    case UNIT_PERCENT:
        return (MAX_24_BITS - 1) * LOSS_STEP_MILLIONTHS / 1e6;
    default:
        return MAX_24_BITS;
    }
}

static float read_single(struct reader *in)
{
    uint32_t bits = read_u32(in);
    float single;
    memcpy(&single, &bits, sizeof single);
    return single;
}

static bool is_rate(float single)
{
    return isfinite(single) && single >= 0;
}

/*
 * A single has seven digits, so 100G arrives as 99999997952. This gives the roundest whole rate
 * that encodes to the same single, which is what its sender configured.
 */
static double roundest_rate(float octets_per_second)
{
    double exact = 8.0 * octets_per_second;
    if (exact == 0)
        return 0;
    for (uint64_t step = UINT64_C(1000000000000); step > 1; step /= 10) {
        double rounded = round(exact / (double)step) * (double)step;
        if (rounded / 8 <= FLT_MAX && (float)(rounded / 8) == octets_per_second)
            return rounded;
    }
    return exact;
}

double bandwidth_read(struct reader *in)
{
    float single = read_single(in);
    return is_rate(single) ? roundest_rate(single) : NAN;
}

static float to_single(double bits_per_second)
{
    return (float)fmin(bits_per_second / 8, FLT_MAX);
}

void bandwidth_write(struct writer *out, double bits_per_second)
{
    float single = to_single(bits_per_second);
    uint32_t bits;
    memcpy(&bits, &single, sizeof bits);
    write_number(out, bits, 4);
}

double bandwidth_rounded(double bits_per_second)
{
    return roundest_rate(to_single(bits_per_second));
}

bool attribute_accept(enum attribute attribute, struct reader *value)
{
    const struct attribute_info *info = &attribute_table[attribute];
    if (info->length == 0)
        return value->left > 0 && value->left % 4 == 0;
    if (info->may_have_reserved_octet && value->left == info->length + 1U)
        read_u8(value);
    if (value->left != info->length)
        return false;
    for (struct reader in = *value; info->unit == UNIT_BITS_PER_SECOND && in.left;)
        if (!is_rate(read_single(&in)))
            return false;
    return true;
}

/* The octets of one of the attribute's numbers. */
static size_t width_of(enum attribute attribute, size_t index)
{
    if (attribute == ATTR_GENERIC_METRIC)
        return index == 0 ? 1 : 3;
    return attribute_table[attribute].length / attribute_table[attribute].numbers;
}

void attribute_decode(enum attribute attribute, struct reader value,
                      double numbers[ATTRIBUTE_MAX_NUMBERS])
{
    const struct attribute_info *info = &attribute_table[attribute];
    for (size_t i = 0; i < info->numbers; i++) {
        if (info->unit == UNIT_BITS_PER_SECOND)
            numbers[i] = bandwidth_read(&value);
        else
            numbers[i] = (double)(read_number(&value, width_of(attribute, i)) & MAX_24_BITS);
        if (info->unit == UNIT_PERCENT)
            numbers[i] = numbers[i] * LOSS_STEP_MILLIONTHS / 1e6;
    }
}

bool attribute_is_anomalous(enum attribute attribute, struct reader value)
{
    return attribute_table[attribute].has_anomalous_flag && (read_u8(&value) & ANOMALOUS_FLAG);
}

bool attribute_equal(enum attribute attribute, struct reader a, struct reader b)
{
    enum attribute_unit unit = attribute_table[attribute].unit;
    uint32_t significant =
        unit == UNIT_MICROSECONDS || unit == UNIT_PERCENT ? MAX_24_BITS : UINT32_MAX;
    if (attribute_is_anomalous(attribute, a) != attribute_is_anomalous(attribute, b))
        return false;
    size_t width = attribute == ATTR_TE_METRIC ? 3 : 4;
    while (a.left || b.left)
        if ((read_number(&a, width) ^ read_number(&b, width)) & significant)
            return false;
    return true;
}

void attribute_write(struct writer *out, enum attribute attribute, const double *numbers,
                     bool anomalous)
{
    const struct attribute_info *info = &attribute_table[attribute];
    size_t mark = write_tlv_begin(out, info->code);
    for (size_t i = 0; i < info->numbers; i++) {
        if (info->unit == UNIT_BITS_PER_SECOND) {
            bandwidth_write(out, numbers[i]);
            continue;
        }
        double steps =
            info->unit == UNIT_PERCENT ? numbers[i] * 1e6 / LOSS_STEP_MILLIONTHS : numbers[i];
        uint64_t flag = i == 0 && anomalous && info->has_anomalous_flag ? ANOMALOUS_FLAG : 0;
        write_number(out, flag << 24 | (uint32_t)fmin(round(steps), MAX_24_BITS),
                     width_of(attribute, i));
    }
    write_length_end(out, mark);
}

void admin_groups_add(struct admin_groups *groups, unsigned group)
{
    groups->word[group / 32] |= UINT32_C(1) << group % 32;
}

bool admin_groups_has(const struct admin_groups *groups, unsigned group)
{
    return groups->word[group / 32] >> group % 32 & 1;
}

size_t admin_groups_words(const struct admin_groups *groups)
{
    size_t words = ADMIN_GROUP_WORDS;
    while (words > 0 && groups->word[words - 1] == 0)
        words--;
    return words;
}

bool admin_groups_meet(const struct admin_groups *a, const struct admin_groups *b)
{
    uint32_t common = 0;
    for (size_t i = 0; i < ADMIN_GROUP_WORDS; i++)
        common |= a->word[i] & b->word[i];
    return common != 0;
}

bool admin_groups_within(const struct admin_groups *inner, const struct admin_groups *outer)
{
    uint32_t outside = 0;
    for (size_t i = 0; i < ADMIN_GROUP_WORDS; i++)
        outside |= inner->word[i] & ~outer->word[i];
    return outside == 0;
}

void admin_groups_read(struct reader value, struct admin_groups *groups)
{
    for (size_t i = 0; i < ADMIN_GROUP_WORDS && value.left >= 4; i++)
        groups->word[i] = read_u32(&value);
}

void admin_groups_write(struct writer *out, uint8_t type, const struct admin_groups *groups,
                        size_t words)
{
    size_t mark = write_tlv_begin(out, type);
    for (size_t i = 0; i < words; i++)
        write_number(out, groups->word[i], 4);
    write_length_end(out, mark);
}

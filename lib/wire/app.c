#include "lib/wire/app.h"

#include <stdio.h>
#include <strings.h>

enum {
    LEGACY_FLAG = 0x80,
    LENGTH_BITS = 0x7f,
    KNOWN_STANDARD_BITS = (1 << APP_USER_0) - 1,
};

struct app_name app_name(enum app app)
{
    static const struct app_name standard[] = {{"rsvp-te"}, {"sr-policy"}, {"lfa"}, {"flex-algo"}};
    if (app < APP_USER_0)
        return standard[app];
    struct app_name name;
    snprintf(name.text, sizeof name.text, "user-%u", (uint8_t)(app - APP_USER_0));
    return name;
}

bool app_parse(const char *text, enum app *app)
{
    for (enum app each = 0; each < APP_COUNT; each++) {
        if (strcasecmp(text, app_name(each).text) == 0) {
            *app = each;
            return true;
        }
    }
    return false;
}

/* Bit 0 of a mask is the most significant bit of its first octet. */
static uint8_t mirrored(uint8_t octet)
{
    static const uint8_t nibble[] = {0, 8, 4, 12, 2, 10, 6, 14, 1, 9, 5, 13, 3, 11, 7, 15};
    return (uint8_t)(nibble[octet & 15] << 4 | nibble[octet >> 4]);
}

static uint64_t read_bits(struct reader in, bool *has_more)
{
    uint64_t bits = 0;
    for (unsigned shift = 0; in.left && shift < 64; shift += 8)
        bits |= (uint64_t)mirrored(read_u8(&in)) << shift;
    while (in.left)
        *has_more |= read_u8(&in) != 0;
    return bits;
}

bool app_mask_read(struct reader *in, struct app_mask *mask)
{
    uint8_t first = read_u8(in);
    *mask = (struct app_mask){.legacy_flag = first & LEGACY_FLAG,
                              .standard_length = first & LENGTH_BITS,
                              .user_length = read_u8(in) & LENGTH_BITS};
    uint64_t standard = read_bits(read_block(in, mask->standard_length), &mask->has_unknown_bits);
    mask->apps.standard = standard & KNOWN_STANDARD_BITS;
    mask->has_unknown_bits |= standard != mask->apps.standard;
    mask->has_undefined_bits = mask->has_unknown_bits;
    mask->apps.user = read_bits(read_block(in, mask->user_length), &mask->has_unknown_bits);
    return !in->failed;
}

static size_t octets_for(uint64_t bits)
{
    return bits ? 8 - (size_t)__builtin_clzll(bits) / 8 : 0;
}

static void write_bits(struct writer *out, uint64_t bits)
{
    for (; bits; bits >>= 8)
        write_number(out, mirrored((uint8_t)bits), 1);
}

void app_mask_write(struct writer *out, struct app_set apps, bool legacy_flag)
{
    write_number(out, octets_for(apps.standard) | (legacy_flag ? LEGACY_FLAG : 0U), 1);
    write_number(out, octets_for(apps.user), 1);
    write_bits(out, apps.standard);
    write_bits(out, apps.user);
}

size_t app_mask_size(struct app_set apps)
{
    return 2 + octets_for(apps.standard) + octets_for(apps.user);
}

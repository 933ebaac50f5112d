#include "lib/base/text.h"

#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>

static bool is_printable(uint32_t point)
{
    static const uint32_t hidden[][2] = {
        {0x00, 0x1f},     {'\\', '\\'},     {0x7f, 0x9f},          {0x061c, 0x061c},
        {0x200b, 0x200f}, {0x2028, 0x202e}, {0x2060, 0x206f},      {0xd800, 0xdfff},
        {0xfeff, 0xfeff}, {0xfff9, 0xffff}, {0xe0000, UINT32_MAX},
    };
    for (size_t i = 0; i < sizeof hidden / sizeof hidden[0]; i++)
        if (point >= hidden[i][0] && point <= hidden[i][1])
            return false;
    return true;
}

/* The length of the printable character at `in`, or 0 if there is none. */
static size_t printable_length(const uint8_t *in, size_t left)
{
    static const uint32_t least[] = {0, 0, 0x80, 0x800, 0x10000};
    if (in[0] < 0x80)
        return is_printable(in[0]) ? 1 : 0;
    size_t length = in[0] >= 0xf0 ? 4 : in[0] >= 0xe0 ? 3 : 2;
    if (in[0] < 0xc0 || in[0] > 0xf7 || length > left)
        return 0;
    uint32_t point = in[0] & (0x7fU >> length);
    for (size_t i = 1; i < length; i++) {
        if ((in[i] & 0xc0) != 0x80)
            return 0;
        point = point << 6 | (in[i] & 0x3fU);
    }
    return point >= least[length] && is_printable(point) ? length : 0;
}

void text_make_safe(char *out, size_t size, const void *octets, size_t length)
{
    const uint8_t *in = octets;
    size_t used = 0;
    for (size_t at = 0; at < length;) {
        size_t printable = printable_length(in + at, length - at);
        size_t needed = printable ? printable : 4;
        if (used + needed >= size)
            break;
        if (printable)
            memcpy(out + used, in + at, printable);
        else
            snprintf(out + used, size - used, "\\x%02x", in[at]);
        used += needed;
        at += printable ? printable : 1;
    }
    out[used] = '\0';
}

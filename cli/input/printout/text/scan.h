/* How each kind of value is written. placeholders.c names the kinds for the patterns. */
#ifndef CLI_INPUT_PRINTOUT_TEXT_SCAN_H
#define CLI_INPUT_PRINTOUT_TEXT_SCAN_H

#include "cli/input/printout/text/fields.h"
#include "cli/input/printout/text/words.h"

#define DIGITS "0123456789"
#define HEX_DIGITS DIGITS "abcdefABCDEF"

/* Where a number goes, if not to a slot. */
enum {
    TO_OCTETS = SLOT_COUNT,
    TO_NUMBERS,
    TO_NOWHERE,
};

struct placeholder;

/* The text after the value, or NULL if the value is not there. */
typedef const char *scanner(const struct placeholder *form, const char *text,
                            struct fields *fields);

struct placeholder {
    const char *name;
    scanner *scan;
    unsigned target;
    uint8_t size; /* in octets, which bounds a number */
    const struct word *words;
};

/* scan_numbers.c */
scanner scan_number, scan_flags, scan_lsp_bits, scan_mask, scan_mask_bit, scan_real, scan_loss,
    scan_groups, scan_long_mask;
/* scan_names.c */
scanner scan_address, scan_prefix, scan_netmask, scan_area, scan_system, scan_name, scan_tag,
    scan_command, scan_show;
/* scan_noise.c */
scanner scan_prompt, scan_shell, scan_banner, scan_until, scan_marks;

/* False if the number is too large for its place. */
bool placeholder_store(const struct placeholder *form, uint64_t value, struct fields *fields);

static inline uint64_t hex_value(const char *text, size_t digits)
{
    uint64_t value = 0;
    for (size_t i = 0; i < digits; i++)
        value =
            value << 4 | (uint64_t)(text[i] <= '9' ? text[i] - '0' : (text[i] | ' ') - 'a' + 10);
    return value;
}

#endif

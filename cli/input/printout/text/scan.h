/* How each kind of value is written. placeholders.c names the kinds for the patterns. */
#ifndef CLI_INPUT_PRINTOUT_TEXT_SCAN_H
#define CLI_INPUT_PRINTOUT_TEXT_SCAN_H

#include "cli/input/printout/text/fields.h"

#include <ctype.h>

/* Where a number goes, if not to a slot. */
enum {
    TO_OCTETS = SLOT_COUNT,
    TO_NUMBERS,
    TO_NOWHERE,
};

/* What routers print for a flag or a number. A list ends with a word that has no text. */
struct word {
    const char *text;
    uint64_t value;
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
scanner scan_address, scan_prefix, scan_netmask, scan_area, scan_system, scan_name, scan_view,
    scan_command, scan_show, scan_prompt, scan_shell, scan_banner, scan_until, scan_marks;

/* False if the number is too large for its place. */
bool placeholder_store(const struct placeholder *form, uint64_t value, struct fields *fields);

/* "0000.0000.0001", and no other spelling: a hostname may be made of digits and dots. */
bool slice_is_system_id(struct slice slice, system_id *system);
/* Whether "r1.00-00" is among the words, as in the first line of every dialect's LSP. */
bool has_lsp_id(const char *text);
/* Whether it may stand for lines that somebody left out. */
bool is_elision(const char *text);

static inline size_t count_hex_digits(const char *text)
{
    size_t count = 0;
    while (isxdigit((uint8_t)text[count]))
        count++;
    return count;
}

static inline uint64_t hex_value(const char *text, size_t digits)
{
    uint64_t value = 0;
    for (size_t i = 0; i < digits; i++)
        value =
            value << 4 | (uint64_t)(text[i] <= '9' ? text[i] - '0' : (text[i] | ' ') - 'a' + 10);
    return value;
}

#endif

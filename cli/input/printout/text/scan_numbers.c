/* Numbers, flags, masks and bandwidths. */
#include "cli/input/printout/text/scan.h"
#include "lib/base/vec.h"
#include "lib/wire/attribute.h"
#include "lib/wire/pdu.h"

#include <math.h>

static const char *skip_space(const char *text)
{
    return text + (*text == ' ');
}

static bool has_hex_mark(const char *text)
{
    return text[0] == '0' && (text[1] == 'x' || text[1] == 'X');
}

/* Decimal, or hexadecimal after "0x". Twelve digits are more than any field holds. */
static const char *read_integer(const char *text, uint64_t *value)
{
    bool is_hex = has_hex_mark(text);
    text += is_hex ? 2 : 0;
    size_t digits = 0;
    for (*value = 0; is_hex ? isxdigit((uint8_t)text[digits]) : isdigit((uint8_t)text[digits]);
         digits++)
        *value = *value * (is_hex ? 16 : 10) + hex_value(text + digits, 1);
    return digits > 0 && digits <= 12 ? text + digits : NULL;
}

static bool add_big_endian(struct fields *fields, uint64_t value, size_t size)
{
    uint8_t octets[sizeof value];
    struct writer out = writer_of(octets, sizeof octets);
    write_number(&out, value, size);
    return fields_add_octets(fields, octets, size);
}

bool placeholder_store(const struct placeholder *form, uint64_t value, struct fields *fields)
{
    if (form->size < sizeof value && value >> 8 * form->size)
        return false;
    if (form->target == TO_OCTETS)
        return add_big_endian(fields, value, form->size);
    if (form->target == TO_NUMBERS)
        return fields_add_number(fields, (double)value);
    if (form->target != TO_NOWHERE)
        fields_set(fields, (enum slot)form->target, value);
    return true;
}

/* The longest word that `text` starts with, or NULL. */
static const struct word *word_at(const struct word *words, const char *text)
{
    const struct word *longest = NULL;
    for (const struct word *word = words; word->text; word++)
        if (word->text[0] == text[0] && strncmp(text, word->text, strlen(word->text)) == 0 &&
            (!longest || strlen(word->text) > strlen(longest->text)))
            longest = word;
    return longest;
}

/* A number, or a word that stands for one. */
const char *scan_number(const struct placeholder *form, const char *text, struct fields *fields)
{
    const struct word *word = form->words ? word_at(form->words, text) : NULL;
    uint64_t value = word ? word->value : 0;
    text = word ? text + strlen(word->text) : read_integer(text, &value);
    return text && placeholder_store(form, value, fields) ? text : NULL;
}

/* Any number of words, each perhaps with ":0" or ":1". */
const char *scan_flags(const struct placeholder *form, const char *text, struct fields *fields)
{
    uint64_t flags = 0;
    const char *next = text;
    for (const struct word *word; (word = word_at(form->words, next)) != NULL;) {
        text = next + strlen(word->text);
        const char *bit = *text == ':' ? skip_space(text + 1) : "";
        bool has_bit = (bit[0] == '0' || bit[0] == '1') && !isalnum((unsigned char)bit[1]);
        if (!has_bit || bit[0] == '1')
            flags |= word->value;
        text = has_bit ? bit + 1 : text;
        next = text + strspn(text, ", ");
    }
    return placeholder_store(form, flags, fields) ? text : NULL;
}

/* ATT/P/OL, as "1/0/0". */
const char *scan_lsp_bits(const struct placeholder *form, const char *text, struct fields *fields)
{
    static const uint8_t bits[] = {LSP_ATTACHED, LSP_PARTITION_REPAIR, LSP_OVERLOAD};
    uint64_t flags = 0;
    for (size_t i = 0; i < COUNT_OF(bits); i++, text++) {
        if ((i > 0 && *text++ != '/') || (*text != '0' && *text != '1'))
            return NULL;
        flags |= *text == '1' ? bits[i] : 0;
    }
    return placeholder_store(form, flags, fields) ? text : NULL;
}

/* An application mask, as "0x10" or "0x10 0x00". */
const char *scan_mask(const struct placeholder *form, const char *text, struct fields *fields)
{
    uint64_t mask = 0;
    size_t bits = 0;
    for (const char *next = text; has_hex_mark(next); next = skip_space(text)) {
        size_t digits = count_hex_digits(next + 2);
        bits += 8 * ((digits + 1) / 2);
        if (digits == 0 || bits > 64)
            return NULL;
        mask |= hex_value(next + 2, digits) << (64 - bits);
        text = next + 2 + digits;
    }
    return bits && placeholder_store(form, mask, fields) ? text : NULL;
}

const char *scan_mask_bit(const struct placeholder *form, const char *text, struct fields *fields)
{
    uint64_t bit = 0;
    text = read_integer(text, &bit);
    return text && bit < 64 && placeholder_store(form, UINT64_C(1) << (63 - bit), fields) ? text
                                                                                          : NULL;
}

/* With its unit, if the form has words for units. */
const char *scan_real(const struct placeholder *form, const char *text, struct fields *fields)
{
    if (!isdigit((unsigned char)*text) || has_hex_mark(text))
        return NULL;
    char *end;
    double number = strtod(text, &end);
    text = end;
    if (form->words) {
        const struct word *unit = word_at(form->words, skip_space(text));
        if (!unit)
            return NULL;
        number *= (double)unit->value;
        text = skip_space(text) + strlen(unit->text);
    }
    return fields_add_number(fields, number) ? text : NULL;
}

/* Loss counts in steps (RFC 8570 4.4), and a sender rounds down what it was told to send. */
const char *scan_loss(const struct placeholder *form, const char *text, struct fields *fields)
{
    static const double step = 0.000003;
    text = scan_real(form, text, fields);
    if (text) {
        double *percent = &fields->numbers[fields->extent.number_count - 1];
        *percent = step * floor(*percent / step + 0.1);
    }
    return text;
}

static bool add_words(struct fields *fields, const struct admin_groups *groups, size_t count)
{
    for (size_t i = 0; i < count; i++)
        if (!add_big_endian(fields, groups->word[i], 4))
            return false;
    return true;
}

/* Admin groups by number: "1,12", "3-5" or "RED(2)". There may be none. */
const char *scan_groups(const struct placeholder *form, const char *text, struct fields *fields)
{
    (void)form;
    struct admin_groups groups = {0};
    for (; *text; text += strspn(text, ", ")) {
        size_t name_length = strcspn(text, "(, ");
        bool is_named = text[name_length] == '(';
        uint64_t first = 0;
        text = read_integer(is_named ? text + name_length + 1 : text, &first);
        uint64_t last = first;
        if (text && *text == '-')
            text = read_integer(text + 1, &last);
        if (!text || first > last || last > ADMIN_GROUP_MAX || (is_named && *text++ != ')'))
            return NULL;
        while (first <= last)
            admin_groups_add(&groups, (unsigned)first++);
    }
    return add_words(fields, &groups, MAX_OF(admin_groups_words(&groups), 1)) ? text : NULL;
}

/* Words of admin groups as one long number, in the order of printing: "0x00000001 00000080". */
const char *scan_long_mask(const struct placeholder *form, const char *text, struct fields *fields)
{
    (void)form;
    if (!has_hex_mark(text) || count_hex_digits(text + 2) != 8)
        return NULL;
    for (text += 2; count_hex_digits(text) == 8; text = skip_space(text + 8))
        if (!add_big_endian(fields, hex_value(text, 8), 4))
            return NULL;
    return text;
}

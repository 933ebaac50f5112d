/* How each kind of value is written. The table at the end names them for the patterns. */
#include "cli/input/printout/fields.h"
#include "cli/input/printout/words.h"
#include "lib/base/vec.h"
#include "lib/wire/attribute.h"
#include "lib/wire/pdu.h"

#include <ctype.h>
#include <math.h>

#define DIGITS "0123456789"
#define HEX_DIGITS DIGITS "abcdefABCDEF"

enum {
    SYSTEM_ID_TEXT_LENGTH = 14,
    /* Where a number goes, if not to a slot. */
    TO_OCTETS = SLOT_COUNT,
    TO_NUMBERS,
    TO_NOWHERE,
};

struct capture_form {
    const char *name;
    const char *(*scan)(const struct capture_form *form, const char *text, struct fields *fields);
    unsigned target;
    uint8_t size; /* in octets, which bounds a number */
    const struct word *words;
};

static const char *skip_space(const char *text)
{
    return text + (*text == ' ');
}

static uint64_t hex_value(const char *text, size_t digits)
{
    uint64_t value = 0;
    for (size_t i = 0; i < digits; i++)
        value =
            value << 4 | (uint64_t)(text[i] <= '9' ? text[i] - '0' : (text[i] | ' ') - 'a' + 10);
    return value;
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
    size_t digits = strspn(text, is_hex ? HEX_DIGITS : DIGITS);
    if (digits == 0 || digits > 12)
        return NULL;
    *value = is_hex ? hex_value(text, digits) : strtoull(text, NULL, 10);
    return text + digits;
}

static bool add_big_endian(struct fields *fields, uint64_t value, size_t size)
{
    uint8_t octets[sizeof value];
    struct writer out = writer_of(octets, sizeof octets);
    write_number(&out, value, size);
    return fields_add_octets(fields, octets, size);
}

static bool store(const struct capture_form *form, uint64_t value, struct fields *fields)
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

/* A number, or a word that stands for one. */
static const char *scan_number(const struct capture_form *form, const char *text,
                               struct fields *fields)
{
    const struct word *word = form->words ? word_at(form->words, text) : NULL;
    uint64_t value = word ? word->value : 0;
    text = word ? text + strlen(word->text) : read_integer(text, &value);
    return text && store(form, value, fields) ? text : NULL;
}

/* Any number of words, each perhaps with ":0" or ":1". */
static const char *scan_flags(const struct capture_form *form, const char *text,
                              struct fields *fields)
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
    return store(form, flags, fields) ? text : NULL;
}

/* ATT/P/OL, as "1/0/0". */
static const char *scan_lsp_bits(const struct capture_form *form, const char *text,
                                 struct fields *fields)
{
    static const uint8_t bits[] = {LSP_ATTACHED, LSP_PARTITION_REPAIR, LSP_OVERLOAD};
    uint64_t flags = 0;
    for (size_t i = 0; i < COUNT_OF(bits); i++, text++) {
        if ((i > 0 && *text++ != '/') || (*text != '0' && *text != '1'))
            return NULL;
        flags |= *text == '1' ? bits[i] : 0;
    }
    return store(form, flags, fields) ? text : NULL;
}

/* An application mask, as "0x10" or "0x10 0x00". */
static const char *scan_mask(const struct capture_form *form, const char *text,
                             struct fields *fields)
{
    uint64_t mask = 0;
    size_t bits = 0;
    for (const char *next = text; has_hex_mark(next); next = skip_space(text)) {
        size_t digits = strspn(next + 2, HEX_DIGITS);
        bits += 8 * ((digits + 1) / 2);
        if (digits == 0 || bits > 64)
            return NULL;
        mask |= hex_value(next + 2, digits) << (64 - bits);
        text = next + 2 + digits;
    }
    return bits && store(form, mask, fields) ? text : NULL;
}

static const char *scan_mask_bit(const struct capture_form *form, const char *text,
                                 struct fields *fields)
{
    uint64_t bit = 0;
    text = read_integer(text, &bit);
    return text && bit < 64 && store(form, UINT64_C(1) << (63 - bit), fields) ? text : NULL;
}

/* With its unit, if the form has words for units. */
static const char *scan_real(const struct capture_form *form, const char *text,
                             struct fields *fields)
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
static const char *scan_loss(const struct capture_form *form, const char *text,
                             struct fields *fields)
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
static const char *scan_groups(const struct capture_form *form, const char *text,
                               struct fields *fields)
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

/* Admin groups as one long number, so with the last word first: "0x00000001 00000080". */
static const char *scan_long_mask(const struct capture_form *form, const char *text,
                                  struct fields *fields)
{
    (void)form;
    if (!has_hex_mark(text))
        return NULL;
    struct admin_groups groups = {0};
    size_t count = 0;
    for (text += 2; count < ADMIN_GROUP_WORDS && strspn(text, HEX_DIGITS) == 8; count++) {
        memmove(groups.word + 1, groups.word, count * sizeof groups.word[0]);
        groups.word[0] = (uint32_t)hex_value(text, 8);
        text = skip_space(text + 8);
    }
    return count && add_words(fields, &groups, count) ? text : NULL;
}

/* `form->size` is the length of an address of the family that is wanted, or 0 for either. */
static const char *scan_address(const struct capture_form *form, const char *text,
                                struct fields *fields)
{
    struct id_text copy = {{0}};
    struct prefix address;
    size_t length = strspn(text, HEX_DIGITS ":./");
    if (length >= sizeof copy.text)
        return NULL;
    memcpy(copy.text, text, length);
    if (!prefix_parse(copy.text, &address) ||
        (form->size && form->size != family_octets(address.family)))
        return NULL;
    if (form->target == TO_OCTETS)
        return fields_add_octets(fields, address.octets, form->size) ? text + length : NULL;
    fields->address = address;
    fields_set(fields, SLOT_ADDRESS, 0);
    return text + length;
}

/* An address that must have its "/length". */
static const char *scan_prefix(const struct capture_form *form, const char *text,
                               struct fields *fields)
{
    const char *end = scan_address(form, text, fields);
    if (!end || !memchr(text, '/', (size_t)(end - text)))
        return NULL;
    fields_set(fields, SLOT_LENGTH, fields->address.length);
    return end;
}

static const char *scan_netmask(const struct capture_form *form, const char *text,
                                struct fields *fields)
{
    struct fields mask;
    mask.extent = (struct field_extent){0};
    text = scan_address(form, text, &mask);
    if (!text)
        return NULL;
    struct reader in = reader_of(mask.address.octets, 4);
    uint32_t host_bits = ~read_u32(&in);
    fields_set(fields, SLOT_LENGTH, (uint64_t)__builtin_popcount(~host_bits));
    return host_bits & (host_bits + 1) ? NULL : text;
}

static const char *scan_area(const struct capture_form *form, const char *text,
                             struct fields *fields)
{
    (void)form;
    uint8_t counted[1 + AREA_MAX_LENGTH] = {0};
    while (counted[0] < AREA_MAX_LENGTH && strspn(text, HEX_DIGITS) >= 2) {
        counted[++counted[0]] = (uint8_t)hex_value(text, 2);
        text += 2 + (text[2] == '.');
    }
    bool is_whole = counted[0] && text[-1] != '.' && !isalnum((unsigned char)*text);
    return is_whole && fields_add_octets(fields, counted, 1U + counted[0]) ? text : NULL;
}

bool span_is_system_id(struct span span, system_id *system)
{
    if (span.length != SYSTEM_ID_TEXT_LENGTH)
        return false;
    *system = 0;
    for (size_t at = 0; at < SYSTEM_ID_TEXT_LENGTH; at += 5) {
        for (size_t i = 0; i < 4; i++)
            if (!isxdigit((unsigned char)span.text[at + i]) || (at && span.text[at - 1] != '.'))
                return false;
        *system = *system << 16 | hex_value(span.text + at, 4);
    }
    return true;
}

static const char *scan_system(const struct capture_form *form, const char *text,
                               struct fields *fields)
{
    system_id system;
    if (!span_is_system_id((struct span){text, strnlen(text, SYSTEM_ID_TEXT_LENGTH)}, &system))
        return NULL;
    return store(form, system, fields) ? text + SYSTEM_ID_TEXT_LENGTH : NULL;
}

static bool set_name(struct fields *fields, const char *text, size_t length)
{
    fields->name = (struct span){text, length};
    fields_set(fields, SLOT_NAME, 0);
    return length > 0 && length <= TLV_MAX_LENGTH;
}

/* Takes ".0a" or "-0a" off the end of a word. */
static bool cut_suffix(const char *text, size_t *length, char mark, enum slot slot,
                       struct fields *fields)
{
    if (*length < 3 || text[*length - 3] != mark || strspn(text + *length - 2, HEX_DIGITS) < 2)
        return false;
    fields_set(fields, slot, hex_value(text + *length - 2, 2));
    *length -= 3;
    return true;
}

/* A hostname or system ID, then as many suffixes as `form->size`: "r1", "r1.00" or "r1.00-00". */
static const char *scan_name(const struct capture_form *form, const char *text,
                             struct fields *fields)
{
    size_t length = strcspn(text, " ");
    length -= form->size && length && strchr(",*", text[length - 1]);
    const char *end = text + length;
    if ((form->size > 1 && !cut_suffix(text, &length, '-', SLOT_FRAGMENT, fields)) ||
        (form->size > 0 && !cut_suffix(text, &length, '.', SLOT_PSEUDONODE, fields)))
        return NULL;
    return set_name(fields, text, length) ? end : NULL;
}

static const char *scan_tag(const struct capture_form *form, const char *text,
                            struct fields *fields)
{
    (void)form;
    size_t length = strcspn(text, " :,");
    return set_name(fields, text, length) ? text + length : NULL;
}

static const char *scan_command(const struct capture_form *form, const char *text,
                                struct fields *fields)
{
    (void)form;
    if (!isalpha((unsigned char)*text) && *text != '/')
        return NULL;
    set_name(fields, text, strlen(text));
    return text + fields->name.length;
}

/* "RP/0/RP0/CPU0:r1#", "*A:r1#", "me@r1>" or "me@host:~$". */
static const char *scan_prompt(const struct capture_form *form, const char *text,
                               struct fields *fields)
{
    (void)form, (void)fields;
    size_t length = strcspn(text, " <#>$");
    bool starts_well = isalnum((unsigned char)text[0]) || text[0] == '*';
    return starts_well && text[length] && strchr("#>$", text[length]) ? text + length + 1 : NULL;
}

/* "{master}" or "[edit]", above a prompt of Junos. */
static const char *scan_banner(const struct capture_form *form, const char *text,
                               struct fields *fields)
{
    (void)form, (void)fields;
    bool is_banner = text[0] == '{' || strncmp(text, "[edit", strlen("[edit")) == 0;
    return is_banner && strchr("}]", text[strlen(text) - 1]) ? text + strlen(text) : NULL;
}

/* Text that says nothing: up to any of the characters that are the form's one word. */
static const char *scan_until(const struct capture_form *form, const char *text,
                              struct fields *fields)
{
    (void)fields;
    size_t length = strcspn(text, form->words->text);
    return length ? text + length : NULL;
}

/* EOS marks an LSP "H" for a conflict of hostnames, and "U" for unreachable. */
static const char *scan_marks(const struct capture_form *form, const char *text,
                              struct fields *fields)
{
    (void)form, (void)fields;
    for (size_t length; (length = strspn(text, "HU")) > 0 && text[length] == ' ';)
        text += length + 1;
    return text;
}

#define UNTIL(characters)                                                                          \
    scan_until, TO_NOWHERE, 0, (const struct word[])                                               \
    {                                                                                              \
        {                                                                                          \
            characters, 0                                                                          \
        }                                                                                          \
    }

static const struct capture_form forms[] = {
    /* Names. */
    {"name", scan_name, SLOT_NAME, 0, NULL},
    {"node", scan_name, SLOT_NAME, 1, NULL},
    {"lsp", scan_name, SLOT_NAME, 2, NULL},
    {"tag", scan_tag, SLOT_NAME, 0, NULL},
    {"command", scan_command, SLOT_NAME, 0, NULL},
    {"system", scan_system, SLOT_SYSTEM, SYSTEM_ID_LENGTH, NULL},
    /* Addresses. */
    {"address", scan_address, SLOT_ADDRESS, 0, NULL},
    {"prefix", scan_prefix, SLOT_ADDRESS, 0, NULL},
    {"netmask", scan_netmask, SLOT_ADDRESS, 4, NULL},
    /* Numbers with a place of their own. */
    {"length", scan_number, SLOT_LENGTH, 1, NULL},
    {"level", scan_number, SLOT_LEVEL, 1, NULL},
    {"sequence", scan_number, SLOT_SEQUENCE, 4, NULL},
    {"lifetime", scan_number, SLOT_LIFETIME, 2, NULL},
    {"metric", scan_number, SLOT_METRIC, 4, NULL},
    {"topology", scan_number, SLOT_TOPOLOGY, 2, topology_words},
    {"local_id", scan_number, SLOT_LOCAL_ID, 4, NULL},
    {"remote_id", scan_number, SLOT_REMOTE_ID, 4, NULL},
    {"standard_length", scan_number, SLOT_STANDARD_LENGTH, 1, NULL},
    {"user_length", scan_number, SLOT_USER_LENGTH, 1, NULL},
    {"algorithm", scan_number, SLOT_ALGORITHM, 1, algorithm_words},
    {"metric_type", scan_number, SLOT_METRIC_TYPE, 1, metric_type_words},
    {"calculation", scan_number, SLOT_CALCULATION, 1, algorithm_words},
    {"priority", scan_number, SLOT_PRIORITY, 1, NULL},
    {"sid", scan_number, SLOT_SID, 4, NULL},
    {"weight", scan_number, SLOT_WEIGHT, 1, NULL},
    {"range", scan_number, SLOT_RANGE, 3, NULL},
    {"block_bits", scan_number, SLOT_BLOCK_BITS, 1, NULL},
    {"node_bits", scan_number, SLOT_NODE_BITS, 1, NULL},
    {"function_bits", scan_number, SLOT_FUNCTION_BITS, 1, NULL},
    {"argument_bits", scan_number, SLOT_ARGUMENT_BITS, 1, NULL},
    {"value", scan_number, SLOT_VALUE, 4, NULL},
    /* Flags. */
    {"flags", scan_number, SLOT_FLAGS, 2, NULL},
    {"att_p_ol", scan_lsp_bits, SLOT_FLAGS, 1, NULL},
    {"lsp_flags", scan_flags, SLOT_FLAGS, 1, lsp_flag_words},
    {"prefix_flags", scan_flags, SLOT_FLAGS, 1, prefix_words},
    {"route_kind", scan_flags, SLOT_FLAGS, 1, route_kind_words},
    {"prefix_attributes", scan_flags, SLOT_FLAGS, 1, prefix_attribute_words},
    {"prefix_sid_flags", scan_flags, SLOT_FLAGS, 1, prefix_sid_words},
    {"adjacency_flags", scan_flags, SLOT_FLAGS, 1, adjacency_sid_words},
    {"end_x_flags", scan_flags, SLOT_FLAGS, 1, end_x_words},
    {"capability_flags", scan_flags, SLOT_FLAGS, 1, capability_words},
    {"sr_flags", scan_flags, SLOT_FLAGS, 1, segment_routing_words},
    {"srv6_flags", scan_flags, SLOT_FLAGS, 2, srv6_words},
    {"definition_flags", scan_flags, SLOT_FLAGS, 1, definition_words},
    {"legacy_flag", scan_flags, SLOT_FLAGS, 1, legacy_words},
    {"anomaly", scan_flags, SLOT_FLAGS, 1, anomaly_words},
    {"behavior", scan_flags, SLOT_BEHAVIOR, 4, behavior_words},
    {"applications", scan_flags, SLOT_STANDARD_APPS, 8, application_words},
    {"standard_mask", scan_mask, SLOT_STANDARD_APPS, 8, NULL},
    {"user_mask", scan_mask, SLOT_USER_APPS, 8, NULL},
    {"user_bit", scan_mask_bit, SLOT_USER_APPS, 8, NULL},
    /* The numbers of a link attribute. */
    {"number", scan_number, TO_NUMBERS, 4, NULL},
    {"percent", scan_loss, TO_NUMBERS, 0, NULL},
    {"bandwidth", scan_real, TO_NUMBERS, 0, bandwidth_units},
    /* Octets for the wire, in the order in which they come. */
    {"u8", scan_number, TO_OCTETS, 1, NULL},
    {"u16", scan_number, TO_OCTETS, 2, NULL},
    {"u32", scan_number, TO_OCTETS, 4, NULL},
    {"ipv4", scan_address, TO_OCTETS, 4, NULL},
    {"ipv6", scan_address, TO_OCTETS, 16, NULL},
    {"area", scan_area, TO_OCTETS, 0, NULL},
    {"groups", scan_groups, TO_OCTETS, 0, NULL},
    {"long_mask", scan_long_mask, TO_OCTETS, 0, NULL},
    {"protocol", scan_number, TO_OCTETS, 1, protocol_words},
    {"listed_topology", scan_number, TO_OCTETS, 2, topology_words},
    {"listed_algorithm", scan_number, TO_OCTETS, 1, algorithm_words},
    {"depth_type", scan_number, TO_OCTETS, 1, depth_words},
    /* What is passed over. */
    {"any", scan_number, TO_NOWHERE, 8, NULL},
    {"any_applications", scan_flags, TO_NOWHERE, 8, application_words},
    {"marks", scan_marks, TO_NOWHERE, 0, NULL},
    {"prompt", scan_prompt, TO_NOWHERE, 0, NULL},
    {"banner", scan_banner, TO_NOWHERE, 0, NULL},
    {"word", UNTIL(" ")},
    {"label", UNTIL("():=")},
    {"key", UNTIL("=")},
    {"rest", UNTIL("")},
};

int capture_named(struct span name)
{
    for (size_t i = 0; i < COUNT_OF(forms); i++)
        if (strncmp(forms[i].name, name.text, name.length) == 0 && !forms[i].name[name.length])
            return (int)i;
    return NO_CAPTURE;
}

const char *capture_scan(int capture, const char *text, struct fields *fields)
{
    return forms[capture].scan(&forms[capture], text, fields);
}

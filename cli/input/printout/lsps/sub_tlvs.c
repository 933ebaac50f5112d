/* The elements that become sub-TLVs, each among the children of its parent. */
#include "cli/input/printout/lsps/elements.h"

#include <float.h>

enum {
    PRIORITIES = 8,
    MASK_LEGACY_FLAG = 0x80,
    MASK_MAX_LENGTH = 0x7f,
};

static const double anomalous_bit = 0x80000000U;

static struct writer *siblings(const struct block *block)
{
    return &block->parent->children;
}

static bool finish_sub_tlv(struct block *block)
{
    struct reader value = fields_octets(&block->fields);
    write_tlv(siblings(block), block->code, value.at, value.left);
    return value.left > 0;
}

static bool finish_flags(struct block *block)
{
    size_t length = block->parent->element == EL_CAPABILITY ? 2 : 1;
    write_number_tlv(siblings(block), block->code, block_get(block, SLOT_FLAGS), length);
    return true;
}

static bool finish_link_numbers(struct block *block)
{
    write_number_tlv(siblings(block), SUB_LINK_IDS,
                     block_get(block, SLOT_LOCAL_ID) << 32 | block_get(block, SLOT_REMOTE_ID), 8);
    return true;
}

static bool write_attribute(const struct block *block, enum attribute attribute,
                            const double *numbers)
{
    for (size_t i = 0; i < attribute_table[attribute].numbers; i++)
        if (numbers[i] > attribute_maximum(attribute) * (1 + DBL_EPSILON))
            return false;
    attribute_write(siblings(block), attribute, numbers, block_get(block, SLOT_FLAGS));
    return true;
}

static bool finish_attribute(struct block *block)
{
    double *numbers = block->fields.numbers;
    if (block->fields.extent.number_count != attribute_table[block->code].numbers)
        return false;
    /* In an ASLA, FRR prints an anomalous delay with its A bit still in the number. */
    if (block->code == ATTR_DELAY && block_get(block, SLOT_FLAGS) && numbers[0] >= anomalous_bit)
        numbers[0] -= anomalous_bit;
    return write_attribute(block, block->code, numbers);
}

static bool finish_unreserved(struct block *block)
{
    if (block->fields.extent.number_count != 2 * PRIORITIES)
        return false;
    double bandwidths[PRIORITIES];
    for (size_t priority = 0; priority < PRIORITIES; priority++) {
        if (block->fields.numbers[2 * priority] != (double)priority)
            return false;
        bandwidths[priority] = block->fields.numbers[2 * priority + 1];
    }
    return write_attribute(block, ATTR_UNRESERVED_BANDWIDTH, bandwidths);
}

static bool has_bits(struct reader words)
{
    while (words.left)
        if (read_u8(&words))
            return true;
    return false;
}

static void reverse_words(struct fields *fields)
{
    uint8_t *low = fields->octets, word[4];
    for (size_t left = fields->extent.octet_count; left >= 2 * sizeof word;
         left -= 2 * sizeof word) {
        uint8_t *high = low + left - sizeof word;
        memcpy(word, low, sizeof word);
        memcpy(low, high, sizeof word);
        memcpy(high, word, sizeof word);
        low += sizeof word;
    }
}

/* EOS prints "RED(2)". Junos prints names after the mask, in which one bit shows which it is. */
static void name_groups(const struct block *block)
{
    struct sink *sink = block->draft->sink;
    struct slice name = block->fields.name;
    struct reader words = fields_octets(&block->fields);
    if (fields_have(&block->fields, SLOT_NAME)) {
        uint32_t mask = read_u32(&words);
        if (__builtin_popcount(mask) == 1 && isalpha((unsigned char)name.text[0]))
            sink_group_name(sink, reader_of(name.text, name.length), (unsigned)__builtin_ctz(mask));
        return;
    }
    for (const char *at = strchr(block->line->text, ':'); at && *at; at += strcspn(at, ", ")) {
        at += strspn(at, ":, ");
        size_t length = strcspn(at, "(, ");
        if (length && at[length] == '(')
            sink_group_name(sink, reader_of(at, length),
                            (unsigned)strtoul(at + length + 1, NULL, 10));
    }
}

static bool finish_groups(struct block *block)
{
    struct draft *draft = block->draft;
    if (draft->dialect->last_word_first)
        reverse_words(&block->fields);
    struct reader words = fields_octets(&block->fields);
    if (block->is_damaged ||
        (fields_have(&block->fields, SLOT_LENGTH) && block_get(block, SLOT_LENGTH) != words.left))
        return false;
    name_groups(block);
    bool is_rule = block->parent->element == EL_DEFINITION;
    if (!is_rule && words.left > 4)
        block->code = SUB_EXTENDED_ADMIN_GROUP;
    if (draft->dialect->extended_groups_unsettled && !draft->has_doubted_groups &&
        has_bits(words)) {
        draft->has_doubted_groups = true;
        sink_tell_line(draft->sink, block->line->number,
                       "it is unsettled whether this router's extended admin groups start at group "
                       "0 or 32; here and below they are read from 0, as RFC 7308 has them");
    }
    return finish_sub_tlv(block);
}

/* That the first extended word differs from the plain one may be only the way it is printed. */
void reconcile_groups(struct block *block)
{
    struct reader children = writer_contents(&block->children);
    struct reader plain, extended;
    if (!block->draft->dialect->extended_groups_unsettled ||
        !find_tlv(children, SUB_ADMIN_GROUP, &plain) ||
        !find_tlv(children, SUB_EXTENDED_ADMIN_GROUP, &extended))
        return;
    size_t offset = (size_t)(extended.at - children.at);
    uint32_t plain_word = read_u32(&plain);
    uint32_t first_word = read_u32(&extended);
    if (first_word && first_word != plain_word)
        draft_unread(block->draft, block->line,
                     "its first extended admin groups are left out, since they may be groups 0 to "
                     "31 or 32 to 63");
    patch_number(&block->children, offset, plain_word, 4);
}

/* As printed, or else the least. SIZE_MAX if the printed length and the bits disagree. */
static size_t mask_length(const struct block *block, enum slot length_slot, enum slot bits_slot)
{
    uint64_t bits = block_get(block, bits_slot);
    size_t least = bits ? 8 - (size_t)__builtin_ctzll(bits) / 8 : 0;
    if (!fields_have(&block->fields, length_slot))
        return least;
    size_t length = block_get(block, length_slot);
    bool is_shown = length == 0 || fields_have(&block->fields, bits_slot);
    return is_shown && least <= length ? length : SIZE_MAX;
}

static void write_mask(struct writer *out, uint64_t bits, size_t length)
{
    for (; length > 0; length--, bits <<= 8)
        write_number(out, bits >> 56, 1);
}

bool write_printed_masks(struct writer *out, const struct block *block)
{
    size_t standard = mask_length(block, SLOT_STANDARD_LENGTH, SLOT_STANDARD_APPS);
    size_t user = mask_length(block, SLOT_USER_LENGTH, SLOT_USER_APPS);
    if (standard > MASK_MAX_LENGTH || user > MASK_MAX_LENGTH)
        return false;
    /* Zero-length masks mean every application, and a mask without a known bit means none. */
    bool has_lengths = fields_have(&block->fields, SLOT_STANDARD_LENGTH);
    if (!fields_have(&block->fields, SLOT_FLAGS) || (standard + user == 0 && !has_lengths))
        return false;
    write_number(out, standard | (block_get(block, SLOT_FLAGS) ? MASK_LEGACY_FLAG : 0U), 1);
    write_number(out, user, 1);
    write_mask(out, block_get(block, SLOT_STANDARD_APPS), standard);
    write_mask(out, block_get(block, SLOT_USER_APPS), user);
    return true;
}

static bool end_with_children(const struct block *block, size_t mark)
{
    write_reader(siblings(block), writer_contents(&block->children));
    write_length_end(siblings(block), mark);
    return true;
}

static bool finish_asla(struct block *block)
{
    reconcile_groups(block);
    size_t mark = write_tlv_begin(siblings(block), SUB_ASLA);
    return write_printed_masks(siblings(block), block) && end_with_children(block, mark);
}

static uint8_t octet(const struct block *block, enum slot slot)
{
    return (uint8_t)block_get(block, slot);
}

static struct sid sid_of(const struct block *block, unsigned value_flag)
{
    return (struct sid){(uint32_t)block_get(block, SLOT_SID),
                        octet(block, SLOT_FLAGS) & value_flag};
}

static system_id lan_neighbor(const struct block *block)
{
    return fields_have(&block->fields, SLOT_NAME)
               ? draft_mention(block->draft, block->fields.name, block->line)
               : 0;
}

static bool finish_adjacency_sid(struct block *block)
{
    struct adjacency_sid sid = {octet(block, SLOT_FLAGS), octet(block, SLOT_WEIGHT),
                                fields_have(&block->fields, SLOT_NAME), lan_neighbor(block),
                                sid_of(block, ADJACENCY_SID_VALUE)};
    adjacency_sid_write(siblings(block), &sid);
    return !sid.sid.is_label || sid.sid.number <= SID_LABEL_BITS;
}

static bool finish_prefix_sid(struct block *block)
{
    struct prefix_sid sid = {octet(block, SLOT_FLAGS), octet(block, SLOT_ALGORITHM),
                             sid_of(block, PREFIX_SID_VALUE)};
    prefix_sid_write(siblings(block), &sid);
    return !sid.sid.is_label || sid.sid.number <= SID_LABEL_BITS;
}

/* RFC 8986 10.2 and RFC 9800 12.1: the flavours count up from a base. 0 if the words name none. */
static uint64_t behavior_number(uint64_t words)
{
    static const struct {
        uint8_t plain, with_usd, next_csid;
    } bases[] = {{SRV6_END, 28, 43}, {SRV6_END_X, 32, 52}};
    if (!(words & (BEHAVIOR_END | BEHAVIOR_END_X)))
        return words & UINT8_MAX ? 0 : words >> BEHAVIOR_NUMBER_SHIFT;
    size_t kind = words & BEHAVIOR_END_X ? 1 : 0;
    if (words & BEHAVIOR_NEXT_CSID)
        return bases[kind].next_csid + (words & (BEHAVIOR_PSP | BEHAVIOR_USP | BEHAVIOR_USD));
    return (words & BEHAVIOR_USD ? bases[kind].with_usd : bases[kind].plain) +
           (words & (BEHAVIOR_PSP | BEHAVIOR_USP));
}

static bool finish_srv6_sid(struct block *block)
{
    const struct fields *fields = &block->fields;
    const uint8_t structure[] = {octet(block, SLOT_BLOCK_BITS), octet(block, SLOT_NODE_BITS),
                                 octet(block, SLOT_FUNCTION_BITS),
                                 octet(block, SLOT_ARGUMENT_BITS)};
    if (fields_have(fields, SLOT_BLOCK_BITS))
        write_tlv(&block->children, SRV6_STRUCTURE_SUB_TLV, structure, sizeof structure);
    struct srv6_sid sid = {octet(block, SLOT_FLAGS),
                           octet(block, SLOT_ALGORITHM),
                           octet(block, SLOT_WEIGHT),
                           (uint16_t)behavior_number(block_get(block, SLOT_BEHAVIOR)),
                           fields_have(fields, SLOT_NAME),
                           lan_neighbor(block),
                           fields->address,
                           writer_contents(&block->children)};
    (block->element == EL_END_SID ? srv6_end_write : srv6_end_x_write)(siblings(block), &sid);
    return sid.behavior && sid.address.family == FAMILY_IPV6 &&
           fields_have(fields, SLOT_BLOCK_BITS) == fields_have(fields, SLOT_ARGUMENT_BITS);
}

static bool finish_label_range(struct block *block)
{
    struct label_range range = {(uint32_t)block_get(block, SLOT_SID),
                                (uint32_t)block_get(block, SLOT_RANGE)};
    label_range_write(siblings(block), range);
    return range.first <= SID_LABEL_BITS;
}

static bool finish_label_block(struct block *block)
{
    size_t mark = write_tlv_begin(siblings(block), block->code);
    write_number(siblings(block), block_get(block, SLOT_FLAGS), 1);
    bool has_own_range = fields_have(&block->fields, SLOT_RANGE);
    return (has_own_range ? finish_label_range(block) : block->children.used > 0) &&
           end_with_children(block, mark);
}

/* RFC 9350 5.1. */
static bool finish_definition(struct block *block)
{
    size_t mark = write_tlv_begin(siblings(block), CAPABILITY_FLEX_DEFINITION);
    for (enum slot slot = SLOT_ALGORITHM; slot <= SLOT_PRIORITY; slot++)
        write_number(siblings(block), block_get(block, slot), 1);
    return end_with_children(block, mark);
}

static bool finish_definition_flags(struct block *block)
{
    uint64_t flags = block_get(block, SLOT_FLAGS);
    if (flags)
        write_number_tlv(siblings(block), FLEX_FLAGS, flags, flags > UINT8_MAX ? 2 : 1);
    return true;
}

#define OF_DEFINITION                                                                              \
    (SLOT_BIT(SLOT_ALGORITHM) | SLOT_BIT(SLOT_METRIC_TYPE) | SLOT_BIT(SLOT_CALCULATION) |          \
     SLOT_BIT(SLOT_PRIORITY))

const struct element_form sub_tlv_forms[] = {
    {EL_SUB_TLV, 0, finish_sub_tlv},
    {EL_FLAGS, 0, finish_flags},
    {EL_LINK_NUMBERS, SLOT_BIT(SLOT_REMOTE_ID), finish_link_numbers},
    {EL_ATTRIBUTE, 0, finish_attribute},
    {EL_UNRESERVED, 0, finish_unreserved},
    {EL_GROUPS, 0, finish_groups},
    {EL_ASLA, 0, finish_asla},
    {EL_ADJACENCY_SID, 0, finish_adjacency_sid},
    {EL_PREFIX_SID, 0, finish_prefix_sid},
    {EL_END_SID, SLOT_BIT(SLOT_ADDRESS), finish_srv6_sid},
    {EL_END_X_SID, SLOT_BIT(SLOT_ADDRESS), finish_srv6_sid},
    {EL_LABEL_BLOCK, 0, finish_label_block},
    {EL_LABEL_RANGE, 0, finish_label_range},
    {EL_ALGORITHMS, 0, finish_sub_tlv},
    {EL_DEPTHS, 0, finish_sub_tlv},
    {EL_DEFINITION, OF_DEFINITION, finish_definition},
    {EL_DEFINITION_FLAGS, 0, finish_definition_flags},
    {0},
};

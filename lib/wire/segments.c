#include "lib/wire/segments.h"

#include "lib/base/vec.h"
#include "lib/wire/codes.h"

bool sid_read(struct reader value, struct sid *sid)
{
    if (value.failed || (value.left != SID_LABEL_LENGTH && value.left != SID_INDEX_LENGTH))
        return false;
    sid->is_label = value.left == SID_LABEL_LENGTH;
    sid->number = sid->is_label ? read_u24(&value) & SID_LABEL_BITS : read_u32(&value);
    return true;
}

/* RFC 8667 2.1. */
bool prefix_sid_read(struct reader value, struct prefix_sid *sid)
{
    sid->flags = read_u8(&value);
    sid->algorithm = read_u8(&value);
    return sid_read(value, &sid->sid);
}

/* RFC 8667 2.2. */
bool adjacency_sid_read(const struct tlv *sub_tlv, struct adjacency_sid *sid)
{
    struct reader in = sub_tlv->value;
    sid->is_on_lan = sub_tlv->type == SUB_LAN_ADJACENCY_SID;
    sid->flags = read_u8(&in);
    sid->weight = read_u8(&in);
    sid->neighbor = read_number(&in, sid->is_on_lan ? SYSTEM_ID_LENGTH : 0);
    return (sid->is_on_lan || sub_tlv->type == SUB_ADJACENCY_SID) && sid_read(in, &sid->sid);
}

static bool flags_fit(const struct sid *sid, unsigned flags, unsigned value_and_local)
{
    return (flags & value_and_local) == (sid->is_label ? value_and_local : 0);
}

bool prefix_sid_is_valid(const struct prefix_sid *sid)
{
    return flags_fit(&sid->sid, sid->flags, PREFIX_SID_VALUE | PREFIX_SID_LOCAL);
}

bool adjacency_sid_is_valid(const struct adjacency_sid *sid)
{
    return flags_fit(&sid->sid, sid->flags, ADJACENCY_SID_VALUE | ADJACENCY_SID_LOCAL);
}

/* RFC 8667 3.1 and 3.3. */
bool label_range_read(struct reader *in, struct label_range *range)
{
    if (in->left == 0)
        return false;
    struct tlv tlv;
    struct sid sid = {0};
    range->size = read_u24(in);
    in->failed = !read_tlv(in, &tlv) || tlv.type != SID_LABEL_SUB_TLV ||
                 !sid_read(tlv.value, &sid) || !sid.is_label || range->size == 0;
    range->first = sid.number;
    return !in->failed;
}

/* A length in bits, then only the octets that hold them. */
static void read_short_prefix(struct reader *in, enum family family, struct prefix *prefix)
{
    *prefix = (struct prefix){.family = (uint8_t)family, .length = read_u8(in)};
    in->failed |= prefix->length > 8 * family_octets(family);
    if (in->failed)
        return;
    read_octets(in, prefix->octets, (prefix->length + 7U) / 8);
    *prefix = prefix_masked(*prefix);
}

/* RFC 8667 2.4 and 2.5. */
bool sid_binding_read(const struct tlv *tlv, struct sid_binding *binding)
{
    struct reader in = tlv->value;
    bool has_topology = tlv->type == TLV_MT_SID_BINDING;
    binding->topology = has_topology ? read_u16(&in) & TOPOLOGY_ID_MASK : TOPOLOGY_STANDARD;
    binding->flags = read_u8(&in);
    read_u8(&in);
    binding->range = read_u16(&in);
    read_short_prefix(&in, binding->flags & BINDING_IPV6 ? FAMILY_IPV6 : FAMILY_IPV4,
                      &binding->prefix);
    binding->sub_tlvs = in;
    return (has_topology || tlv->type == TLV_SID_BINDING) && !in.failed;
}

/* RFC 9502 6.1, and RFC 9352 7.1. */
bool algorithm_prefix_read(struct reader *in, enum family family, struct srv6_locator *entry)
{
    if (in->left == 0)
        return false;
    entry->metric = read_u32(in);
    entry->flags = read_u8(in);
    entry->algorithm = read_u8(in);
    read_short_prefix(in, family, &entry->prefix);
    entry->sub_tlvs = read_counted(in);
    return !in->failed;
}

bool srv6_locator_read(struct reader *in, struct srv6_locator *locator)
{
    if (!algorithm_prefix_read(in, FAMILY_IPV6, locator))
        return false;
    in->failed = locator->prefix.length == 0;
    return !in->failed;
}

static bool read_behavior_and_address(struct reader in, struct srv6_sid *sid)
{
    uint8_t octets[16] = {0};
    sid->behavior = read_u16(&in);
    read_octets(&in, octets, sizeof octets);
    sid->address = address_of(FAMILY_IPV6, octets);
    sid->sub_tlvs = read_counted(&in);
    return !in.failed && in.left == 0;
}

/* RFC 9352 7.2. */
bool srv6_end_read(struct reader value, struct srv6_sid *sid)
{
    *sid = (struct srv6_sid){.flags = read_u8(&value)};
    return read_behavior_and_address(value, sid);
}

/* RFC 9352 8.1 and 8.2. */
bool srv6_end_x_read(const struct tlv *sub_tlv, struct srv6_sid *sid)
{
    struct reader in = sub_tlv->value;
    sid->is_on_lan = sub_tlv->type == SUB_SRV6_LAN_END_X;
    sid->neighbor = read_number(&in, sid->is_on_lan ? SYSTEM_ID_LENGTH : 0);
    sid->flags = read_u8(&in);
    sid->algorithm = read_u8(&in);
    sid->weight = read_u8(&in);
    return (sid->is_on_lan || sub_tlv->type == SUB_SRV6_END_X) &&
           read_behavior_and_address(in, sid);
}

const char *const last_hop_names[LAST_HOP_EXPLICIT_NULL + 1] = {"pop", "keep", "explicit-null"};

const char *srv6_behavior_name(uint16_t behavior)
{
    static const struct {
        uint16_t first;
        uint16_t last;
        const char *name;
    } names[] = {{1, 4, "End"},        {5, 8, "End.X"},     {16, 16, "End.DX6"},
                 {17, 17, "End.DX4"},  {18, 18, "End.DT6"}, {19, 19, "End.DT4"},
                 {20, 20, "End.DT46"}, {28, 31, "End"},     {32, 35, "End.X"}};
    for (size_t i = 0; i < COUNT_OF(names); i++)
        if (behavior >= names[i].first && behavior <= names[i].last)
            return names[i].name;
    return NULL;
}

enum last_hop prefix_sid_last_hop(const struct prefix_sid *sid)
{
    if (!(sid->flags & PREFIX_SID_NO_PHP))
        return LAST_HOP_POP;
    return sid->flags & PREFIX_SID_EXPLICIT_NULL ? LAST_HOP_EXPLICIT_NULL : LAST_HOP_KEEP;
}

uint32_t label_at(const struct label_range *ranges, size_t count, uint32_t index)
{
    for (size_t i = 0; i < count; index -= ranges[i++].size)
        if (index < ranges[i].size)
            return ranges[i].first + index;
    return 0;
}

bool label_ranges_are_sound(const struct label_range *ranges, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        uint32_t end = ranges[i].first + ranges[i].size;
        if (ranges[i].first < FIRST_UNRESERVED_LABEL || end > SID_LABEL_BITS + 1)
            return false;
        for (size_t j = 0; j < i; j++)
            if (ranges[j].first < end && ranges[i].first < ranges[j].first + ranges[j].size)
                return false;
    }
    return true;
}

static void write_sid(struct writer *out, struct sid sid)
{
    write_number(out, sid.number, sid.is_label ? SID_LABEL_LENGTH : SID_INDEX_LENGTH);
}

void prefix_sid_write(struct writer *out, const struct prefix_sid *sid)
{
    size_t mark = write_tlv_begin(out, PREFIX_SID);
    write_number(out, sid->flags, 1);
    write_number(out, sid->algorithm, 1);
    write_sid(out, sid->sid);
    write_length_end(out, mark);
}

void adjacency_sid_write(struct writer *out, const struct adjacency_sid *sid)
{
    size_t mark = write_tlv_begin(out, sid->is_on_lan ? SUB_LAN_ADJACENCY_SID : SUB_ADJACENCY_SID);
    write_number(out, sid->flags, 1);
    write_number(out, sid->weight, 1);
    if (sid->is_on_lan)
        write_number(out, sid->neighbor, SYSTEM_ID_LENGTH);
    write_sid(out, sid->sid);
    write_length_end(out, mark);
}

static void write_counted(struct writer *out, struct reader block)
{
    size_t mark = write_length_begin(out);
    write_octets(out, block.at, block.left);
    write_length_end(out, mark);
}

static void write_behavior_and_address(struct writer *out, const struct srv6_sid *sid, size_t mark)
{
    write_number(out, sid->behavior, 2);
    write_octets(out, sid->address.octets, sizeof sid->address.octets);
    write_counted(out, sid->sub_tlvs);
    write_length_end(out, mark);
}

void srv6_end_write(struct writer *out, const struct srv6_sid *sid)
{
    size_t mark = write_tlv_begin(out, PREFIX_SRV6_END);
    write_number(out, sid->flags, 1);
    write_behavior_and_address(out, sid, mark);
}

void srv6_end_x_write(struct writer *out, const struct srv6_sid *sid)
{
    size_t mark = write_tlv_begin(out, sid->is_on_lan ? SUB_SRV6_LAN_END_X : SUB_SRV6_END_X);
    if (sid->is_on_lan)
        write_number(out, sid->neighbor, SYSTEM_ID_LENGTH);
    write_number(out, sid->flags, 1);
    write_number(out, sid->algorithm, 1);
    write_number(out, sid->weight, 1);
    write_behavior_and_address(out, sid, mark);
}

void label_range_write(struct writer *out, struct label_range range)
{
    write_number(out, range.size, 3);
    write_number_tlv(out, SID_LABEL_SUB_TLV, range.first, SID_LABEL_LENGTH);
}

static void write_short_prefix(struct writer *out, const struct prefix *prefix)
{
    write_number(out, prefix->length, 1);
    write_octets(out, prefix->octets, (prefix->length + 7U) / 8);
}

void algorithm_prefix_write(struct writer *out, const struct srv6_locator *entry)
{
    write_number(out, entry->metric, 4);
    write_number(out, entry->flags, 1);
    write_number(out, entry->algorithm, 1);
    write_short_prefix(out, &entry->prefix);
    write_counted(out, entry->sub_tlvs);
}

void sid_binding_write(struct writer *out, const struct sid_binding *binding)
{
    if (binding->topology != TOPOLOGY_STANDARD)
        write_number(out, binding->topology, 2);
    write_number(out, binding->flags, 1);
    write_number(out, 0, 1);
    write_number(out, binding->range, 2);
    write_short_prefix(out, &binding->prefix);
    write_octets(out, binding->sub_tlvs.at, binding->sub_tlvs.left);
}

/* The elements that become TLVs, or entries of TLVs. */
#include "cli/input/printout/lsps/elements.h"
#include "lib/wire/neighbor.h"
#include "lib/wire/reach.h"
#include "lib/wire/srlg.h"

enum {
    NARROW_METRIC_MAX = 0x3f,
    NARROW_METRIC_UNSUPPORTED = 0x808080, /* delay, expense and error */
    NARROW_DOWN = 0x80,
    TLV_CHECKSUM = 12, /* RFC 3358 */
};

#define VALUE_WRITER(name)                                                                         \
    uint8_t name##_storage[TLV_MAX_LENGTH];                                                        \
    struct writer name = writer_of(name##_storage, sizeof name##_storage)

static bool add_tlv(const struct block *block, uint8_t type, const struct writer *value)
{
    return !value->failed && draft_add_tlv(block->draft, type, writer_contents(value));
}

/* Its own, or that of the caption above it. */
static uint64_t topology_of(const struct block *block)
{
    return block_get(block, SLOT_TOPOLOGY) | block_get(block->parent, SLOT_TOPOLOGY);
}

static bool add_entry(const struct block *block, const uint8_t types[2], const struct writer *entry)
{
    uint64_t topology = topology_of(block);
    return !entry->failed && topology <= TOPOLOGY_ID_MASK &&
           draft_add_entry(block->draft, types[topology != 0], (uint16_t)topology,
                           writer_contents(entry));
}

static node_id neighbor_of(const struct block *block)
{
    return node_of(draft_mention(block->draft, block->fields.name, block->line),
                   (uint8_t)block_get(block, SLOT_PSEUDONODE));
}

static bool finish_restart(struct block *block)
{
    draft_clear_tlvs(block->draft);
    block->parent->has_restarted = true;
    return true;
}

static bool finish_end(struct block *block)
{
    block->parent->has_ended = true;
    return true;
}

/* A caption stands for one TLV. */
static bool finish_caption(struct block *block)
{
    block->draft->list.mark = 0;
    return true;
}

/* Unless no answer would depend on it. */
static bool finish_unshown_tlv(struct block *block)
{
    static const uint8_t of_lsp[] = {TLV_PADDING, TLV_AUTHENTICATION, TLV_CHECKSUM,
                                     TLV_PURGE_ORIGIN, TLV_BUFFER_SIZE};
    static const uint8_t of_prefix[] = {PREFIX_TAGS, PREFIX_ATTRIBUTE_FLAGS, PREFIX_SOURCE_IPV4,
                                        PREFIX_SOURCE_IPV6};
    int type = (int)MIN_OF(block_get(block, SLOT_VALUE), UINT8_MAX);
    enum element within = block->parent->element;
    if (!(within == EL_LSP && memchr(of_lsp, type, sizeof of_lsp)) &&
        !(within == EL_PREFIX && memchr(of_prefix, type, sizeof of_prefix)))
        draft_unread(block->draft, block->line, "the router does not show what this TLV holds");
    return true;
}

static bool finish_tlv(struct block *block)
{
    return draft_add_tlv(block->draft, block->code, fields_octets(&block->fields));
}

static bool finish_list_tlv(struct block *block)
{
    return draft_add_entry(block->draft, block->code, 0, fields_octets(&block->fields));
}

/* A number may hold its flags already. Those in words belong to the last topology of the line. */
static bool finish_topologies(struct block *block)
{
    uint64_t flags = block_get(block, SLOT_FLAGS);
    VALUE_WRITER(entries);
    for (struct reader in = fields_octets(&block->fields); in.left;) {
        unsigned entry = read_u16(&in);
        if (in.left == 0)
            entry |= (flags & LSP_OVERLOAD ? TOPOLOGY_OVERLOAD : 0U) |
                     (flags & LSP_ATTACHED ? TOPOLOGY_ATTACHED : 0U);
        write_number(&entries, entry, 2);
    }
    return draft_add_entry(block->draft, TLV_TOPOLOGIES, 0, writer_contents(&entries));
}

static bool finish_hostname(struct block *block)
{
    struct slice name = block->fields.name;
    return draft_add_tlv(block->draft, TLV_HOSTNAME, reader_of(name.text, name.length));
}

static bool finish_link(struct block *block)
{
    static const uint8_t types[] = {TLV_NEIGHBORS, TLV_MT_NEIGHBORS};
    uint32_t metric = (uint32_t)block_get(block, SLOT_METRIC);
    reconcile_groups(block);
    VALUE_WRITER(entry);
    neighbor_write(&entry, neighbor_of(block), metric, writer_contents(&block->children));
    return metric <= MAX_LINK_METRIC && add_entry(block, types, &entry);
}

/* ISO 10589 9.8. */
static bool finish_narrow_link(struct block *block)
{
    uint64_t metric = block_get(block, SLOT_METRIC);
    VALUE_WRITER(value);
    write_number(&value, 0, 1);
    write_number(&value, metric << 24 | NARROW_METRIC_UNSUPPORTED, 4);
    write_number(&value, neighbor_of(block), NODE_ID_LENGTH);
    return metric <= NARROW_METRIC_MAX && add_tlv(block, TLV_NARROW_NEIGHBORS, &value);
}

static bool read_prefix(const struct block *block, struct prefix *prefix)
{
    *prefix = block->fields.address;
    prefix->length = (uint8_t)block_get(block, SLOT_LENGTH);
    if (prefix->length > 8 * family_octets(prefix->family))
        return false;
    *prefix = prefix_masked(*prefix);
    return true;
}

static bool finish_prefix(struct block *block)
{
    static const uint8_t types[FAMILY_COUNT][2] = {{TLV_IPV4_PREFIXES, TLV_MT_IPV4_PREFIXES},
                                                   {TLV_IPV6_PREFIXES, TLV_MT_IPV6_PREFIXES}};
    struct reach_entry reach = {.metric = (uint32_t)block_get(block, SLOT_METRIC),
                                .down = block_get(block, SLOT_FLAGS) & PRINTED_DOWN,
                                .external = block_get(block, SLOT_FLAGS) & PRINTED_EXTERNAL};
    if (!read_prefix(block, &reach.prefix))
        return false;
    struct reader tags = fields_octets(&block->fields);
    if (tags.left)
        write_tlv(&block->children, PREFIX_TAGS, tags.at, tags.left);
    VALUE_WRITER(entry);
    reach.sub_tlvs = writer_contents(&block->children);
    reach_write(&entry, &reach);
    return add_entry(block, types[reach.prefix.family], &entry);
}

/* RFC 1195 5.3.4. Cisco prints the metric's whole octet, with its two flags. */
static bool finish_narrow_prefix(struct block *block)
{
    uint64_t flags = block_get(block, SLOT_FLAGS);
    uint64_t metric = block_get(block, SLOT_METRIC) | (flags & PRINTED_DOWN ? NARROW_DOWN : 0);
    bool is_external = (flags & PRINTED_EXTERNAL) || block->code == TLV_NARROW_EXTERNAL_PREFIXES;
    struct prefix prefix;
    if (!read_prefix(block, &prefix) || prefix.family != FAMILY_IPV4 || metric > UINT8_MAX ||
        (!is_external && (metric & ~(uint64_t)NARROW_DOWN) > NARROW_METRIC_MAX))
        return false;
    VALUE_WRITER(entry);
    write_number(&entry, metric << 24 | NARROW_METRIC_UNSUPPORTED, 4);
    write_octets(&entry, prefix.octets, 4);
    write_number(&entry, UINT64_MAX << (32 - prefix.length), 4);
    return draft_add_entry(block->draft,
                           is_external ? TLV_NARROW_EXTERNAL_PREFIXES : TLV_NARROW_PREFIXES, 0,
                           writer_contents(&entry));
}

static bool finish_locator(struct block *block)
{
    struct srv6_locator locator = {
        .metric = (uint32_t)block_get(block, SLOT_METRIC),
        .flags = (uint8_t)(block_get(block, SLOT_FLAGS) & PRINTED_DOWN ? LOCATOR_DOWN : 0),
        .algorithm = (uint8_t)block_get(block, SLOT_ALGORITHM),
        .sub_tlvs = writer_contents(&block->children)};
    if (!read_prefix(block, &locator.prefix) || locator.prefix.family != FAMILY_IPV6 ||
        !locator.prefix.length)
        return false;
    VALUE_WRITER(value);
    write_number(&value, topology_of(block), 2);
    algorithm_prefix_write(&value, &locator);
    return add_tlv(block, TLV_SRV6_LOCATORS, &value);
}

static bool finish_binding(struct block *block)
{
    struct sid_binding binding = {.flags = (uint8_t)block_get(block, SLOT_FLAGS),
                                  .range = (uint16_t)block_get(block, SLOT_RANGE),
                                  .sub_tlvs = writer_contents(&block->children)};
    if (!read_prefix(block, &binding.prefix) || binding.range != block_get(block, SLOT_RANGE) ||
        (binding.prefix.family == FAMILY_IPV6) != ((binding.flags & BINDING_IPV6) != 0))
        return false;
    VALUE_WRITER(value);
    sid_binding_write(&value, &binding);
    return add_tlv(block, block->code, &value);
}

/* False unless the identifiers are of the family that the TLV has room for. */
static bool write_legacy_srlg_header(struct writer *out, node_id neighbor,
                                     const struct block *block)
{
    struct link_ids ids = link_ids_among(writer_contents(&block->children));
    return ids.present && srlg_write_legacy_header(out, neighbor, &ids) == block->code;
}

static bool finish_srlg(struct block *block)
{
    VALUE_WRITER(value);
    node_id neighbor = neighbor_of(block);
    if (block->code == TLV_APP_SRLG) {
        write_number(&value, neighbor, NODE_ID_LENGTH);
        if (!write_printed_masks(&value, block) || (block->is_damaged && !block->children.used))
            return false;
        size_t mark = write_length_begin(&value);
        write_reader(&value, writer_contents(&block->children));
        write_length_end(&value, mark);
    } else if (!write_legacy_srlg_header(&value, neighbor, block)) {
        return false;
    }
    write_reader(&value, fields_octets(&block->fields));
    return add_tlv(block, block->code, &value);
}

/* Some routers print several TLVs 242 as one, so it is divided again where it must be. */
static bool finish_capability(struct block *block)
{
    VALUE_WRITER(value);
    write_reader(&value, fields_octets(&block->fields));
    write_number(&value, block_get(block, SLOT_FLAGS), 1);
    struct reader sub_tlvs = writer_contents(&block->children);
    for (struct tlv sub; read_tlv(&sub_tlvs, &sub);) {
        if (TLV_HEADER_LENGTH + sub.value.left > writer_room(&value)) {
            if (!add_tlv(block, TLV_CAPABILITY, &value))
                return false;
            value.used = CAPABILITY_FIXED_LENGTH;
        }
        write_tlv(&value, sub.type, sub.value.at, sub.value.left);
    }
    return add_tlv(block, TLV_CAPABILITY, &value);
}

#define OF_LINK (SLOT_BIT(SLOT_NAME) | SLOT_BIT(SLOT_METRIC))
#define OF_PREFIX (SLOT_BIT(SLOT_ADDRESS) | SLOT_BIT(SLOT_LENGTH) | SLOT_BIT(SLOT_METRIC))

const struct element_form tlv_forms[] = {
    {EL_RESTART, 0, finish_restart},
    {EL_END, 0, finish_end},
    {EL_LINK_LIST, 0, finish_caption},
    {EL_PREFIX_LIST, 0, finish_caption},
    {EL_UNSHOWN_TLV, 0, finish_unshown_tlv},
    {EL_TLV, 0, finish_tlv},
    {EL_LIST_TLV, 0, finish_list_tlv},
    {EL_TOPOLOGIES, 0, finish_topologies},
    {EL_HOSTNAME, 0, finish_hostname},
    {EL_LINK, OF_LINK, finish_link},
    {EL_NARROW_LINK, OF_LINK, finish_narrow_link},
    {EL_PREFIX, OF_PREFIX, finish_prefix},
    {EL_NARROW_PREFIX, OF_PREFIX, finish_narrow_prefix},
    {EL_LOCATOR, OF_PREFIX, finish_locator},
    {EL_BINDING, 0, finish_binding},
    {EL_SRLG, 0, finish_srlg},
    {EL_CAPABILITY, 0, finish_capability},
    {0},
};

/* The router capability TLV. It may always repeat (RFC 7981 2), so it does when it is full. */
#include "lib/isis/addresses.h"
#include "lib/isis/originate.h"
#include "lib/isis/router.h"
#include "lib/wire/capability.h"
#include "lib/wire/codes.h"

enum {
    SUB_TLV_ROOM = TLV_MAX_LENGTH - CAPABILITY_FIXED_LENGTH,
    SHORTEST_PATH_FIRST = 0,
};

struct capability_writer {
    struct entries *entries;
    uint64_t number; /* of the TLV being written */
    uint8_t octets[TLV_MAX_LENGTH];
    struct writer out;
};

/* A definition too may be split, each part with the same fixed fields (RFC 9350 6). */
struct definition_writer {
    struct capability_writer *capability;
    uint8_t octets[SUB_TLV_ROOM - TLV_HEADER_LENGTH];
    struct writer out;
};

static void end_capability(struct capability_writer *writer)
{
    entries_add(writer->entries, (struct entry){writer->number++, .type = TLV_CAPABILITY},
                &writer->out);
    writer->out.used = CAPABILITY_FIXED_LENGTH;
}

static void add_sub_tlv(struct capability_writer *writer, uint8_t type, struct reader value)
{
    if (TLV_HEADER_LENGTH + value.left > writer_room(&writer->out))
        end_capability(writer);
    write_tlv(&writer->out, type, value.at, value.left);
}

static void end_definition_part(struct definition_writer *writer)
{
    add_sub_tlv(writer->capability, CAPABILITY_FLEX_DEFINITION, writer_contents(&writer->out));
    writer->out.used = FLEX_FIXED_LENGTH;
}

static struct writer *room_for_rule(struct definition_writer *writer, size_t length)
{
    if (TLV_HEADER_LENGTH + length > writer_room(&writer->out))
        end_definition_part(writer);
    return &writer->out;
}

static void add_affinity(struct definition_writer *writer, const struct affinity *affinity,
                         uint8_t first_type)
{
    const struct admin_groups *rules[] = {&affinity->exclude_any, &affinity->include_any,
                                          &affinity->include_all};
    for (size_t i = 0; i < COUNT_OF(rules); i++) {
        size_t words = admin_groups_words(rules[i]);
        if (words)
            admin_groups_write(room_for_rule(writer, 4 * words), (uint8_t)(first_type + i),
                               rules[i], words);
    }
}

/* Each part can have this sub-TLV once (RFC 9350 6.5), so each is filled before the next. */
static void add_srlgs(struct definition_writer *writer, const u32_vec *srlgs)
{
    for (size_t sent = 0; sent < srlgs->count;) {
        struct writer *out = room_for_rule(writer, 4);
        size_t mark = write_tlv_begin(out, FLEX_EXCLUDE_SRLGS);
        while (sent < srlgs->count && writer_room(out) >= 4)
            write_number(out, srlgs->at[sent++], 4);
        write_length_end(out, mark);
    }
}

static void add_bandwidth_rule(struct definition_writer *writer, const struct bandwidth_rule *rule)
{
    uint8_t octets[TLV_MAX_LENGTH];
    struct writer sub = writer_of(octets, sizeof octets);
    bandwidth_rule_write(&sub, rule);
    if (sub.used)
        write_octets(room_for_rule(writer, sub.used - TLV_HEADER_LENGTH), octets, sub.used);
}

static void add_definition(struct capability_writer *capability,
                           const struct flex_definition_settings *definition)
{
    const struct constraints *constraints = &definition->constraints;
    struct definition_writer writer = {.capability = capability};
    uint8_t fixed[FLEX_FIXED_LENGTH] = {definition->algorithm, metric_type_code(definition->metric),
                                        SHORTEST_PATH_FIRST, definition->priority};
    writer.out = writer_of(writer.octets, sizeof writer.octets);
    write_octets(&writer.out, fixed, sizeof fixed);
    add_affinity(&writer, &constraints->forward, FLEX_EXCLUDE_ANY);
    if (definition->prefix_metric)
        write_number_tlv(room_for_rule(&writer, 1), FLEX_FLAGS, FLEX_FLAG_PREFIX_METRIC, 1);
    add_srlgs(&writer, &constraints->exclude_srlgs);
    if (constraints->min_bandwidth > 0) {
        size_t mark = write_tlv_begin(room_for_rule(&writer, 4), FLEX_MIN_BANDWIDTH);
        bandwidth_write(&writer.out, constraints->min_bandwidth);
        write_length_end(&writer.out, mark);
    }
    if (constraints->has_max_delay)
        write_number_tlv(room_for_rule(&writer, 3), FLEX_MAX_DELAY, constraints->max_delay, 3);
    add_bandwidth_rule(&writer, &constraints->bandwidth_rule);
    add_affinity(&writer, &constraints->reverse, FLEX_EXCLUDE_REVERSE);
    end_definition_part(&writer);
}

static void add_algorithms(struct capability_writer *writer, uint8_t type, const uint64_t *set,
                           bool lists_zero)
{
    uint8_t algorithms[1 + FLEX_COUNT] = {SHORTEST_PATH_FIRST};
    size_t count = lists_zero;
    for (size_t algorithm = FLEX_FIRST; algorithm <= UINT8_MAX; algorithm++)
        if (bit_is_set(set, algorithm))
            algorithms[count++] = (uint8_t)algorithm;
    if (count)
        add_sub_tlv(writer, type, reader_of(algorithms, count));
}

static void add_block(struct capability_writer *writer, uint8_t type, unsigned flags,
                      const label_range_vec *block)
{
    uint8_t octets[SUB_TLV_ROOM];
    struct writer out = writer_of(octets, sizeof octets);
    write_number(&out, flags, 1);
    VEC_EACH (const struct label_range, range, block)
        label_range_write(&out, *range);
    add_sub_tlv(writer, type, writer_contents(&out));
}

static void add_segment_routing(struct capability_writer *writer, const struct router *router,
                                enum levels level)
{
    static const uint8_t depths[] = {MSD_BASE_MPLS,     MAX_STACK_DEPTH,   MSD_SEGMENTS_LEFT,
                                     MAX_STACK_DEPTH,   MSD_ENCAPSULATION, MAX_STACK_DEPTH,
                                     MSD_DECAPSULATION, MAX_STACK_DEPTH};
    static const uint8_t no_flags[2] = {0};
    const struct segment_settings *segments = &router->settings->segments;
    const struct participation *joined = &router->decision.algorithms[level - 1];
    bool has_mpls = advertises_labels(router);
    bool has_srv6 = advertises_srv6_sids(router);
    if (has_mpls)
        add_block(writer, CAPABILITY_SEGMENT_ROUTING,
                  SR_CAPABLE_IPV4 | (router->settings->ipv6 ? SR_CAPABLE_IPV6 : 0),
                  &segments->srgb);
    /* RFC 8667 3.2: algorithm 0 is always among them. */
    if (has_mpls || has_srv6 ||
        next_bit(joined->by_segments, COUNT_OF(joined->by_segments), 0) != NO_INDEX)
        add_algorithms(writer, CAPABILITY_ALGORITHMS, joined->by_segments, true);
    if (has_mpls)
        add_block(writer, CAPABILITY_LOCAL_BLOCK, 0, &segments->srlb);
    if (has_srv6)
        add_sub_tlv(writer, CAPABILITY_SRV6, reader_of(no_flags, sizeof no_flags));
    if (has_mpls || has_srv6)
        add_sub_tlv(
            writer, CAPABILITY_NODE_MSD,
            reader_of(depths + (has_mpls ? 0 : 2), (has_mpls ? 2U : 0U) + (has_srv6 ? 6U : 0U)));
    add_algorithms(writer, CAPABILITY_IP_ALGORITHMS, joined->by_ip, false);
}

void originate_capabilities(const struct router *router, enum levels level, struct entries *entries)
{
    struct capability_writer writer = {.entries = entries};
    struct prefix ipv4 = router_id(router, FAMILY_IPV4);
    struct prefix ipv6 = router_id(router, FAMILY_IPV6);
    writer.out = writer_of(writer.octets, sizeof writer.octets);
    write_octets(&writer.out, ipv4.octets, 4);
    write_number(&writer.out, 0, 1);
    if (ipv4.length == 0 && ipv6.length) /* RFC 7981 3 */
        add_sub_tlv(&writer, CAPABILITY_IPV6_ROUTER_ID, reader_of(ipv6.octets, 16));
    /* RFC 9885 7: parts are always joined, whatever we may send. */
    add_sub_tlv(&writer, CAPABILITY_MULTI_PART, reader_of(NULL, 0));
    if (may_attract_traffic(router->settings)) {
        add_segment_routing(&writer, router, level);
        VEC_EACH (const struct flex_definition_settings, definition,
                  &router->settings->flex_definitions)
            add_definition(&writer, definition);
    }
    end_capability(&writer);
}

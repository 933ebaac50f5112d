#include "lib/isis/prefix_writer.h"

#include "lib/base/hash.h"
#include "lib/isis/router.h"
#include "lib/wire/codes.h"

void write_tags(struct writer *out, const u32_vec *tags)
{
    if (!tags || !tags->count)
        return;
    size_t mark = write_tlv_begin(out, PREFIX_TAGS);
    VEC_EACH (const uint32_t, tag, tags)
        write_number(out, *tag, 4);
    write_length_end(out, mark);
}

static uint16_t topology_of(const struct settings *settings, const struct prefix *prefix)
{
    return prefix->family == FAMILY_IPV6 && settings->multi_topology ? TOPOLOGY_IPV6
                                                                     : TOPOLOGY_STANDARD;
}

/* The TLVs with an algorithm name even the standard topology, so each entry has its own. */
static struct entry entry_for(const struct settings *settings, const struct sent_prefix *sent)
{
    const struct prefix *prefix = &sent->reach.prefix;
    bool is_ipv4 = prefix->family == FAMILY_IPV4;
    struct entry entry = {hash_octets(0, prefix, sizeof *prefix), TLV_SRV6_LOCATORS,
                          .is_carried = sent->is_carried};
    if (sent->kind == PREFIXES_OF_ALGORITHMS)
        entry.type = is_ipv4 ? TLV_IPV4_ALGORITHM_PREFIXES : TLV_IPV6_ALGORITHM_PREFIXES;
    if (sent->kind != PREFIXES_PLAIN)
        return entry;
    entry.shares_tlv = true;
    entry.topology = topology_of(settings, prefix);
    entry.type = is_ipv4 ? TLV_IPV4_PREFIXES : TLV_IPV6_PREFIXES;
    if (entry.topology)
        entry.type = TLV_MT_IPV6_PREFIXES;
    return entry;
}

static size_t room_for_sub_tlvs(const struct entry *entry, const struct sent_prefix *sent)
{
    const struct prefix *prefix = &sent->reach.prefix;
    size_t fixed = (prefix->family == FAMILY_IPV4 ? 6U : 7U) + (entry->topology ? 2 : 0);
    return TLV_MAX_LENGTH - (sent->kind == PREFIXES_PLAIN ? fixed : 10) - (prefix->length + 7U) / 8;
}

/* Adds one part with these sub-TLVs, and empties their writer. */
static void add_part(struct prefix_writer *writer, struct entry *entry,
                     const struct sent_prefix *sent, struct writer *sub_tlvs)
{
    uint8_t octets[TLV_MAX_LENGTH];
    struct writer out = writer_of(octets, sizeof octets);
    struct reach_entry reach = sent->reach;
    reach.sub_tlvs = writer_contents(sub_tlvs);
    if (sent->kind == PREFIXES_PLAIN) {
        reach_write(&out, &reach);
    } else {
        write_number(&out, topology_of(writer->router->settings, &reach.prefix), 2);
        algorithm_prefix_write(
            &out, &(struct srv6_locator){reach.metric, reach.down ? LOCATOR_DOWN : 0,
                                         sent->algorithm, reach.prefix, reach.sub_tlvs});
    }
    entries_add(writer->entries, *entry, &out);
    entry->key++;
    sub_tlvs->used = 0;
}

/* A locator may always repeat (RFC 9352 7.2). */
static void add_parts(struct prefix_writer *writer, const struct sent_prefix *sent)
{
    const struct settings *settings = writer->router->settings;
    struct entry entry = entry_for(settings, sent);
    bool may_repeat = sent->kind == PREFIXES_LOCATORS || settings->multi_part[entry.type];
    uint8_t octets[TLV_MAX_LENGTH];
    struct writer out = writer_of(octets, room_for_sub_tlvs(&entry, sent));
    struct reader in = sent->reach.sub_tlvs;
    for (struct tlv sub; read_tlv(&in, &sub);) {
        size_t length = TLV_HEADER_LENGTH + sub.value.left;
        if (length > writer_room(&out) && out.used && may_repeat)
            add_part(writer, &entry, sent, &out);
        if (length <= writer_room(&out))
            write_tlv(&out, sub.type, sub.value.at, sub.value.left);
        else /* RFC 9885 8.1 */
            report_alarm(writer->router, ALARM_MULTI_PART_NEEDED,
                         "%s needs a multi-part TLV at level %u, but multi-part is off; its "
                         "sub-TLV %u is left out",
                         prefix_text(&sent->reach.prefix).text, writer->level, sub.type);
    }
    add_part(writer, &entry, sent, &out);
}

void prefix_writer_begin(struct prefix_writer *writer, struct router *router, enum levels level,
                         struct entries *entries)
{
    *writer = (struct prefix_writer){router, level, .entries = entries};
    /* Others reach an overloaded border's prefixes, so its summary would draw the area's traffic.
     */
    if (router->settings->levels == LEVEL_1_2 && router->overloaded)
        return;
    VEC_EACH (const struct prefix_settings, wanted, &router->settings->prefixes)
        if (wanted->is_summary && (!wanted->levels || (wanted->levels & level)))
            entries->failed |= !VEC_ADD(&writer->summaries, (struct summary){.settings = wanted});
}

/*
 * Unless its level is given, a border's summary stands for what crosses the border. Its own
 * addresses stay apart where they cross none: another border with that summary would discard their
 * traffic.
 */
static bool stands_for(const struct prefix_writer *writer, const struct prefix_settings *summary,
                       const struct sent_prefix *part)
{
    bool crosses = writer->level == LEVEL_1 ? part->reach.down : !part->is_backbone_only;
    return (summary->levels || crosses || writer->router->settings->levels != LEVEL_1_2) &&
           summary->algorithm == part->algorithm &&
           (part->kind != PREFIXES_LOCATORS || !part->algorithm) &&
           prefix_contains(&summary->prefix, &part->reach.prefix);
}

void prefix_writer_add(struct prefix_writer *writer, const struct sent_prefix *prefix)
{
    bool is_part = false;
    VEC_EACH (struct summary, summary, &writer->summaries) {
        if (!stands_for(writer, summary->settings, prefix))
            continue;
        is_part = summary->has_part = true;
        summary->has_own_part |= !prefix->reach.down;
        summary->has_equal_part |= summary->settings->prefix.length == prefix->reach.prefix.length;
    }
    if (!is_part)
        add_parts(writer, prefix);
}

void prefix_writer_end(struct prefix_writer *writer)
{
    prefix_vec *discarded = &writer->router->decision.summaries[writer->level - 1];
    discarded->count = 0;
    VEC_EACH (const struct summary, summary, &writer->summaries) {
        const struct prefix_settings *wanted = summary->settings;
        uint8_t octets[TLV_MAX_LENGTH];
        struct writer tags = writer_of(octets, sizeof octets);
        if (!summary->has_part)
            continue;
        write_tags(&tags, &wanted->tags);
        add_parts(writer,
                  &(struct sent_prefix){{.prefix = wanted->prefix,
                                         .metric = wanted->metric,
                                         .down = !summary->has_own_part,
                                         .sub_tlvs = writer_contents(&tags)},
                                        wanted->algorithm ? PREFIXES_OF_ALGORITHMS : PREFIXES_PLAIN,
                                        .algorithm = wanted->algorithm});
        writer->entries->failed |= !summary->has_equal_part && !VEC_ADD(discarded, wanted->prefix);
    }
    VEC_FREE(&writer->summaries);
    VEC_FREE(&writer->own);
}

#include "lib/path/labels.h"

#include "lib/base/hash.h"
#include "lib/base/text.h"

#include <stdarg.h>
#include <stdio.h>

PRINTF_LIKE(4, 5)
static void report(const struct route_table *table, const struct destination *about, uint32_t index,
                   const char *format, ...)
{
    char message[300];
    va_list arguments;
    if (!table->on_conflict)
        return;
    size_t used = (size_t)snprintf(message, sizeof message, "SID %u of %s, algorithm %u, ", index,
                                   prefix_text(&about->prefix).text, about->algorithm);
    va_start(arguments, format);
    vsnprintf(message + used, sizeof message - used, format, arguments);
    va_end(arguments);
    table->on_conflict(table->context, message);
}

static bool add_block(struct label_space *labels, struct node_reading *reading,
                      const struct lsdb *db, uint32_t node)
{
    struct block_place place = {node, .first = (uint32_t)labels->ranges.count};
    if (node != NO_INDEX && !node_read(reading, db, node))
        return false;
    if (node != NO_INDEX &&
        label_ranges_are_sound(reading->srgb.ranges.at, reading->srgb.ranges.count))
        place.count = (uint32_t)reading->srgb.ranges.count;
    for (size_t i = 0; i < place.count; i++)
        if (!VEC_ADD(&labels->ranges, reading->srgb.ranges.at[i]))
            return false;
    return VEC_ADD(&labels->blocks, place);
}

bool labels_read_blocks(struct route_table *table, const struct topology *topology)
{
    struct label_space *labels = &table->labels;
    const struct lsdb *levels = topology->database->levels;
    struct node_reading reading = {0};
    if (!topology->data_planes.mpls) {
        labels_free(labels);
        return true;
    }
    labels->ranges.count = labels->blocks.count = 0;
    bool done = VEC_RESERVE(&labels->ranges, 1);
    for (size_t i = 0; done && i < table->hops.count; i++) {
        const struct lsdb *db = &levels[table->hops.at[i].level - 1];
        done = add_block(labels, &reading, db, lsdb_find_live_node(db, table->hops.at[i].neighbor));
    }
    for (size_t i = 0;
         done && i < LEVEL_COUNT && (i == 0 || !labels->blocks.at[table->hops.count].count); i++) {
        labels->blocks.count = table->hops.count;
        done = add_block(labels, &reading, &levels[i], table->trees[i][PLANE_STANDARD].root);
    }
    node_reading_free(&reading);
    labels->digest = hash_octets(
        hash_octets(0, labels->ranges.at, labels->ranges.count * sizeof *labels->ranges.at),
        labels->blocks.at, labels->blocks.count * sizeof *labels->blocks.at);
    return done;
}

static struct block_place own_block(const struct route_table *table)
{
    return table->labels.blocks.count ? table->labels.blocks.at[table->labels.blocks.count - 1]
                                      : (struct block_place){0};
}

uint32_t own_label(const struct route_table *table, uint32_t index)
{
    struct block_place own = own_block(table);
    uint32_t label =
        own.count ? label_at(table->labels.ranges.at + own.first, own.count, index) : 0;
    return label ? label : NO_LABEL;
}

uint32_t index_of_own_label(const struct route_table *table, uint32_t label)
{
    struct block_place own = own_block(table);
    for (uint32_t i = 0, before = 0; i < own.count; i++) {
        const struct label_range *range = &table->labels.ranges.at[own.first + i];
        if (label - range->first < range->size)
            return before + label - range->first;
        before += range->size;
    }
    return NO_INDEX;
}

/* RFC 8667 2.1.1.3. A router that offers the prefix takes it for its own, whatever else is nearer.
 */
uint32_t label_for_router(const struct route_table *table, const struct topology *topology,
                          uint32_t destination, uint32_t node, const struct label_range *block,
                          size_t count)
{
    const struct destination *wanted = &topology->destinations.at[destination];
    uint32_t index = table->labels.indices.at[destination];
    for (const struct offer *offer = wanted->offers; offer; offer = offer->next) {
        if (offer->node != node || offer->rank != table->routes.at[destination].rank ||
            offer->value != index || offer->last_hop == LAST_HOP_KEEP)
            continue;
        if (offer->last_hop == LAST_HOP_POP)
            return LABEL_IMPLICIT_NULL;
        return wanted->prefix.family == FAMILY_IPV4 ? LABEL_IPV4_NULL : LABEL_IPV6_NULL;
    }
    uint32_t label = label_at(block, count, index);
    return label ? label : NO_LABEL;
}

uint32_t label_for_hop(const struct route_table *table, const struct topology *topology,
                       uint32_t destination, uint32_t hop)
{
    const struct block_place *place = &table->labels.blocks.at[hop];
    return label_for_router(table, topology, destination, place->node,
                            table->labels.ranges.at + place->first, place->count);
}

void labels_limit_hops(const struct route_table *table, const struct topology *topology,
                       uint32_t destination, uint64_t *hops)
{
    const struct destination *wanted = &topology->destinations.at[destination];
    uint32_t index = table->labels.indices.at[destination];
    if (own_label(table, index) == NO_LABEL)
        report(table, wanted, index, "lies outside this router's srgb");
    for (uint32_t hop = 0; (hop = next_bit(hops, table->words, hop)) != NO_INDEX; hop++) {
        if (label_for_hop(table, topology, destination, hop) != NO_LABEL)
            continue;
        hops[hop / 64] &= ~(UINT64_C(1) << hop % 64);
        if (table->labels.blocks.at[hop].count)
            report(table, wanted, index,
                   "lies outside the block of %s, which is no next hop for it",
                   system_id_text(node_system(table->hops.at[hop].neighbor)).text);
    }
}

/* Every router must pick the same: a prefix's own SID before a mapped one, and then the least. */
static uint32_t claim_of(const struct route_table *table, const struct destination *wanted)
{
    const struct offer *best = NULL;
    const struct offer *rival = NULL;
    for (const struct offer *offer = wanted->labelled ? wanted->offers : NULL; offer;
         offer = offer->next) {
        if (!offer_is_reachable(table, offer))
            continue;
        bool is_better =
            !best ||
            (offer->is_mapped != best->is_mapped ? best->is_mapped : offer->value < best->value);
        if (best && offer->value != best->value && offer->is_mapped == best->is_mapped)
            rival = is_better ? best : offer;
        best = is_better ? offer : best;
    }
    if (rival)
        report(table, wanted, rival->value, "is not used: another router gives that prefix SID %u",
               best->value);
    return best ? best->value : NO_INDEX;
}

/* RFC 8660 2.5.1. */
static bool wins(const struct destination *a, const struct destination *b)
{
    if (a->prefix.family != b->prefix.family || a->prefix.length != b->prefix.length)
        return a->prefix.family != b->prefix.family ? a->prefix.family < b->prefix.family
                                                    : a->prefix.length < b->prefix.length;
    int order = prefix_compare(&a->prefix, &b->prefix);
    return order ? order < 0 : a->algorithm < b->algorithm;
}

static bool find_owners(const struct route_table *table, const struct topology *topology,
                        u32_vec *owners)
{
    const struct destination *all = topology->destinations.at;
    const u32_vec *indices = &table->labels.indices;
    size_t count = table->labels.owners.count;
    VEC_EACH (const uint32_t, index, indices)
        count = *index != NO_INDEX ? MAX_OF(count, (size_t)*index + 1) : count;
    if (!VEC_RESIZE(owners, count))
        return false;
    memset(owners->at, 0xff, count * sizeof *owners->at);
    for (uint32_t i = 0; i < indices->count; i++) {
        uint32_t *owner = indices->at[i] != NO_INDEX ? &owners->at[indices->at[i]] : NULL;
        if (owner && (*owner == NO_INDEX || wins(&all[i], &all[*owner])))
            *owner = i;
    }
    for (uint32_t i = 0; i < indices->count; i++) {
        uint32_t owner = indices->at[i] != NO_INDEX ? owners->at[indices->at[i]] : i;
        if (owner != i)
            report(table, &all[i], indices->at[i],
                   "is a duplicate, and gets no label: %s, algorithm %u, has it",
                   prefix_text(&all[owner].prefix).text, all[owner].algorithm);
    }
    return true;
}

static bool resolve_collisions(struct route_table *table, const struct topology *topology,
                               bool is_whole)
{
    struct label_space *labels = &table->labels;
    u32_vec owners = {0};
    if (!find_owners(table, topology, &owners) || !bitset_reserve(&labels->touched, owners.count)) {
        VEC_FREE(&owners);
        return false;
    }
    for (uint32_t index = 0; !is_whole && index < owners.count; index++) {
        const uint32_t rivals[] = {sid_owner(table, index), owners.at[index]};
        for (size_t i = 0; rivals[0] != rivals[1] && i < COUNT_OF(rivals); i++) {
            bitset_add(&labels->touched, index);
            if (rivals[i] != NO_INDEX)
                bitset_add(&table->touched, rivals[i]);
        }
    }
    VEC_FREE(&labels->owners);
    labels->owners = owners;
    return true;
}

bool labels_assign(struct route_table *table, const struct topology *topology, bool is_whole)
{
    struct label_space *labels = &table->labels;
    size_t known = is_whole ? 0 : labels->indices.count;
    bool has_changed = is_whole;
    if (!topology->data_planes.mpls)
        return true;
    if (!VEC_RESIZE(&labels->indices, topology->destinations.count))
        return false;
    for (size_t i = known; i < labels->indices.count; i++)
        labels->indices.at[i] =
            is_whole ? claim_of(table, &topology->destinations.at[i]) : NO_INDEX;
    bitset_clear(&labels->touched);
    BITSET_EACH (destination, &table->touched) {
        uint32_t index = claim_of(table, &topology->destinations.at[destination]);
        if (index != labels->indices.at[destination])
            has_changed = true;
        else if (index != NO_INDEX)
            bitset_add(&labels->touched, index);
        labels->indices.at[destination] = index;
    }
    return !has_changed || resolve_collisions(table, topology, is_whole);
}

void labels_free(struct label_space *labels)
{
    VEC_FREE(&labels->ranges);
    VEC_FREE(&labels->blocks);
    VEC_FREE(&labels->indices);
    VEC_FREE(&labels->owners);
    bitset_free(&labels->touched);
    labels->digest = 0;
}

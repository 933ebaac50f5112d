#include "lib/path/data_planes.h"

#include "lib/base/hash.h"
#include "lib/db/node.h"
#include "lib/wire/codes.h"

bool root_read(struct root_readings *root, const struct database *database, system_id system)
{
    for (size_t i = 0; i < LEVEL_COUNT; i++) {
        uint32_t node = lsdb_find_live_node(&database->levels[i], node_of(system, 0));
        if (node != NO_INDEX && !node_read(&root->at[i], &database->levels[i], node))
            return false;
    }
    return true;
}

void root_readings_free(struct root_readings *root)
{
    for (size_t i = 0; i < LEVEL_COUNT; i++)
        node_reading_free(&root->at[i]);
}

static bool has_mpls(const struct node_reading *root)
{
    return root->srgb.ranges.count &&
           label_ranges_are_sound(root->srgb.ranges.at, root->srgb.ranges.count);
}

/* A router without seg6 may have locators all the same: on the way they need only plain IPv6. */
static bool has_srv6(const struct node_reading *root)
{
    return root->has_srv6 || root->locators.count;
}

uint64_t root_digest(const struct root_readings *root)
{
    uint64_t digest = 0;
    for (size_t i = 0; i < LEVEL_COUNT; i++) {
        const struct node_reading *at = &root->at[i];
        if (!has_mpls(at) && !has_srv6(at) && !at->ip_algorithms.left)
            continue;
        digest = hash_number(digest, i << 2 | (size_t)has_mpls(at) << 1 | has_srv6(at));
        digest = hash_octets(digest, at->algorithms.at, at->algorithms.left);
        digest = hash_octets(digest, at->ip_algorithms.at, at->ip_algorithms.left) | 1;
    }
    return digest;
}

uint32_t authority_digest(const struct node *node)
{
    uint64_t digest = 0;
    for (struct capability_walk walk = node_capabilities(node); capability_walk_next(&walk);)
        if (walk.sub.type == CAPABILITY_FLEX_DEFINITION ||
            walk.sub.type == CAPABILITY_MAPPING_PREFERENCE)
            digest = hash_octets(digest, walk.sub.value.at, walk.sub.value.left);
    for (struct tlv_walk walk = node_tlvs(node); tlv_walk_next(&walk);)
        if (walk.tlv.type == TLV_SID_BINDING || walk.tlv.type == TLV_MT_SID_BINDING)
            digest = hash_octets(digest + walk.tlv.type, walk.tlv.value.at, walk.tlv.value.left);
    return (uint32_t)digest | 1;
}

static bool lists(struct reader algorithms, unsigned algorithm)
{
    return algorithms.left && memchr(algorithms.at, (int)algorithm, algorithms.left);
}

static bool add_slot(struct data_planes *planes, const struct flex_election *elections,
                     const struct database *database, const struct root_readings *root,
                     struct flex_slot slot)
{
    bool done = true;
    for (size_t i = 0; done && i < LEVEL_COUNT; i++) {
        uint32_t winner = elections[i].winner[slot.algorithm - FLEX_FIRST];
        struct flex_definition *definition = &slot.definitions[i];
        if (winner == NO_INDEX ||
            !lists(slot.by_ip ? root->at[i].ip_algorithms : root->at[i].algorithms, slot.algorithm))
            continue;
        done =
            flex_definition_read(&database->levels[i].nodes.at[winner], slot.algorithm, definition);
        slot.is_used[i] = !definition->unsupported[0];
        planes->looks_in_reverse |= constraints_look_in_reverse(&definition->constraints);
        planes->digest = hash_number(planes->digest + 2 * i + slot.by_ip, definition->digest);
    }
    bool is_wanted = done && (slot.is_used[0] || slot.is_used[1]) && planes->flex.count < UINT8_MAX;
    if (is_wanted && VEC_ADD(&planes->flex, slot)) {
        planes->slots[slot.by_ip][slot.algorithm - FLEX_FIRST] = (uint8_t)planes->flex.count;
        return true;
    }
    flex_definition_free(&slot.definitions[0]);
    flex_definition_free(&slot.definitions[1]);
    return done && !is_wanted;
}

static bool read_mappings(struct mappings *mappings, const struct lsdb *db, const u32_vec *servers)
{
    struct node_reading reading = {0};
    bool done = true;
    for (size_t i = 0; done && i < servers->count; i++)
        done = node_read(&reading, db, servers->at[i]) && mappings_add(mappings, &reading);
    mappings_finish(mappings);
    node_reading_free(&reading);
    return done;
}

bool data_planes_find(struct data_planes *planes, struct flex_election *elections,
                      const struct database *database, const struct root_readings *root,
                      const u32_vec *authorities)
{
    for (size_t i = 0; i < LEVEL_COUNT; i++) {
        flex_elect_among(&database->levels[i], &authorities[i], &elections[i]);
        planes->mpls |= has_mpls(&root->at[i]);
        planes->srv6 |= has_srv6(&root->at[i]);
        planes->ip |= root->at[i].ip_algorithms.left > 0;
        planes->has_strict_spf |= lists(root->at[i].algorithms, FLEX_CALCULATION_STRICT);
    }
    planes->digest = root_digest(root);
    for (size_t i = 0; planes->mpls && i < LEVEL_COUNT; i++) {
        if (!read_mappings(&planes->mappings[i], &database->levels[i], &authorities[i]))
            return false;
        planes->digest = hash_number(planes->digest, planes->mappings[i].digest);
    }
    for (unsigned i = planes->mpls || planes->srv6 ? 0 : FLEX_COUNT; i < 2 * FLEX_COUNT; i++)
        if (!add_slot(planes, elections, database, root,
                      (struct flex_slot){(uint8_t)(FLEX_FIRST + i % FLEX_COUNT),
                                         .by_ip = i >= FLEX_COUNT}))
            return false;
    if (planes->flex.count)
        planes->digest = hash_number(planes->digest, planes->rules);
    return true;
}

void data_planes_free(struct data_planes *planes)
{
    for (size_t i = 0; i < LEVEL_COUNT; i++) {
        VEC_EACH (struct flex_slot, slot, &planes->flex)
            flex_definition_free(&slot->definitions[i]);
        VEC_FREE(&planes->mappings[i].list);
    }
    VEC_FREE(&planes->flex);
}

struct te_query slot_query(const struct data_planes *planes, unsigned slot, enum levels level,
                           uint16_t topology)
{
    struct te_query query = flex_query(&planes->flex.at[slot - 1].definitions[level - 1],
                                       &(struct bitset){0}, planes->rules);
    query.topology = topology;
    return query;
}

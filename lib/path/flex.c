#include "lib/path/flex.h"

#include "lib/db/node.h"
#include "lib/wire/capability.h"
#include "lib/wire/codes.h"

#include <math.h>
#include <stdio.h>

static bool is_known(uint8_t type)
{
    return (type >= FLEX_EXCLUDE_ANY && type <= FLEX_MAX_DELAY) ||
           (type >= FLEX_EXCLUDE_REVERSE && type <= FLEX_INCLUDE_ALL_REVERSE);
}

/* RFC 9350 6.1 and the like: a part that has one sub-TLV twice is ignored whole. */
static bool has_repeat(struct reader in)
{
    unsigned seen = 0;
    for (struct tlv sub; read_tlv(&in, &sub);) {
        if (!is_known(sub.type))
            continue;
        if (seen >> sub.type & 1)
            return true;
        seen |= 1U << sub.type;
    }
    return false;
}

static bool next_part(struct capability_walk *walk, struct flex_tlv *part)
{
    while (capability_walk_next(walk))
        if (walk->sub.type == CAPABILITY_FLEX_DEFINITION && flex_tlv_read(walk->sub.value, part) &&
            part->algorithm >= FLEX_FIRST && !has_repeat(part->sub_tlvs))
            return true;
    return false;
}

static bool is_live_router(const struct node *node)
{
    return node_is_alive(node) && !node_pseudonode(node->id);
}

void flex_elect(const struct lsdb *db, struct flex_election *election)
{
    uint64_t best[FLEX_COUNT] = {0};
    memset(election->winner, 0xff, sizeof election->winner);
    for (uint32_t index = 0; index < db->nodes.count; index++) {
        const struct node *node = &db->nodes.at[index];
        uint64_t seen[FLEX_COUNT / 64] = {0};
        struct capability_walk walk = node_capabilities(node);
        for (struct flex_tlv part; is_live_router(node) && next_part(&walk, &part);) {
            size_t at = part.algorithm - (size_t)FLEX_FIRST;
            uint64_t claim = (uint64_t)part.priority << 48 | node_system(node->id);
            if (!bit_is_set(seen, at) && claim >= best[at]) {
                best[at] = claim;
                election->winner[at] = index;
            }
            set_bit(seen, at);
        }
    }
}

static void refuse(struct flex_definition *definition, const char *what, unsigned number)
{
    if (!definition->unsupported[0])
        snprintf(definition->unsupported, sizeof definition->unsupported, "%s %u", what, number);
}

static void take_fixed_part(struct flex_definition *definition, const struct flex_tlv *part)
{
    static const enum metric_type metrics[] = {[FLEX_METRIC_IGP] = METRIC_IGP,
                                               [FLEX_METRIC_MIN_DELAY] = METRIC_MIN_DELAY,
                                               [FLEX_METRIC_TE] = METRIC_TE};
    definition->priority = part->priority;
    if (part->metric_code < COUNT_OF(metrics))
        definition->metric = metrics[part->metric_code];
    else
        refuse(definition, "metric type", part->metric_code);
    if (part->calculation != 0)
        refuse(definition, "calculation type", part->calculation);
}

static struct admin_groups *groups_for(struct constraints *constraints, uint8_t type)
{
    bool reverse = type >= FLEX_EXCLUDE_REVERSE;
    struct affinity *affinity = reverse ? &constraints->reverse : &constraints->forward;
    struct admin_groups *rules[] = {&affinity->exclude_any, &affinity->include_any,
                                    &affinity->include_all};
    return rules[type - (reverse ? FLEX_EXCLUDE_REVERSE : FLEX_EXCLUDE_ANY)];
}

/* RFC 9350 6.4: every bit must be checked, not only those defined today. */
static void take_flags(struct flex_definition *definition, struct reader in)
{
    for (unsigned first_bit = 0; in.left; first_bit += 8) {
        unsigned flags = read_u8(&in);
        if (first_bit == 0) {
            definition->prefix_metric_flag = flags & FLEX_FLAG_PREFIX_METRIC;
            flags &= ~(unsigned)FLEX_FLAG_PREFIX_METRIC;
        }
        if (flags)
            refuse(definition, "flag bit", first_bit + (unsigned)__builtin_clz(flags << 24));
    }
}

/* Returns whether it was well formed. */
static bool take_rule(struct flex_definition *definition, struct tlv sub)
{
    struct constraints *constraints = &definition->constraints;
    size_t length = sub.value.left;
    switch (sub.type) {
    case FLEX_FLAGS:
        take_flags(definition, sub.value);
        return true;
    case FLEX_MIN_BANDWIDTH: {
        double rate = bandwidth_read(&sub.value);
        constraints->min_bandwidth = isnan(rate) ? 0 : rate;
        return length == 4 && !isnan(rate);
    }
    case FLEX_MAX_DELAY:
        constraints->has_max_delay = true;
        constraints->max_delay = read_u24(&sub.value);
        return length == 3;
    case FLEX_EXCLUDE_SRLGS:
        return length % 4 == 0;
    default:
        if (length % 4 == 0)
            admin_groups_read(sub.value, groups_for(constraints, sub.type));
        /* RFC 9917 5 has a reverse rule of a wrong length ignored. */
        return length % 4 == 0 || sub.type >= FLEX_EXCLUDE_REVERSE;
    }
}

/* Across parts, SRLGs add up and otherwise the first of each type stands. */
static bool take_part(struct flex_definition *definition, struct reader in, unsigned *seen)
{
    struct tlv sub = {0};
    while (read_tlv(&in, &sub)) {
        if (!is_known(sub.type)) {
            refuse(definition, "sub-TLV", sub.type);
            continue;
        }
        bool counts = sub.type == FLEX_EXCLUDE_SRLGS || !(*seen >> sub.type & 1);
        if (counts && !take_rule(definition, sub))
            refuse(definition, "malformed sub-TLV", sub.type);
        *seen |= 1U << sub.type;
        while (sub.type == FLEX_EXCLUDE_SRLGS && sub.value.left >= 4)
            if (!VEC_ADD(&definition->constraints.exclude_srlgs, read_u32(&sub.value)))
                return false;
    }
    if (in.failed)
        refuse(definition, "malformed sub-TLV", sub.type);
    return true;
}

bool flex_definition_read(const struct node *node, uint8_t algorithm,
                          struct flex_definition *definition)
{
    *definition = (struct flex_definition){.algorithm = algorithm};
    bool is_first = true;
    unsigned seen = 0;
    struct capability_walk walk = node_capabilities(node);
    for (struct flex_tlv part; next_part(&walk, &part);) {
        if (part.algorithm != algorithm)
            continue;
        if (is_first)
            take_fixed_part(definition, &part);
        is_first = false;
        if (!take_part(definition, part.sub_tlvs, &seen))
            return false;
    }
    u32_set_normalise(&definition->constraints.exclude_srlgs);
    return true;
}

void flex_definition_free(struct flex_definition *definition)
{
    constraints_free(&definition->constraints);
}

bool flex_participants(const struct lsdb *db, uint8_t algorithm, struct bitset *participants)
{
    if (!bitset_reserve(participants, db->nodes.count))
        return false;
    for (uint32_t index = 0; index < db->nodes.count; index++) {
        const struct node *node = &db->nodes.at[index];
        struct reader algorithms;
        if (is_live_router(node) &&
            node_find_capability(node, CAPABILITY_ALGORITHMS, &algorithms) &&
            memchr(algorithms.at, algorithm, algorithms.left))
            bitset_add(participants, index);
    }
    return true;
}

struct te_query flex_query(const struct flex_definition *definition,
                           const struct bitset *participants, enum rules rules)
{
    return (struct te_query){
        .viewpoint = {APP_FLEX_ALGO, STAGE_ASLA_ONLY, rules},
        .metric = definition->metric,
        .constraints = &definition->constraints,
        .no_metric_fallback = true,
        .participants = participants->count ? participants : NULL,
    };
}

#include "lib/path/flex.h"

#include "lib/base/hash.h"
#include "lib/db/node.h"
#include "lib/wire/capability.h"
#include "lib/wire/codes.h"

#include <math.h>
#include <stdio.h>

static bool is_known(uint8_t type)
{
    return type >= FLEX_EXCLUDE_ANY && type <= FLEX_INCLUDE_ALL_REVERSE;
}

/* RFC 9917 5 and RFC 9843 4.1.3.1 have these ignored, so they hide no other of their type. */
static bool is_void(struct tlv sub)
{
    struct bandwidth_rule rule;
    if (sub.type == FLEX_REFERENCE_BANDWIDTH)
        return bandwidth_rule_read(sub, &rule) && !bandwidth_rule_is_set(&rule);
    return is_known(sub.type) && sub.type >= FLEX_EXCLUDE_REVERSE && sub.value.left % 4 != 0;
}

/* One sub-TLV 26. */
struct part {
    struct flex_tlv tlv;
    unsigned rules; /* 1 << type */
};

/* RFC 9350 6.1 and the like: a part that has one sub-TLV twice is ignored whole. */
static bool list_rules(struct part *part)
{
    struct reader in = part->tlv.sub_tlvs;
    part->rules = 0;
    for (struct tlv sub; read_tlv(&in, &sub);) {
        if (!is_known(sub.type) || is_void(sub))
            continue;
        if (part->rules >> sub.type & 1)
            return false;
        part->rules |= 1U << sub.type;
    }
    return true;
}

static bool next_part(struct capability_walk *walk, struct part *part)
{
    while (capability_walk_next(walk))
        if (walk->sub.type == CAPABILITY_FLEX_DEFINITION &&
            flex_tlv_read(walk->sub.value, &part->tlv) && part->tlv.algorithm >= FLEX_FIRST &&
            list_rules(part))
            return true;
    return false;
}

bool flex_next_part(struct capability_walk *walk, struct flex_tlv *tlv)
{
    struct part part;
    if (!next_part(walk, &part))
        return false;
    *tlv = part.tlv;
    return true;
}

static bool is_live_router(const struct node *node)
{
    return node_is_alive(node) && !node_pseudonode(node->id);
}

static bool defines_any(const struct node *node)
{
    struct capability_walk walk = node_capabilities(node);
    return is_live_router(node) && next_part(&walk, &(struct part){0});
}

/* `best` has the winners' claims so far: a priority, then a system ID. */
static void stand_for_election(const struct lsdb *db, uint32_t index, uint64_t best[FLEX_COUNT],
                               struct flex_election *election)
{
    /* RFC 9843 4.1.3.2: a definition with both is ignored. */
    const unsigned both_methods = 1U << FLEX_REFERENCE_BANDWIDTH | 1U << FLEX_BANDWIDTH_THRESHOLDS;
    const struct node *node = &db->nodes.at[index];
    struct {
        bool defined;
        uint8_t priority;
        unsigned rules;
    } own[FLEX_COUNT] = {0};
    struct capability_walk walk = node_capabilities(node);
    for (struct part part; next_part(&walk, &part);) {
        size_t at = part.tlv.algorithm - (size_t)FLEX_FIRST;
        if (!own[at].defined)
            own[at].priority = part.tlv.priority;
        own[at].defined = true;
        own[at].rules |= part.rules;
    }
    for (size_t at = 0; at < FLEX_COUNT; at++) {
        uint64_t claim = (uint64_t)own[at].priority << 48 | node_system(node->id);
        if (own[at].defined && (own[at].rules & both_methods) != both_methods &&
            claim >= best[at]) {
            best[at] = claim;
            election->winner[at] = index;
        }
    }
}

void flex_elect_among(const struct lsdb *db, const u32_vec *nodes, struct flex_election *election)
{
    uint64_t best[FLEX_COUNT] = {0};
    memset(election->winner, 0xff, sizeof election->winner);
    VEC_EACH (const uint32_t, node, nodes)
        stand_for_election(db, *node, best, election);
}

bool flex_elect_for(const struct lsdb *db, node_id viewer, struct flex_election *election)
{
    uint64_t best[FLEX_COUNT] = {0};
    struct bitset reachable = {0};
    bool surveyed = false;
    bool done = true;
    memset(election->winner, 0xff, sizeof election->winner);
    for (uint32_t index = 0; done && index < db->nodes.count; index++) {
        if (!defines_any(&db->nodes.at[index]))
            continue;
        done = surveyed || find_reachable(db, viewer, &reachable);
        surveyed = true;
        if (done && bitset_has(&reachable, index))
            stand_for_election(db, index, best, election);
    }
    bitset_free(&reachable);
    return done;
}

static void refuse(struct flex_definition *definition, const char *what, unsigned number)
{
    if (!definition->unsupported[0])
        snprintf(definition->unsupported, sizeof definition->unsupported, "%s %u", what, number);
}

static void take_fixed_part(struct flex_definition *definition, const struct flex_tlv *part)
{
    definition->priority = part->priority;
    if (!metric_type_from_code(part->metric_code, &definition->metric))
        refuse(definition, "metric type", part->metric_code);
    if (part->calculation > FLEX_CALCULATION_STRICT)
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
    case FLEX_REFERENCE_BANDWIDTH:
    case FLEX_BANDWIDTH_THRESHOLDS:
        return bandwidth_rule_read(sub, &constraints->bandwidth_rule);
    case FLEX_EXCLUDE_SRLGS:
        return length % 4 == 0;
    default:
        admin_groups_read(sub.value, groups_for(constraints, sub.type));
        return length % 4 == 0;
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
        if (is_void(sub))
            continue;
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
    *definition = (struct flex_definition){.sender = node->id, .algorithm = algorithm};
    bool is_first = true;
    unsigned seen = 0;
    struct capability_walk walk = node_capabilities(node);
    for (struct part part; next_part(&walk, &part);) {
        if (part.tlv.algorithm != algorithm)
            continue;
        if (is_first)
            take_fixed_part(definition, &part.tlv);
        is_first = false;
        definition->digest =
            hash_octets(definition->digest, walk.sub.value.at, walk.sub.value.left);
        if (!take_part(definition, part.tlv.sub_tlvs, &seen))
            return false;
    }
    u32_set_normalise(&definition->constraints.exclude_srlgs);
    return true;
}

void flex_definition_free(struct flex_definition *definition)
{
    constraints_free(&definition->constraints);
}

bool announces_algorithm(const struct node *node, bool by_ip, uint8_t algorithm)
{
    struct reader algorithms;
    return node_find_capability(node, by_ip ? CAPABILITY_IP_ALGORITHMS : CAPABILITY_ALGORITHMS,
                                &algorithms) &&
           memchr(algorithms.at, algorithm, algorithms.left);
}

bool flex_participants(const struct lsdb *db, uint8_t algorithm, struct bitset *participants)
{
    if (!bitset_reserve(participants, db->nodes.count))
        return false;
    for (int by_ip = 0; by_ip <= 1 && !participants->count; by_ip++)
        for (uint32_t index = 0; index < db->nodes.count; index++)
            if (is_live_router(&db->nodes.at[index]) &&
                announces_algorithm(&db->nodes.at[index], by_ip, algorithm))
                bitset_add(participants, index);
    return true;
}

static bool is_advertised(const struct lsdb *db, uint8_t algorithm)
{
    VEC_EACH (const struct node, node, &db->nodes) {
        struct capability_walk walk = node_capabilities(node);
        for (struct part part; is_live_router(node) && next_part(&walk, &part);)
            if (part.tlv.algorithm == algorithm)
                return true;
    }
    return false;
}

bool flex_prepare(const struct lsdb *db, node_id viewer, uint8_t algorithm,
                  struct flex_definition *definition, struct bitset *participants,
                  struct flex_problem *problem)
{
    struct flex_election election;
    *definition = (struct flex_definition){0};
    problem->text[0] = '\0';
    if (!flex_elect_for(db, viewer, &election))
        return false;
    if (election.winner[algorithm - FLEX_FIRST] == NO_INDEX) {
        snprintf(problem->text, sizeof problem->text,
                 is_advertised(db, algorithm)
                     ? "no reachable router has a valid definition of algorithm %u at level %u"
                     : "no router defines algorithm %u at level %u",
                 algorithm, db->level);
        return true;
    }
    const struct node *winner = &db->nodes.at[election.winner[algorithm - FLEX_FIRST]];
    if (!flex_definition_read(winner, algorithm, definition))
        return false;
    if (definition->unsupported[0])
        snprintf(problem->text, sizeof problem->text,
                 "the definition of algorithm %u, from %s, has an unsupported %s", algorithm,
                 system_id_text(node_system(winner->id)).text, definition->unsupported);
    return flex_participants(db, algorithm, participants);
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

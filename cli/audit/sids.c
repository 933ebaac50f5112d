/* Prefix SIDs, the blocks that must hold them, and the algorithms that they are for. */
#include "cli/audit/survey.h"
#include "lib/path/mappings.h"

struct sid_claim {
    struct prefix prefix;
    node_id node;
    uint32_t index;
    uint8_t algorithm;
    uint8_t level;
    bool is_mapped;
    bool is_carried;
};

struct block {
    const struct node_reading *router;
    uint64_t size;
    const struct sid_claim *missed; /* the first SID that lies outside, where that is its fault */
    size_t missed_count;
};

typedef uint64_t algorithm_set[256 / 64];

struct sid_audit {
    struct survey *survey;
    const struct surveyed_level *level;
    VEC(struct sid_claim) claims; /* of all levels */
    struct mappings mappings;
    mapping_vec mapped;
    struct prefix_values values;
    algorithm_set in_use; /* some router of the level has a SID or a locator for it */
};

static bool lists(struct reader algorithms, uint8_t algorithm)
{
    return algorithm == 0 || (algorithms.left && memchr(algorithms.at, algorithm, algorithms.left));
}

/* Returns whether the router does take part, as far as the source shows. */
static bool check_participation(struct sid_audit *audit, const struct node_reading *router,
                                const struct prefix_advert *advert, uint8_t algorithm)
{
    struct survey *survey = audit->survey;
    bool is_locator = advert->tlv_type == TLV_SRV6_LOCATORS;
    bool by_ip = advert->algorithm && !is_locator;
    if (lists(by_ip ? router->ip_algorithms : router->algorithms, algorithm) ||
        survey_is_blind(survey, by_ip ? BLIND_OTHER_TLVS : BLIND_ALGORITHMS))
        return true;
    if (!advert_is_carried(advert, &audit->values))
        findings_add(&survey->findings,
                     &(struct fault){"sid-without-participation", audit->level->db->level,
                                     router->id, router->id, .algorithm = algorithm,
                                     .rests_on_absence = true},
                     "%s has %s %s in algorithm %u, in which it does not take part",
                     survey_name(survey, router->id).text,
                     by_ip        ? "the prefix"
                     : is_locator ? "the locator"
                                  : "a SID for",
                     prefix_text(&advert->entry.prefix).text, algorithm);
    return false;
}

/* As routers do, it takes the first SID of each algorithm, and a mapped one for lack of any. */
static void collect_prefix(struct sid_audit *audit, const struct node_reading *router,
                           const struct prefix_advert *advert, algorithm_set own)
{
    const struct reach_entry *entry = &advert->entry;
    algorithm_set seen = {0};
    need_memory(prefix_read(advert, &audit->values) &&
                mappings_find(&audit->mappings, entry->topology, &entry->prefix, &audit->mapped));
    struct sid_claim claim = {entry->prefix, router->id, .level = (uint8_t)audit->level->db->level,
                              .is_carried = advert_is_carried(advert, &audit->values)};
    VEC_EACH (const struct prefix_sid, sid, &audit->values.sids) {
        if (bit_is_set(seen, sid->algorithm) ||
            !check_participation(audit, router, advert, sid->algorithm))
            continue;
        set_bit(seen, sid->algorithm);
        claim.index = sid->sid.number;
        claim.algorithm = sid->algorithm;
        need_memory(sid->sid.is_label || VEC_ADD(&audit->claims, claim));
    }
    claim.is_mapped = true;
    VEC_EACH (const struct mapping, mapping, &audit->mapped) {
        if (bit_is_set(seen, mapping->algorithm) || !lists(router->algorithms, mapping->algorithm))
            continue;
        set_bit(seen, mapping->algorithm);
        claim.index = mapping->index;
        claim.algorithm = mapping->algorithm;
        need_memory(VEC_ADD(&audit->claims, claim));
    }
    if (!claim.is_carried || entry->external)
        merge_bits(own, seen, COUNT_OF(seen));
}

static void collect_router(struct sid_audit *audit, const struct surveyed_node *node,
                           algorithm_set own)
{
    const struct node_reading *router = &node->reading;
    const struct prefix_list *with_algorithms[] = {&router->locators, &router->algorithm_prefixes};
    VEC_EACH (const struct prefix_advert, advert, &node->view.prefixes)
        if (advert->has_sub_tlvs || audit->mappings.list.count)
            collect_prefix(audit, router, advert, own);
    for (size_t i = 0; i < COUNT_OF(with_algorithms); i++) {
        VEC_EACH (const struct prefix_advert, advert, with_algorithms[i]) {
            need_memory(prefix_read(advert, &audit->values));
            if (check_participation(audit, router, advert, advert->algorithm) &&
                advert->tlv_type == TLV_SRV6_LOCATORS && !advert_is_carried(advert, &audit->values))
                set_bit(own, advert->algorithm);
        }
    }
    merge_bits(audit->in_use, own, COUNT_OF(audit->in_use));
}

/* An algorithm without any segment routing is only computed, as in a rehearsal. */
static void find_missing_sids(struct sid_audit *audit, const struct node_reading *router,
                              const algorithm_set own)
{
    struct survey *survey = audit->survey;
    bool has_segments = router->srgb.ranges.count || router->locators.count || router->has_srv6;
    if (survey_is_blind(survey, router->has_srv6 ? BLIND_LOCATORS : BLIND_PREFIX_SIDS))
        return;
    for (struct reader in = router->algorithms; in.left;) {
        uint8_t algorithm = read_u8(&in);
        if (algorithm >= FLEX_FIRST && !bit_is_set(own, algorithm) &&
            (has_segments || bit_is_set(audit->in_use, algorithm)))
            findings_add(&survey->findings,
                         &(struct fault){"participation-without-sid", audit->level->db->level,
                                         router->id, router->id, .algorithm = algorithm,
                                         .rests_on_absence = true},
                         "%s takes part in algorithm %u, but has no SID for it",
                         survey_name(survey, router->id).text, algorithm);
    }
}

static struct sentence claim_text(const struct survey *survey, const struct sid_claim *claim)
{
    struct sentence text = {{0}};
    sentence_add(&text, "%s of %s", prefix_text(&claim->prefix).text,
                 survey_name(survey, claim->node).text);
    if (claim->algorithm)
        sentence_add(&text, " in algorithm %u", claim->algorithm);
    if (claim->is_mapped)
        sentence_add(&text, " (by a mapping server)");
    return text;
}

static json_t *claim_keys(const struct sid_claim *claim)
{
    return json_pack("{ss sI}", "prefix", prefix_text(&claim->prefix).text, "index",
                     (json_int_t)claim->index);
}

static int compare_sizes(const void *left, const void *right)
{
    const struct block *a = left, *b = right;
    return a->size != b->size ? ORDER_OF(a->size, b->size) : ORDER_OF(a->router->id, b->router->id);
}

/* The SID is at fault if it is outside its own router's block, or outside most; else the blocks. */
static void check_range(struct sid_audit *audit, const struct sid_claim *claim,
                        struct block *blocks, size_t count)
{
    const struct block *shown = NULL;
    size_t too_small = 0, concerned = 0;
    for (const struct block *block = blocks; blocks->size <= claim->index && block < blocks + count;
         block++) {
        if (!lists(block->router->algorithms, claim->algorithm))
            continue;
        concerned++;
        too_small += block->size <= claim->index;
        if (block->size <= claim->index && (!shown || block->router->id == claim->node))
            shown = block;
    }
    if (shown && (shown->router->id == claim->node || 2 * too_small > concerned)) {
        findings_add(&audit->survey->findings,
                     &(struct fault){"sid-out-of-range", claim->level, claim->node, claim->node,
                                     .keys = claim_keys(claim)},
                     "index %u, for %s, lies outside the SRGB of %zu router%s; that of %s has %llu "
                     "labels",
                     claim->index, claim_text(audit->survey, claim).text, too_small,
                     too_small == 1 ? "" : "s", survey_name(audit->survey, shown->router->id).text,
                     (unsigned long long)shown->size);
        return;
    }
    for (struct block *block = blocks; block < blocks + count && block->size <= claim->index;
         block++)
        if (lists(block->router->algorithms, claim->algorithm) && !block->missed_count++)
            block->missed = claim;
}

static void check_ranges(struct sid_audit *audit, size_t first_claim)
{
    struct survey *survey = audit->survey;
    const struct surveyed_level *level = audit->level;
    VEC(struct block) blocks = {0};
    VEC_EACH (const uint32_t, index, &level->routers) {
        struct block block = {.router = &level->nodes.at[*index].reading};
        const struct label_block *srgb = &block.router->srgb;
        node_id id = block.router->id;
        VEC_EACH (const struct label_range, range, &srgb->ranges)
            block.size += range->size;
        if (!block.size || node_is_stale(&level->nodes.at[*index]))
            continue;
        if (label_ranges_are_sound(srgb->ranges.at, srgb->ranges.count))
            need_memory(VEC_ADD(&blocks, block));
        else
            findings_add(&survey->findings,
                         &(struct fault){"sid-out-of-range", level->db->level, id, .cause = id},
                         "the SRGB of %s is void, as its ranges overlap or hold what is no label",
                         survey_name(survey, id).text);
    }
    VEC_SORT(&blocks, compare_sizes);
    for (size_t i = first_claim; blocks.count && i < audit->claims.count; i++)
        check_range(audit, &audit->claims.at[i], blocks.at, blocks.count);
    VEC_EACH (const struct block, block, &blocks)
        if (block->missed)
            findings_add(
                &survey->findings,
                &(struct fault){"sid-out-of-range", level->db->level, block->router->id,
                                block->router->id, block->missed->node,
                                .keys = claim_keys(block->missed)},
                "the SRGB of %s has %llu labels, too few for %zu SID%s: index %u is for %s",
                survey_name(survey, block->router->id).text, (unsigned long long)block->size,
                block->missed_count, block->missed_count == 1 ? "" : "s", block->missed->index,
                claim_text(survey, block->missed).text);
    VEC_FREE(&blocks);
}

static void audit_level(struct sid_audit *audit, const struct surveyed_level *level)
{
    size_t first_claim = audit->claims.count;
    algorithm_set *own = calloc(level->routers.count + 1, sizeof *own);
    need_memory(own != NULL);
    audit->level = level;
    audit->mappings = (struct mappings){0};
    memset(audit->in_use, 0, sizeof audit->in_use);
    VEC_EACH (const uint32_t, index, &level->routers)
        need_memory(node_is_stale(&level->nodes.at[*index]) ||
                    mappings_add(&audit->mappings, &level->nodes.at[*index].reading));
    mappings_finish(&audit->mappings);
    for (size_t i = 0; i < level->routers.count; i++)
        if (!node_is_stale(&level->nodes.at[level->routers.at[i]]))
            collect_router(audit, &level->nodes.at[level->routers.at[i]], own[i]);
    for (size_t i = 0; i < level->routers.count; i++)
        if (!node_is_stale(&level->nodes.at[level->routers.at[i]]))
            find_missing_sids(audit, &level->nodes.at[level->routers.at[i]].reading, own[i]);
    check_ranges(audit, first_claim);
    VEC_FREE(&audit->mappings.list);
    free(own);
}

/* In the order in which they win a label (RFC 8660 2.5.1). */
static int compare_destinations(const struct sid_claim *a, const struct sid_claim *b)
{
    int order = ORDER_OF(a->prefix.family << 8 | a->prefix.length,
                         b->prefix.family << 8 | b->prefix.length);
    order = order ? order : prefix_compare(&a->prefix, &b->prefix);
    return order ? order : ORDER_OF(a->algorithm, b->algorithm);
}

static int compare_by_destination(const void *left, const void *right)
{
    const struct sid_claim *a = left, *b = right;
    int order = compare_destinations(a, b);
    order = order ? order : ORDER_OF(a->is_mapped, b->is_mapped);
    order = order ? order : ORDER_OF(a->index, b->index);
    order = order ? order : ORDER_OF(a->is_carried, b->is_carried);
    order = order ? order : ORDER_OF(a->level, b->level);
    return order ? order : ORDER_OF(a->node, b->node);
}

static int compare_by_index(const void *left, const void *right)
{
    const struct sid_claim *a = left, *b = right;
    return a->index != b->index ? ORDER_OF(a->index, b->index) : compare_destinations(a, b);
}

static struct fault collision(const struct sid_claim *winner, const struct sid_claim *loser)
{
    return (struct fault){"duplicate-sid", loser->level, loser->node,
                          winner->node,    winner->node, .keys = claim_keys(loser)};
}

/* First a destination with two indices, which keeps the least; then an index with two of them. */
static void find_collisions(struct sid_audit *audit)
{
    struct survey *survey = audit->survey;
    struct sid_claim *claims = audit->claims.at;
    size_t kept = 0;
    VEC_SORT(&audit->claims, compare_by_destination);
    VEC_EACH (const struct sid_claim, claim, &audit->claims) {
        const struct sid_claim *winner = kept ? &claims[kept - 1] : NULL;
        if (!winner || compare_destinations(winner, claim) != 0) {
            claims[kept++] = *claim;
        } else if (claim->index != winner->index && claim->is_mapped == winner->is_mapped &&
                   claim->index != claim[-1].index) {
            struct fault fault = collision(winner, claim);
            findings_add(&survey->findings, &fault,
                         "%s has index %u, but %s gives that prefix index %u, which is used",
                         claim_text(survey, claim).text, claim->index,
                         survey_name(survey, winner->node).text, winner->index);
        }
    }
    audit->claims.count = kept;
    VEC_SORT(&audit->claims, compare_by_index);
    for (size_t i = 1, winner = 0; i < kept; i++) {
        winner = claims[i].index == claims[winner].index ? winner : i;
        if (winner == i)
            continue;
        struct fault fault = collision(&claims[winner], &claims[i]);
        findings_add(&survey->findings, &fault,
                     "index %u is both for %s, which gets the label, and for %s", claims[i].index,
                     claim_text(survey, &claims[winner]).text, claim_text(survey, &claims[i]).text);
    }
}

void audit_sids(struct survey *survey)
{
    struct sid_audit audit = {.survey = survey};
    VEC_EACH (const struct surveyed_level, level, &survey->levels)
        audit_level(&audit, level);
    find_collisions(&audit);
    VEC_FREE(&audit.claims);
    VEC_FREE(&audit.mapped);
    prefix_values_free(&audit.values);
}

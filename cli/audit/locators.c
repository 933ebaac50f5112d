/* SRv6 locators that overlap, or that stand in the wrong topology. */
#include "cli/audit/survey.h"
#include "lib/wire/codes.h"

struct locator_claim {
    const struct prefix_advert *advert;
    node_id node;
    enum levels level;
    bool is_anycast;
    bool has_end_sids;
};

struct locator_audit {
    struct survey *survey;
    VEC(struct locator_claim) claims;
    struct prefix_values values;
    struct link_sids sids;
};

static bool has_ipv6_in(const struct surveyed_node *node, uint16_t topology)
{
    VEC_EACH (const struct prefix_advert, advert, &node->view.prefixes)
        if (advert->entry.topology == topology && advert->entry.prefix.family == FAMILY_IPV6)
            return true;
    return false;
}

static bool has_links_in(const struct surveyed_node *node, uint16_t topology)
{
    VEC_EACH (const struct link, link, &node->view.links)
        if (link->kind == LINK_NEIGHBOR && link->topology == topology)
            return true;
    return false;
}

static void report_topology(struct survey *survey, const struct surveyed_node *node,
                            const struct prefix_advert *locator, const char *what,
                            unsigned topology)
{
    node_id id = node->view.id;
    struct id_text prefix = prefix_text(&locator->entry.prefix);
    findings_add(&survey->findings,
                 &(struct fault){"locator-topology", node->view.level, id, id,
                                 .keys = json_pack("{ss}", "prefix", prefix.text)},
                 "%s has the locator %s in topology %u, but %s in topology %u",
                 survey_name(survey, id).text, prefix.text, locator->entry.topology, what,
                 topology);
}

/* Returns whether it is where it should be. */
static bool check_topology(struct survey *survey, const struct surveyed_node *node,
                           const struct prefix_advert *locator)
{
    uint16_t topology = locator->entry.topology;
    uint16_t other = topology == TOPOLOGY_STANDARD ? TOPOLOGY_IPV6 : TOPOLOGY_STANDARD;
    bool has_links = has_links_in(node, topology);
    bool is_unused = !has_links || (topology == TOPOLOGY_STANDARD && !has_ipv6_in(node, topology));
    if (!is_unused || !has_links_in(node, other) ||
        prefixes_find(&node->reading.locators, other, &locator->entry.prefix))
        return true;
    report_topology(survey, node, locator, has_links ? "its IPv6" : "its links", other);
    return false;
}

/* RFC 9352 8. The reader leaves an End.X SID that is to be ignored among the others. */
static void check_end_x(struct locator_audit *audit, const struct surveyed_node *node,
                        const struct link *link)
{
    struct srv6_sid sid;
    need_memory(link_read_sids(&node->reading, link, &audit->sids));
    VEC_EACH (const struct tlv, sub, &audit->sids.others) {
        if (!srv6_end_x_read(sub, &sid) ||
            node_has_locator_for(&node->reading, link->topology, &sid))
            continue;
        VEC_EACH (const struct prefix_advert, locator, &node->reading.locators)
            if (locator->algorithm == sid.algorithm && locator->entry.topology != link->topology &&
                prefix_contains(&locator->entry.prefix, &sid.address))
                report_topology(audit->survey, node, locator, "End.X SIDs from it on links",
                                link->topology);
    }
}

/* Beside a router's own locators, one without End SIDs is its summary of an area. */
static void collect_router(struct locator_audit *audit, const struct surveyed_node *node)
{
    struct survey *survey = audit->survey;
    node_id id = node->view.id;
    size_t first = audit->claims.count, kept = first;
    bool has_end_sids = false, is_in_place = true;
    VEC_EACH (const struct prefix_advert, locator, &node->reading.locators) {
        need_memory(prefix_read(locator, &audit->values));
        struct locator_claim claim = {locator, id, node->view.level,
                                      prefix_has_flag(&audit->values, PREFIX_FLAG_ANYCAST),
                                      audit->values.end_sids.count > 0};
        if (locator->is_void)
            findings_add(&survey->findings,
                         &(struct fault){"locator-overlap", claim.level, id, .cause = id},
                         "%s has the locator %s in two algorithms, so it is ignored",
                         survey_name(survey, id).text, prefix_text(&locator->entry.prefix).text);
        if (locator->is_void || advert_is_carried(locator, &audit->values))
            continue;
        is_in_place &= check_topology(survey, node, locator);
        has_end_sids |= claim.has_end_sids;
        need_memory(VEC_ADD(&audit->claims, claim));
    }
    for (size_t i = first; i < audit->claims.count; i++)
        if (audit->claims.at[i].has_end_sids || !has_end_sids)
            audit->claims.at[kept++] = audit->claims.at[i];
    audit->claims.count = kept;
    VEC_EACH (const struct link, link, &node->view.links)
        if (is_in_place && kept > first)
            check_end_x(audit, node, link);
}

static int compare_claims(const void *left, const void *right)
{
    const struct locator_claim *a = left, *b = right;
    int order = prefix_compare(&a->advert->entry.prefix, &b->advert->entry.prefix);
    order = order ? order : ORDER_OF(b->is_anycast, a->is_anycast);
    order = order ? order : ORDER_OF(a->level, b->level);
    return order ? order : ORDER_OF(a->node, b->node);
}

static void judge_overlap(struct survey *survey, const struct locator_claim *outer,
                          const struct locator_claim *inner)
{
    const struct lsdb *area = &survey->query->source->database.levels[LEVEL_1 - 1];
    const struct prefix *prefixes[] = {&outer->advert->entry.prefix, &inner->advert->entry.prefix};
    bool is_same = prefixes[0]->length == prefixes[1]->length;
    const struct locator_claim *upper = outer->level == LEVEL_2 ? outer : inner;
    /* A border router need not flag what it carries into level 2. */
    bool may_be_carried =
        outer->level != inner->level && lsdb_find_live_node(area, upper->node) != NO_INDEX;
    bool may_be_anycast = outer->advert->algorithm == inner->advert->algorithm &&
                          survey_is_blind(survey, BLIND_PREFIX_FLAGS);
    if (outer->advert->algorithm == inner->advert->algorithm &&
        (outer->node == inner->node || (is_same && outer->is_anycast) || may_be_carried))
        return;
    findings_add(
        &survey->findings,
        &(struct fault){"locator-overlap", inner->level, inner->node, outer->node, outer->node,
                        is_same && !may_be_anycast ? SEVERITY_ERROR : SEVERITY_WARNING,
                        .keys = json_pack("{ss}", "prefix", prefix_text(prefixes[1]).text)},
        "the locator %s of %s (algorithm %u) %s %s of %s (algorithm %u)",
        prefix_text(prefixes[1]).text, survey_name(survey, inner->node).text,
        inner->advert->algorithm, is_same ? "is the same as" : "lies within",
        prefix_text(prefixes[0]).text, survey_name(survey, outer->node).text,
        outer->advert->algorithm);
}

/* In order of prefix, each locator is compared with the longest before it that holds it. */
static void find_overlaps(struct locator_audit *audit)
{
    const struct locator_claim *holders[128 + 1];
    size_t depth = 0;
    VEC_SORT(&audit->claims, compare_claims);
    VEC_EACH (const struct locator_claim, claim, &audit->claims) {
        const struct prefix *prefix = &claim->advert->entry.prefix;
        while (depth && !prefix_contains(&holders[depth - 1]->advert->entry.prefix, prefix))
            depth--;
        if (depth)
            judge_overlap(audit->survey, holders[depth - 1], claim);
        if (!depth || holders[depth - 1]->advert->entry.prefix.length < prefix->length)
            holders[depth++] = claim;
    }
}

void audit_locators(struct survey *survey)
{
    struct locator_audit audit = {.survey = survey};
    VEC_EACH (const struct surveyed_level, level, &survey->levels)
        VEC_EACH (const uint32_t, index, &level->routers)
            if (!node_is_stale(&level->nodes.at[*index]))
                collect_router(&audit, &level->nodes.at[*index]);
    find_overlaps(&audit);
    VEC_FREE(&audit.claims);
    prefix_values_free(&audit.values);
    link_sids_free(&audit.sids);
}

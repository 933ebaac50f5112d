#include "lib/isis/participation.h"

#include "lib/isis/router.h"

#include <stdio.h>

static bool wants(const struct settings *settings, uint32_t algorithm)
{
    return u32_set_has(&settings->flex_participation, algorithm) ||
           u32_set_has(&settings->sr_participation, algorithm) ||
           u32_set_has(&settings->ip_participation, algorithm);
}

/* Others would send it labels that it cannot switch. A locator needs only plain IPv6 on the way. */
static bool can_forward_segments(const struct router *router)
{
    const struct segment_settings *segments = &router->settings->segments;
    return segments->has_mpls ? advertises_labels(router) : segments->locators.count > 0;
}

static bool has(const struct participation *participation, uint8_t algorithm)
{
    return bit_is_set(participation->by_segments, algorithm) ||
           bit_is_set(participation->by_ip, algorithm);
}

/* `problem` is left empty if the definition can be honoured. */
static bool judge(const struct lsdb *db, uint32_t winner, uint8_t algorithm,
                  struct flex_problem *problem)
{
    struct flex_definition definition;
    if (winner == NO_INDEX) {
        snprintf(problem->text, sizeof problem->text, "no reachable router defines it");
        return true;
    }
    bool read = flex_definition_read(&db->nodes.at[winner], algorithm, &definition);
    flex_definition_free(&definition);
    if (definition.unsupported[0])
        snprintf(problem->text, sizeof problem->text,
                 "its definition, from %s, has an unsupported %s",
                 system_id_text(node_system(definition.sender)).text, definition.unsupported);
    return read;
}

static bool review_algorithm(struct router *router, enum levels level,
                             const struct flex_election *election, uint8_t algorithm,
                             struct participation *chosen)
{
    const struct settings *settings = router->settings;
    struct flex_problem problem = {""};
    if (!judge(router_lsdb(router, level), election->winner[algorithm - FLEX_FIRST], algorithm,
               &problem))
        return false;
    if (!problem.text[0] &&
        (u32_set_has(&settings->flex_participation, algorithm) ||
         (u32_set_has(&settings->sr_participation, algorithm) && can_forward_segments(router))))
        set_bit(chosen->by_segments, algorithm);
    if (!problem.text[0] && u32_set_has(&settings->ip_participation, algorithm))
        set_bit(chosen->by_ip, algorithm);
    bool took_part = has(&router->decision.algorithms[level - 1], algorithm);
    const char *why = problem.text[0] ? problem.text : "no segments can be forwarded";
    if (has(chosen, algorithm) && !took_part)
        report_log(router, LOG_LEVEL_INFO, "taking part in algorithm %u at level %u", algorithm,
                   level);
    else if (!has(chosen, algorithm) && took_part)
        report_log(router, LOG_LEVEL_WARNING,
                   "no longer taking part in algorithm %u at level %u: %s", algorithm, level, why);
    else if (!has(chosen, algorithm) && router_lsdb(router, level)->live > 1)
        log_once(router, "not taking part in algorithm %u at level %u: %s", algorithm, level, why);
    return true;
}

static bool review_level(struct router *router, enum levels level)
{
    const struct settings *settings = router->settings;
    struct participation chosen = {0};
    const struct route_table *table = &router->decision.table;
    struct flex_election election = table->authorities.elections[level - 1];
    bool wants_any =
        (settings->levels & level) && may_attract_traffic(settings) && wants_algorithms(settings);
    bool has_tree = table->trees[level - 1][PLANE_STANDARD].families ||
                    table->trees[level - 1][PLANE_IPV6].families;
    if (wants_any && !has_tree &&
        !flex_elect_for(router_lsdb(router, level), node_of(settings->system, 0), &election))
        return false;
    for (uint32_t algorithm = FLEX_FIRST; wants_any && algorithm <= UINT8_MAX; algorithm++)
        if (wants(settings, algorithm) &&
            !review_algorithm(router, level, &election, (uint8_t)algorithm, &chosen))
            return false;
    if (memcmp(&chosen, &router->decision.algorithms[level - 1], sizeof chosen) != 0) {
        router->decision.algorithms[level - 1] = chosen;
        own_schedule(router);
    }
    return true;
}

bool participation_review(struct router *router)
{
    return review_level(router, LEVEL_1) && review_level(router, LEVEL_2);
}

#include "cli/lab/frr/segments.h"

bool frr_takes_definition(const struct flex_definition_settings *definition)
{
    const struct constraints *rules = &definition->constraints;
    return definition->metric < METRIC_TYPE_COUNT && !constraints_look_in_reverse(rules) &&
           !rules->exclude_srlgs.count && rules->min_bandwidth <= 0 && !rules->has_max_delay &&
           !bandwidth_rule_is_set(&rules->bandwidth_rule);
}

bool frr_takes_locator(const struct locator_settings *locator)
{
    return !locator->algorithm && locator->prefix.length >= 32 && locator->prefix.length <= 80 &&
           locator->prefix.length % 8 == 0;
}

static const struct prefix *locator_of(const struct settings *router)
{
    VEC_EACH (const struct locator_settings, locator, &router->segments.locators)
        if (frr_takes_locator(locator))
            return &locator->prefix;
    return NULL;
}

void frr_write_group_names(FILE *out, const struct settings *router)
{
    for (unsigned group = 0; group < FRR_10_GROUPS; group++) {
        bool used = false;
        VEC_EACH (const struct interface_settings, interface, &router->interfaces)
            used |= admin_groups_has(&interface->te.base.groups, group);
        VEC_EACH (const struct flex_definition_settings, definition, &router->flex_definitions) {
            const struct affinity *rules = &definition->constraints.forward;
            used |= admin_groups_has(&rules->exclude_any, group) ||
                    admin_groups_has(&rules->include_any, group) ||
                    admin_groups_has(&rules->include_all, group);
        }
        if (used)
            fprintf(out, "affinity-map g%u bit-position %u\n", group, group);
    }
}

void frr_write_groups(FILE *out, const char *command, const struct admin_groups *groups)
{
    size_t count = 0;
    for (unsigned group = 0; group < 32 * admin_groups_words(groups) && group < FRR_10_GROUPS;
         group++)
        if (admin_groups_has(groups, group))
            fprintf(out, "%s g%u", count++ ? "" : command, group);
    fputs(count ? "\n" : "", out);
}

static void write_algorithm(FILE *out, const struct settings *router, uint32_t algorithm)
{
    static const char *const metrics[] = {
        [METRIC_IGP] = "igp", [METRIC_TE] = "te", [METRIC_MIN_DELAY] = "delay"};
    const struct flex_definition_settings *own = NULL;
    VEC_EACH (const struct flex_definition_settings, definition, &router->flex_definitions)
        if (definition->algorithm == algorithm && frr_takes_definition(definition))
            own = definition;
    bool takes_part =
        router->segments.has_mpls && u32_set_has(&router->sr_participation, algorithm);
    if (!own && !takes_part)
        return;
    fprintf(out, " flex-algo %u\n%s", algorithm, takes_part ? "   dataplane sr-mpls\n" : "");
    if (own) {
        fprintf(out, "   advertise-definition\n   priority %u\n   metric-type %s\n%s",
                own->priority, metrics[own->metric],
                own->prefix_metric ? "   prefix-metric\n" : "");
        frr_write_groups(out, "   affinity exclude-any", &own->constraints.forward.exclude_any);
        frr_write_groups(out, "   affinity include-any", &own->constraints.forward.include_any);
        frr_write_groups(out, "   affinity include-all", &own->constraints.forward.include_all);
    }
    fputs("   exit\n", out);
}

static void write_labels(FILE *out, const struct segment_settings *segments, bool is_10)
{
    static const char *const last_hops[] = {[LAST_HOP_POP] = "",
                                            [LAST_HOP_KEEP] = " no-php-flag",
                                            [LAST_HOP_EXPLICIT_NULL] = " explicit-null"};
    struct label_range global = segments->srgb.at[0], local = segments->srlb.at[0];
    fprintf(out, " segment-routing global-block %u %u local-block %u %u\n segment-routing on\n",
            global.first, global.first + global.size - 1, local.first,
            local.first + local.size - 1);
    VEC_EACH (const struct sid_settings, sid, &segments->sids) {
        if (sid->algorithm && !is_10)
            continue;
        fprintf(out, " segment-routing prefix %s", prefix_text(&sid->prefix).text);
        if (sid->algorithm)
            fprintf(out, " algorithm %u", sid->algorithm);
        fprintf(out, " index %u%s%s\n", sid->index, last_hops[sid->last_hop],
                sid->is_anycast ? " n-flag-clear" : "");
    }
}

void frr_write_segments(FILE *out, const struct settings *router, bool is_10)
{
    for (uint32_t algorithm = FIRST_FLEX_ALGORITHM; is_10 && algorithm <= UINT8_MAX; algorithm++)
        write_algorithm(out, router, algorithm);
    if (router->segments.has_mpls)
        write_labels(out, &router->segments, is_10);
    if (is_10 && locator_of(router))
        fputs(" segment-routing srv6\n   locator lab\n   exit\n", out);
}

void frr_write_locator(FILE *out, const struct settings *router, const struct settings *old)
{
    const struct prefix *now = locator_of(router), *before = old ? locator_of(old) : NULL;
    if (now == before || (now && before && prefix_compare(now, before) == 0))
        return;
    fprintf(out, "segment-routing\n srv6\n  locators\n%s", before ? "   no locator lab\n" : "");
    if (now)
        fprintf(out,
                "   locator lab\n    prefix %s block-len %u node-len 16 func-bits 16\n   exit\n",
                prefix_text(now).text, now->length - 16U);
    fputs("  exit\n exit\nexit\n", out);
}

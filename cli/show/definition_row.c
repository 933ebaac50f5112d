#include "cli/show/definition_row.h"

#include "cli/base/json.h"
#include "cli/base/values.h"
#include "cli/show/link_row.h"

static void put_groups(json_t *rules, enum cut cut, const struct admin_groups *groups)
{
    if (admin_groups_words(groups))
        put(rules, cut_name(cut), groups_json(groups));
}

json_t *constraints_json(const struct constraints *constraints)
{
    json_t *rules = json_object();
    put_groups(rules, CUT_EXCLUDE_ANY, &constraints->forward.exclude_any);
    put_groups(rules, CUT_INCLUDE_ANY, &constraints->forward.include_any);
    put_groups(rules, CUT_INCLUDE_ALL, &constraints->forward.include_all);
    put_groups(rules, CUT_REVERSE_EXCLUDE_ANY, &constraints->reverse.exclude_any);
    put_groups(rules, CUT_REVERSE_INCLUDE_ANY, &constraints->reverse.include_any);
    put_groups(rules, CUT_REVERSE_INCLUDE_ALL, &constraints->reverse.include_all);
    if (constraints->exclude_srlgs.count)
        put(rules, cut_name(CUT_EXCLUDE_SRLG), set_json(&constraints->exclude_srlgs));
    if (constraints->bandwidth > 0)
        put(rules, cut_name(CUT_BANDWIDTH), number_json(constraints->bandwidth));
    if (constraints->min_bandwidth > 0)
        put(rules, cut_name(CUT_MIN_BANDWIDTH), number_json(constraints->min_bandwidth));
    if (constraints->has_max_delay)
        put_number(rules, cut_name(CUT_MAX_DELAY), constraints->max_delay);
    if (bandwidth_rule_is_set(&constraints->bandwidth_rule))
        put_bandwidth_rule(rules, &constraints->bandwidth_rule);
    return rules;
}

void put_definition(json_t *row, const struct flex_definition *definition)
{
    put(row, "supported", json_boolean(!definition->unsupported[0]));
    if (definition->unsupported[0]) {
        put_text(row, "unsupported", definition->unsupported);
        return;
    }
    put_text(row, "metric", metric_type_name(definition->metric));
    put(row, "constraints", constraints_json(&definition->constraints));
    put(row, "prefix-metric", json_boolean(definition->prefix_metric_flag));
}

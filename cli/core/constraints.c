#include "cli/core/constraints.h"

#include "common/config/units.h"

#include <strings.h>

static bool find_group_name(const struct query *query, const char *name, uint32_t *group)
{
    json_t *names = query->report->group_names;
    json_t *found = json_object_get(names, name);
    for (void *at = json_object_iter(names); at && !found; at = json_object_iter_next(names, at))
        if (strcasecmp(json_object_iter_key(at), name) == 0)
            found = json_object_iter_value(at);
    *group = (uint32_t)json_integer_value(found);
    return json_is_integer(found) && *group <= ADMIN_GROUP_MAX;
}

/* Other routers take a mask, in hexadecimal. */
static void doubt_group(enum option_id id, const char *item, uint32_t number)
{
    char bits[sizeof "0,1,2,3,4,5,6,7,8,9,10"] = "";
    if (strncasecmp(item, "0x", 2) != 0 || number == 0)
        return;
    for (size_t bit = 0, used = 0; number >> bit && used < sizeof bits; bit++)
        if (number >> bit & 1)
            used +=
                (size_t)snprintf(bits + used, sizeof bits - used, "%s%zu", used ? "," : "", bit);
    complain("warning: %s in --%s is read as bit number %u; a mask would be %s", item,
             option_table[id].name, number, bits);
}

/* Other routers take kilobits or megabits. */
static void doubt_bandwidth(const struct options *options)
{
    const char *text = options->text[OPTION_BANDWIDTH];
    if (text && rate_is_doubtful(text, options->bandwidth))
        complain(
            "warning: --bandwidth is read as %.0f bits per second; give a unit, as in %s or %s",
            options->bandwidth, quantity_text(QUANTITY_RATE, options->bandwidth * 1e6).text,
            quantity_text(QUANTITY_RATE, options->bandwidth * 1e3).text);
}

static bool parse_item(const struct query *query, enum option_id id, const char *item,
                       uint32_t *number)
{
    if (id == OPTION_EXCLUDE_SRLG)
        return whole_number_parse(item, 0, UINT32_MAX, number) ||
               REFUSE("--exclude-srlg takes numbers from 0 to %u, not \"%s\"", UINT32_MAX, item);
    if (whole_number_parse(item, 0, ADMIN_GROUP_MAX, number)) {
        doubt_group(id, item, *number);
        return true;
    }
    if (json_is_null(json_object_get(query->report->group_names, item)))
        return REFUSE("routers give the name \"%s\" to different admin groups; give its number",
                      item);
    return find_group_name(query, item, number) ||
           REFUSE("--%s takes numbers from 0 to %d%s, not \"%s\"", option_table[id].name,
                  ADMIN_GROUP_MAX,
                  query->source->status        ? " or names from the daemon's admin-groups"
                  : query->report->group_names ? " or names that the printout shows"
                                               : " (a capture has no names for admin groups)",
                  item);
}

static bool parse_list(const struct query *query, enum option_id id, const char *text, u32_vec *set)
{
    bool parsed = true;
    for (const char *rest = text; rest && parsed;) {
        rest += strspn(rest, " ");
        char *item = strndup(rest, strcspn(rest, ","));
        uint32_t number;
        need_memory(item != NULL);
        parsed = parse_item(query, id, item, &number);
        need_memory(!parsed || VEC_ADD(set, number));
        free(item);
        rest = strchr(rest, ',');
        rest = rest ? rest + 1 : NULL;
    }
    u32_set_normalise(set);
    return parsed;
}

bool groups_parse(const struct query *query, enum option_id id, const char *text,
                  struct admin_groups *groups)
{
    u32_vec set = {0};
    bool parsed = parse_list(query, id, text, &set);
    VEC_EACH (const uint32_t, group, &set)
        admin_groups_add(groups, *group);
    VEC_FREE(&set);
    return parsed;
}

bool constraints_from_options(const struct query *query, struct constraints *constraints)
{
    const char *const *text = query->options->text;
    doubt_bandwidth(query->options);
    constraints->bandwidth = query->options->bandwidth;
    constraints->priority = (uint8_t)query->options->priority;
    return groups_parse(query, OPTION_EXCLUDE_ANY, text[OPTION_EXCLUDE_ANY],
                        &constraints->forward.exclude_any) &&
           groups_parse(query, OPTION_INCLUDE_ANY, text[OPTION_INCLUDE_ANY],
                        &constraints->forward.include_any) &&
           groups_parse(query, OPTION_INCLUDE_ALL, text[OPTION_INCLUDE_ALL],
                        &constraints->forward.include_all) &&
           parse_list(query, OPTION_EXCLUDE_SRLG, text[OPTION_EXCLUDE_SRLG],
                      &constraints->exclude_srlgs);
}

static void groups_from_json(json_t *list, struct admin_groups *groups)
{
    for (size_t i = 0; i < json_array_size(list); i++) {
        json_int_t group = json_integer_value(json_array_get(list, i));
        if (group >= 0 && group <= ADMIN_GROUP_MAX)
            admin_groups_add(groups, (unsigned)group);
    }
}

void affinity_from_json(json_t *json, struct affinity *affinity)
{
    groups_from_json(json_object_get(json, "exclude-any"), &affinity->exclude_any);
    groups_from_json(json_object_get(json, "include-any"), &affinity->include_any);
    groups_from_json(json_object_get(json, "include-all"), &affinity->include_all);
}

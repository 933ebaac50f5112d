#include "cli/base/values.h"

const char *const link_address_keys[LINK_ID_TYPE_COUNT] = {
    [LINK_ID_LOCAL_IPV4] = "local-ipv4",
    [LINK_ID_REMOTE_IPV4] = "remote-ipv4",
    [LINK_ID_LOCAL_IPV6] = "local-ipv6",
    [LINK_ID_REMOTE_IPV6] = "remote-ipv6",
};

void put_link_ids(json_t *row, const struct link_ids *ids)
{
    for (enum link_id_type type = LINK_ID_LOCAL_IPV4; type < LINK_ID_TYPE_COUNT; type++) {
        if (link_ids_has(ids, type)) {
            struct prefix address = link_ids_address(ids, type);
            put_text(row, link_address_keys[type], address_text(&address).text);
        }
    }
    if (link_ids_has(ids, LINK_ID_NUMBERS)) {
        struct reader numbers = link_ids_get(ids, LINK_ID_NUMBERS);
        put_number(row, "local-id", read_u32(&numbers));
        put_number(row, "remote-id", read_u32(&numbers));
    }
}

json_t *number_json(double number)
{
    bool is_whole = number < 9e18 && number == (double)(json_int_t)number;
    return is_whole ? json_integer((json_int_t)number) : json_real(number);
}

json_t *set_json(const u32_vec *set)
{
    json_t *list = json_array();
    VEC_EACH (const uint32_t, number, set)
        json_array_append_new(list, json_integer(*number));
    return list;
}

json_t *srlgs_json(struct reader values)
{
    json_t *list = json_array();
    while (values.left >= 4)
        json_array_append_new(list, json_integer(read_u32(&values)));
    return list;
}

json_t *groups_json(const struct admin_groups *groups)
{
    json_t *list = json_array();
    size_t bits = 32 * admin_groups_words(groups);
    for (unsigned group = 0; group < bits; group++)
        if (admin_groups_has(groups, group))
            json_array_append_new(list, json_integer(group));
    return list;
}

json_t *apps_json(struct app_set apps)
{
    json_t *list = json_array();
    for (enum app app = 0; app < APP_COUNT; app++)
        if (app_set_has(apps, app))
            append_text(list, app_name(app).text);
    return list;
}

json_t *attribute_json(enum attribute attribute, struct reader value)
{
    const struct attribute_info *info = &attribute_table[attribute];
    if (info->unit == UNIT_GROUPS) {
        struct admin_groups groups = {0};
        admin_groups_read(value, &groups);
        return groups_json(&groups);
    }
    double numbers[ATTRIBUTE_MAX_NUMBERS];
    attribute_decode(attribute, value, numbers);
    if (attribute == ATTR_GENERIC_METRIC)
        return json_pack("{sisi}", "type", (int)numbers[0], "value", (int)numbers[1]);
    if (info->numbers == 1)
        return number_json(numbers[0]);
    json_t *list = json_array();
    for (size_t i = 0; i < info->numbers; i++)
        json_array_append_new(list, number_json(numbers[i]));
    return list;
}

void put_bandwidth_rule(json_t *object, const struct bandwidth_rule *rule)
{
    if (rule->threshold_count) {
        json_t *steps = json_array();
        for (size_t i = 0; i < rule->threshold_count; i++)
            json_array_append_new(steps, json_pack("{so si}", "bandwidth",
                                                   number_json(rule->thresholds[i].bandwidth),
                                                   "metric", (int)rule->thresholds[i].metric));
        put(object, "bandwidth-thresholds", steps);
    } else {
        put(object, "reference-bandwidth", number_json(rule->reference));
        put(object, "granularity", number_json(rule->granularity));
    }
    if (rule->interface_group)
        put(object, "interface-group", json_true());
}

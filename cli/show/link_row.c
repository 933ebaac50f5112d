#include "cli/show/link_row.h"

#include "lib/te/advert.h"
#include "lib/te/describe.h"
#include "lib/wire/codes.h"

json_t *link_json(const struct node_view *view, const struct link *link)
{
    json_t *row = json_object();
    put_number(row, "level", view->level);
    put_number(row, "topology", link->topology);
    put(row, "from", node_json(view->id));
    if (link->kind != LINK_INTER_AS)
        put(row, "to", node_json(link->to));
    put_number(row, "metric", link->metric);
    if (link->kind != LINK_NEIGHBOR)
        put_text(row, "kind", link_kind_name(link->kind));
    if (link->kind == LINK_BUNDLE_MEMBER)
        put_number(row, "member", link->member);
    if (link->remote_as)
        put_number(row, "remote-as", link->remote_as);
    if (link->remote_asbr.length)
        put_text(row, "remote-asbr", address_text(&link->remote_asbr).text);
    if (link_parallel_count(link) > 1)
        put_number(row, "parallel", link_parallel_count(link));
    put_link_ids(row, &link->ids);
    return row;
}

static json_t *generic_metrics_json(const struct link_values *values)
{
    json_t *list = json_array();
    VEC_EACH (const struct reader, metric, &values->generic_metrics)
        json_array_append_new(list, attribute_json(ATTR_GENERIC_METRIC, *metric));
    return list;
}

void put_link_values(json_t *row, enum app app, const struct link_values *values)
{
    json_t *attributes = json_object();
    json_t *anomalous = NULL;
    struct admin_groups groups;
    if (link_values_groups(values, &groups))
        put(attributes, attribute_table[ATTR_ADMIN_GROUP].name, groups_json(&groups));
    for (enum attribute attribute = 0; attribute < ATTR_COUNT; attribute++) {
        const struct attribute_info *info = &attribute_table[attribute];
        if (info->unit == UNIT_GROUPS || !link_values_has(values, attribute))
            continue;
        put(attributes, info->name,
            attribute == ATTR_GENERIC_METRIC ? generic_metrics_json(values)
                                             : attribute_json(attribute, values->value[attribute]));
        if (attribute_is_anomalous(attribute, values->value[attribute])) {
            anomalous = anomalous ? anomalous : json_array();
            append_text(anomalous, info->name);
        }
    }
    put_text(row, "source", source_name(values->source));
    put(row, "attributes", attributes);
    put(row, "srlgs", set_json(&values->srlgs));
    if (values->srlgs.count)
        put_text(row, "srlg-source", source_name(values->srlg_source));
    if (anomalous)
        put(row, "anomalous", anomalous);
    if (app == APP_RSVP_TE)
        put_text(row, "rsvp", rsvp_state_name(values->rsvp));
}

struct app_set apps_named(const struct node_view *view)
{
    struct app_set apps = {0};
    VEC_EACH (const struct link, link, &view->links)
        for (struct advert_walk walk = link_adverts(link); advert_next(&walk);)
            if (walk.kind == ADVERT_ASLA)
                apps = app_set_union(apps, walk.mask.apps);
    VEC_EACH (const struct srlg_advert, advert, &view->srlgs)
        apps = app_set_union(apps, advert->tlv.mask.apps);
    return apps;
}

struct app_search {
    struct app_set apps;
    struct node_view view;
};

static void search_node(void *context, const struct lsdb *db, uint32_t node)
{
    struct app_search *search = context;
    need_memory(view_build(&search->view, db, node));
    search->apps = app_set_union(search->apps, apps_named(&search->view));
}

struct app_set apps_in_use(const struct query *query)
{
    if (query_has(query, WITH(APP)))
        return app_set_of(query->options->app);
    struct app_search search = {.apps = STANDARD_APPS};
    query_each_node(query, NULL, search_node, &search);
    view_free(&search.view);
    return search.apps;
}

static void add_labelled(struct report *report, json_t *row, const char *key, const char *label)
{
    json_t *value = json_object_get(row, key);
    if (!value)
        return;
    cell_separate(report, CELL_GAP);
    cell_add(report, label);
    cell_plain(report, value);
}

void cell_link(struct report *report, json_t *row)
{
    enum link_id_type type = LINK_ID_LOCAL_IPV4;
    while (type < LINK_ID_TYPE_COUNT && !json_object_get(row, link_address_keys[type]))
        type++;
    if (type < LINK_ID_TYPE_COUNT)
        add_labelled(report, row, link_address_keys[type], "");
    else
        add_labelled(report, row, "local-id", "id ");
    if (number_at(row, "topology"))
        add_labelled(report, row, "topology", "topology ");
    if (json_object_get(row, "member"))
        add_labelled(report, row, "member", "bundle-member ");
    else
        add_labelled(report, row, "kind", "");
    add_labelled(report, row, "parallel", "x");
}

void cell_link_target(struct report *report, json_t *row)
{
    if (json_object_get(row, "to"))
        cell_node(report, json_object_get(row, "to"));
    add_labelled(report, row, "remote-as", "AS ");
    add_labelled(report, row, "remote-asbr", "");
}

static bool all_equal(json_t *list)
{
    for (size_t i = 1; i < json_array_size(list); i++)
        if (!json_equal(json_array_get(list, 0), json_array_get(list, i)))
            return false;
    return true;
}

static void add_numbers(struct report *report, const struct attribute_info *info, json_t *value)
{
    bool is_uniform = info->numbers == ATTRIBUTE_MAX_NUMBERS && all_equal(value);
    if (is_uniform)
        cell_printf(report, "%u x ", info->numbers);
    for (size_t i = 0; i < (is_uniform ? 1 : info->numbers); i++) {
        json_t *number = info->numbers == 1 ? value : json_array_get(value, i);
        cell_add(report, i == 0 ? "" : info->numbers == 2 ? " to " : ", ");
        cell_add(report, describe_number(info->unit, json_number_value(number)).text);
    }
}

static void add_generic_metrics(struct report *report, json_t *list)
{
    for (size_t i = 0; i < json_array_size(list); i++) {
        json_t *item = json_array_get(list, i);
        struct generic_metric metric = {(uint8_t)number_at(item, "type"),
                                        (uint32_t)number_at(item, "value")};
        cell_add(report, i ? "," : "");
        cell_add(report, describe_generic_metric(metric).text);
    }
}

static bool is_listed(json_t *list, const char *name)
{
    for (size_t i = 0; i < json_array_size(list); i++)
        if (strcmp(json_string_value(json_array_get(list, i)), name) == 0)
            return true;
    return false;
}

static const char *group_name(json_t *names, const json_t *group)
{
    for (void *at = json_object_iter(names); at; at = json_object_iter_next(names, at))
        if (json_equal(json_object_iter_value(at), group))
            return json_object_iter_key(at);
    return NULL;
}

void cell_groups(struct report *report, json_t *list)
{
    for (size_t i = 0; i < json_array_size(list); i++) {
        json_t *group = json_array_get(list, i);
        const char *name = group_name(report->group_names, group);
        cell_add(report, i ? "," : "");
        cell_add(report, name ? name : "");
        cell_printf(report, name ? "(%lld)" : "%lld", json_integer_value(group));
    }
    if (json_array_size(list) == 0)
        cell_add(report, "none");
}

void cell_link_values(struct report *report, json_t *row)
{
    json_t *attributes = json_object_get(row, "attributes");
    for (enum attribute attribute = 0; attribute < ATTR_COUNT; attribute++) {
        const struct attribute_info *info = &attribute_table[attribute];
        json_t *value = json_object_get(attributes, info->name);
        if (!value || attribute == ATTR_EXTENDED_ADMIN_GROUP)
            continue;
        cell_separate(report, CELL_GAP);
        cell_add(report, info->name);
        cell_add(report, " ");
        if (attribute == ATTR_GENERIC_METRIC)
            add_generic_metrics(report, value);
        else if (info->unit != UNIT_GROUPS)
            add_numbers(report, info, value);
        else
            cell_groups(report, value);
        if (is_listed(json_object_get(row, "anomalous"), info->name))
            cell_add(report, " (anomalous)");
    }
    if (json_array_size(json_object_get(row, "srlgs")))
        add_labelled(report, row, "srlgs", "srlgs ");
    if (strcmp(text_at(row, "rsvp"), rsvp_state_name(RSVP_AMBIGUOUS)) == 0)
        add_labelled(report, row, "rsvp", "RSVP is ");
}

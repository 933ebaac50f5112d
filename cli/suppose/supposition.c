#include "cli/suppose/supposition.h"

#include "cli/links/names.h"
#include "cli/suppose/readvertise.h"
#include "common/report/cell.h"

enum {
    LINKS_NAMED = 8 /* in text; JSON has them all */
};

/* As strsep with a comma, but that a hostname may hold commas itself. */
static const char *take_node(const struct query *query, char **rest)
{
    char *name = *rest;
    char *first = name ? strchr(name, ',') : NULL;
    for (char *end = first; end; end = *end ? strchrnul(end + 1, ',') : NULL) {
        char separator = *end;
        *end = '\0';
        if (database_has_name(&query->source->database, name)) {
            *rest = separator ? end + 1 : NULL;
            return name;
        }
        *end = separator;
    }
    return strsep(rest, ",");
}

/* `label` is a copy of the option's "A,B[,ADDRESS]", and is taken apart. */
static bool find_links(const struct supposition *supposition, const struct query *query,
                       const struct repeated_option *option, char *label,
                       struct link_setting *found)
{
    const char *name = option_table[option->id].name;
    const char *from = take_node(query, &label);
    const char *to = take_node(query, &label);
    node_id far;
    if (!to || !*from || !*to)
        return REFUSE("--%s takes %s, not \"%s\"", name,
                      option->id == OPTION_FAIL_LINK ? "A,B or A,B,ADDRESS"
                                                     : "A,B[,ADDRESS]:[APP.]KEY=VALUE",
                      option->text);
    if (!query_find_node(query, from, &found->from) || !query_find_node(query, to, &far))
        return false;
    if (option->id == OPTION_SET_ONE_WAY && node_pseudonode(found->from))
        return REFUSE("--%s: a LAN's own links have no values; name a router first", name);
    /* Across a LAN, the other direction leaves by B's port. */
    if (option->id == OPTION_SET && !label)
        physical_links_named(&supposition->links, far, found->from, NULL, &found->links);
    return physical_links_named(&supposition->links, found->from, far, label, &found->links) ||
           REFUSE("--%s: there is no link between %s and %s%s%s (show ted lists them)", name,
                  query_name(query, found->from).text, query_name(query, far).text,
                  label ? " with " : "", label ? label : "");
}

static bool fail_link(struct supposition *supposition, const struct query *query,
                      const struct repeated_option *option, char *copy)
{
    struct link_setting found = {0};
    bool is_found = find_links(supposition, query, option, copy, &found);
    VEC_EACH (const uint32_t, link, &found.links)
        failures_add_link(&supposition->failures, *link);
    VEC_FREE(&found.links);
    return is_found;
}

/* An address has colons and a label an equals sign, so the key is sought from the end. */
static bool set_link(struct supposition *supposition, const struct query *query,
                     const struct repeated_option *option, char *copy)
{
    char *equals = strrchr(copy, '=');
    char *colon = equals ? memrchr(copy, ':', (size_t)(equals - copy)) : NULL;
    need_memory(VEC_ADD(&supposition->settings, (struct link_setting){0}));
    struct link_setting *setting = &supposition->settings.at[supposition->settings.count - 1];
    *(colon ? colon : copy) = '\0';
    if (!find_links(supposition, query, option, copy, setting) || !colon ||
        !link_setting_parse(setting, query, colon + 1))
        return false;
    u32_set_normalise(&setting->links);
    setting->from = option->id == OPTION_SET ? NO_NODE : setting->from;
    return true;
}

static bool take(struct supposition *supposition, const struct query *query,
                 const struct repeated_option *option, char *copy)
{
    node_id node;
    uint32_t srlg;
    switch (option->id) {
    case OPTION_FAIL_LINK:
        return fail_link(supposition, query, option, copy);
    case OPTION_SET:
    case OPTION_SET_ONE_WAY:
        return set_link(supposition, query, option, copy);
    case OPTION_FAIL_NODE:
        if (!query_find_node(query, copy, &node))
            return false;
        failures_add_node(&supposition->failures, node);
        return true;
    case OPTION_DRAIN:
        if (!query_find_router(query, copy, &node))
            return false;
        need_memory(VEC_ADD(&supposition->drained, node));
        return true;
    case OPTION_FAIL_SRLG:
        if (!whole_number_parse(copy, 0, UINT32_MAX, &srlg))
            return REFUSE("--fail-srlg takes a number from 0 to %u, not \"%s\"", UINT32_MAX, copy);
        return failures_add_srlg(&supposition->failures, srlg) ||
               REFUSE("--fail-srlg: no link is in SRLG %u (show ted lists them)", srlg);
    default:
        return true;
    }
}

bool supposition_begin(struct supposition *supposition, struct query *query)
{
    struct database *database = &query->source->database;
    if (!query_has(query, WITH_FAILURES | WITH_CHANGES))
        return true;
    physical_links_find(&supposition->links, database);
    failures_init(&supposition->failures, &supposition->links);
    VEC_EACH (const struct repeated_option, option, &query->options->repeated) {
        char *copy = strdup(option->text);
        need_memory(copy != NULL);
        bool is_taken = take(supposition, query, option, copy);
        free(copy);
        if (!is_taken)
            return false;
    }
    VEC_SORT(&supposition->drained, compare_u64);
    supposition->intact = *database;
    supposition->links.database = &supposition->intact;
    readvertise(&supposition->intact, &supposition->failures, &supposition->settings,
                &supposition->drained, database);
    query->supposition = supposition;
    query->intact = &supposition->intact;
    query->failed_nodes = &supposition->failures.failed_nodes;
    return true;
}

void supposition_free(struct supposition *supposition)
{
    failures_free(&supposition->failures);
    physical_links_free(&supposition->links);
    link_settings_free(&supposition->settings);
    VEC_FREE(&supposition->drained);
    database_free(&supposition->intact);
}

bool supposition_fails_node(const struct supposition *supposition, node_id node)
{
    return supposition && failures_have_node(&supposition->failures, node);
}

static bool is_link_of(const struct physical_link *link, node_id root, const struct first_hop *hop)
{
    struct link_ids ids = link->near == root ? hop->ids : link_ids_reversed(&hop->ids);
    return link->ids.present & ids.present ? link_ids_match(&link->ids, &ids)
                                           : link->metrics[link->near != root] == hop->metric;
}

bool supposition_keeps_hop(const struct supposition *supposition, node_id root,
                           struct first_hop *hop)
{
    if (!supposition)
        return true;
    const struct physical_links *links = &supposition->links;
    struct link_range range =
        physical_links_between(links, root, hop->lan ? hop->lan : hop->neighbor);
    const struct first_hop was = *hop;
    for (uint32_t link = range.first; link < range.end; link++) {
        if (!is_link_of(&links->list.at[link], root, &was))
            continue;
        if (bitset_has(&supposition->failures.is_failed, link))
            return false;
        VEC_EACH (const struct link_setting, setting, &supposition->settings)
            if (setting->key == KEY_IGP_METRIC && u32_set_has(&setting->links, link) &&
                (setting->from == NO_NODE || setting->from == root))
                hop->metric = setting->metric;
    }
    return true;
}

json_t *supposition_text(const struct options *options, option_set which)
{
    u8_vec text = {0};
    VEC_EACH (const struct repeated_option, option, &options->repeated) {
        char item[SAFE_TEXT_SIZE + sizeof "; set-one-way "];
        int used = snprintf(item, sizeof item, "%s%s ", text.count ? "; " : "",
                            option_table[option->id].name +
                                (WITH_FAILURES >> option->id & 1) * strlen("fail-"));
        text_make_safe(item + used, SAFE_TEXT_SIZE, option->text, strlen(option->text));
        need_memory(!(which >> option->id & 1) || u8_vec_append(&text, item, strlen(item)));
    }
    json_t *what = json_stringn_nocheck(text.count ? (const char *)text.at : "", text.count);
    VEC_FREE(&text);
    return what;
}

static void cell_links(struct report *report, json_t *list)
{
    size_t count = json_array_size(list);
    for (size_t i = 0; i < MIN_OF(count, (size_t)LINKS_NAMED); i++) {
        cell_add(report, i ? "; " : "");
        cell_physical_link(report, json_array_get(list, i));
    }
    if (count > LINKS_NAMED)
        cell_printf(report, "; and %zu more", count - LINKS_NAMED);
}

static void report_failures(struct report *report, const struct failures *failures)
{
    json_t *nodes = nodes_json(&failures->failed_nodes);
    json_t *links = json_array();
    VEC_EACH (const uint32_t, index, &failures->failed_links) {
        const struct physical_link *link = &failures->links->list.at[*index];
        if (!failures_have_node(failures, link->near) && !failures_have_node(failures, link->far))
            json_array_append_new(links, physical_link_json(failures->links, *index));
    }
    if (json_array_size(nodes))
        report_paragraph(report, "Failed nodes: ", cell_node, nodes);
    if (json_array_size(links))
        report_paragraph(report, "Failed links: ", cell_links, links);
    report_field(report, "failed", json_pack("{so so}", "nodes", nodes, "links", links));
}

void supposition_report(const struct query *query)
{
    if (query->supposition && query_has(query, WITH_FAILURES))
        report_failures(query->report, &query->supposition->failures);
    if (!query_has(query, WITH_CHANGES | WITH(READS)))
        return;
    json_t *text = supposition_text(query->options, WITH_CHANGES | WITH(READS));
    report_paragraph(query->report, "Supposed: ", cell_plain, text);
    report_field(query->report, "supposed", text);
}

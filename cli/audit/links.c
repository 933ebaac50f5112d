/* Links whose two directions do not agree: one is missing, or their values are far apart. */
#include "cli/audit/survey.h"
#include "cli/links/physical.h"
#include "lib/db/node.h"
#include "lib/te/compare.h"
#include "lib/wire/codes.h"

enum {
    ODD_RATIO = 10,
    ODD_DELAY = 1000, /* microseconds: measuring and queueing explain less */
};

struct link_audit {
    struct survey *survey;
    struct physical_links links;
    struct app_set apps;
    struct viewpoint viewpoints[APP_COUNT];
    struct link_values values[2];
};

/* Of another link, which check reports as unequal-identifiers. */
static bool may_be_part(const struct node_view *view, const struct link *link)
{
    u32_vec kin = {0};
    need_memory(view_find_kin(view, link, &kin));
    bool has_kin = kin.count > 0;
    VEC_FREE(&kin);
    return has_kin;
}

/* NULL if the far end lists it as it should; else how to end the sentence. */
static const char *how_it_is_one_way(const struct link_audit *audit,
                                     const struct surveyed_level *level, uint32_t from, uint32_t to,
                                     const struct link *link)
{
    const struct node_view *view = &level->nodes.at[from].view;
    if (!level_has_listing(level, to, from, ANY_TOPOLOGY))
        return "";
    if (node_pseudonode(view->id) || node_pseudonode(link->to))
        return NULL;
    if (!level_has_listing(level, to, from, link->topology))
        return node_role(&level->db->nodes.at[to], link->topology).member ? " in that topology"
                                                                          : NULL;
    uint32_t physical =
        audit->links.of_number
            .at[link_number(&audit->links, view->level, from, (size_t)(link - view->links.at))];
    const uint32_t *metrics = audit->links.list.at[physical].metrics;
    return (metrics[0] == NO_METRIC || metrics[1] == NO_METRIC) && !may_be_part(view, link)
               ? ", though it lists a parallel one"
               : NULL;
}

/* A link at the maximum metric is for TE alone, and may well be one-way (RFC 5305 3). */
static void find_one_way(struct link_audit *audit, const struct surveyed_level *level,
                         uint32_t from)
{
    struct survey *survey = audit->survey;
    const struct surveyed_node *node = &level->nodes.at[from];
    node_id id = node->view.id;
    /* A supposed failure leaves a LAN's own LSP as it was. */
    if (node_pseudonode(id) && survey->query->supposition)
        return;
    VEC_EACH (const struct link, link, &node->view.links) {
        uint32_t to = lsdb_find_live_node(level->db, link->to);
        if (link->kind != LINK_NEIGHBOR || to == NO_INDEX || to == from ||
            link->metric == MAX_LINK_METRIC)
            continue;
        const char *how = how_it_is_one_way(audit, level, from, to, link);
        if (!how)
            continue;
        struct fault fault = {
            "one-way-link",
            level->db->level,
            id,
            .cause = !node->has_neighbor                 ? id
                     : !level->nodes.at[to].has_neighbor ? link->to
                                                         : cause_of_pair(id, link->to),
            .other = link->to,
            .severity = node_pseudonode(id) && node_is_stale(node) ? SEVERITY_NOTE : SEVERITY_UNSET,
            .rests_on_absence = true,
            .keys = link_keys(&node->view, link),
        };
        findings_add(&survey->findings, &fault, "%s does not list %s%s%s",
                     survey_name(survey, link->to).text,
                     survey_link_name(survey, &node->view, link).text, how,
                     node_is_stale(node) ? "; no neighbour lists its sender, whose LSP may be stale"
                                         : "");
    }
}

struct link_direction {
    const struct node_view *view;
    const struct link *link;
};

/* Notes are of a router's habits, so those of all its links are one finding. */
static void report_asymmetry(struct link_audit *audit, const struct link_direction ends[2],
                             uint32_t physical, enum severity severity, const char *attribute,
                             const struct phrase values[2])
{
    node_id near = ends[0].view->id;
    struct fault fault = {"asymmetric-value",
                          ends[0].view->level,
                          near,
                          severity == SEVERITY_NOTE ? near : UINT64_MAX - physical,
                          ends[1].view->id,
                          severity,
                          .keys = link_keys(ends[0].view, ends[0].link)};
    json_object_update_new(fault.keys, json_pack("{ss s[ss]}", "attribute", attribute, "values",
                                                 values[0].text, values[1].text));
    findings_add(&audit->survey->findings, &fault, "%s has %s %s, and the way back has %s",
                 survey_link_name(audit->survey, ends[0].view, ends[0].link).text, attribute,
                 values[0].text, values[1].text);
}

static bool are_far_apart(double a, double b)
{
    return MAX_OF(a, b) >= ODD_RATIO * MAX_OF(MIN_OF(a, b), 1);
}

/* Metrics and groups are often meant to differ. A fibre is as long one way as the other. */
static enum severity asymmetry_of(const struct link_values values[2], enum attribute attribute)
{
    double a, b;
    if (attribute == ATTR_ADMIN_GROUP)
        return link_values_has(&values[0], attribute) && link_values_has(&values[1], attribute) &&
                       !link_values_agree(&values[0], &values[1], attribute)
                   ? SEVERITY_NOTE
                   : SEVERITY_UNSET;
    if (!link_values_number(&values[0], attribute, 0, &a) ||
        !link_values_number(&values[1], attribute, 0, &b) || !are_far_apart(a, b))
        return SEVERITY_UNSET;
    return attribute_table[attribute].unit == UNIT_MICROSECONDS && MAX_OF(a, b) >= ODD_DELAY
               ? SEVERITY_WARNING
               : SEVERITY_NOTE;
}

/* Reports the differences of one severity, and returns the gravest; SEVERITY_COUNT for none. */
static enum severity compare_directions(struct link_audit *audit,
                                        const struct link_direction ends[2], uint32_t physical,
                                        enum severity reported)
{
    static const enum attribute compared[] = {ATTR_MIN_MAX_DELAY, ATTR_DELAY, ATTR_TE_METRIC,
                                              ATTR_MAX_BANDWIDTH, ATTR_ADMIN_GROUP};
    struct link_values *values = audit->values;
    bool do_metrics_differ = are_far_apart(ends[0].link->metric, ends[1].link->metric);
    enum severity gravest = do_metrics_differ ? SEVERITY_NOTE : SEVERITY_COUNT;
    for (enum app app = 0; app < APP_COUNT; app++) {
        if (!app_set_has(audit->apps, app))
            continue;
        for (size_t i = 0; i < 2; i++)
            need_memory(link_read_attributes(ends[i].view, ends[i].link, audit->viewpoints[app],
                                             &values[i], NULL));
        for (const enum attribute *key = compared; key < compared + COUNT_OF(compared); key++) {
            enum severity severity = asymmetry_of(values, *key);
            gravest = severity ? MIN_OF(gravest, severity) : gravest;
            if (severity && severity == reported)
                report_asymmetry(audit, ends, physical, severity, reading_key_name(*key),
                                 (struct phrase[]){describe_key(&values[0], *key),
                                                   describe_key(&values[1], *key)});
        }
    }
    if (do_metrics_differ && reported == SEVERITY_NOTE)
        report_asymmetry(audit, ends, physical, SEVERITY_NOTE, "metric",
                         (struct phrase[]){describe_path_cost(METRIC_IGP, ends[0].link->metric),
                                           describe_path_cost(METRIC_IGP, ends[1].link->metric)});
    return gravest;
}

/* Adverts are in order of level, topology and direction, so the two of a pair are neighbours. */
static void find_asymmetry(struct link_audit *audit, const struct surveyed_level *level,
                           uint32_t physical)
{
    const struct link_advert *last = NULL;
    ADVERTS_EACH (advert, &audit->links, physical) {
        if (advert->level != level->db->level)
            continue;
        if (last && last->topology == advert->topology && !last->is_from_far &&
            advert->is_from_far) {
            const struct node_view *near = &level->nodes.at[last->node].view;
            const struct node_view *far = &level->nodes.at[advert->node].view;
            const struct link_direction ends[] = {{near, &near->links.at[last->link]},
                                                  {far, &far->links.at[advert->link]}};
            enum severity gravest = compare_directions(audit, ends, physical, SEVERITY_UNSET);
            if (gravest != SEVERITY_COUNT)
                compare_directions(audit, ends, physical, gravest);
        }
        last = advert;
    }
}

void audit_links(struct survey *survey)
{
    const struct query *query = survey->query;
    struct link_audit audit = {survey, .apps = apps_with_values(query, &query->source->database)};
    for (enum app app = 0; app < APP_COUNT; app++)
        audit.viewpoints[app] = query_viewpoint(query, app);
    physical_links_find(&audit.links, &query->source->database);
    VEC_EACH (const struct surveyed_level, level, &survey->levels) {
        VEC_EACH (const uint32_t, router, &level->routers)
            find_one_way(&audit, level, *router);
        for (uint32_t node = 0; node < level->nodes.count; node++)
            if (node_pseudonode(level->nodes.at[node].view.id))
                find_one_way(&audit, level, node);
        for (uint32_t physical = 0; physical < audit.links.list.count; physical++)
            find_asymmetry(&audit, level, physical);
    }
    physical_links_free(&audit.links);
    link_values_free(&audit.values[0]);
    link_values_free(&audit.values[1]);
}

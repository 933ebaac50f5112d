#include "cli/core/views.h"

#include "cli/base/json.h"
#include "cli/core/search.h"
#include "cli/core/topology.h"
#include "common/report/cell.h"
#include "lib/db/node.h"
#include "lib/te/masks.h"
#include "lib/te/read.h"
#include "lib/wire/capability.h"
#include "lib/wire/codes.h"

enum {
    FIRST_APP_VIEW = 1,
    FIRST_ALGORITHM_VIEW = FIRST_APP_VIEW + APP_COUNT,
    VIEW_COUNT = FIRST_ALGORITHM_VIEW + FLEX_COUNT,
};

static struct app_set apps_of_link(const struct node_view *view, const struct link *link,
                                   enum rules rules, struct link_values *values)
{
    const struct app_set older = {.standard = (1U << APP_FLEX_ALGO) - 1};
    need_memory(
        link_read(view, link, (struct viewpoint){APP_RSVP_TE, STAGE_LEGACY, rules}, values, NULL) &&
        view_find_srlgs(view, link, false, &values->found));
    struct link_masks masks = link_masks(view, link, &values->found, rules);
    bool is_for_all = values->source || values->srlg_source || masks_have_zero_length(&masks);
    return app_set_union(masks_named(&masks), is_for_all ? older : (struct app_set){0});
}

struct app_set apps_with_values(const struct query *query, const struct database *database)
{
    struct app_set apps = {0};
    struct node_view view = {0};
    struct link_values values = {0};
    for (const struct lsdb *db = database->levels; db < database->levels + LEVEL_COUNT; db++) {
        for (uint32_t node = 0; query_covers_level(query, db->level) && node < db->nodes.count;
             node++) {
            need_memory(view_build(&view, db, node));
            VEC_EACH (const struct link, link, &view.links)
                apps = app_set_union(apps, apps_of_link(&view, link, query_rules(query), &values));
        }
    }
    view_free(&view);
    link_values_free(&values);
    return apps;
}

static bool is_chosen(const struct query *query)
{
    return query_has(query, WITH(APP) | WITH(ALGORITHM) | WITH(METRIC));
}

static void add_level(struct views *views, const struct lsdb *db)
{
    const struct query *whole = views->whole;
    uint16_t topology = query_topology(whole, db);
    bool is_free = !query_has(whole, WITH(TOPOLOGY)) && !whole->options->has_family;
    struct flex_tlv part;
    views->has_routers |= db->live > 0;
    views->topologies |=
        (unsigned)(!topology || level_has_topology(db, topology)) |
        (unsigned)(is_free && topology != TOPOLOGY_IPV6 && level_has_topology(db, TOPOLOGY_IPV6))
            << 1;
    VEC_EACH (const struct node, node, &db->nodes)
        for (struct capability_walk walk = node_capabilities(node);
             node_is_alive(node) && flex_next_part(&walk, &part);)
            set_bit(views->algorithms, part.algorithm - (unsigned)FLEX_FIRST);
}

void views_add(struct views *views, const struct database *database)
{
    if (!is_chosen(views->whole))
        views->apps = app_set_union(views->apps, apps_with_values(views->whole, database));
    for (const struct lsdb *db = database->levels; db < database->levels + LEVEL_COUNT; db++)
        if (query_covers_level(views->whole, db->level))
            add_level(views, db);
}

bool views_exist(const struct views *views)
{
    const struct options *options = views->whole->options;
    if (options->level && !views->has_routers)
        return REFUSE("no router is at level %u", options->level);
    if (!(views->topologies & 1))
        return REFUSE("no router has a link in topology %u", options->topology);
    return !options->algorithm || bit_is_set(views->algorithms, options->algorithm - FLEX_FIRST) ||
           REFUSE("no router defines algorithm %u", options->algorithm);
}

bool views_begin(struct views *views, const struct query *query)
{
    struct search search = {0};
    bool is_sound = search_begin(&search, query);
    search_free(&search);
    *views = (struct views){.whole = query};
    views_add(views, query->intact ? query->intact : &query->source->database);
    return is_sound;
}

/* False if the network has no such view. */
static bool choose_view(struct views *views, unsigned view)
{
    struct options *options = &views->options;
    if (view == 0 || is_chosen(views->whole))
        return view == 0;
    if (view < FIRST_ALGORITHM_VIEW ? !app_set_has(views->apps, view - FIRST_APP_VIEW)
                                    : !bit_is_set(views->algorithms, view - FIRST_ALGORITHM_VIEW))
        return false;
    options->given |= view < FIRST_ALGORITHM_VIEW ? WITH(APP) : WITH(ALGORITHM);
    if (view < FIRST_ALGORITHM_VIEW)
        options->app = view - FIRST_APP_VIEW;
    else
        options->algorithm = FLEX_FIRST + view - FIRST_ALGORITHM_VIEW;
    return true;
}

const struct query *views_next(struct views *views)
{
    views->options = *views->whole->options;
    views->query = *views->whole;
    views->query.options = &views->options;
    views->query.from = views->query.to = NULL;
    while (views->next <
           (views->covers_both_topologies && (views->topologies & 2) ? 2U : 1U) * VIEW_COUNT) {
        unsigned view = views->next++;
        if (!choose_view(views, view % VIEW_COUNT))
            continue;
        if (view >= VIEW_COUNT) {
            views->options.given |= WITH(TOPOLOGY);
            views->options.topology = TOPOLOGY_IPV6;
        }
        return &views->query;
    }
    views->next = 0;
    return NULL;
}

void put_view(json_t *row, const struct query *view)
{
    if (query_has(view, WITH(ALGORITHM)))
        put_number(row, "algorithm", view->options->algorithm);
    else if (query_has(view, WITH(APP)))
        put_text(row, "application", app_name(view->options->app).text);
    if (view->options->topology)
        put_number(row, "topology", view->options->topology);
}

static struct phrase name_in(const json_t *row)
{
    struct phrase name = {"igp"};
    if (json_object_get(row, "algorithm"))
        snprintf(name.text, sizeof name.text, "algorithm %lld", number_at(row, "algorithm"));
    else if (*text_at(row, "application"))
        snprintf(name.text, sizeof name.text, "%s", text_at(row, "application"));
    if (number_at(row, "topology"))
        snprintf(name.text + strlen(name.text), sizeof ", topology 65535", ", topology %u",
                 (uint16_t)number_at(row, "topology"));
    return name;
}

void cell_view(struct report *report, json_t *row)
{
    cell_add(report, name_in(row).text);
}

struct phrase view_name(const struct query *view)
{
    json_t *row = json_object();
    put_view(row, view);
    struct phrase name = name_in(row);
    json_decref(row);
    return name;
}

#include "cli/core/readings.h"

#include "cli/base/json.h"
#include "cli/core/router_settings.h"
#include "lib/path/reachable.h"

#include <strings.h>

static void take_status(struct router_reading *reading, const struct query *query, json_t *status)
{
    struct query asked = {query->options, .source = &(struct data_source){.status = status}};
    for (enum app app = 0; app < APP_COUNT; app++)
        reading->stages[app] = (uint8_t)query_viewpoint(&asked, app).stage;
    reading->rules = query_rules(&asked);
}

void readings_init(struct readings *readings, const struct query *query)
{
    known_router_vec known = {0};
    *readings = (struct readings){.usual.parts = query->options->parts};
    take_status(&readings->usual, query, query->source->status);
    if (query->source->lab_sockets)
        known_routers_fetch(&known, query->source);
    VEC_EACH (const struct known_router, router, &known)
        take_status(reading_to_change(readings, router->node), query, router->status);
    known_routers_free(&known);
}

void readings_copy(struct readings *readings, const struct readings *model)
{
    *readings = (struct readings){.usual = model->usual};
    VEC_EACH (const struct router_reading, reading, &model->routers)
        need_memory(VEC_ADD(&readings->routers, *reading));
}

static bool take_habit(struct router_reading *reading, const char *how)
{
    enum stage stage;
    if (stage_parse(how, &stage))
        memset(reading->stages, (int)stage, APP_FLEX_ALGO);
    else if (strcasecmp(how, "first-part") == 0)
        reading->parts = PARTS_FIRST;
    else if (strcasecmp(how, "last-part") == 0)
        reading->parts = PARTS_LAST;
    else if (strcasecmp(how, "legacy-fallback") == 0)
        reading->falls_back = true;
    else if (!rules_parse(how, &reading->rules))
        return REFUSE("--reads: \"%s\" is not one of: %s %s first-part last-part legacy-fallback",
                      how, option_table[OPTION_STAGE].choices, option_table[OPTION_RULES].choices);
    return true;
}

bool readings_suppose(struct readings *readings, const struct query *query)
{
    bool is_taken = true;
    VEC_EACH (const struct repeated_option, option, &query->options->repeated) {
        const char *colon = strrchr(option->text, ':');
        node_id node;
        if (option->id != OPTION_READS || !is_taken)
            continue;
        if (!colon)
            return REFUSE("--reads takes NODE:HOW, as in r1:legacy, not \"%s\"", option->text);
        char *name = strndup(option->text, (size_t)(colon - option->text));
        need_memory(name != NULL);
        is_taken = query_find_router(query, name, &node) &&
                   take_habit(reading_to_change(readings, node), colon + 1);
        free(name);
    }
    return is_taken;
}

void readings_free(struct readings *readings)
{
    VEC_FREE(&readings->routers);
}

const struct router_reading *reading_of(const struct readings *readings, node_id router)
{
    const struct router_reading *found = VEC_FIND(&readings->routers, &router, compare_u64);
    return found ? found : &readings->usual;
}

struct router_reading *reading_to_change(struct readings *readings, node_id router)
{
    size_t at = VEC_SEEK(&readings->routers, &router, compare_u64);
    if (reading_of(readings, router) == &readings->usual) {
        need_memory(VEC_RESIZE(&readings->routers, readings->routers.count + 1));
        struct router_reading *place = &readings->routers.at[at];
        memmove(place + 1, place, (readings->routers.count - 1 - at) * sizeof *place);
        *place = readings->usual;
        place->node = router;
    }
    return &readings->routers.at[at];
}

bool readings_agree(const struct router_reading *a, const struct router_reading *b, enum app app)
{
    const struct stage_info *of_a = &stage_table[a->stages[app]];
    const struct stage_info *of_b = &stage_table[b->stages[app]];
    return a->rules == b->rules && a->parts == b->parts &&
           (app_predates_asla(app)
                ? of_a->reads_asla == of_b->reads_asla && of_a->reads_legacy == of_b->reads_legacy
                : a->falls_back == b->falls_back);
}

struct lsdb lsdb_as_read(const struct lsdb *db, const struct router_reading *reading)
{
    struct lsdb copy = *db;
    copy.mode.parts = reading->parts;
    copy.mode.flex_algo_falls_back = reading->falls_back;
    return copy;
}

bool readings_adopt(struct options *options, const struct query *query)
{
    struct readings readings = {0};
    node_id root = NO_VIEWER;
    readings_init(&readings, query);
    bool is_taken = readings_suppose(&readings, query) && query_find_viewer(query, &root);
    const struct router_reading *reading = reading_of(&readings, root);
    struct database *databases[] = {&query->source->database, query->intact};
    options->stage = reading->stages[query_has(query, WITH(APP)) ? options->app : APP_LFA];
    options->rules = reading->rules;
    options->given |= WITH(RULES);
    for (size_t i = 0; i < COUNT_OF(databases); i++)
        for (size_t level = 0; databases[i] && level < LEVEL_COUNT; level++)
            databases[i]->levels[level].mode =
                lsdb_as_read(&databases[i]->levels[level], reading).mode;
    readings_free(&readings);
    return is_taken;
}

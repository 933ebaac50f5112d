#include "cli/export/twin/trial.h"

#include "common/config/print.h"
#include "lib/te/send.h"

/* The router's stages are restated on the interface, where they have the same effect. */
static json_t *with_stages(json_t *interface, const struct migration *router)
{
    json_t *given = json_object_get(interface, "migration");
    json_t *stages = json_pack("{ss}", "stage", stage_table[router->stage].name);
    for (enum app app = 0; app < APP_COUNT; app++)
        if (router->app[app] && !(app_predates_asla(app) && json_object_get(given, "stage")))
            put_text(stages, app_name(app).text, stage_table[router->app[app]].name);
    json_object_update(stages, given);
    json_t *whole = json_copy(interface);
    put_text(whole, "name", "eth0");
    put(whole, "migration", stages);
    return whole;
}

static struct config *load(json_t *interface, const struct migration *router)
{
    json_t *whole = json_pack("{ss sb s[o]}", "net", "49.0001.0000.0000.0001.00", "multi-part",
                              true, "interfaces", with_stages(interface, router));
    struct config *config = config_from_json(whole);
    json_decref(whole);
    return config;
}

bool trial_run(struct trial *trial, const struct migration *router, json_t *interface,
               const struct link_ids *ids, uint16_t topology)
{
    *trial = (struct trial){0};
    struct config *config = load(interface, router);
    if (!config)
        return false;
    const struct interface_settings *loaded = config->router.interfaces.at;
    struct link_plan plan = plan_link(&loaded->te, &config->router.migration, &loaded->migration);
    struct sent_link link = {.neighbor = node_of(2, 0), .metric = DEFAULT_METRIC, .ids = *ids};
    struct entries entries = {0};
    send_link(&entries, &plan, &link, topology, true);
    trial->needs_multi_part = entries.list.count > 1;
    send_srlgs(&entries, &plan, &link);
    need_memory(preview_build(&trial->sent, &entries, (struct reading_mode){0}));
    entries_free(&entries);
    config_free(config);
    return trial->sent.view.links.count == 1;
}

void trial_free(struct trial *trial)
{
    preview_free(&trial->sent);
}

#include "cli/lab/snapshot.h"

#include "cli/lab/lab.h"
#include "cli/lab/running/router.h"
#include "cli/suppose/lsp_edit.h"

#include <string.h>

/* A router holds all that its neighbours do, so only one that nobody has mentioned is asked. */
static bool is_covered(const struct database *database, const struct settings *router)
{
    for (enum levels level = LEVEL_1; level <= LEVEL_2; level++)
        if ((router->levels & level) && lsdb_find_live_node(&database->levels[level - 1],
                                                            node_of(router->system, 0)) == NO_INDEX)
            return false;
    return true;
}

static bool add_database(struct snapshot *snapshot, const struct lab_path *socket)
{
    if (!snapshot->source.status) {
        snapshot->socket = *socket;
        return data_source_fetch_snapshot(&snapshot->source);
    }
    struct data_source other;
    data_source_init(&other, socket->text);
    bool fetched = data_source_fetch_snapshot(&other);
    database_add(&snapshot->source.database, &other.database);
    data_source_free(&other);
    return fetched;
}

struct snapshot *snapshot_take(const struct lab *lab, const struct options *options,
                               struct report *report)
{
    struct snapshot *snapshot = calloc(1, sizeof *snapshot);
    need_memory(snapshot != NULL);
    data_source_init(&snapshot->source, snapshot->socket.text);
    bool taken = true;
    for (size_t router = 0; taken && router < lab->plan.routers.count; router++) {
        if (lab->plan.routers.at[router].is_frr || !router_pid(lab, router))
            continue;
        struct config *config = router_working_config(lab, router, &(bool){0});
        struct lab_path socket = lab_router_path(lab, router, "aslad.sock");
        taken = config && (is_covered(&snapshot->source.database, &config->router) ||
                           add_database(snapshot, &socket));
        config_free(config);
    }
    if (!taken ||
        !(snapshot->source.status || REFUSE("lab %s has no aslad that runs", lab->name))) {
        snapshot_free(snapshot);
        return NULL;
    }
    lab_sockets_beside(snapshot->socket.text, snapshot->sockets.text,
                       sizeof snapshot->sockets.text);
    snapshot->source.lab_sockets = snapshot->sockets.text;
    data_source_set_mode(&snapshot->source, options->parts);
    snapshot->query = (struct query){options, &snapshot->source, .report = report};
    gaps_find(&snapshot->query.gaps, &snapshot->source, 0);
    readings_init(&snapshot->readings, &snapshot->query);
    /* Those that could not be asked are FRR, or real routers. */
    memset(snapshot->readings.usual.stages, STAGE_LEGACY, APP_FLEX_ALGO);
    return snapshot;
}

void snapshot_free(struct snapshot *snapshot)
{
    if (!snapshot)
        return;
    readings_free(&snapshot->readings);
    gaps_free(&snapshot->query.gaps);
    data_source_free(&snapshot->source);
    free(snapshot);
}

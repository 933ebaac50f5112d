#include "daemon/hook_input.h"

#include "common/report/nodes.h"
#include "common/report/tree.h"
#include "lib/base/hash.h"

struct view {
    enum app app;
    uint8_t algorithm; /* or 0 */
    bool at_lower_level;
    enum plane plane;
};

static struct view view_of(size_t number)
{
    size_t subject = number / PLANE_COUNT / LEVEL_COUNT;
    bool is_app = subject < APP_COUNT;
    return (struct view){is_app ? (enum app)subject : APP_FLEX_ALGO,
                         is_app ? 0 : (uint8_t)(subject - APP_COUNT + FLEX_FIRST),
                         number / PLANE_COUNT % LEVEL_COUNT, number % PLANE_COUNT};
}

bool hook_view_is_wanted(const struct config *config, size_t number)
{
    struct view view = view_of(number);
    return config->hook.command.count &&
           (view.algorithm ? config->hook.flex_algos
                           : app_set_has(config->hook.applications, view.app)) &&
           (!view.at_lower_level || config->router.levels == LEVEL_1_2) &&
           (view.plane == PLANE_STANDARD || config->router.multi_topology);
}

/* A script that files trees by this name, and knows of no other views, never mixes them up. */
struct hook_view_name hook_view_name(size_t number)
{
    struct view view = view_of(number);
    struct hook_view_name name;
    char algorithm[8] = "";
    if (view.algorithm)
        snprintf(algorithm, sizeof algorithm, ".%u", view.algorithm);
    snprintf(name.text, sizeof name.text, "%s%s%s%s", app_name(view.app).text, algorithm,
             view.at_lower_level ? ".level-1" : "",
             view.plane == PLANE_STANDARD ? "" : ".topology-2");
    return name;
}

static node_id root_of(const struct hook_input *input)
{
    return node_of(input->config->router.system, 0);
}

/* One election a level spares the algorithms that nobody defines all further work. */
static bool find_whether_defined(struct hook_input *input, uint8_t algorithm, bool *defined)
{
    size_t at = input->db->level - 1U;
    if (!input->elected[at] && !flex_elect_for(input->db, root_of(input), &input->elections[at]))
        return false;
    input->elected[at] = true;
    *defined = input->elections[at].winner[algorithm - FLEX_FIRST] != NO_INDEX;
    return true;
}

static bool select_algorithm(struct hook_input *input, uint8_t algorithm, uint64_t *digest)
{
    const struct lsdb *db = input->db;
    flex_definition_free(&input->definition);
    bitset_clear(&input->participants);
    if (!flex_prepare(db, root_of(input), algorithm, &input->definition, &input->participants,
                      &input->problem))
        return false;
    input->query =
        flex_query(&input->definition, &input->participants, input->config->router.rules);
    *digest = input->definition.digest;
    for (uint32_t node = 0; input->participants.count && node < db->nodes.count; node++)
        if (bitset_has(&input->participants, node))
            *digest += hash_number(0, db->nodes.at[node].id);
    return true;
}

static uint64_t unread_of(const struct hook_input *input)
{
    return router_refused_lsps(input->router, input->router->now);
}

static bool find_missing(struct hook_input *input)
{
    const struct awaited *awaited = &input->router->awaited;
    struct listed_lsp lsps[MAX_AWAITED];
    listed_lsp_vec listed = {lsps, 0, MAX_AWAITED};
    if (input->has_missing)
        return true;
    for (const struct awaited_lsp *lsp = awaited->at; lsp < awaited->at + awaited->count; lsp++)
        if (lsp->expires > input->router->now)
            lsps[listed.count++] = (struct listed_lsp){lsp->level, lsp->summary};
    VEC_SORT(&listed, listed_lsp_compare);
    input->has_missing =
        missing_find(&input->missing, &input->router->database, LEVEL_NONE, &listed);
    return input->has_missing;
}

bool hook_input_select(struct hook_input *input, size_t number, bool has_seen, uint64_t *digest)
{
    const struct settings *settings = &input->config->router;
    struct view view = view_of(number);
    enum levels level = view.at_lower_level || settings->levels == LEVEL_1 ? LEVEL_1 : LEVEL_2;
    input->view = number;
    input->db = &input->router->database.levels[level - 1];
    input->problem.text[0] = '\0';
    input->query = (struct te_query){
        {view.app, migration_stage(&settings->migration, NULL, view.app), settings->rules},
        .metric = input->config->hook.metric};
    *digest = 0;
    bool is_there = true;
    if (view.algorithm && !has_seen && !find_whether_defined(input, view.algorithm, &is_there))
        return false;
    if (!is_there)
        return true;
    if (view.algorithm && !select_algorithm(input, view.algorithm, digest))
        return false;
    uint64_t links = 0;
    input->query.topology = plane_topology(view.plane);
    if (!input->problem.text[0] &&
        !te_digest(input->db, input->query.viewpoint, input->query.topology, &links))
        return false;
    /* A script that passed over an incomplete tree must hear when that is whole. */
    if (!find_missing(input))
        return false;
    bool is_incomplete = input->missing.count || unread_of(input);
    *digest = hash_number(hash_number(*digest, links), level << 1 | is_incomplete) | 1;
    return true;
}

bool hook_input_write(const struct hook_input *input, FILE *out)
{
    struct report report = {out, .json = true, .database = &input->router->database};
    uint8_t algorithm = view_of(input->view).algorithm;
    bool is_computable = !input->problem.text[0];
    report_viewpoint(&report, input->query.viewpoint);
    if (algorithm)
        report_fields(&report, json_pack("{si sb}", "algorithm", algorithm, "all-routers-assumed",
                                         is_computable && !input->participants.count));
    if (is_computable)
        report_tree_nodes(&report, input->db, root_of(input), &input->query);
    else
        report_fields(&report,
                      json_pack("{so si si ss s[]}", "root", node_json(root_of(input)), "level",
                                input->db->level, "topology", input->query.topology, "reason",
                                input->problem.text, "nodes"));
    if (input->missing.count || unread_of(input))
        report_missing(&report, &input->missing, unread_of(input));
    return report_finish(&report);
}

static bool export_number(const char *name, unsigned number)
{
    char text[12];
    snprintf(text, sizeof text, "%u", number);
    return setenv(name, text, 1) == 0;
}

bool hook_input_export(const struct hook_input *input)
{
    return setenv("ASLAD_APPLICATION", hook_view_name(input->view).text, 1) == 0 &&
           export_number("ASLAD_LEVEL", input->db->level) &&
           export_number("ASLAD_TOPOLOGY", input->query.topology) &&
           export_number("ASLAD_ALGORITHM", view_of(input->view).algorithm);
}

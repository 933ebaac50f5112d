#include "common/config/config.h"

#include "common/config/sections.h"

#include <linux/rtnetlink.h>
#include <string.h>

enum {
    DEFAULT_ROUTE_PRIORITY = 115
};

static void read_route_table(struct source *source, const config_setting_t *setting,
                             uint32_t *table)
{
    double number;
    const char *text = setting ? config_setting_get_string(setting) : NULL;
    if (!text || number_parse(text, &number))
        value_u32(source, setting, 1, UINT32_MAX, table);
    else if (strcasecmp(text, "main") != 0)
        value_refuse(source, setting, "\"main\" or a table's number");
}

static void read_install_routes(struct source *source, const config_setting_t *setting,
                                struct kernel_config *kernel)
{
    const char *text = setting ? config_setting_get_string(setting) : NULL;
    kernel->loopbacks_only = text && strcasecmp(text, "loopbacks") == 0;
    if (setting && !kernel->loopbacks_only && !value_try_bool(setting, &kernel->install_routes))
        value_refuse(source, setting, "true or false, or \"loopbacks\"");
}

static void read_kernel(struct keys *top, struct kernel_config *kernel)
{
    *kernel = (struct kernel_config){
        .install_routes = true, .table = RT_TABLE_MAIN, .priority = DEFAULT_ROUTE_PRIORITY};
    read_install_routes(top->source, keys_get(top, "install-routes"), kernel);
    read_route_table(top->source, keys_get(top, "route-table"), &kernel->table);
    value_u32(top->source, keys_get(top, "route-priority"), 1, UINT32_MAX, &kernel->priority);
}

/* A member of `group`, or else of a group inside it. The key may be a dotted path. */
static const config_setting_t *find_key(const config_setting_t *group, const char *key)
{
    const config_setting_t *found = config_setting_lookup((config_setting_t *)group, key);
    VALUE_EACH (member, group)
        if (!found && config_setting_is_group(member))
            found = find_key(member, key);
    return found;
}

static void report_problem(void *context, const struct settings_problem *problem)
{
    const struct reading *reading = context;
    const config_setting_t *place = reading->root;
    if (problem->interface >= 0)
        place = reading->interfaces.at[problem->interface];
    const config_setting_t *members = problem->member >= 0 ? find_key(place, "members") : NULL;
    if (members)
        place = config_setting_get_elem(members, (unsigned)problem->member);
    const config_setting_t *overrides =
        problem->override >= 0 ? find_key(place, "overrides") : NULL;
    if (overrides)
        place = config_setting_get_elem(overrides, (unsigned)problem->override);
    const config_setting_t *key = place && problem->key ? find_key(place, problem->key) : NULL;
    if (problem->is_error)
        source_error(reading->source, key ? key : place, "%s", problem->message);
    else
        source_warning(reading->source, key ? key : place, "%s", problem->message);
}

static void read_top(struct reading *reading, struct keys *top)
{
    struct settings *router = &reading->config->router;
    read_admin_group_names(reading, keys_get(top, "admin-group-names"));
    read_admin_group_names(reading, keys_get(top, "admin-groups"));
    read_router(reading, top);
    read_kernel(top, &reading->config->kernel);
    read_hook(reading, keys_get(top, "spf-hook"));
    read_lfa(reading, keys_get(top, "lfa"));
    read_flex_algo(reading, keys_get(top, "flex-algo"));
    read_fast_reroute(top, router);
    read_segment_routing(top->source, keys_get(top, "segment-routing"), router);
    read_prefixes(top->source, keys_get(top, "prefixes"), router);
    read_redistribution(top->source, keys_get(top, "redistribute"), router);
    reading->bfd = keys_get(top, "bfd");
    read_interfaces(reading, keys_require(top, "interfaces", "( { name = \"eth0\"; } )"));
    keys_finish(top);
}

struct config *config_from_tree(struct source *source, const config_setting_t *root)
{
    struct config *config = calloc(1, sizeof *config);
    if (!allocated(source, root, config != NULL))
        return NULL;
    settings_init(&config->router);
    struct reading reading = {.source = source, .config = config, .root = root};
    struct keys top;
    if (keys_open(&top, source, root))
        read_top(&reading, &top);
    if (!reading.basis_unsound && source_is_whole(source))
        settings_check(&config->router, report_problem, &reading);
    VEC_FREE(&reading.interfaces);
    if (source_errors(source) == 0)
        return config;
    config_free(config);
    return NULL;
}

struct config *config_load(const char *path, FILE *messages)
{
    struct source *source = source_read(path);
    if (!source) {
        fprintf(messages, "%s: out of memory\n", path);
        return NULL;
    }
    struct config *config = config_from_tree(source, source_root(source));
    source_report(source, messages);
    source_free(source);
    return config;
}

void config_free(struct config *config)
{
    if (!config)
        return;
    settings_free(&config->router);
    VEC_EACH (char *, word, &config->hook.command)
        free(*word);
    VEC_FREE(&config->hook.command);
    VEC_FREE(&config->admin_group_names);
    VEC_EACH (struct key_file, file, &config->key_files)
        free(file->path);
    VEC_FREE(&config->key_files);
    free(config);
}

/*
 * Each router's settings are put together as a tree: what the lab fills in, then `defaults`, then
 * the router's own. An interface gets `link-defaults`, then its link's, then its end's. The trees
 * keep the lab file's lines, so the daemon's own reader checks them and reports in the right place.
 */
#include "cli/lab/file/labfile.h"

#include "cli/base/complain.h"
#include "cli/lab/base/files.h"
#include "cli/lab/file/addresses.h"
#include "cli/lab/file/compose.h"
#include "cli/lab/file/data_planes.h"
#include "cli/lab/file/frr_check.h"
#include "cli/lab/file/lab_keys.h"
#include "cli/lab/file/links.h"
#include "cli/lab/file/timers.h"
#include "common/config/keys.h"
#include "common/config/tree.h"
#include "common/config/value.h"

#include <limits.h>
#include <string.h>

static bool fill_in_router(config_setting_t *root, size_t index, const struct plan_router *router,
                           const config_setting_t *entry)
{
    char net[80];
    snprintf(net, sizeof net, "49.0001.0000.0000.%04zu.00", index + 1);
    const struct prefix *id = first_address_of(&router->loopback, FAMILY_IPV4);
    config_setting_set_hook(root, config_setting_get_hook(entry));
    if (!tree_add_string(root, "net", net, entry) ||
        !tree_add_string(root, "hostname", router->name, entry) ||
        (id && !tree_add_string(root, "router-id", address_text(id).text, entry)))
        return false;
    config_setting_t *list = tree_add(root, "interfaces", CONFIG_TYPE_LIST, entry);
    config_setting_t *lo = tree_add(list, NULL, CONFIG_TYPE_GROUP, entry);
    config_setting_t *passive = tree_add_string(lo, "name", "lo", entry)
                                    ? tree_add(lo, "passive", CONFIG_TYPE_BOOL, entry)
                                    : NULL;
    return passive && config_setting_set_bool(passive, true);
}

static void find_frr(struct lab_reading *reading, const config_setting_t *entry, size_t router)
{
    const config_setting_t *setting =
        either(member(entry, "frr-folder"), member(reading->defaults, "frr-folder"));
    const char *text = getenv(FRR_VARIABLE);
    char path[PATH_MAX], **folder = &reading->lab->files.at[router].frr_folder;
    if (value_string(reading->source, setting, &text))
        *folder = source_absolute_path(setting);
    else
        *folder = strdup(!text || !*text ? "/usr/lib/frr" : realpath(text, path) ? path : text);
    need_memory(*folder != NULL);
    snprintf(path, sizeof path, "%s/mgmtd", *folder);
    reading->lab->plan.routers.at[router].is_frr_10 = lab_is_program(path);
}

static void read_router(struct lab_reading *reading, const config_setting_t *entry)
{
    static const char *const kinds[] = {"aslad", "frr"};
    struct source *source = reading->source;
    struct plan *plan = &reading->lab->plan;
    struct plan_router router = {.ipv6 = true};
    size_t index;
    if (!read_lab_name(reading, entry_main_value(reading, entry, "name", "\"a\""), router.name))
        return;
    if (plan_find_router(plan, router.name, &index)) {
        source_error(source, entry, "duplicate router \"%s\": it is also at %s", router.name,
                     source_place(reading->drafts[index].entry, entry).text);
        return;
    }
    unsigned kind = 0;
    value_keyword(source, either(member(entry, "kind"), member(reading->defaults, "kind")), kinds,
                  COUNT_OF(kinds), &kind);
    router.is_frr = kind == 1;
    value_bool(source, either(member(entry, "ipv6"), member(reading->defaults, "ipv6")),
               &router.ipv6);
    if (member(entry, "frr") && !router.is_frr)
        source_error(source, member(entry, "frr"), "frr lines need kind = \"frr\"");
    if (member(entry, "frr-folder") && !router.is_frr)
        source_error(source, member(entry, "frr-folder"), "frr-folder needs kind = \"frr\"");
    need_memory(VEC_ADD(&plan->routers, router));
    index = plan->routers.count - 1;
    if (router.is_frr)
        find_frr(reading, entry, index);
    read_loopback(reading, member(entry, "loopback"), index);
    struct draft *draft = &reading->drafts[index];
    draft->entry = entry;
    config_init(&draft->tree);
    need_memory(
        fill_in_router(config_root_setting(&draft->tree), index, &plan->routers.at[index], entry));
}

static void check_frr_router(struct lab_reading *reading, size_t router,
                             const struct config *config)
{
    const struct draft *draft = &reading->drafts[router];
    struct frr_check check = {reading->source, config,
                              reading->lab->plan.routers.at[router].is_frr_10};
    frr_check_router(&check, config_root_setting(&draft->tree), draft->entry);
    /* The loopback comes before the links' interfaces. */
    for (size_t i = 0; i < draft->ends.count; i++)
        frr_check_interface(&check, &config->router.interfaces.at[i + 1], draft->ends.at[i]);
}

/* This comes after the links, so that a router's `interfaces` can add to theirs. */
static void finish_router(struct lab_reading *reading, size_t router)
{
    struct source *source = reading->source;
    struct draft *draft = &reading->drafts[router];
    config_setting_t *root = config_root_setting(&draft->tree);
    compose_router(source, root, reading->defaults, lab_keys_of(PLACE_DEFAULTS));
    compose_router(source, root, draft->entry, lab_keys_of(PLACE_ROUTER));
    fill_in_data_planes(reading, router);
    need_memory(fill_in_router_timers(root, &reading->lab->plan));
    struct config *config = config_from_tree(source, root);
    if (reading->lab->plan.routers.at[router].is_frr) {
        read_frr_lines(reading, member(reading->defaults, "frr"), router, NULL);
        read_frr_lines(reading, member(draft->entry, "frr"), router, NULL);
        if (config)
            check_frr_router(reading, router, config);
    }
    if (config) {
        reading->lab->files.at[router].aslad_conf = compose_text(source, root);
        const struct segment_settings *segments = &config->router.segments;
        reading->lab->files.at[router].has_segments =
            segments->has_mpls || segments->locators.count;
        reading->lab->needs_mpls |= segments->has_mpls && !segments->advertises_regardless;
        reading->lab->full_tables +=
            config->kernel.install_routes && !config->kernel.loopbacks_only;
    }
    config_free(config);
}

static bool has_fitting_list(struct lab_reading *reading, const config_setting_t *list, int least,
                             int most)
{
    if (!value_is_list(reading->source, list))
        return false;
    int count = config_setting_length(list);
    if (count < least || count > most)
        source_error(reading->source, list, "a lab has %d to %d %s, not %d", least, most,
                     value_key(list), count);
    return count >= least && count <= most;
}

static void read_lab(struct lab_reading *reading)
{
    struct keys top;
    keys_open(&top, reading->source, source_root(reading->source));
    reading->defaults = keys_get(&top, "defaults");
    reading->link_defaults = keys_get(&top, "link-defaults");
    const config_setting_t *routers = keys_require(&top, "routers", "( { name = \"a\"; } )");
    const config_setting_t *links = keys_get(&top, "links");
    keys_finish(&top);
    value_is_group(reading->source, reading->defaults);
    value_is_group(reading->source, reading->link_defaults);
    if (member(reading->defaults, "net"))
        source_error(reading->source, member(reading->defaults, "net"),
                     "net would give every router the same system ID; use area = \"49.0002\"");
    if (!has_fitting_list(reading, routers, 1, PLAN_MAX_ROUTERS))
        return;
    size_t count = (size_t)config_setting_length(routers);
    reading->drafts = calloc(count, sizeof *reading->drafts);
    need_memory(reading->drafts && VEC_RESIZE(&reading->lab->files, count));
    bool has_data_planes = member(reading->defaults, "data-planes");
    VALUE_EACH (entry, routers) {
        read_router(reading, entry);
        has_data_planes |= member(entry, "data-planes") != NULL;
    }
    if (has_data_planes) {
        note_algorithms(reading, reading->defaults);
        VALUE_EACH (entry, routers)
            note_algorithms(reading, entry);
    }
    if (has_fitting_list(reading, links, 0, PLAN_MAX_LINKS))
        VALUE_EACH (entry, links)
            read_lab_link(reading, entry);
    for (size_t router = 0; router < reading->lab->plan.routers.count; router++)
        finish_router(reading, router);
}

static bool read_source(struct labfile *lab, struct source *source, bool quietly)
{
    *lab = (struct labfile){0};
    struct lab_reading reading = {.source = source, .lab = lab};
    need_memory(source != NULL);
    source_explain_keys(source, explain_lab_key);
    read_lab(&reading);
    for (size_t router = 0; reading.drafts && router < lab->plan.routers.count; router++) {
        config_destroy(&reading.drafts[router].tree);
        VEC_FREE(&reading.drafts[router].ends);
    }
    free(reading.drafts);
    VEC_FREE(&reading.algorithms);
    bool sound = (quietly && source_errors(source) == 0) || source_report(source, stderr);
    source_free(reading.source);
    return sound;
}

bool labfile_read(struct labfile *lab, const char *path)
{
    return read_source(lab, source_read(path), false);
}

bool labfile_read_text(struct labfile *lab, const char *name, const char *text)
{
    return read_source(lab, source_from_text(name, text, strlen(text)), true);
}

bool labfile_is_one(const char *path)
{
    struct source *source = source_read(path);
    const config_setting_t *routers = source ? member(source_root(source), "routers") : NULL;
    bool is_one = routers && config_setting_is_list(routers);
    source_free(source);
    return is_one;
}

void labfile_free(struct labfile *lab)
{
    VEC_EACH (struct router_files, files, &lab->files) {
        free(files->aslad_conf);
        free(files->frr_lines);
        free(files->frr_folder);
    }
    VEC_FREE(&lab->files);
    plan_free(&lab->plan);
}

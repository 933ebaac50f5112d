/* Every router's new aslad.conf is made and checked before any is written and reloaded. */
#include "cli/lab/change.h"

#include "cli/lab/file/compose.h"
#include "cli/lab/file/frr_check.h"
#include "cli/lab/file/lab_keys.h"
#include "cli/lab/file/links.h"
#include "cli/lab/frr/daemons.h"
#include "cli/lab/running/forwarding.h"
#include "cli/lab/running/network.h"
#include "cli/lab/running/process.h"
#include "cli/lab/running/router.h"
#include "cli/lab/words.h"
#include "common/config/tree.h"
#include "common/config/value.h"

#include <ctype.h>
#include <string.h>

struct edit {
    size_t router;
    char *old_text;
    char *new_text;
    struct config *old;
    struct config *new;
};

struct change {
    const struct lab *lab;
    const struct change_request *request;
    VEC(struct source *) settings;
    VEC(struct edit) edits;
    u8_vec was_set;        /* by `unset` */
    struct plan_link link; /* a copy, with its new latency */
    bool concerns_routers;
};

static bool read_setting(struct change *change, const char *word)
{
    struct source *source = word_read(word);
    need_memory(VEC_ADD(&change->settings, source));
    VALUE_EACH (setting, source_root(source)) {
        const char *key = config_setting_name(setting);
        bool is_latency = strcmp(key, "latency") == 0;
        change->concerns_routers |= !is_latency;
        if (is_latency && change->request->link && !change->request->router)
            read_latency(source, setting, &change->link);
        else if (is_latency)
            source_error(source, setting,
                         "latency belongs to a whole link: give --link, and no --end");
        else if (is_lab_key(key) && strcmp(key, "area") != 0)
            source_error(source, setting, "%s is fixed when the lab comes up", key);
    }
    return words_report(source, "");
}

static bool remove_key(config_setting_t *group, const char *path)
{
    char key[SOURCE_MAX_KEY_LENGTH + 2] = "";
    size_t length = strcspn(path, ".");
    for (size_t i = 0; i < MIN_OF(length, sizeof key - 1); i++)
        key[i] = (char)tolower((unsigned char)path[i]);
    config_setting_t *member = config_setting_get_member(group, key);
    if (!member)
        return false;
    return path[length] ? remove_key(member, path + length + 1) : config_setting_remove(group, key);
}

/* `interface` is NULL for top-level settings. */
static void edit_tree(struct change *change, struct source *source, config_setting_t *root,
                      const char *interface)
{
    config_setting_t *group = interface ? compose_find_interface(root, interface) : root;
    if (!group) {
        source_error(source, root, "interface %s is missing", interface);
        return;
    }
    for (size_t i = 0; i < change->request->unset.count; i++)
        change->was_set.at[i] |= remove_key(group, change->request->unset.at[i]);
    VEC_EACH (struct source *, setting, &change->settings) {
        if (interface)
            need_memory(
                tree_merge(group, source_root(*setting), (const char *[]){"latency", NULL}));
        else
            compose_router(source, root, source_root(*setting), NULL);
    }
}

static void check_frr(const struct change *change, const struct frr_check *check,
                      const config_setting_t *root, const char *name)
{
    frr_check_router(check, root, NULL);
    for (size_t i = 0; change->request->router && i < change->settings.count; i++) {
        const config_setting_t *given = source_root(change->settings.at[i]);
        if (!name)
            frr_check_router(check, root, given);
        else if (interface_named(&check->config->router, name))
            frr_check_interface(check, interface_named(&check->config->router, name), given);
    }
}

static bool prepare(struct change *change, size_t router, const char *interface)
{
    const struct lab *lab = change->lab;
    struct lab_path path = lab_router_path(lab, router, "aslad.conf");
    need_memory(VEC_ADD(&change->edits, (struct edit){.router = router}));
    struct edit *edit = &change->edits.at[change->edits.count - 1];
    edit->old = router_load_config(lab, router);
    edit->old_text = edit->old ? lab_read_file(path.text) : NULL;
    if (!edit->old_text)
        return false;
    struct source *source = source_read(path.text);
    config_t tree;
    config_setting_t *root = compose_copy(&tree, source);
    edit_tree(change, source, root, interface);
    if (change->request->edit)
        change->request->edit(root, &edit->old->router, change->request->context);
    edit->new = config_from_tree(source, root);
    if (edit->new && lab->plan.routers.at[router].is_frr)
        check_frr(change,
                  &(struct frr_check){source, edit->new, lab->plan.routers.at[router].is_frr_10},
                  root, interface);
    edit->new_text = compose_text(source, root);
    bool sound = words_report(source, lab->plan.routers.at[router].name);
    config_destroy(&tree);
    source_free(source);
    return sound ||
           REFUSE("%s cannot take that; nothing was changed", lab->plan.routers.at[router].name);
}

static bool prepare_all(struct change *change)
{
    const struct change_request *request = change->request;
    const struct plan *plan = &change->lab->plan;
    const struct plan_link *link = request->link ? &plan->links.at[*request->link] : NULL;
    for (size_t i = 0; i < (link ? link->ends.count : plan->routers.count); i++) {
        size_t router = link ? link->ends.at[i].router : i;
        if ((!request->router || router == *request->router) &&
            !prepare(change, router, link ? link->ends.at[i].interface : NULL))
            return false;
    }
    for (size_t i = 0; i < request->unset.count; i++)
        if (!change->was_set.at[i])
            return REFUSE("%s is not set; nothing was changed", request->unset.at[i]);
    return true;
}

static bool reload(const struct lab *lab, size_t router)
{
    char why[ROUTER_ERROR_SIZE] = "it refused the new settings";
    json_t *answer = router_ask(lab, router, "reload", why);
    bool reloaded = json_is_true(json_object_get(answer, "reloaded"));
    const json_t *messages = json_object_get(answer, "messages");
    for (size_t i = 0; !reloaded && i < json_array_size(messages); i++) {
        const char *message = json_string_value(json_array_get(messages, i));
        words_print_messages(message ? message : "", lab->plan.routers.at[router].name);
        fputc('\n', stderr);
    }
    json_decref(answer);
    return reloaded || REFUSE("%s: %s", lab->plan.routers.at[router].name, why);
}

/* Inside, since the host's /proc/sys may be read-only. */
static int prepare_kernel(const struct lab *lab, void *router)
{
    return forwarding_prepare(lab, *(size_t *)router) ? OUTCOME_DONE : OUTCOME_ERROR;
}

/* A router that is stopped gets the settings when it starts. */
static bool apply(const struct lab *lab, const struct edit *edit, bool backwards)
{
    if (!router_write_config(lab, edit->router, backwards ? edit->old_text : edit->new_text))
        return REFUSE_ERRNO("cannot write %s",
                            lab_router_path(lab, edit->router, "aslad.conf").text);
    if (has_segments(&edit->new->router) &&
        !process_step_inside(lab, prepare_kernel, &(size_t){edit->router}))
        return false;
    if (!router_pid(lab, edit->router))
        return true;
    if (!lab->plan.routers.at[edit->router].is_frr)
        return reload(lab, edit->router);
    return frr_reconfigure(lab, edit->router, &(backwards ? edit->old : edit->new)->router,
                           &(backwards ? edit->new : edit->old)->router);
}

static bool apply_all(const struct change *change)
{
    for (size_t i = 0; i < change->edits.count; i++) {
        if (apply(change->lab, &change->edits.at[i], false))
            continue;
        bool restored = true;
        for (size_t j = 0; j <= i; j++)
            restored &= apply(change->lab, &change->edits.at[j], true);
        return REFUSE(restored ? "the old settings are back"
                               : "not every router has its old settings back");
    }
    return true;
}

/* The L-flag is read as use-asla reads, and going to it is a choice rather than a step. */
static bool is_step_back(enum stage from, enum stage to)
{
    return to < (from == STAGE_LEGACY_FLAG ? STAGE_USE_ASLA : from);
}

/* One who moves many routers forward may not know that some were further on. */
static void name_steps_back(const struct change *change)
{
    VEC_EACH (const struct edit, edit, &change->edits) {
        const struct settings *old = &edit->old->router, *new = &edit->new->router;
        bool named[STAGE_COUNT][STAGE_COUNT] = {0};
        VEC_EACH (const struct interface_settings, now, &new->interfaces) {
            const struct interface_settings *before = interface_named(old, now->name);
            for (enum app app = 0; before && app < APP_COUNT; app++) {
                enum stage from = migration_stage(&old->migration, &before->migration, app);
                enum stage to = migration_stage(&new->migration, &now->migration, app);
                if (is_step_back(from, to) && !named[from][to])
                    fprintf(stderr, "note: %s has gone back from %s to %s\n",
                            change->lab->plan.routers.at[edit->router].name, stage_table[from].name,
                            stage_table[to].name);
                named[from][to] = true;
            }
        }
    }
}

bool change_settings(struct lab *lab, const struct change_request *request)
{
    struct change change = {
        .lab = lab, .request = request, .concerns_routers = request->edit != NULL};
    bool changed = VEC_RESIZE(&change.was_set, request->unset.count);
    if (request->link)
        change.link = lab->plan.links.at[*request->link];
    for (size_t i = 0; changed && i < request->unset.count; i++) {
        change.was_set.at[i] = change.link.delay && !request->router &&
                               strcasecmp(request->unset.at[i], "latency") == 0;
        change.link.latency = change.was_set.at[i] ? 0 : change.link.latency;
        change.concerns_routers |= !change.was_set.at[i];
    }
    VEC_EACH (const char *, word, &request->settings)
        changed &= read_setting(&change, *word);
    changed = changed &&
              (!change.concerns_routers || (prepare_all(&change) && apply_all(&change))) &&
              (!request->link || network_set_latency(lab, *request->link, change.link.latency));
    if (changed && !request->router)
        name_steps_back(&change);
    VEC_EACH (struct edit, edit, &change.edits) {
        free(edit->old_text);
        free(edit->new_text);
        config_free(edit->old);
        config_free(edit->new);
    }
    VEC_EACH (struct source *, source, &change.settings)
        source_free(*source);
    VEC_FREE(&change.edits);
    VEC_FREE(&change.settings);
    VEC_FREE(&change.was_set);
    return changed;
}

#include "cli/lab/file/compose.h"

#include "cli/base/complain.h"
#include "cli/lab/base/files.h"
#include "common/config/tree.h"
#include "common/config/value.h"
#include "lib/base/vec.h"
#include "lib/wire/ids.h"

#include <string.h>

config_setting_t *compose_copy(config_t *tree, const struct source *source)
{
    need_memory(source != NULL);
    config_init(tree);
    need_memory(tree_merge(config_root_setting(tree), source_root(source), NULL));
    return config_root_setting(tree);
}

static const char *name_of(const config_setting_t *interface)
{
    const config_setting_t *name = config_setting_get_member(interface, "name");
    return name ? config_setting_get_string(name) : NULL;
}

config_setting_t *compose_find_interface(const config_setting_t *root, const char *name)
{
    const config_setting_t *list = config_setting_get_member(root, "interfaces");
    for (int i = 0; name && list && i < config_setting_length(list); i++) {
        config_setting_t *entry = config_setting_get_elem(list, (unsigned)i);
        if (name_of(entry) && strcmp(name_of(entry), name) == 0)
            return entry;
    }
    return NULL;
}

static void compose_interfaces(struct source *source, config_setting_t *root,
                               const config_setting_t *list)
{
    if (!value_is_list(source, list))
        return;
    VALUE_EACH (entry, list) {
        if (!value_is_group(source, entry))
            continue;
        config_setting_t *into = compose_find_interface(root, name_of(entry));
        if (!into)
            into = tree_add(config_setting_get_member(root, "interfaces"), NULL, CONFIG_TYPE_GROUP,
                            entry);
        need_memory(tree_merge(into, entry, NULL));
    }
}

/* The system ID stays that of the present `net`. */
static void compose_area(struct source *source, config_setting_t *root,
                         const config_setting_t *area)
{
    const config_setting_t *net = config_setting_get_member(root, "net");
    const char *old = !net                            ? NULL
                      : config_setting_is_scalar(net) ? config_setting_get_string(net)
                                                      : config_setting_get_string_elem(net, 0);
    struct area parsed;
    system_id system;
    if (!old || net_parse(old, &parsed, &system))
        return;
    const char *given = config_setting_get_string(area);
    char text[128];
    snprintf(text, sizeof text, "%s.%s.00", given ? given : "", system_id_text(system).text);
    if (!given || net_parse(text, &parsed, &system))
        value_refuse(source, area, "an area address in quotes, such as \"49.0002\"");
    else
        need_memory(tree_add_string(root, "net", text, area));
}

void compose_router(struct source *source, config_setting_t *root, const config_setting_t *from,
                    const char *const *except)
{
    if (!from || !config_setting_is_group(from))
        return;
    const char *skipped[12] = {"area", "interfaces"};
    for (size_t i = 2; except && *except && i + 1 < COUNT_OF(skipped); i++)
        skipped[i] = *except++;
    need_memory(tree_merge(root, from, skipped));
    compose_interfaces(source, root, config_setting_get_member(from, "interfaces"));
    const config_setting_t *area = config_setting_get_member(from, "area");
    if (area && config_setting_get_member(from, "net"))
        source_error(source, area, "give either area or net, not both");
    else if (area)
        compose_area(source, root, area);
}

char *compose_text(struct source *source, const config_setting_t *root)
{
    struct text text;
    if (!tree_write(root, text_open(&text)))
        source_error(source, root, "cannot find the full name of a file that it names");
    return text_close(&text);
}

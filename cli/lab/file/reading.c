#include "cli/lab/file/reading.h"

#include "common/config/keys.h"
#include "common/config/value.h"

#include <string.h>

const config_setting_t *entry_main_value(struct lab_reading *reading, const config_setting_t *entry,
                                         const char *key, const char *example)
{
    struct keys keys;
    return config_setting_is_group(entry) && keys_open(&keys, reading->source, entry)
               ? keys_require(&keys, key, example)
               : entry;
}

bool read_lab_name(struct lab_reading *reading, const config_setting_t *setting, char *name)
{
    const char *text;
    if (!value_string(reading->source, setting, &text))
        return false;
    if (!lab_name_is_valid(text))
        return value_refuse(reading->source, setting, LAB_NAME_RULE);
    memcpy(name, text, strlen(text) + 1);
    return true;
}

static void add_frr_line(struct lab_reading *reading, const config_setting_t *at, size_t router,
                         const char *start, const char *rest)
{
    char **lines = &reading->lab->files.at[router].frr_lines;
    char *longer;
    if (!allocated(reading, at,
                   asprintf(&longer, "%s%s%s\n", *lines ? *lines : "", start, rest) > 0))
        return;
    free(*lines);
    *lines = longer;
}

void read_frr_lines(struct lab_reading *reading, const config_setting_t *list, size_t router,
                    const char *interface)
{
    if (!value_is_list(reading->source, list))
        return;
    if (interface)
        add_frr_line(reading, list, router, "interface ", interface);
    const char *line;
    VALUE_EACH (item, list)
        if (value_string(reading->source, item, &line))
            add_frr_line(reading, item, router, "", line);
    if (interface)
        add_frr_line(reading, list, router, "exit", "");
}

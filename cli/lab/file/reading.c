#include "cli/lab/file/reading.h"

#include "cli/lab/base/files.h"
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

void read_frr_lines(struct lab_reading *reading, const config_setting_t *list, size_t router,
                    const char *interface)
{
    if (!value_is_list(reading->source, list))
        return;
    char **lines = &reading->lab->files.at[router].frr_lines;
    struct text longer;
    fputs(*lines ? *lines : "", text_open(&longer));
    if (interface)
        fprintf(longer.out, "interface %s\n", interface);
    const char *line;
    VALUE_EACH (item, list)
        if (value_string(reading->source, item, &line))
            fprintf(longer.out, "%s\n", line);
    fputs(interface ? "exit\n" : "", longer.out);
    free(*lines);
    *lines = text_close(&longer);
}

/* Lists of applications, and their migration stages. */
#include "common/config/sections.h"
#include "common/config/synonyms.h"

#include <strings.h>

struct app_set default_applications(void)
{
    struct app_set set = {0};
    for (enum app app = 0; app_predates_asla(app); app++)
        app_set_add(&set, app);
    return set;
}

static void refuse_application(struct source *source, const config_setting_t *item, bool or_any)
{
    struct app_name standard[APP_USER_0];
    const char *names[APP_USER_0];
    for (enum app app = 0; app < APP_USER_0; app++) {
        standard[app] = app_name(app);
        names[app] = standard[app].text;
    }
    char wanted[100];
    snprintf(wanted, sizeof wanted, "%s, %s, %s, %s%s user-0 to user-63%s", names[0], names[1],
             names[2], names[3], or_any ? "," : " or", or_any ? " or any" : "");
    value_refuse_word(source, item, wanted, names, APP_USER_0);
}

void read_applications(struct source *source, const config_setting_t *list, struct app_set *set,
                       bool *any)
{
    if (!list)
        return;
    *set = (struct app_set){0};
    const char *alone = config_setting_get_string(list);
    if (any && alone && strcasecmp(alone, "any") == 0) {
        *any = true;
        return;
    }
    if (!value_is_list(source, list))
        return;
    if (!any && config_setting_length(list) == 0 && source_is_whole(source))
        source_error(source, list, "applications is empty: name at least one");
    VALUE_EACH (item, list) {
        const char *text = config_setting_get_string(item);
        const char *synonym = text ? synonym_of(text) : NULL;
        enum app app;
        if (text && app_parse(synonym ? synonym : text, &app))
            app_set_add(set, app);
        else if (text && any && strcasecmp(text, "any") == 0)
            *any = true;
        else
            refuse_application(source, item, any != NULL);
    }
}

static void read_stage(struct source *source, const config_setting_t *setting, enum stage first,
                       uint8_t *stage)
{
    const char *names[STAGE_COUNT];
    for (enum stage each = first; each < STAGE_COUNT; each++)
        names[each - first] = stage_table[each].name;
    unsigned index;
    if (value_keyword(source, setting, names, STAGE_COUNT - first, &index))
        *stage = (uint8_t)(first + index);
}

void read_migration(struct source *source, const config_setting_t *setting,
                    struct migration *migration)
{
    if (setting && config_setting_type(setting) == CONFIG_TYPE_STRING) {
        read_stage(source, setting, STAGE_LEGACY, &migration->stage);
        return;
    }
    struct keys keys;
    if (!keys_open(&keys, source, setting))
        return;
    read_stage(source, keys_get(&keys, "stage"), STAGE_LEGACY, &migration->stage);
    struct app_name names[APP_COUNT];
    for (enum app app = 0; app < APP_COUNT; app++) {
        names[app] = app_name(app);
        read_stage(source, keys_get(&keys, names[app].text),
                   app_predates_asla(app) ? STAGE_LEGACY : STAGE_ASLA_ONLY, &migration->app[app]);
    }
    keys_finish(&keys);
}

/* Sets: admin groups, by number or by name, and SRLGs. */
#include "common/config/sections.h"

#include <string.h>

enum {
    MOST_SUGGESTIONS = 20
};

static const struct admin_group_name *find_name(const struct config *config, const char *name)
{
    VEC_EACH (const struct admin_group_name, known, &config->admin_group_names)
        if (strcasecmp(known->name, name) == 0)
            return known;
    return NULL;
}

void read_admin_group_names(struct reading *reading, const config_setting_t *group)
{
    struct source *source = reading->source;
    if (!group)
        return;
    if (!config_setting_is_group(group)) {
        value_refuse(source, group, "a group of names here, as in { red = 0 }");
        return;
    }
    VALUE_EACH (member, group) {
        struct admin_group_name entry = {0};
        snprintf(entry.name, sizeof entry.name, "%s", config_setting_name(member));
        /* Kept even with a bad number, so that its uses raise no further errors. */
        value_u32(source, member, 0, CONFIGURED_ADMIN_GROUP_MAX, &entry.group);
        if (find_name(reading->config, entry.name))
            source_error(source, member, "duplicate admin group name \"%s\"", entry.name);
        else
            allocated(source, member, VEC_ADD(&reading->config->admin_group_names, entry));
    }
}

static void refuse_name(struct reading *reading, const config_setting_t *item)
{
    const char *names[SOURCE_MAX_KEYS];
    size_t count = MIN_OF(reading->config->admin_group_names.count, COUNT_OF(names));
    /* Comparing with every name is slow, so only so many slips get a suggestion. */
    if (++reading->unknown_names > MOST_SUGGESTIONS)
        count = 0;
    for (size_t i = 0; i < count; i++)
        names[i] = reading->config->admin_group_names.at[i].name;
    value_refuse_word(reading->source, item, "a bit number or a name from admin-group-names", names,
                      count);
}

void read_admin_groups(struct reading *reading, const config_setting_t *list,
                       struct admin_groups *groups)
{
    if (!value_is_list(reading->source, list))
        return;
    VALUE_EACH (item, list) {
        const char *text = config_setting_get_string(item);
        double number;
        uint32_t group;
        if (!text || number_parse(text, &number)) {
            if (value_u32(reading->source, item, 0, CONFIGURED_ADMIN_GROUP_MAX, &group))
                admin_groups_add(groups, group);
            continue;
        }
        const struct admin_group_name *named = find_name(reading->config, text);
        if (named)
            admin_groups_add(groups, named->group);
        else if (source_is_whole(reading->source))
            refuse_name(reading, item);
    }
}

void read_number_set(struct source *source, const config_setting_t *list, uint32_t least,
                     uint32_t most, u32_vec *set)
{
    if (!value_is_list(source, list))
        return;
    VALUE_EACH (item, list) {
        uint32_t number;
        if (value_u32(source, item, least, most, &number))
            allocated(source, item, VEC_ADD(set, number));
    }
    u32_set_normalise(set);
}

void read_srlgs(struct source *source, const config_setting_t *list, u32_vec *srlgs)
{
    read_number_set(source, list, 0, UINT32_MAX, srlgs);
    if (srlgs->count > MAX_SRLGS_PER_LINK)
        source_error(source, list, "too many SRLGs: the limit is %d", MAX_SRLGS_PER_LINK);
}

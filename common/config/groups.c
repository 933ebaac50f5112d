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

struct bit_list {
    char text[160];
};

/* False unless the setting is a number that 32 bits hold. */
static bool list_mask_bits(const config_setting_t *setting, uint32_t *mask, struct bit_list *list)
{
    const char *text = config_setting_get_string(setting);
    double number =
        config_setting_is_number(setting) ? (double)config_setting_get_int64(setting) : -1;
    if ((text && !quantity_parse(QUANTITY_COUNT, text, &number)) || number < 0 ||
        number > UINT32_MAX)
        return false;
    *mask = (uint32_t)number;
    *list = (struct bit_list){""};
    for (size_t bit = 0, used = 0; bit < 32; bit++)
        if (*mask >> bit & 1)
            used += (size_t)snprintf(list->text + used, sizeof list->text - used, "%s%zu",
                                     used ? ", " : "", bit);
    return true;
}

/* Other routers take a mask, in hexadecimal. */
static bool read_bit_number(struct source *source, const config_setting_t *setting, uint32_t *group)
{
    uint32_t mask;
    struct bit_list bits;
    if (source_is_hexadecimal(setting) && list_mask_bits(setting, &mask, &bits)) {
        if (mask > CONFIGURED_ADMIN_GROUP_MAX)
            return value_refuse(source, setting,
                                "a bit number from 0 to %d; the mask 0x%x would be [%s]",
                                CONFIGURED_ADMIN_GROUP_MAX, mask, bits.text);
        source_warning(source, setting, "0x%x in %s is read as bit number %u; a mask would be [%s]",
                       mask, value_key(setting), mask, bits.text);
    }
    return value_u32(source, setting, 0, CONFIGURED_ADMIN_GROUP_MAX, group);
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
        read_bit_number(source, member, &entry.group);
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
    uint32_t mask;
    struct bit_list bits;
    if (list && list_mask_bits(list, &mask, &bits)) {
        value_refuse(reading->source, list,
                     "a list of bit numbers or names, in [ ]; the mask 0x%x would be [%s]", mask,
                     bits.text);
        return;
    }
    if (!value_is_list(reading->source, list))
        return;
    VALUE_EACH (item, list) {
        const char *text = config_setting_get_string(item);
        double number;
        uint32_t group = 0;
        if (!text || number_parse(text, &number)) {
            if (read_bit_number(reading->source, item, &group))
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

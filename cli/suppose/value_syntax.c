/* What --set takes after its colon. The keys and units are those of the configuration. */
#include "cli/core/constraints.h"
#include "cli/suppose/values.h"
#include "common/config/keys.h"
#include "common/config/units.h"
#include "lib/wire/codes.h"

#include <strings.h>

static bool parse_key(struct link_setting *setting, char *text)
{
    const char *names[KEY_COUNT + 1] = {[KEY_RSVP] = "metric", [KEY_IGP_METRIC] = "metric"};
    char *key = strchr(text, '.');
    setting->app = APP_COUNT;
    if (key)
        *key++ = '\0';
    if (key && !app_parse(text, &setting->app))
        return REFUSE(
            "--set: \"%s\" is no application; they are rsvp-te, sr-policy, lfa, flex-algo "
            "and user-0 to user-63",
            text);
    key = key ? key : text;
    for (unsigned each = 0; each <= KEY_SRLGS; each++)
        names[each] = reading_key_name(each);
    for (setting->key = 0; setting->key < COUNT_OF(names); setting->key++)
        if (setting->key != KEY_RSVP && strcasecmp(key, names[setting->key]) == 0)
            return true;
    const char *nearest = nearest_word(key, names, COUNT_OF(names));
    return nearest ? REFUSE("--set: a link has no \"%s\"; did you mean \"%s\"?", key, nearest)
                   : REFUSE("--set: a link has no \"%s\"; it has a metric, srlgs, and the "
                            "attributes that show ted lists",
                            key);
}

static bool parse_groups(struct writer *out, const struct query *query, const char *text)
{
    struct admin_groups groups = {0};
    if (!groups_parse(query, OPTION_SET, text, &groups))
        return false;
    size_t words = admin_groups_words(&groups);
    admin_groups_write(out, attribute_table[ATTR_ADMIN_GROUP].code, &groups, 1);
    if (words > 1)
        admin_groups_write(out, attribute_table[ATTR_EXTENDED_ADMIN_GROUP].code, &groups, words);
    return !out->failed || REFUSE("--set: those admin groups do not fit into a link's TLV");
}

/* One number stands for all of the attribute's. A generic metric is TYPE:VALUE. */
static bool parse_numbers(struct writer *out, enum attribute attribute, char *text)
{
    static const enum quantity quantities[] = {[UNIT_BITS_PER_SECOND] = QUANTITY_RATE,
                                               [UNIT_METRIC] = QUANTITY_COUNT,
                                               [UNIT_MICROSECONDS] = QUANTITY_MICROSECONDS,
                                               [UNIT_PERCENT] = QUANTITY_PERCENT};
    const struct attribute_info *info = &attribute_table[attribute];
    double numbers[ATTRIBUTE_MAX_NUMBERS];
    size_t count = 0;
    for (const char *item; count < info->numbers && (item = strsep(&text, ",:")); count++)
        if (!quantity_parse(quantities[info->unit], item, &numbers[count]) || numbers[count] < 0 ||
            numbers[count] > attribute_maximum(attribute))
            return REFUSE("--set: %s takes %s, up to %s, not \"%s\"", info->name,
                          quantity_description(quantities[info->unit]),
                          describe_number(info->unit, attribute_maximum(attribute)).text, item);
    if (attribute == ATTR_GENERIC_METRIC &&
        (text || count < 2 || numbers[0] < GENERIC_METRIC_FIRST || numbers[0] > UINT8_MAX))
        return REFUSE("--set: %s takes TYPE:VALUE, with a type from 3 to 255", info->name);
    if (text || (count != 1 && count != info->numbers))
        return REFUSE("--set: %s takes one value%s", info->name,
                      info->numbers == 2  ? ", or MIN,MAX"
                      : info->numbers > 2 ? ", or eight"
                                          : "");
    for (; count < info->numbers; count++)
        numbers[count] = numbers[0];
    attribute_write(out, attribute, numbers, false);
    return true;
}

static bool parse_srlgs(struct writer *out, char *text)
{
    uint32_t srlg;
    for (const char *item; (item = strsep(&text, ","));) {
        if (!whole_number_parse(item, 0, UINT32_MAX, &srlg))
            return REFUSE("--set: srlgs takes numbers from 0 to %u, not \"%s\"", UINT32_MAX, item);
        write_number(out, srlg, 4);
    }
    return !out->failed || REFUSE("--set takes at most %zu SRLGs", out->size / 4);
}

static bool parse_value(struct link_setting *setting, const struct query *query, char *text)
{
    uint8_t octets[TLV_MAX_LENGTH - NEIGHBOR_FIXED_LENGTH - 16];
    struct writer out = writer_of(octets, sizeof octets);
    if (setting->key == KEY_IGP_METRIC)
        return whole_number_parse(text, 0, MAX_LINK_METRIC, &setting->metric) ||
               REFUSE("--set: metric takes a number up to %u, not \"%s\"", MAX_LINK_METRIC, text);
    if (strcasecmp(text, "none") == 0)
        return true;
    bool is_parsed = setting->key == KEY_SRLGS          ? parse_srlgs(&out, text)
                     : setting->key == ATTR_ADMIN_GROUP ? parse_groups(&out, query, text)
                                                        : parse_numbers(&out, setting->key, text);
    need_memory(u8_vec_append(&setting->octets, octets, out.used));
    return is_parsed;
}

bool link_setting_parse(struct link_setting *setting, const struct query *query, char *text)
{
    char *key = strsep(&text, "=");
    if (!parse_key(setting, key) || !parse_value(setting, query, text))
        return false;
    bool has_app = setting->app != APP_COUNT;
    enum app reader = has_app ? setting->app : query->options->app;
    setting->is_legacy = !stage_table[query_viewpoint(query, reader).stage].reads_asla;
    if (has_app && setting->key == KEY_IGP_METRIC)
        return REFUSE("--set: the IGP metric is every application's; did you mean %s.te-metric?",
                      key);
    if (has_app && setting->key == ATTR_MAX_BANDWIDTH)
        return REFUSE("--set: a link has one max-bandwidth for all applications (RFC 9479 4.2.1)");
    if (has_app && setting->is_legacy && !query_has(query, WITH(APP)))
        complain("warning: %s reads the legacy form, so whoever else reads that gets its value",
                 key);
    return true;
}

void link_settings_free(link_setting_vec *settings)
{
    VEC_EACH (struct link_setting, setting, settings) {
        VEC_FREE(&setting->links);
        VEC_FREE(&setting->octets);
    }
    VEC_FREE(settings);
}

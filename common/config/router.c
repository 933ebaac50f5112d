/* The top-level keys that fill `struct settings`. */
#include "common/config/sections.h"

#include <fnmatch.h>
#include <string.h>

#define EXAMPLE_NET "\"49.0001.0000.0000.0001.00\""

/* False for "49.0001.0000.0000.0100": its dots are not where its system ID begins and ends. */
static bool is_dotted_as_read(const char *text)
{
    static const char *const endings[] = {"*.[!.][!.][!.][!.].[!.][!.][!.][!.].[!.][!.][!.][!.].00",
                                          "*.??.??.??.??.??.??.00"};
    return fnmatch(endings[0], text, 0) == 0 || fnmatch(endings[1], text, 0) == 0;
}

/* With a group too few, the area's last group becomes the first of the system ID. */
static void doubt_net(struct source *source, const config_setting_t *setting,
                      const struct area *area, system_id system)
{
    const char *text = config_setting_get_string(setting);
    const char *doubt = NULL;
    if (strchr(text, '.') ? !is_dotted_as_read(text) : area->length % 2 == 0)
        doubt = "is the final .00 missing, or a digit?";
    else if (area->length == 1 && system >> 32 != 0 && fnmatch("??.??.??.??.??.??.??.00", text, 0))
        doubt = "is a group of four digits missing? If not, put a dot after every octet";
    if (doubt)
        source_warning(source, setting, "net is read as area %s and system ID %s; %s",
                       area_text(area).text, system_id_text(system).text, doubt);
}

static void add_net(struct source *source, const config_setting_t *setting, struct settings *router)
{
    const char *text = config_setting_get_string(setting);
    struct area area;
    system_id system;
    const char *problem = text ? net_parse(text, &area, &system) : "it needs double quotes";
    if (problem) {
        value_refuse(source, setting, "a NET such as " EXAMPLE_NET "; %s", problem);
        return;
    }
    if (router->area_count && system != router->system) {
        source_error(source, setting, "every net must have the same system ID: %s is not %s",
                     system_id_text(system).text, system_id_text(router->system).text);
        return;
    }
    for (size_t i = 0; i < router->area_count; i++) {
        if (area_equal(&router->areas[i], &area)) {
            source_error(source, setting, "duplicate net: area %s is already listed",
                         area_text(&area).text);
            return;
        }
    }
    doubt_net(source, setting, &area, system);
    router->system = system;
    router->areas[router->area_count++] = area;
}

static void read_nets(struct source *source, const config_setting_t *setting,
                      struct settings *router)
{
    if (!setting)
        return;
    int count = config_setting_length(setting);
    if (config_setting_is_scalar(setting) || config_setting_is_group(setting))
        add_net(source, setting, router);
    else if (count < 1 || count > MAX_AREAS)
        source_error(source, setting, "net must list 1 to %d NETs, not %d", MAX_AREAS, count);
    else
        VALUE_EACH (item, setting)
            add_net(source, item, router);
}

static void read_hostname(struct source *source, const config_setting_t *setting,
                          struct settings *router)
{
    const char *text;
    if (!value_string(source, setting, &text))
        return;
    if (strlen(text) >= sizeof router->hostname) {
        value_refuse(source, setting, "at most %zu octets long", sizeof router->hostname - 1);
        return;
    }
    memcpy(router->hostname, text, strlen(text) + 1);
    char safe[SAFE_TEXT_SIZE];
    text_make_safe(safe, sizeof safe, text, strlen(text));
    if (strcmp(safe, text) != 0)
        source_warning(source, setting, "hostname has characters that cannot be shown as they are");
    else if (value_has_outer_space(text))
        source_warning(source, setting, "hostname is read as \"%s\", with the space at its edge",
                       text);
}

static void read_router_id(struct source *source, const config_setting_t *setting,
                           enum family family, struct settings *router)
{
    static const uint8_t unspecified[16];
    if (!setting)
        return;
    const char *text = config_setting_get_string(setting);
    struct prefix address;
    if (text && !strchr(text, '/') && prefix_parse(text, &address) && address.family == family &&
        memcmp(address.octets, unspecified, sizeof unspecified) != 0 &&
        (family == FAMILY_IPV4 || !prefix_is_link_local(&address)))
        router->router_id[family] = address;
    else if (family == FAMILY_IPV4)
        value_refuse(source, setting, "an IPv4 address such as \"192.0.2.1\"");
    else
        value_refuse(source, setting, "a global IPv6 address such as \"2001:db8::1\"");
}

void read_levels(struct source *source, const config_setting_t *setting, enum levels *levels)
{
    if (!setting)
        return;
    const char *names[] = {levels_text(LEVEL_1), levels_text(LEVEL_2), levels_text(LEVEL_1_2)};
    int number =
        config_setting_type(setting) == CONFIG_TYPE_INT ? config_setting_get_int(setting) : 0;
    unsigned index;
    if (number == LEVEL_1 || number == LEVEL_2)
        *levels = (enum levels)number;
    else if (value_keyword(source, setting, names, COUNT_OF(names), &index))
        *levels = LEVEL_1 + index;
}

static void read_multi_part(struct source *source, const config_setting_t *setting,
                            bool allowed[256])
{
    static const uint8_t types[] = {22, 23, 25, 135, 141, 222, 223, 235, 236, 237};
    static const uint8_t always_repeat[] = {16, 138, 238, 242};
    if (!setting)
        return;
    bool all;
    if (value_try_bool(setting, &all)) {
        for (size_t i = 0; i < COUNT_OF(types); i++)
            allowed[types[i]] = all;
        return;
    }
    if (config_setting_is_scalar(setting) || config_setting_is_group(setting)) {
        value_refuse(source, setting, "true, false or a list of TLV types such as [22, 135]");
        return;
    }
    VALUE_EACH (item, setting) {
        uint32_t type;
        if (!value_u32(source, item, 0, UINT8_MAX, &type))
            continue;
        if (memchr(types, (int)type, sizeof types) ||
            memchr(always_repeat, (int)type, sizeof always_repeat))
            allowed[type] = true;
        else
            value_refuse(source, item, "22, 23, 25, 135, 141, 222, 223, 235, 236 or 237");
    }
}

static void read_rules(struct source *source, const config_setting_t *setting, enum rules *rules)
{
    const char *names[RULES_COUNT];
    for (enum rules each = 0; each < RULES_COUNT; each++)
        names[each] = rules_name(each);
    unsigned index;
    if (value_keyword(source, setting, names, RULES_COUNT, &index))
        *rules = index;
}

static void read_level_keys(struct reading *reading, struct keys *top)
{
    struct settings *router = &reading->config->router;
    static const char *const names[] = {"level-1-authentication", "level-2-authentication"};
    const config_setting_t *both = keys_get(top, "authentication");
    size_t replaced = 0;
    for (size_t i = 0; i < LEVEL_COUNT; i++) {
        const config_setting_t *own = keys_get(top, names[i]);
        read_keychain(reading, own ? own : both, &router->keys[i]);
        if (own && !(router->levels & (i + 1)))
            source_warning(top->source, own, "%s has no effect on a router of level %s", names[i],
                           levels_text(router->levels));
        replaced += own != NULL;
    }
    if (both && replaced == LEVEL_COUNT)
        source_error(top->source, both,
                     "authentication has no effect, as both levels have their own; remove it");
}

static void read_lsp_keys(struct keys *top, struct settings *router)
{
    struct source *source = top->source;
    double size;
    if (value_number(source, keys_get(top, "lsp-size"), QUANTITY_SIZE, MIN_LSP_SIZE, MAX_LSP_SIZE,
                     &size))
        router->lsp_size = (uint32_t)size;
    const config_setting_t *lifetime = keys_get(top, "lsp-lifetime");
    if (value_time(source, lifetime, QUANTITY_SECONDS, 10 * SECOND, UINT16_MAX * SECOND,
                   &router->lsp_lifetime))
        router->lsp_refresh = router->lsp_lifetime / 4 * 3;
    if (router->lsp_lifetime % SECOND)
        value_refuse(source, lifetime, "a whole number of seconds");
    value_time(source, keys_get(top, "lsp-refresh"), QUANTITY_SECONDS, SECOND,
               (UINT16_MAX - 1) * SECOND, &router->lsp_refresh);
    value_time(source, keys_get(top, "lsp-generation-interval"), QUANTITY_MILLISECONDS, 0,
               60 * SECOND, &router->lsp_generation_interval);
}

static void read_route_keys(struct keys *top, struct settings *router)
{
    static const char *const choices[] = {[REPEATED_LEAST] = "least", [REPEATED_FIRST] = "first"};
    struct source *source = top->source;
    unsigned choice;
    read_ranges(source, keys_get(top, "leak-to-level-1"), &router->leak_to_level_1);
    read_ranges(source, keys_get(top, "keep-in-area"), &router->keep_in_area);
    value_bool(source, keys_get(top, "ignore-attached"), &router->ignore_attached);
    if (value_keyword(source, keys_get(top, "repeated-metric"), choices, COUNT_OF(choices),
                      &choice))
        router->repeated_metric = choice;
}

static void read_backoff(struct source *source, const config_setting_t *group,
                         struct backoff_settings *backoff)
{
    const struct {
        const char *key;
        usec *value;
    } timers[] = {
        {"initial", &backoff->initial_delay}, {"short", &backoff->short_delay},
        {"long", &backoff->long_delay},       {"time-to-learn", &backoff->time_to_learn},
        {"holddown", &backoff->holddown},
    };
    struct keys keys;
    if (!keys_open(&keys, source, group))
        return;
    for (size_t i = 0; i < COUNT_OF(timers); i++)
        value_time(source, keys_get(&keys, timers[i].key), QUANTITY_MILLISECONDS, 0, 60 * SECOND,
                   timers[i].value);
    keys_finish(&keys);
}

static void read_flooding(struct source *source, const config_setting_t *group,
                          struct flooding_settings *flooding)
{
    struct keys keys;
    if (!keys_open(&keys, source, group))
        return;
    flooding->is_fixed =
        value_u32(source, keys_get(&keys, "burst"), 1, UINT16_MAX, &flooding->burst);
    flooding->is_fixed |= value_time(source, keys_get(&keys, "lsp-interval"), QUANTITY_MILLISECONDS,
                                     1, SECOND, &flooding->lsp_interval);
    value_u32(source, keys_get(&keys, "receive-window"), 2, UINT16_MAX, &flooding->receive_window);
    value_time(source, keys_get(&keys, "retransmit-interval"), QUANTITY_SECONDS, 100 * MILLISECOND,
               600 * SECOND, &flooding->retransmit_interval);
    keys_finish(&keys);
}

static void read_limits(struct source *source, const config_setting_t *group,
                        struct limit_settings *limits)
{
    struct keys keys;
    if (!keys_open(&keys, source, group))
        return;
    value_u32(source, keys_get(&keys, "lsps"), 1, 4000000, &limits->lsps);
    double size;
    if (value_number(source, keys_get(&keys, "database-size"), QUANTITY_SIZE, 64 * 0x1p10,
                     16 * 0x1p30, &size))
        limits->database_size = (uint64_t)size;
    value_u32(source, keys_get(&keys, "lan-neighbors"), 1, 1000, &limits->lan_neighbors);
    value_u32(source, keys_get(&keys, "redistributed"), 1, 40000, &limits->redistributed);
    keys_finish(&keys);
}

void read_router(struct reading *reading, struct keys *top)
{
    struct source *source = reading->source;
    struct settings *router = &reading->config->router;
    read_nets(source, keys_require(top, "net", EXAMPLE_NET), router);
    read_hostname(source, keys_get(top, "hostname"), router);
    read_router_id(source, keys_get(top, "router-id"), FAMILY_IPV4, router);
    read_router_id(source, keys_get(top, "ipv6-router-id"), FAMILY_IPV6, router);
    value_bool(source, keys_get(top, "listen-only"), &router->listen_only);
    value_bool(source, keys_get(top, "ipv6"), &router->ipv6);
    value_bool(source, keys_get(top, "multi-topology"), &router->multi_topology);
    value_bool(source, keys_get(top, "overload"), &router->overload);
    value_time(source, keys_get(top, "overload-on-startup"), QUANTITY_SECONDS, 0, 86400 * SECOND,
               &router->overload_on_startup);
    value_time(source, keys_get(top, "startup-wait"), QUANTITY_SECONDS, 0, 3600 * SECOND,
               &router->startup_wait);
    value_bool(source, keys_get(top, "graceful-restart"), &router->graceful_restart);
    value_bool(source, keys_get(top, "purge-origin"), &router->purge_origin);
    read_rules(source, keys_get(top, "rules"), &router->rules);
    value_bool(source, keys_get(top, "accept-unsigned-snps"), &router->accept_unsigned_snps);
    read_flooding(source, keys_get(top, "flooding"), &router->flooding);
    read_limits(source, keys_get(top, "limits"), &router->limits);

    size_t errors = source_errors(source);
    read_levels(source, keys_get(top, "level"), &router->levels);
    read_multi_part(source, keys_get(top, "multi-part"), router->multi_part);
    read_migration(source, keys_get(top, "migration"), &router->migration);
    read_lsp_keys(top, router);
    read_backoff(source, keys_get(top, "spf-delay"), &router->backoff);
    reading->basis_unsound = source_errors(source) != errors;

    read_route_keys(top, router);
    read_level_keys(reading, top);
}

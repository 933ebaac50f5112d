/* Which settings FRR can honour. frr/translate.c translates exactly those that pass here. */
#include "cli/lab/file/frr_check.h"

#include "cli/lab/base/name.h"
#include "cli/lab/file/compose.h"
#include "cli/lab/frr/segments.h"
#include "cli/lab/frr/translate.h"
#include "common/config/value.h"

#include <ctype.h>
#include <string.h>

static const char no_such_setting[] = "it has no such setting";

/* `words` has a space before and after each. */
static bool is_among(const char *key, const char *words)
{
    char spaced[SOURCE_MAX_KEY_LENGTH + 3];
    snprintf(spaced, sizeof spaced, " %s ", key);
    return strstr(words, spaced);
}

static const char *unless(bool honoured, const char *reason)
{
    return honoured ? NULL : reason;
}

static void refuse(struct source *source, const config_setting_t *setting, const char *reason)
{
    if (reason)
        source_error(source, setting, "an FRR router cannot honour %s: %s", value_key(setting),
                     reason);
}

static const char *keys_fault(const keychain *keys)
{
    if (keys->count > 1)
        return "it takes one key";
    VEC_EACH (const struct auth_key, key, keys) {
        if (key->algorithm > AUTH_HMAC_MD5)
            return "it knows only clear-text and hmac-md5";
        for (size_t i = 0; i < key->length; i++)
            if (!isgraph(key->secret[i]))
                return "its keys are printable ASCII without spaces";
    }
    return NULL;
}

static const char *migration_fault(const struct migration *migration)
{
    bool legacy = migration->stage <= STAGE_LEGACY;
    for (size_t app = 0; app < APP_COUNT; app++)
        legacy &= migration->app[app] <= STAGE_LEGACY;
    return unless(legacy, "it knows no ASLA, so its stage is always legacy");
}

static const char *te_fault(const struct link_te *te, const char *key, bool is_10)
{
    const struct te_profile *base = &te->base;
    if (strcmp(key, "applications") == 0)
        return unless(!te->any_application && !base->applications.user &&
                          (is_10 || !app_set_has(base->applications, APP_FLEX_ALGO)),
                      is_10 ? "it sends ASLA only for flex-algo" : "it sends only legacy values");
    if (strcmp(key, "admin-groups") == 0)
        return unless(admin_groups_words(&base->groups) <= (is_10 ? FRR_10_GROUPS / 32 : 1),
                      is_10 ? "it has only groups 0 to 1023" : "it has only groups 0 to 31");
    if (strcmp(key, "min-max-delay") == 0)
        return unless(frr_sends_delay_range(base), "it needs a delay within that range too");
    for (enum attribute each = 0; each < ATTR_COUNT; each++) {
        if (strcmp(key, attribute_table[each].name) != 0 || each == ATTR_GENERIC_METRIC)
            continue;
        bool fits = true;
        for (size_t i = 0; i < attribute_table[each].numbers; i++)
            fits &= base->numbers[each][i] <= frr_max_bandwidth(base);
        return unless(fits || attribute_table[each].unit != UNIT_BITS_PER_SECOND,
                      "it allows no bandwidth above max-bandwidth");
    }
    return no_such_setting;
}

static const char *bfd_fault(const struct bfd_settings *bfd)
{
    return unless(!bfd->interval ||
                      (bfd->interval % MILLISECOND == 0 &&
                       bfd->interval >= FRR_LEAST_BFD_INTERVAL && bfd->multiplier > 1),
                  "it counts whole milliseconds from 10, and needs a multiplier of 2 or more");
}

static const char *segments_fault(const struct segment_settings *segments, bool is_10)
{
    if (segments->srgb.count > 1 || segments->srlb.count > 1)
        return "its blocks have one range each";
    VEC_EACH (const struct sid_settings, sid, &segments->sids)
        if (sid->algorithm && !is_10)
            return "an algorithm's SIDs need FRR 10";
    if (segments->locators.count && !is_10)
        return "SRv6 needs FRR 10";
    return unless(!segments->locators.count ||
                      (segments->locators.count == 1 && frr_takes_locator(segments->locators.at)),
                  "it takes one locator, of algorithm 0 and of 32 to 80 bits in whole octets");
}

static const char *flex_fault(const struct settings *router, const char *key)
{
    if (strcmp(key, "participation") == 0)
        return unless(router->segments.has_mpls || !router->sr_participation.count,
                      "it takes part only by SR-MPLS");
    if (strcmp(key, "definitions") != 0)
        return no_such_setting;
    VEC_EACH (const struct flex_definition_settings, definition, &router->flex_definitions)
        if (!frr_takes_definition(definition))
            return "its definitions have only admin groups, and the metric igp, te or min-delay";
    return NULL;
}

static const char *redistribution_fault(const struct settings *router)
{
    VEC_EACH (const struct redistribution_settings, rule, &router->redistribute)
        if (!frr_takes_redistribution(rule))
            return "it takes the protocols static and boot, with no tags and a metric below 2^24";
    return NULL;
}

static const char *interface_fault(const struct interface_settings *interface, const char *key)
{
    if (strcmp(key, "hello-interval") == 0)
        return unless(interface->hello_interval % SECOND == 0, "it counts whole seconds");
    if (strcmp(key, "csnp-interval") == 0)
        return unless(interface->csnp_interval % SECOND == 0, "it counts whole seconds");
    if (strcmp(key, "migration") == 0)
        return migration_fault(&interface->migration);
    if (strcmp(key, "bfd") == 0)
        return bfd_fault(&interface->bfd);
    return unless(
        is_among(key, " router name addresses mtu unnumbered frr network level passive ipv4 ipv6 "
                      "metric priority hello-multiplier hello-padding authentication te "),
        no_such_setting);
}

void frr_check_interface(const struct frr_check *check, const struct interface_settings *interface,
                         const config_setting_t *given)
{
    if (!config_setting_is_group(given))
        return;
    VALUE_EACH (setting, given)
        refuse(check->source, setting, interface_fault(interface, config_setting_name(setting)));
    VALUE_EACH (setting, config_setting_get_member(given, "te"))
        refuse(check->source, setting,
               te_fault(&interface->te, config_setting_name(setting), check->is_10));
}

static const char *router_fault(const struct config *config, const char *key, bool is_10)
{
    const struct settings *router = &config->router;
    if (strcmp(key, "segment-routing") == 0)
        return segments_fault(&router->segments, is_10);
    if (strcmp(key, "flex-algo") == 0)
        return unless(is_10, "that needs FRR 10");
    if (strcmp(key, "redistribute") == 0)
        return redistribution_fault(router);
    if (strcmp(key, "fast-reroute") == 0)
        return unless(router->fast_reroute != FAST_REROUTE_TI_LFA || router->segments.has_mpls,
                      "its TI-LFA needs SR-MPLS");
    if (strcmp(key, "bfd") == 0)
        return bfd_fault(&router->interfaces.at[router->interfaces.count - 1].bfd);
    if (strcmp(key, "migration") == 0)
        return migration_fault(&router->migration);
    if (strcmp(key, "hostname") == 0)
        return unless(lab_name_is_valid(router->hostname), "its names are " LAB_NAME_RULE);
    if (strcmp(key, "lsp-size") == 0)
        return unless(router->lsp_size <= FRR_MAX_LSP_SIZE, "its largest is 4352");
    if (is_among(key, " lsp-lifetime lsp-refresh "))
        return unless(frr_takes_lsp_timers(router),
                      "it needs a lifetime of at least 350 s, and 300 s more than the refresh");
    if (strcmp(key, "listen-only") == 0)
        return unless(!router->listen_only, no_such_setting);
    if (strcmp(key, "install-routes") == 0)
        return unless(config->kernel.install_routes && !config->kernel.loopbacks_only,
                      "it always installs them all");
    return unless(is_among(key, " name kind data-planes loopback frr frr-folder area net router-id "
                                "ipv6-router-id ipv6 level "
                                "multi-topology overload purge-origin spf-delay interfaces "
                                "admin-groups admin-group-names authentication "
                                "level-1-authentication level-2-authentication "),
                  no_such_setting);
}

/* Leaving a key out would break the network, wherever it was given. */
static void check_keys(struct source *source, const keychain *keys, const config_setting_t *group,
                       const char *name)
{
    const config_setting_t *setting = group ? config_setting_get_member(group, name) : NULL;
    if (group && !setting)
        setting = config_setting_get_member(group, "authentication");
    if (setting)
        refuse(source, setting, keys_fault(keys));
}

void frr_check_router(const struct frr_check *check, const config_setting_t *root,
                      const config_setting_t *given)
{
    struct source *source = check->source;
    const struct config *config = check->config;
    bool has_settings = given && config_setting_is_group(given);
    VALUE_EACH (setting, has_settings ? given : NULL)
        refuse(source, setting, router_fault(config, config_setting_name(setting), check->is_10));
    VALUE_EACH (setting,
                has_settings && check->is_10 ? config_setting_get_member(given, "flex-algo") : NULL)
        refuse(source, setting, flex_fault(&config->router, value_key(setting)));
    if (check->is_10 && config->router.sr_participation.count && !(config->router.levels & LEVEL_1))
        source_warning(source, root, "FRR takes part in a flex-algo only at level 1");
    check_keys(source, &config->router.keys[0], root, "level-1-authentication");
    check_keys(source, &config->router.keys[1], root, "level-2-authentication");
    VEC_EACH (const struct interface_settings, interface, &config->router.interfaces) {
        check_keys(source, &interface->hello_keys, compose_find_interface(root, interface->name),
                   "authentication");
        const config_setting_t *own =
            has_settings ? compose_find_interface(given, interface->name) : NULL;
        if (own)
            frr_check_interface(check, interface, own);
    }
}

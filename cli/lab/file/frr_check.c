/* Which settings FRR can honour. frr/translate.c translates exactly those that pass here. */
#include "cli/lab/file/frr_check.h"

#include "cli/lab/base/name.h"
#include "cli/lab/file/compose.h"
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

static const char *te_fault(const struct link_te *te, const char *key)
{
    const struct te_profile *base = &te->base;
    if (strcmp(key, "applications") == 0)
        return unless(!te->any_application && !base->applications.user &&
                          !app_set_has(base->applications, APP_FLEX_ALGO),
                      "it sends only legacy values");
    if (strcmp(key, "admin-groups") == 0)
        return unless(admin_groups_words(&base->groups) <= 1, "it has only groups 0 to 31");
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

static const char *interface_fault(const struct interface_settings *interface, const char *key)
{
    if (strcmp(key, "hello-interval") == 0)
        return unless(interface->hello_interval % SECOND == 0, "it counts whole seconds");
    if (strcmp(key, "csnp-interval") == 0)
        return unless(interface->csnp_interval % SECOND == 0, "it counts whole seconds");
    if (strcmp(key, "migration") == 0)
        return migration_fault(&interface->migration);
    return unless(
        is_among(key, " router name addresses mtu unnumbered frr network level passive ipv4 ipv6 "
                      "metric priority hello-multiplier hello-padding authentication te "),
        no_such_setting);
}

void frr_check_interface(struct source *source, const struct interface_settings *interface,
                         const config_setting_t *given)
{
    if (!config_setting_is_group(given))
        return;
    VALUE_EACH (setting, given)
        refuse(source, setting, interface_fault(interface, config_setting_name(setting)));
    VALUE_EACH (setting, config_setting_get_member(given, "te"))
        refuse(source, setting, te_fault(&interface->te, config_setting_name(setting)));
}

static const char *router_fault(const struct config *config, const char *key)
{
    const struct settings *router = &config->router;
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
    return unless(
        is_among(key,
                 " name kind loopback frr frr-folder area net router-id ipv6-router-id ipv6 level "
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

void frr_check_router(struct source *source, const struct config *config,
                      const config_setting_t *root, const config_setting_t *given)
{
    bool has_settings = given && config_setting_is_group(given);
    VALUE_EACH (setting, has_settings ? given : NULL)
        refuse(source, setting, router_fault(config, config_setting_name(setting)));
    check_keys(source, &config->router.keys[0], root, "level-1-authentication");
    check_keys(source, &config->router.keys[1], root, "level-2-authentication");
    VEC_EACH (const struct interface_settings, interface, &config->router.interfaces) {
        check_keys(source, &interface->hello_keys, compose_find_interface(root, interface->name),
                   "authentication");
        const config_setting_t *own =
            has_settings ? compose_find_interface(given, interface->name) : NULL;
        if (own)
            frr_check_interface(source, interface, own);
    }
}

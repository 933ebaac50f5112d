#include "lib/isis/settings.h"

void settings_init(struct settings *settings)
{
    *settings = (struct settings){
        .levels = LEVEL_2,
        .ipv6 = true,
        .purge_origin = true,
        .lsp_size = 1492,
        .lsp_lifetime = 1200 * SECOND,
        .lsp_refresh = 900 * SECOND,
        .lsp_generation_interval = 50 * MILLISECOND,
        .backoff = {.short_delay = 50 * MILLISECOND,
                    .long_delay = 250 * MILLISECOND,
                    .time_to_learn = 500 * MILLISECOND,
                    .holddown = SECOND},
        .flooding = {.burst = 10,
                     .lsp_interval = 2 * MILLISECOND,
                     .receive_window = 128,
                     .retransmit_interval = 5 * SECOND},
        .limits = {.lsps = 1000000, .database_size = UINT64_C(512) << 20, .lan_neighbors = 200},
    };
}

void interface_settings_init(struct interface_settings *interface)
{
    *interface = (struct interface_settings){
        .ipv4 = true,
        .ipv6 = true,
        .hello_padding = true,
        .priority = 64,
        .metric = DEFAULT_METRIC,
        .hello_interval = 3 * SECOND,
        .hello_multiplier = 3,
        .csnp_interval = 10 * SECOND,
    };
}

static void forget_keys(keychain *keys)
{
    if (keys->count)
        explicit_bzero(keys->at, keys->count * sizeof *keys->at);
    VEC_FREE(keys);
}

void interface_settings_free(struct interface_settings *interface)
{
    forget_keys(&interface->hello_keys);
    link_te_free(&interface->te);
    VEC_EACH (struct bundle_member, member, &interface->members)
        link_te_free(&member->te);
    VEC_FREE(&interface->members);
}

void settings_free(struct settings *settings)
{
    for (size_t i = 0; i < LEVEL_COUNT; i++)
        forget_keys(&settings->keys[i]);
    VEC_EACH (struct flex_definition_settings, definition, &settings->flex_definitions)
        constraints_free(&definition->constraints);
    VEC_EACH (struct interface_settings, interface, &settings->interfaces)
        interface_settings_free(interface);
    VEC_FREE(&settings->prefixes);
    VEC_FREE(&settings->leak_to_level_1);
    VEC_FREE(&settings->keep_in_area);
    VEC_FREE(&settings->flex_definitions);
    VEC_FREE(&settings->flex_participation);
    VEC_FREE(&settings->interfaces);
}

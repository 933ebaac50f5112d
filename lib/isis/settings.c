#include "lib/isis/settings.h"

const char *const fast_reroute_names[FAST_REROUTE_COUNT] = {"off", "lfa", "ti-lfa"};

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
        .limits = {.lsps = 1000000,
                   .database_size = UINT64_C(512) << 20,
                   .lan_neighbors = 200,
                   .redistributed = 10000},
        .startup_wait = 60 * SECOND,
        .segments.install = true,
        .microloop_delay = SECOND,
    };
}

void settings_free(struct settings *settings)
{
    for (size_t i = 0; i < LEVEL_COUNT; i++)
        keychain_forget(&settings->keys[i]);
    VEC_EACH (struct flex_definition_settings, definition, &settings->flex_definitions)
        constraints_free(&definition->constraints);
    VEC_EACH (struct interface_settings, interface, &settings->interfaces)
        interface_settings_free(interface);
    VEC_EACH (struct prefix_settings, prefix, &settings->prefixes)
        VEC_FREE(&prefix->tags);
    VEC_EACH (struct redistribution_settings, rule, &settings->redistribute) {
        VEC_FREE(&rule->within);
        VEC_FREE(&rule->tags);
    }
    VEC_FREE(&settings->redistribute);
    VEC_FREE(&settings->segments.srgb);
    VEC_FREE(&settings->segments.srlb);
    VEC_FREE(&settings->segments.sids);
    VEC_FREE(&settings->segments.locators);
    VEC_FREE(&settings->sr_participation);
    VEC_FREE(&settings->ip_participation);
    VEC_FREE(&settings->tables);
    VEC_FREE(&settings->prefixes);
    VEC_FREE(&settings->leak_to_level_1);
    VEC_FREE(&settings->keep_in_area);
    VEC_FREE(&settings->flex_definitions);
    VEC_FREE(&settings->flex_participation);
    VEC_FREE(&settings->interfaces);
}

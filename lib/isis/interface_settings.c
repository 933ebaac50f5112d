#include "lib/isis/interface_settings.h"

void interface_settings_init(struct interface_settings *interface)
{
    *interface = (struct interface_settings){
        .ipv4 = true,
        .ipv6 = true,
        .advertise_prefixes = true,
        .hello_padding = true,
        .priority = 64,
        .metric = DEFAULT_METRIC,
        .hello_interval = 3 * SECOND,
        .hello_multiplier = 3,
        .csnp_interval = 10 * SECOND,
    };
}

void keychain_forget(keychain *keys)
{
    if (keys->count)
        explicit_bzero(keys->at, keys->count * sizeof *keys->at);
    VEC_FREE(keys);
}

void interface_settings_free(struct interface_settings *interface)
{
    keychain_forget(&interface->hello_keys);
    link_te_free(&interface->te);
    VEC_EACH (struct bundle_member, member, &interface->members)
        link_te_free(&member->te);
    VEC_FREE(&interface->members);
}

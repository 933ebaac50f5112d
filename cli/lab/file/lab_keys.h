/* The keys that a lab adds to those of aslad.conf. */
#ifndef CLI_LAB_FILE_LAB_KEYS_H
#define CLI_LAB_FILE_LAB_KEYS_H

#include "common/config/keys.h"

enum lab_place {
    PLACE_DEFAULTS,
    PLACE_ROUTER,
    PLACE_LINK_DEFAULTS,
    PLACE_LINK,
    PLACE_END,
};

/* They are not passed on to the routers. The list ends in NULL. */
const char *const *lab_keys_of(enum lab_place place);
bool is_lab_key(const char *name);

/* For source_explain_keys: the reader of aslad.conf knows neither these keys nor their manual. */
key_explainer explain_lab_key;

#endif

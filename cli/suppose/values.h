/* --set: a link with another metric, attribute or SRLGs. */
#ifndef CLI_SUPPOSE_VALUES_H
#define CLI_SUPPOSE_VALUES_H

#include "cli/core/query.h"
#include "cli/suppose/node_edit.h"
#include "lib/te/compare.h"

enum {
    KEY_IGP_METRIC = KEY_COUNT
};

struct link_setting {
    u32_vec links; /* physical ones */
    node_id from;  /* NO_NODE for both directions */
    enum app app;  /* APP_COUNT for all */
    unsigned key;  /* an attribute, KEY_SRLGS or KEY_IGP_METRIC */
    uint32_t metric;
    u8_vec octets; /* the attribute's sub-TLVs, or four for each SRLG; empty for none */
    /* The legacy form is where the application reads it, whatever else is sent. */
    bool is_legacy;
};

typedef VEC(struct link_setting) link_setting_vec;

/* Reads "[APP.]KEY=VALUE" into a zeroed setting. Prints its own error. */
bool link_setting_parse(struct link_setting *setting, const struct query *query, char *text);
void link_settings_free(link_setting_vec *settings);

/* Advertises one link of the view anew, with these settings in turn. Returns its metric. */
uint32_t link_settings_apply(struct node_edit *edit, const struct node_view *view,
                             const struct link *link, const struct link_setting *const *settings,
                             size_t count);

#endif

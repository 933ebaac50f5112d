/* Values from the wire, as the settings that would send them. */
#ifndef CLI_EXPORT_TWIN_VALUES_H
#define CLI_EXPORT_TWIN_VALUES_H

#include "cli/base/json.h"
#include "lib/te/read.h"

json_t *number_setting(enum attribute_unit unit, double number);
json_t *groups_setting(const struct admin_groups *groups);
json_t *set_setting(const u32_vec *set);

/* What one application reads of a link. */
struct app_reading {
    json_t *values; /* by key of `te`. One with the anomalous flag is {"anomalous": VALUE} */
    enum value_source source;
    enum value_source srlg_source;
    enum rsvp_state rsvp;
};

/* The caller owns `values`. */
struct app_reading app_reading_of(const struct node_view *view, const struct link *link,
                                  enum app app, enum stage stage);
/* Takes out the values that no configuration may have. */
void values_keep_sendable(json_t *values);
/* Adds the values to a `te` group or an override. */
void values_put(json_t *group, json_t *values);

#endif

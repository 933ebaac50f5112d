/* Values from the wire as JSON, the same in a decoded TLV and in the row of an answer. */
#ifndef CLI_BASE_VALUES_H
#define CLI_BASE_VALUES_H

#include "cli/base/json.h"
#include "lib/base/vec.h"
#include "lib/te/bandwidth_metric.h"
#include "lib/wire/app.h"
#include "lib/wire/attribute.h"
#include "lib/wire/link_ids.h"

/* NULL for the identifiers that are no address. */
extern const char *const link_address_keys[LINK_ID_TYPE_COUNT];

void put_link_ids(json_t *row, const struct link_ids *ids);
void put_bandwidth_rule(json_t *object, const struct bandwidth_rule *rule);

/* A whole number is written as one, however large. */
json_t *number_json(double number);
json_t *set_json(const u32_vec *set);
json_t *groups_json(const struct admin_groups *groups);
json_t *apps_json(struct app_set apps);
/* One well-formed value as advertised. */
json_t *attribute_json(enum attribute attribute, struct reader value);
/* SRLGs as advertised, four octets each. */
json_t *srlgs_json(struct reader values);

#endif

/* Values in words, for messages and tables. Each returns by value; a long list ends in "...". */
#ifndef LIB_TE_DESCRIBE_H
#define LIB_TE_DESCRIBE_H

#include "lib/te/constraints.h"
#include "lib/te/read.h"

struct phrase {
    char text[160];
};

/* "10 Gb/s", "1.5 ms", "0.3 %". */
struct phrase describe_number(enum attribute_unit unit, double number);
/* A path's cost: a number, or for a delay a time. */
struct phrase describe_path_cost(enum metric_type metric, uint64_t cost);
/* "128:7", type and value. */
struct phrase describe_generic_metric(struct generic_metric metric);
/* One well-formed value as advertised. */
struct phrase describe_value(enum attribute attribute, struct reader value);
/* What a link has for an attribute, or "none". */
struct phrase describe_attribute(const struct link_values *values, enum attribute attribute);
struct phrase describe_numbers(const u32_vec *set);
struct phrase describe_apps(struct app_set apps);

#endif

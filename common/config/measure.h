/* The `measure` setting of a link's `te` group. */
#ifndef COMMON_CONFIG_MEASURE_H
#define COMMON_CONFIG_MEASURE_H

#include "common/config/branch.h"
#include "common/config/source.h"

void read_measure(struct source *source, const config_setting_t *setting,
                  struct measure_settings *measure);
void add_measure(struct branch te, const struct measure_settings *measure);

#endif

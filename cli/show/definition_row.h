/* Constraints and flex-algo definitions as rows. */
#ifndef CLI_SHOW_DEFINITION_ROW_H
#define CLI_SHOW_DEFINITION_ROW_H

#include "lib/path/flex.h"

#include <jansson.h>

/* Each rule in force, under the name of the cut that it makes. */
json_t *constraints_json(const struct constraints *constraints);
/* Whether it is `supported`, and then what it says, or else what is not. */
void put_definition(json_t *row, const struct flex_definition *definition);

#endif

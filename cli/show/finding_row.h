/* Findings as rows, for check, migration and watch. */
#ifndef CLI_SHOW_FINDING_ROW_H
#define CLI_SHOW_FINDING_ROW_H

#include "cli/core/query.h"
#include "lib/te/finding.h"

/* The sentence goes under `message_key`. */
json_t *finding_json(const struct finding *finding, const char *message_key);

/* Each returns a new array. Those of a level are in order of ID. */
json_t *findings_of_node(const struct lsdb *db, uint32_t node, enum rules rules);
json_t *findings_of_level(const struct lsdb *db);

/* Takes the whole row. */
cell_format cell_finding_link;

#endif

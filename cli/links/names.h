/* A physical link in words: "A,B", or "A,B,LABEL" where there are several. What is shown can be
 * typed. */
#ifndef CLI_LINKS_NAMES_H
#define CLI_LINKS_NAMES_H

#include "cli/links/physical.h"
#include "common/report/report.h"

/*
 * Appends the links between two nodes that have the label, or all for NULL. Across a LAN that is
 * A's port, or the port that has the address. Returns whether there were any.
 */
bool physical_links_named(const struct physical_links *links, node_id a, node_id b,
                          const char *label, u32_vec *found);
/* By IDs. */
json_t *physical_link_json(const struct physical_links *links, uint32_t index);
/* The same by hostnames. */
cell_format cell_physical_link;

#endif

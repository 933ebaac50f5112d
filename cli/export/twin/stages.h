/* The stages that make a twin, in their order. */
#ifndef CLI_EXPORT_TWIN_STAGES_H
#define CLI_EXPORT_TWIN_STAGES_H

#include "cli/export/twin/model.h"

void twin_add_routers(struct twin *twin);
void twin_add_flex_algos(struct twin *twin, struct twin_router *router);
void twin_add_links(struct twin *twin);
void twin_add_link_addresses(struct twin *twin, struct twin_link *link);
void twin_add_loopback(struct twin *twin, struct twin_router *router);
void twin_add_prefixes(struct twin *twin);
void twin_add_te(struct twin *twin);
void twin_note_leftovers(struct twin *twin);

/* The settings of the whole lab file. It shares what repeats, and so changes those of the parts. */
json_t *twin_assemble(struct twin *twin);

#endif

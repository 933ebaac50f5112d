/* Reads a lab file's links. */
#ifndef CLI_LAB_FILE_LINKS_H
#define CLI_LAB_FILE_LINKS_H

#include "cli/lab/file/reading.h"

/* Adds the link to the plan, and an interface to the draft of each router on it. */
void read_lab_link(struct lab_reading *reading, const config_setting_t *entry);
/* `setting` may be NULL. */
void read_latency(struct source *source, const config_setting_t *setting, struct plan_link *link);

#endif

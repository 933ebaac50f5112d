/* The key `data-planes`: it fills in a router's SIDs, locators and addresses for each algorithm. */
#ifndef CLI_LAB_FILE_DATA_PLANES_H
#define CLI_LAB_FILE_DATA_PLANES_H

#include "cli/lab/file/reading.h"

/* Adds to the lab's algorithms those that a router's entry, or the defaults, define or join. */
void note_algorithms(struct lab_reading *reading, const config_setting_t *entry);
/* Once the router's own settings are in its draft. What they give is left as it is. */
void fill_in_data_planes(struct lab_reading *reading, size_t router);

#endif

/* Capture files, read with libpcap. Times are since the epoch. */
#ifndef CLI_INPUT_CAPTURE_H
#define CLI_INPUT_CAPTURE_H

#include "lib/db/database.h"

/*
 * Takes the newest copy of each LSP; "-" is standard input. Whatever could not be read is named on
 * stderr. False if no LSP could. `now` becomes the latest time stamp.
 */
bool capture_read(const char *path, struct database *database, usec *now);

#endif

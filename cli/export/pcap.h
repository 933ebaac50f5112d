/* A database as a capture file, written with libpcap. */
#ifndef CLI_EXPORT_PCAP_H
#define CLI_EXPORT_PCAP_H

#include "lib/db/database.h"

#include <stdio.h>

/* The LSPs of these levels, as Ethernet frames. Clear-text passwords are blanked. */
bool capture_write(FILE *out, struct database *database, enum levels levels, usec now);

#endif

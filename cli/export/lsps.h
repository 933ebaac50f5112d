/* Whole LSPs, in the files that --file reads back. Clear-text passwords are blanked. */
#ifndef CLI_EXPORT_LSPS_H
#define CLI_EXPORT_LSPS_H

#include "cli/core/query.h"

enum outcome export_pcap(const struct query *query);
enum outcome export_mrt(const struct query *query);

#endif

/* Where a picture or a report comes from, and when, for a reader who has only that. */
#ifndef CLI_EXPORT_PROVENANCE_H
#define CLI_EXPORT_PROVENANCE_H

#include "cli/core/query.h"

struct provenance {
    char text[512]; /* safe to print */
};

/* As "core.pcap, captured 2025-03-01 12:00:00 UTC". */
struct provenance provenance_of(const struct query *query);

#endif

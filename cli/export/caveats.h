/* What a source lacks or cannot show, as PSNPs, so that its export is trusted no more than it. */
#ifndef CLI_EXPORT_CAVEATS_H
#define CLI_EXPORT_CAVEATS_H

#include "cli/core/query.h"

struct pdu_output {
    void (*write)(void *out, struct reader pdu, usec now);
    void *out;
};

/* Writes nothing where the LSPs tell all. */
void caveats_write(const struct query *query, struct pdu_output output);

#endif

/*
 * What an export says of its source that no LSP or SNP entry can. Each caveat is a TLV in a PSNP,
 * of the type that is left to experiments, so other readers pass over it.
 */
#ifndef CLI_INPUT_EXPORT_TLV_H
#define CLI_INPUT_EXPORT_TLV_H

#include "lib/wire/ids.h"
#include "lib/wire/octets.h"

struct caveat {
    uint32_t unread;
    uint32_t blind_spots; /* files hold the values of enum blind_spot, which must therefore stay */
    system_id system;
    struct reader name; /* of that system, where no LSP gives it; else empty */
};

enum {
    CAVEAT_MAX_LENGTH = TLV_HEADER_LENGTH + TLV_MAX_LENGTH
};

/* A name is cut to fit the TLV. */
void caveat_write(struct writer *out, const struct caveat *caveat);
/* False for any other TLV. */
bool caveat_read(struct tlv tlv, struct caveat *caveat);

#endif

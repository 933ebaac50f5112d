/* The three SRLG TLVs: 138 (RFC 5307 1.4), 139 (RFC 6119 4.4) and 238 (RFC 9479 4.3). */
#ifndef LIB_WIRE_SRLG_H
#define LIB_WIRE_SRLG_H

#include "lib/wire/app.h"
#include "lib/wire/link_ids.h"

/* Anything but SRLG_VALID makes the TLV void. */
enum srlg_flaw {
    SRLG_VALID,
    SRLG_MALFORMED,
    SRLG_UNKNOWN_FLAGS,
    SRLG_NO_IDENTIFIER,
    SRLG_REPEATED_IDENTIFIER,
};

struct srlg_tlv {
    uint8_t type;
    enum srlg_flaw flaw;
    bool has_malformed_sub_tlv; /* that was skipped */
    node_id neighbor;
    struct app_mask mask; /* 238 only */
    struct link_ids ids;
    struct reader values; /* four octets each */
};

/* False for a TLV of any other type. */
bool srlg_tlv_read(const struct tlv *tlv, struct srlg_tlv *srlg);

/* Each writes what comes before the values. This one returns the type: 138 where it can. */
uint8_t srlg_write_legacy_header(struct writer *out, node_id neighbor, const struct link_ids *ids);
void srlg_write_app_header(struct writer *out, node_id neighbor, const struct link_ids *ids,
                           struct app_set apps, bool legacy_flag);

#endif

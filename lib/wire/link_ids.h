/* Link identifiers: sub-TLVs 4, 6, 8, 12 and 13, which tell parallel links apart. */
#ifndef LIB_WIRE_LINK_IDS_H
#define LIB_WIRE_LINK_IDS_H

#include "lib/wire/ids.h"
#include "lib/wire/octets.h"

enum link_id_type {
    LINK_ID_NUMBERS, /* the local and the remote identifier, four octets each */
    LINK_ID_LOCAL_IPV4,
    LINK_ID_REMOTE_IPV4,
    LINK_ID_LOCAL_IPV6,
    LINK_ID_REMOTE_IPV6,
    LINK_ID_TYPE_COUNT,
};

/* Absent identifiers are zero, so that two of these can be compared whole. */
struct link_ids {
    uint8_t present; /* 1 << link_id_type */
    uint8_t octets[8 + 2 * 4 + 2 * 16];
};

bool link_id_type_from_code(uint8_t code, enum link_id_type *type);
size_t link_id_length(enum link_id_type type);

static inline bool link_ids_has(const struct link_ids *ids, enum link_id_type type)
{
    return ids->present >> type & 1;
}

struct reader link_ids_get(const struct link_ids *ids, enum link_id_type type);
void link_ids_set(struct link_ids *ids, enum link_id_type type, const uint8_t *octets);
void link_ids_set_numbers(struct link_ids *ids, uint32_t local, uint32_t remote);
/* For the four address types. */
struct prefix link_ids_address(const struct link_ids *ids, enum link_id_type type);

/* As the far end would advertise them. */
struct link_ids link_ids_reversed(const struct link_ids *ids);
/* They share a type, and every shared type is equal. */
bool link_ids_match(const struct link_ids *a, const struct link_ids *b);
void link_ids_write(struct writer *out, const struct link_ids *ids);
/* One identifier that tells the link apart in a message, or "" if it has none. */
struct id_text link_ids_text(const struct link_ids *ids);

#endif

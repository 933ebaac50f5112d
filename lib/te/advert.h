/* Everything about TE in a link's sub-TLVs, as one flat sequence in the order of precedence. */
#ifndef LIB_TE_ADVERT_H
#define LIB_TE_ADVERT_H

#include "lib/te/view.h"
#include "lib/wire/attribute.h"

enum advert_kind {
    ADVERT_ASLA,      /* the start of an ASLA; its values follow */
    ADVERT_VALUE,     /* one attribute, in an ASLA or in legacy form */
    ADVERT_BAD_VALUE, /* one attribute that is malformed */
    ADVERT_MALFORMED, /* anything else that is */
};

struct advert_walk {
    enum advert_kind kind;
    const struct link_part *part;
    uint8_t code; /* of the sub-TLV or sub-sub-TLV */
    bool in_asla;
    struct app_mask mask; /* if in_asla */
    enum attribute attribute;
    struct reader value;

    const struct link_part *end;
    struct reader sub_tlvs;
    struct reader asla;
};

struct advert_walk link_adverts(const struct link *link);
bool advert_next(struct advert_walk *walk);

#endif

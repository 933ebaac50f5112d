#include "lib/te/advert.h"

#include "lib/wire/codes.h"

struct advert_walk link_adverts(const struct link *link)
{
    return (struct advert_walk){.part = link->parts,
                                .end = link->parts + link->part_count,
                                .sub_tlvs = link->parts[0].sub_tlvs};
}

/* Reads one TLV from `in`. False if it is of no concern here. */
static bool take(struct advert_walk *walk, struct reader *in)
{
    struct tlv tlv = {0};
    bool whole = read_tlv(in, &tlv);
    enum link_id_type id;
    walk->code = tlv.type;
    walk->value = tlv.value;
    walk->kind = ADVERT_MALFORMED;
    if (!whole)
        return true;
    if (attribute_from_code(tlv.type, &walk->attribute)) {
        /* An extended admin group of no words is well formed, and says nothing. */
        if (walk->attribute == ATTR_EXTENDED_ADMIN_GROUP && tlv.value.left == 0)
            return false;
        bool valid = attribute_accept(walk->attribute, &walk->value);
        walk->kind = valid ? ADVERT_VALUE : ADVERT_BAD_VALUE;
        return true;
    }
    if (walk->in_asla)
        return false;
    if (tlv.type != SUB_ASLA)
        return link_id_type_from_code(tlv.type, &id) && tlv.value.left != link_id_length(id);
    if (app_mask_read(&tlv.value, &walk->mask)) {
        walk->kind = ADVERT_ASLA;
        walk->in_asla = true;
        walk->asla = tlv.value;
    }
    return true;
}

bool advert_next(struct advert_walk *walk)
{
    for (;;) {
        walk->in_asla = walk->asla.left > 0;
        if (walk->in_asla || walk->sub_tlvs.left) {
            if (take(walk, walk->in_asla ? &walk->asla : &walk->sub_tlvs))
                return true;
        } else if (walk->part + 1 < walk->end) {
            walk->sub_tlvs = (++walk->part)->sub_tlvs;
        } else {
            return false;
        }
    }
}

#include "lib/wire/list.h"

static size_t list_cost(const struct list_writer *list, uint8_t type, uint16_t topology,
                        size_t length)
{
    if (list->mark && list->type == type && list->topology == topology &&
        list->out->used - list->mark + length <= TLV_MAX_LENGTH)
        return length;
    return TLV_HEADER_LENGTH + (topology ? 2U : 0U) + length;
}

bool list_add(struct list_writer *list, uint8_t type, uint16_t topology, struct reader entry)
{
    size_t cost = list_cost(list, type, topology, entry.left);
    if (list->out->failed || cost > writer_room(list->out))
        return false;
    if (cost > entry.left) {
        *list = (struct list_writer){list->out, write_tlv_begin(list->out, type), type, topology};
        if (topology)
            write_number(list->out, topology, 2);
    }
    write_octets(list->out, entry.at, entry.left);
    write_length_end(list->out, list->mark);
    return true;
}

bool list_add_number(struct list_writer *list, uint8_t type, uint64_t number, size_t length)
{
    uint8_t octets[sizeof number];
    struct writer entry = writer_of(octets, sizeof octets);
    write_number(&entry, number, length);
    return list_add(list, type, 0, writer_contents(&entry));
}

#include "lib/wire/link_ids.h"

#include "lib/wire/codes.h"

#include <stdio.h>

static const struct {
    uint8_t code;
    uint8_t offset;
    uint8_t length;
    enum link_id_type opposite;
} fields[LINK_ID_TYPE_COUNT] = {
    {SUB_LINK_IDS, 0, 8, LINK_ID_NUMBERS},         {SUB_LOCAL_IPV4, 8, 4, LINK_ID_REMOTE_IPV4},
    {SUB_REMOTE_IPV4, 12, 4, LINK_ID_LOCAL_IPV4},  {SUB_LOCAL_IPV6, 16, 16, LINK_ID_REMOTE_IPV6},
    {SUB_REMOTE_IPV6, 32, 16, LINK_ID_LOCAL_IPV6},
};

bool link_id_type_from_code(uint8_t code, enum link_id_type *type)
{
    for (enum link_id_type each = 0; each < LINK_ID_TYPE_COUNT; each++) {
        if (fields[each].code == code) {
            *type = each;
            return true;
        }
    }
    return false;
}

size_t link_id_length(enum link_id_type type)
{
    return fields[type].length;
}

struct reader link_ids_get(const struct link_ids *ids, enum link_id_type type)
{
    return reader_of(ids->octets + fields[type].offset, fields[type].length);
}

void link_ids_set(struct link_ids *ids, enum link_id_type type, const uint8_t *octets)
{
    ids->present |= (uint8_t)(1U << type);
    memcpy(ids->octets + fields[type].offset, octets, fields[type].length);
}

void link_ids_set_numbers(struct link_ids *ids, uint32_t local, uint32_t remote)
{
    uint8_t octets[8];
    struct writer out = writer_of(octets, sizeof octets);
    write_number(&out, local, 4);
    write_number(&out, remote, 4);
    link_ids_set(ids, LINK_ID_NUMBERS, octets);
}

struct prefix link_ids_address(const struct link_ids *ids, enum link_id_type type)
{
    struct reader value = link_ids_get(ids, type);
    return address_of(value.left == 4 ? FAMILY_IPV4 : FAMILY_IPV6, value.at);
}

struct link_ids link_ids_reversed(const struct link_ids *ids)
{
    struct link_ids reversed = {0};
    for (enum link_id_type type = LINK_ID_LOCAL_IPV4; type < LINK_ID_TYPE_COUNT; type++)
        if (link_ids_has(ids, type))
            link_ids_set(&reversed, fields[type].opposite, link_ids_get(ids, type).at);
    if (link_ids_has(ids, LINK_ID_NUMBERS)) {
        struct reader numbers = link_ids_get(ids, LINK_ID_NUMBERS);
        uint32_t local = read_u32(&numbers);
        link_ids_set_numbers(&reversed, read_u32(&numbers), local);
    }
    return reversed;
}

bool link_ids_match(const struct link_ids *a, const struct link_ids *b)
{
    for (enum link_id_type type = 0; type < LINK_ID_TYPE_COUNT; type++)
        if (link_ids_has(a, type) && link_ids_has(b, type) &&
            !readers_equal(link_ids_get(a, type), link_ids_get(b, type)))
            return false;
    return a->present & b->present;
}

void link_ids_write(struct writer *out, const struct link_ids *ids)
{
    for (enum link_id_type type = 0; type < LINK_ID_TYPE_COUNT; type++)
        if (link_ids_has(ids, type))
            write_tlv(out, fields[type].code, link_ids_get(ids, type).at, fields[type].length);
}

struct id_text link_ids_text(const struct link_ids *ids)
{
    for (enum link_id_type type = LINK_ID_LOCAL_IPV4; type < LINK_ID_TYPE_COUNT; type++) {
        struct prefix address = link_ids_address(ids, type);
        if (link_ids_has(ids, type))
            return address_text(&address);
    }
    struct id_text out = {{0}};
    struct reader numbers = link_ids_get(ids, LINK_ID_NUMBERS);
    if (link_ids_has(ids, LINK_ID_NUMBERS))
        snprintf(out.text, sizeof out.text, "id %u", read_u32(&numbers));
    return out;
}

#include "cli/input/printout/text/fields.h"

void fields_set(struct fields *fields, enum slot slot, uint64_t value)
{
    fields->value[slot] = slot < SLOT_FIRST_SINGLE ? fields_get(fields, slot) | value : value;
    fields->extent.present |= SLOT_BIT(slot);
}

bool fields_add_number(struct fields *fields, double number)
{
    if (fields->extent.number_count == FIELDS_MAX_NUMBERS)
        return false;
    fields->numbers[fields->extent.number_count++] = number;
    return true;
}

bool fields_add_octets(struct fields *fields, const void *octets, size_t length)
{
    if (length > sizeof fields->octets - fields->extent.octet_count)
        return false;
    memcpy(fields->octets + fields->extent.octet_count, octets, length);
    fields->extent.octet_count = (uint16_t)(fields->extent.octet_count + length);
    return true;
}

bool fields_merge(struct fields *fields, const struct fields *more)
{
    if ((fields->extent.present & more->extent.present) >> SLOT_FIRST_SINGLE ||
        fields->extent.number_count + more->extent.number_count > FIELDS_MAX_NUMBERS ||
        !fields_add_octets(fields, more->octets, more->extent.octet_count))
        return false;
    for (size_t i = 0; i < more->extent.number_count; i++)
        fields_add_number(fields, more->numbers[i]);
    for (uint32_t left = more->extent.present; left; left &= left - 1) {
        enum slot slot = (enum slot)__builtin_ctz(left);
        fields_set(fields, slot, more->value[slot]);
    }
    if (fields_have(more, SLOT_NAME))
        fields->name = more->name;
    if (fields_have(more, SLOT_ADDRESS))
        fields->address = more->address;
    return true;
}

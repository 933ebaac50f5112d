#include "cli/input/export_tlv.h"

#include "lib/base/vec.h"

/* The TLV begins with an OUI: this one is locally administered. */
static const char signature[] = "\2\0\0aslactl";

enum {
    TLV_EXPERIMENTAL = 250,
    MAX_NAME_LENGTH = TLV_MAX_LENGTH - sizeof signature - 4 - 4 - SYSTEM_ID_LENGTH,
};

void note_write(struct writer *out, const struct note *note)
{
    size_t mark = write_tlv_begin(out, TLV_EXPERIMENTAL);
    write_octets(out, signature, sizeof signature);
    write_number(out, note->unread, 4);
    write_number(out, note->blind_spots, 4);
    write_number(out, note->system, SYSTEM_ID_LENGTH);
    write_octets(out, note->name.at, MIN_OF(note->name.left, (size_t)MAX_NAME_LENGTH));
    write_length_end(out, mark);
}

bool note_read(struct tlv tlv, struct note *note)
{
    struct reader in = tlv.value;
    if (tlv.type != TLV_EXPERIMENTAL ||
        !readers_equal(read_block(&in, sizeof signature), reader_of(signature, sizeof signature)))
        return false;
    note->unread = read_u32(&in);
    note->blind_spots = read_u32(&in);
    note->system = read_number(&in, SYSTEM_ID_LENGTH);
    note->name = in;
    return !in.failed;
}

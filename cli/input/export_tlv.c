#include "cli/input/export_tlv.h"

#include "lib/base/vec.h"

/* The TLV begins with an OUI: this one is locally administered. */
static const char signature[] = "\2\0\0aslactl";

enum {
    TLV_EXPERIMENTAL = 250,
    MAX_NAME_LENGTH = TLV_MAX_LENGTH - sizeof signature - 4 - 4 - SYSTEM_ID_LENGTH,
};

void caveat_write(struct writer *out, const struct caveat *caveat)
{
    size_t mark = write_tlv_begin(out, TLV_EXPERIMENTAL);
    write_octets(out, signature, sizeof signature);
    write_number(out, caveat->unread, 4);
    write_number(out, caveat->blind_spots, 4);
    write_number(out, caveat->system, SYSTEM_ID_LENGTH);
    write_octets(out, caveat->name.at, MIN_OF(caveat->name.left, (size_t)MAX_NAME_LENGTH));
    write_length_end(out, mark);
}

bool caveat_read(struct tlv tlv, struct caveat *caveat)
{
    struct reader in = tlv.value;
    if (tlv.type != TLV_EXPERIMENTAL ||
        !readers_equal(read_block(&in, sizeof signature), reader_of(signature, sizeof signature)))
        return false;
    caveat->unread = read_u32(&in);
    caveat->blind_spots = read_u32(&in);
    caveat->system = read_number(&in, SYSTEM_ID_LENGTH);
    caveat->name = in;
    return !in.failed;
}

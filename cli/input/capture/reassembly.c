#include "cli/input/capture/reassembly.h"

#include "cli/base/complain.h"

enum {
    UNIT = 8
};

static void close_datagram(const struct reassembly *reassembly, struct datagram *datagram)
{
    size_t start = MIN_OF(datagram->contiguous * UNIT, datagram->octets.count);
    if (!datagram->is_whole)
        reassembly->give_up(reassembly->context, datagram, reader_of(datagram->octets.at, start));
    VEC_FREE(&datagram->octets);
    bitset_free(&datagram->units);
}

/* A capture may hold a fragment twice; one that differs belongs to a later use of the same ID. */
static bool agrees(const struct datagram *datagram, size_t offset, struct reader octets)
{
    if (datagram->length && offset + octets.left > datagram->length)
        return false;
    for (size_t at = offset; octets.left; at += UNIT) {
        struct reader unit = read_block(&octets, MIN_OF(octets.left, UNIT));
        if (bitset_has(&datagram->units, (uint32_t)(at / UNIT)) &&
            (at + unit.left > datagram->octets.count ||
             memcmp(datagram->octets.at + at, unit.at, unit.left) != 0))
            return false;
    }
    return true;
}

static struct datagram *find_datagram(const struct reassembly *reassembly,
                                      const struct datagram_key *key)
{
    VEC_EACH (struct datagram, datagram, &reassembly->datagrams)
        if (datagram->key.id == key->id && memcmp(&datagram->key, key, sizeof *key) == 0)
            return datagram;
    return NULL;
}

static struct datagram *datagram_for(struct reassembly *reassembly, const struct fragment *fragment,
                                     struct reader octets)
{
    struct datagram *datagram = find_datagram(reassembly, &fragment->key);
    if (datagram && agrees(datagram, fragment->offset, octets))
        return datagram;
    if (!datagram && reassembly->datagrams.count == MAX_OPEN_DATAGRAMS)
        datagram = &reassembly->datagrams.at[reassembly->oldest++ % MAX_OPEN_DATAGRAMS];
    if (datagram) {
        close_datagram(reassembly, datagram);
    } else {
        need_memory(VEC_RESIZE(&reassembly->datagrams, reassembly->datagrams.count + 1));
        datagram = &reassembly->datagrams.at[reassembly->datagrams.count - 1];
    }
    *datagram = (struct datagram){.key = fragment->key};
    return datagram;
}

static void store(struct datagram *datagram, size_t offset, struct reader octets, bool is_end)
{
    size_t end = offset + octets.left;
    size_t end_unit = (end + (is_end ? UNIT - 1 : 0)) / UNIT;
    need_memory(VEC_RESIZE(&datagram->octets, MAX_OF(datagram->octets.count, end)) &&
                bitset_reserve(&datagram->units, end_unit + 1));
    read_octets(&octets, datagram->octets.at + offset, octets.left);
    for (size_t unit = offset / UNIT; unit < end_unit; unit++)
        bitset_add(&datagram->units, (uint32_t)unit);
    while (bitset_has(&datagram->units, (uint32_t)datagram->contiguous))
        datagram->contiguous++;
    if (is_end)
        datagram->length = end;
}

struct reader reassembly_add(struct reassembly *reassembly, const struct unwrapped *piece,
                             size_t frame)
{
    const struct fragment *fragment = &piece->fragment;
    struct reader octets = reader_of(piece->rest.at, MIN_OF(piece->rest.left, fragment->length));
    struct datagram *datagram = datagram_for(reassembly, fragment, octets);
    if (datagram->is_whole)
        return reader_of(NULL, 0);
    if (datagram->frames++ == 0)
        datagram->first_frame = frame;
    store(datagram, fragment->offset, octets, fragment->is_last && octets.left == fragment->length);
    datagram->is_whole = datagram->length && datagram->contiguous * UNIT >= datagram->length;
    return reader_of(datagram->octets.at, datagram->is_whole ? datagram->length : 0);
}

void reassembly_end(struct reassembly *reassembly)
{
    VEC_EACH (struct datagram, datagram, &reassembly->datagrams)
        close_datagram(reassembly, datagram);
    VEC_FREE(&reassembly->datagrams);
}

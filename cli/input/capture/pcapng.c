#include "cli/input/capture/pcapng.h"

#include "cli/base/complain.h"
#include "cli/input/capture/frames.h"

#include <math.h>

enum block_type {
    BLOCK_INTERFACE = 1,
    BLOCK_OBSOLETE_PACKET = 2,
    BLOCK_SIMPLE_PACKET = 3,
    BLOCK_PACKET = 6,
    BLOCK_JOURNAL = 9,
    BLOCK_CUSTOM = 0x00000bad,
    BLOCK_CUSTOM_UNCOPIED = 0x40000bad,
    BLOCK_SECTION = 0x0a0d0d0a,
};

enum {
    BYTE_ORDER_MAGIC = 0x1a2b3c4d,
    MAJOR_VERSION = 1,
    BLOCK_OVERHEAD = 12, /* the type, and the length before and after */
    OPTION_END = 0,
    OPTION_TIME_RESOLUTION = 9,
    OPTION_TIME_OFFSET = 14,
    RESOLUTION_IS_BINARY = 0x80,
    MAX_BLOCK_LENGTH = 16 << 20,
    MAX_INTERFACES = 1 << 16, /* in one section */
};

struct interface {
    uint16_t link_type;
    uint32_t snap_length;
    long double ticks_per_microsecond;
    int64_t offset_seconds;
};

struct pcapng {
    struct stream *stream;
    struct capture capture;
    bool is_little_endian;
    VEC(struct interface) interfaces;
    u8_vec block;
    usec time; /* of the last packet that had one */
    const char *damage;
};

static bool stop(struct pcapng *file, const char *damage)
{
    file->damage = damage;
    return false;
}

static uint64_t read_field(const struct pcapng *file, struct reader *in, size_t length)
{
    uint64_t number = read_number(in, length);
    return file->is_little_endian ? __builtin_bswap64(number) >> (64 - 8 * length) : number;
}

static void read_interface_options(const struct pcapng *file, struct reader in,
                                   struct interface *interface)
{
    for (uint64_t code; (code = read_field(file, &in, 2)) != OPTION_END;) {
        size_t length = read_field(file, &in, 2);
        struct reader value = read_block(&in, length);
        read_block(&in, -length % 4);
        if (code == OPTION_TIME_RESOLUTION && value.left == 1) {
            uint8_t resolution = read_u8(&value);
            interface->ticks_per_microsecond =
                powl(resolution & RESOLUTION_IS_BINARY ? 2 : 10, resolution & 0x7f) / SECOND;
        } else if (code == OPTION_TIME_OFFSET && value.left == 8) {
            interface->offset_seconds = (int64_t)read_field(file, &value, 8);
        }
    }
}

static bool take_interface(struct pcapng *file, struct reader in)
{
    struct interface interface = {.ticks_per_microsecond = 1};
    interface.link_type = (uint16_t)read_field(file, &in, 2);
    read_u16(&in);
    interface.snap_length = (uint32_t)read_field(file, &in, 4);
    if (in.failed)
        return stop(file, "malformed description of an interface");
    if (file->interfaces.count == MAX_INTERFACES)
        return stop(file, "more than 65536 interfaces in one section");
    read_interface_options(file, in, &interface);
    need_memory(VEC_ADD(&file->interfaces, interface));
    return true;
}

/* Held within the years that classic pcap can express. */
static usec time_of(const struct interface *interface, uint64_t ticks)
{
    long double time = (long double)ticks / interface->ticks_per_microsecond +
                       (long double)interface->offset_seconds * SECOND;
    return (usec)fminl(fmaxl(time, 0), (long double)UINT32_MAX * SECOND);
}

static void take_packet(struct pcapng *file, enum block_type type, struct reader in)
{
    uint64_t number = 0;
    uint64_t ticks = 0;
    size_t kept = 0;
    if (type != BLOCK_SIMPLE_PACKET) {
        number = read_field(file, &in, type == BLOCK_PACKET ? 4 : 2);
        read_block(&in, type == BLOCK_PACKET ? 0 : 2);
        ticks = read_field(file, &in, 4) << 32;
        ticks |= read_field(file, &in, 4);
        kept = read_field(file, &in, 4);
    }
    size_t original = read_field(file, &in, 4);
    if (in.failed || kept > in.left || number >= file->interfaces.count) {
        capture_lose_record(&file->capture);
        return;
    }
    const struct interface *interface = &file->interfaces.at[number];
    if (type == BLOCK_SIMPLE_PACKET)
        kept = MIN_OF(MIN_OF(original, in.left),
                      interface->snap_length ? interface->snap_length : UINT32_MAX);
    else
        file->time = time_of(interface, ticks);
    struct captured_frame frame = {interface->link_type, read_block(&in, kept), kept < original,
                                   file->time};
    capture_take_frame(&file->capture, &frame);
}

static bool take_block(struct pcapng *file, uint64_t type, struct reader body)
{
    if (type == BLOCK_INTERFACE)
        return take_interface(file, body);
    if (type == BLOCK_PACKET || type == BLOCK_SIMPLE_PACKET || type == BLOCK_OBSOLETE_PACKET)
        take_packet(file, (enum block_type)type, body);
    /* Wireshark numbers these among the frames. */
    if (type == BLOCK_JOURNAL || type == BLOCK_CUSTOM || type == BLOCK_CUSTOM_UNCOPIED)
        capture_pass_other(&file->capture);
    if (type != BLOCK_SECTION)
        return true;
    file->interfaces.count = 0;
    read_u32(&body);
    return read_field(file, &body, 2) == MAJOR_VERSION || stop(file, "unknown version of pcapng");
}

static bool take_byte_order(struct pcapng *file, uint32_t magic)
{
    file->is_little_endian = magic != BYTE_ORDER_MAGIC;
    return magic == BYTE_ORDER_MAGIC || __builtin_bswap32(magic) == BYTE_ORDER_MAGIC ||
           stop(file, "malformed header of a section");
}

/* Reads the shortest block's worth first: a section's length follows its own byte order. */
static bool read_next_block(struct pcapng *file)
{
    need_memory(VEC_RESERVE(&file->block, BLOCK_OVERHEAD));
    size_t got = stream_read(file->stream, file->block.at, BLOCK_OVERHEAD);
    if (got < BLOCK_OVERHEAD)
        return stop(file, got ? "truncated pcapng file" : NULL);
    struct reader in = reader_of(file->block.at, BLOCK_OVERHEAD);
    uint64_t type = read_field(file, &in, 4);
    struct reader length_field = read_block(&in, 4);
    if (type == BLOCK_SECTION && !take_byte_order(file, read_u32(&in)))
        return false;
    size_t length = read_field(file, &length_field, 4);
    if (length < BLOCK_OVERHEAD || length % 4)
        return stop(file, "malformed length of a block");
    if (length > MAX_BLOCK_LENGTH)
        return stop(file, "a block of more than 16 MiB");
    need_memory(VEC_RESERVE(&file->block, length));
    if (stream_read(file->stream, file->block.at + got, length - got) < length - got)
        return stop(file, "truncated pcapng file");
    in = reader_of(file->block.at + 8, length - 8);
    struct reader body = read_block(&in, length - BLOCK_OVERHEAD);
    if (read_field(file, &in, 4) != length)
        return stop(file, "the two lengths of a block differ");
    return take_block(file, type, body);
}

/* The type alone is "\n\r\r\n", with which a text might start. */
bool pcapng_file_begins(struct reader head)
{
    uint32_t type = read_u32(&head);
    read_u32(&head);
    uint32_t magic = read_u32(&head);
    return type == BLOCK_SECTION && (head.failed || magic == BYTE_ORDER_MAGIC ||
                                     __builtin_bswap32(magic) == BYTE_ORDER_MAGIC);
}

bool pcapng_file_read(struct sink *sink, struct stream *stream)
{
    struct pcapng file = {.stream = stream};
    capture_begin(&file.capture, sink);
    while (read_next_block(&file))
        continue;
    capture_end(&file.capture, file.damage);
    VEC_FREE(&file.interfaces);
    VEC_FREE(&file.block);
    return true;
}

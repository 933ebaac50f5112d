#include "cli/bgp_ls/message.h"

#include "cli/base/complain.h"

enum {
    MARKER_LENGTH = 16,
    VERSION = 4,
    AFI_LINK_STATE = 16388,
    SAFI_LINK_STATE = 71,
    MAX_PATH_LENGTH = 128, /* more than any announcement's overhead, or our OPEN */
};

enum {
    PARAMETER_CAPABILITIES = 2,
    PARAMETERS_ARE_LONG = 255, /* RFC 9072 2 */
    CAPABLE_MULTIPROTOCOL = 1,
    CAPABLE_ROUTE_REFRESH = 2,
    CAPABLE_EXTENDED_MESSAGES = 6,
    CAPABLE_FOUR_OCTET_AS = 65,
};

enum path_attribute {
    PATH_ORIGIN = 1,
    PATH_AS_PATH = 2,
    PATH_LOCAL_PREFERENCE = 5,
    PATH_REACH = 14,
    PATH_UNREACH = 15,
    PATH_AS4_PATH = 17,
    PATH_LINK_STATE = 29,
};

enum {
    FLAG_OPTIONAL = 0x80,
    FLAG_TRANSITIVE = 0x40,
    FLAG_LONG = 0x10,
    ORIGIN_IGP = 0,
    AS_SEQUENCE = 2,
    USUAL_LOCAL_PREFERENCE = 100,
};

/* RFC 4760 8. */
static const uint8_t link_state_capability[] = {CAPABLE_MULTIPROTOCOL, 4, AFI_LINK_STATE >> 8,
                                                AFI_LINK_STATE & 0xff, 0, SAFI_LINK_STATE};

/* `variable` bounds what it holds beside its fixed parts. */
static struct writer message_begin(u8_vec *output, enum bgp_type type, size_t variable)
{
    need_memory(VEC_RESERVE(output, output->count + MAX_PATH_LENGTH + variable));
    struct writer out = writer_of(output->at + output->count, MAX_PATH_LENGTH + variable);
    write_number(&out, UINT64_MAX, MARKER_LENGTH / 2);
    write_number(&out, UINT64_MAX, MARKER_LENGTH / 2);
    write_zeros(&out, 2);
    write_number(&out, type, 1);
    return out;
}

static void message_end(u8_vec *output, struct writer *out)
{
    patch_number(out, MARKER_LENGTH, out->used, 2);
    output->count += out->used;
}

static uint32_t two_octet_as(uint32_t number)
{
    return number > UINT16_MAX ? AS_TRANS : number;
}

void bgp_write_open(u8_vec *output, const struct bgp_open *open)
{
    struct writer out = message_begin(output, BGP_OPEN, 0);
    write_number(&out, VERSION, 1);
    write_number(&out, two_octet_as(open->autonomous_system), 2);
    write_number(&out, open->hold_time, 2);
    write_number(&out, open->identifier, 4);
    size_t parameters = write_length_begin(&out);
    size_t capabilities = write_tlv_begin(&out, PARAMETER_CAPABILITIES);
    write_octets(&out, link_state_capability, sizeof link_state_capability);
    write_tlv(&out, CAPABLE_ROUTE_REFRESH, NULL, 0);
    write_tlv(&out, CAPABLE_EXTENDED_MESSAGES, NULL, 0);
    write_number_tlv(&out, CAPABLE_FOUR_OCTET_AS, open->autonomous_system, 4);
    write_length_end(&out, capabilities);
    write_length_end(&out, parameters);
    message_end(output, &out);
}

void bgp_write_keepalive(u8_vec *output)
{
    struct writer out = message_begin(output, BGP_KEEPALIVE, 0);
    message_end(output, &out);
}

void bgp_write_notification(u8_vec *output, const struct notification *notification)
{
    struct writer out = message_begin(output, BGP_NOTIFICATION, notification->data.left);
    write_number(&out, notification->code, 1);
    write_number(&out, notification->subcode, 1);
    write_octets(&out, notification->data.at, notification->data.left);
    message_end(output, &out);
}

static void write_attribute_header(struct writer *out, unsigned flags, enum path_attribute type,
                                   size_t length)
{
    write_number(out, flags, 1);
    write_number(out, type, 1);
    write_number(out, length, flags & FLAG_LONG ? 2 : 1);
}

static void write_as_path(struct writer *out, enum path_attribute type, uint32_t number,
                          size_t length)
{
    unsigned flags = FLAG_TRANSITIVE | (type == PATH_AS4_PATH ? FLAG_OPTIONAL : 0);
    write_attribute_header(out, flags, type, 2 + length);
    write_number(out, AS_SEQUENCE, 1);
    write_number(out, 1, 1);
    write_number(out, number, length);
}

/* RFC 4271 5.1.2 and 5.1.5; RFC 6793 4.2.2. */
static void write_path(struct writer *out, const struct bgp_path *path)
{
    uint32_t number = path->autonomous_system;
    write_attribute_header(out, FLAG_TRANSITIVE, PATH_ORIGIN, 1);
    write_number(out, ORIGIN_IGP, 1);
    if (!path->is_external) {
        write_attribute_header(out, FLAG_TRANSITIVE, PATH_AS_PATH, 0);
        write_attribute_header(out, FLAG_TRANSITIVE, PATH_LOCAL_PREFERENCE, 4);
        write_number(out, USUAL_LOCAL_PREFERENCE, 4);
    } else if (path->has_four_octet_as) {
        write_as_path(out, PATH_AS_PATH, number, 4);
    } else {
        write_as_path(out, PATH_AS_PATH, two_octet_as(number), 2);
        if (number > UINT16_MAX)
            write_as_path(out, PATH_AS4_PATH, number, 4);
    }
}

/* Begins the path attributes with that of RFC 4760 3 or 4, which RFC 7606 5.1 wants first. */
static void update_begin(struct writer *out, enum path_attribute type, size_t rest)
{
    write_zeros(out, 4);
    write_attribute_header(out, FLAG_OPTIONAL | FLAG_LONG, type, 3 + rest);
    write_number(out, AFI_LINK_STATE, 2);
    write_number(out, SAFI_LINK_STATE, 1);
}

static void update_end(u8_vec *output, struct writer *out)
{
    patch_number(out, BGP_HEADER_LENGTH + 2, out->used - BGP_HEADER_LENGTH - 4, 2);
    message_end(output, out);
}

void bgp_write_announcement(u8_vec *output, const struct bgp_path *path, struct reader nlri,
                            struct reader attribute)
{
    struct writer out = message_begin(output, BGP_UPDATE, nlri.left + attribute.left);
    size_t hop_length = family_octets(path->next_hop.family);
    size_t local_length = path->link_local_hop.length ? hop_length : 0;
    update_begin(&out, PATH_REACH, 1 + hop_length + local_length + 1 + nlri.left);
    write_number(&out, hop_length + local_length, 1);
    write_octets(&out, path->next_hop.octets, hop_length);
    write_octets(&out, path->link_local_hop.octets, local_length);
    write_zeros(&out, 1);
    write_octets(&out, nlri.at, nlri.left);
    write_path(&out, path);
    write_attribute_header(&out, FLAG_OPTIONAL | FLAG_LONG, PATH_LINK_STATE, attribute.left);
    write_octets(&out, attribute.at, attribute.left);
    update_end(output, &out);
}

void bgp_write_withdrawal(u8_vec *output, struct reader nlri)
{
    struct writer out = message_begin(output, BGP_UPDATE, nlri.left);
    update_begin(&out, PATH_UNREACH, nlri.left);
    write_octets(&out, nlri.at, nlri.left);
    update_end(output, &out);
}

size_t bgp_announcement_overhead(const struct bgp_path *path)
{
    u8_vec empty = {0};
    bgp_write_announcement(&empty, path, reader_of(NULL, 0), reader_of(NULL, 0));
    size_t length = empty.count;
    VEC_FREE(&empty);
    return length;
}

/* RFC 4271 6.1. */
struct notification bgp_read_header(struct reader in, size_t max_length, struct bgp_header *header)
{
    static const uint8_t least_body[] = {[BGP_OPEN] = 10,
                                         [BGP_UPDATE] = 4,
                                         [BGP_NOTIFICATION] = 2,
                                         [BGP_KEEPALIVE] = 0,
                                         [BGP_ROUTE_REFRESH] = 4};
    for (size_t i = 0; i < MARKER_LENGTH; i++)
        if (read_u8(&in) != UINT8_MAX)
            return (struct notification){ERROR_HEADER, .subcode = HEADER_NOT_SYNCHRONISED};
    struct reader length_field = reader_of(in.at, 2);
    size_t length = read_u16(&in);
    struct reader type_field = reader_of(in.at, 1);
    uint8_t type = read_u8(&in);
    if (type < BGP_OPEN || type > BGP_ROUTE_REFRESH)
        return (struct notification){ERROR_HEADER, HEADER_BAD_TYPE, type_field};
    size_t most = type == BGP_OPEN ? BGP_MAX_LENGTH : max_length; /* RFC 8654 4 */
    if (length < (size_t)BGP_HEADER_LENGTH + least_body[type] ||
        length > (type == BGP_KEEPALIVE ? BGP_HEADER_LENGTH : most))
        return (struct notification){ERROR_HEADER, HEADER_BAD_LENGTH, length_field};
    *header = (struct bgp_header){type, length};
    return (struct notification){0};
}

static bool read_family(struct reader *in)
{
    bool is_ours = read_u16(in) == AFI_LINK_STATE;
    read_u8(in);
    return read_u8(in) == SAFI_LINK_STATE && is_ours;
}

/* False if they are malformed. RFC 5492 3: unknown ones are ignored. */
static bool read_capabilities(struct reader in, struct bgp_open *open)
{
    for (struct tlv capability; read_tlv(&in, &capability);) {
        if (capability.type == CAPABLE_MULTIPROTOCOL)
            open->speaks_link_state |= read_family(&capability.value);
        if (capability.type == CAPABLE_FOUR_OCTET_AS)
            open->autonomous_system = read_u32(&capability.value);
        open->has_four_octet_as |= capability.type == CAPABLE_FOUR_OCTET_AS;
        open->has_extended_messages |= capability.type == CAPABLE_EXTENDED_MESSAGES;
        if (capability.value.failed)
            return false;
    }
    return !in.failed;
}

static struct notification read_parameters(struct reader in, struct bgp_open *open)
{
    size_t length = read_u8(&in);
    bool are_long = length && in.left && in.at[0] == PARAMETERS_ARE_LONG;
    if (are_long)
        length = read_u24(&in) & UINT16_MAX;
    bool is_whole = !in.failed && length == in.left;
    while (is_whole && in.left) {
        uint8_t type = read_u8(&in);
        struct reader value = read_block(&in, read_number(&in, are_long ? 2 : 1));
        if (!in.failed && type != PARAMETER_CAPABILITIES)
            return (struct notification){ERROR_OPEN, .subcode = OPEN_BAD_PARAMETER};
        is_whole = !in.failed && read_capabilities(value, open);
    }
    return (struct notification){.code = is_whole ? 0 : ERROR_OPEN};
}

/* RFC 4271 6.2, with RFC 6286 2.2 for the identifier and RFC 5492 5 for the family. */
struct notification bgp_read_open(struct reader in, struct bgp_open *open)
{
    static const uint8_t our_version[] = {0, VERSION};
    if (read_u8(&in) != VERSION)
        return (struct notification){ERROR_OPEN, OPEN_BAD_VERSION, reader_of(our_version, 2)};
    *open = (struct bgp_open){.autonomous_system = read_u16(&in)};
    open->hold_time = read_u16(&in);
    open->identifier = read_u32(&in);
    struct notification error = read_parameters(in, open);
    if (error.code)
        return error;
    if (open->hold_time && open->hold_time < BGP_LEAST_HOLD_TIME)
        return (struct notification){ERROR_OPEN, .subcode = OPEN_BAD_HOLD_TIME};
    if (open->identifier == 0)
        return (struct notification){ERROR_OPEN, .subcode = OPEN_BAD_IDENTIFIER};
    if (!open->speaks_link_state)
        return (struct notification){
            ERROR_OPEN, OPEN_LACKS_CAPABILITY,
            reader_of(link_state_capability, sizeof link_state_capability)};
    return error;
}

/* RFC 4271 6.3. */
struct notification bgp_check_update(struct reader in)
{
    read_block(&in, read_u16(&in));
    read_block(&in, read_u16(&in));
    return (struct notification){in.failed ? ERROR_UPDATE : 0, .subcode = UPDATE_BAD_LIST};
}

bool bgp_read_route_refresh(struct reader in)
{
    return read_family(&in);
}

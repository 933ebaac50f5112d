#include "lib/wire/hello.h"

#include "lib/base/vec.h"
#include "lib/wire/codes.h"

enum {
    PRIORITY_BITS = 0x7f,
    RESTART_FLAGS = 0x1f,
    RESTART_NAMES_NEIGHBOR = RESTART_ACKNOWLEDGED | RESTART_PLAN_ACKNOWLEDGED,
    RESTART_HAS_TIME = RESTART_NAMES_NEIGHBOR | RESTART_PLANNED,
};

static bool three_way_read(struct reader in, struct three_way *three_way)
{
    uint8_t state = read_u8(&in);
    *three_way = (struct three_way){.present = true, .state = state};
    if ((three_way->has_circuit = in.left > 0))
        three_way->circuit = read_u32(&in);
    if ((three_way->has_neighbor = in.left > 0))
        three_way->neighbor = read_number(&in, SYSTEM_ID_LENGTH);
    if ((three_way->has_neighbor_circuit = in.left > 0))
        three_way->neighbor_circuit = read_u32(&in);
    return !in.failed && state <= ADJACENCY_DOWN;
}

/* RFC 8706 3.2: one with an invalid set of flags is ignored. */
static struct restart_signal restart_signal_read(struct reader in)
{
    struct restart_signal signal = {true, .flags = read_u8(&in) & RESTART_FLAGS};
    if (signal.flags & RESTART_HAS_TIME)
        signal.remaining = read_u16(&in);
    if ((signal.flags & RESTART_NAMES_NEIGHBOR) && in.left)
        signal.neighbor = read_number(&in, SYSTEM_ID_LENGTH);
    bool is_valid = (signal.flags & (signal.flags - 1)) == 0 ||
                    signal.flags == (RESTART_REQUEST | RESTART_SUPPRESS);
    return is_valid && !in.failed ? signal : (struct restart_signal){0};
}

void restart_signal_write(struct writer *out, const struct restart_signal *signal)
{
    size_t mark = write_tlv_begin(out, TLV_RESTART);
    write_number(out, signal->flags, 1);
    if (signal->flags & RESTART_HAS_TIME)
        write_number(out, signal->remaining, 2);
    if (signal->flags & RESTART_NAMES_NEIGHBOR)
        write_number(out, signal->neighbor, SYSTEM_ID_LENGTH);
    write_length_end(out, mark);
}

enum drop hello_read(const struct pdu *pdu, struct hello *hello)
{
    struct reader in = pdu->fixed;
    struct reader value;
    *hello = (struct hello){
        .kind = pdu->kind, .level = pdu->level, .tlvs = pdu->tlvs, .length = pdu->whole.left};
    hello->circuit_levels = read_u8(&in) & LEVEL_1_2;
    hello->source = read_number(&in, SYSTEM_ID_LENGTH);
    hello->holding_time = read_u16(&in);
    read_u16(&in); /* the PDU length */
    if (pdu->kind == PDU_LAN_HELLO) {
        hello->priority = read_u8(&in) & PRIORITY_BITS;
        hello->lan = read_number(&in, NODE_ID_LENGTH);
    } else {
        hello->local_circuit = read_u8(&in);
        if (find_tlv(pdu->tlvs, TLV_THREE_WAY, &value) && !three_way_read(value, &hello->three_way))
            return DROP_MALFORMED;
    }
    if (find_tlv(pdu->tlvs, TLV_RESTART, &value))
        hello->restart = restart_signal_read(value);
    hello->padded = find_tlv(pdu->tlvs, TLV_PADDING, &value);
    hello->authenticated = find_tlv(pdu->tlvs, TLV_AUTHENTICATION, &value);
    bool is_of_its_level = (hello->circuit_levels & hello->level) == hello->level;
    return hello->circuit_levels && is_of_its_level ? DROP_NONE : DROP_MALFORMED;
}

static bool lists(struct reader tlvs, uint8_t type, size_t width, uint64_t mask, uint64_t wanted)
{
    for (struct tlv tlv; read_tlv(&tlvs, &tlv);)
        while (tlv.type == type && tlv.value.left >= width)
            if ((read_number(&tlv.value, width) & mask) == wanted)
                return true;
    return false;
}

bool hello_lists_mac(const struct hello *hello, uint64_t mac)
{
    return lists(hello->tlvs, TLV_LAN_NEIGHBORS, MAC_LENGTH, UINT64_MAX, mac);
}

size_t hello_count_macs(const struct hello *hello)
{
    size_t count = 0;
    struct reader tlvs = hello->tlvs;
    for (struct tlv tlv; read_tlv(&tlvs, &tlv);)
        count += tlv.type == TLV_LAN_NEIGHBORS ? tlv.value.left / MAC_LENGTH : 0;
    return count;
}

bool hello_lists_protocol(const struct hello *hello, uint8_t nlpid)
{
    return lists(hello->tlvs, TLV_PROTOCOLS, 1, UINT64_MAX, nlpid);
}

/* RFC 5120 7.1: without the TLV, a router is in the standard topology only. */
bool hello_lists_topology(const struct hello *hello, uint16_t topology)
{
    struct reader value;
    if (!find_tlv(hello->tlvs, TLV_TOPOLOGIES, &value))
        return topology == TOPOLOGY_STANDARD;
    return lists(hello->tlvs, TLV_TOPOLOGIES, 2, TOPOLOGY_ID_MASK, topology);
}

bool hello_lists_bfd(const struct hello *hello, uint16_t topology, uint8_t nlpid)
{
    return lists(hello->tlvs, TLV_BFD_ENABLED, 3, TOPOLOGY_ID_MASK << 8 | UINT8_MAX,
                 (uint64_t)topology << 8 | nlpid);
}

void hello_write_header(struct writer *out, const struct hello *hello)
{
    pdu_begin(out, hello->kind, hello->level);
    write_number(out, hello->circuit_levels, 1);
    write_number(out, hello->source, SYSTEM_ID_LENGTH);
    write_number(out, hello->holding_time, 2);
    write_number(out, 0, 2);
    if (hello->kind == PDU_LAN_HELLO) {
        write_number(out, hello->priority, 1);
        write_number(out, hello->lan, NODE_ID_LENGTH);
    } else {
        write_number(out, hello->local_circuit, 1);
    }
}

void three_way_write(struct writer *out, const struct three_way *three_way)
{
    size_t mark = write_tlv_begin(out, TLV_THREE_WAY);
    write_number(out, three_way->state, 1);
    write_number(out, three_way->circuit, 4);
    if (three_way->has_neighbor)
        write_number(out, three_way->neighbor, SYSTEM_ID_LENGTH);
    if (three_way->has_neighbor_circuit)
        write_number(out, three_way->neighbor_circuit, 4);
    write_length_end(out, mark);
}

void hello_pad(struct writer *out)
{
    while (!out->failed && writer_room(out) >= TLV_HEADER_LENGTH) {
        size_t mark = write_tlv_begin(out, TLV_PADDING);
        size_t length = MIN_OF(writer_room(out), TLV_MAX_LENGTH);
        /* One octet left over could not be made into a TLV. */
        write_zeros(out, writer_room(out) == length + 1 ? length - 1 : length);
        write_length_end(out, mark);
    }
}

void flooding_parameters_update(struct reader tlvs, struct flooding_parameters *parameters)
{
    for (struct tlv tlv; read_tlv(&tlvs, &tlv);) {
        for (struct tlv sub; tlv.type == TLV_FLOODING_PARAMETERS && read_tlv(&tlv.value, &sub);) {
            if (sub.type == FLOODING_BURST && sub.value.left == 4)
                parameters->burst = read_u32(&sub.value);
            else if (sub.type == FLOODING_INTERVAL && sub.value.left == 4)
                parameters->interval = read_u32(&sub.value);
            else if (sub.type == FLOODING_WINDOW && sub.value.left == 2)
                parameters->window = read_u16(&sub.value);
        }
    }
}

void flooding_parameters_write(struct writer *out, const struct flooding_parameters *parameters)
{
    size_t mark = write_tlv_begin(out, TLV_FLOODING_PARAMETERS);
    write_number_tlv(out, FLOODING_BURST, parameters->burst, 4);
    write_number_tlv(out, FLOODING_INTERVAL, parameters->interval, 4);
    if (parameters->window) {
        write_number_tlv(out, FLOODING_LSPS_PER_PSNP, parameters->lsps_per_psnp, 2);
        write_number_tlv(out, FLOODING_PSNP_INTERVAL, parameters->psnp_interval, 2);
        write_number_tlv(out, FLOODING_WINDOW, parameters->window, 2);
    }
    write_length_end(out, mark);
}

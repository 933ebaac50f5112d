#include "daemon/kernel_hop.h"

#include <linux/lwtunnel.h>
#include <linux/mpls.h>
#include <linux/mpls_iptunnel.h>
#include <linux/seg6_iptunnel.h>
#include <linux/seg6_local.h>

enum {
    ROUTING_TYPE_SEGMENTS = 4, /* RFC 8754 2 */
    SEGMENT_HEADER_LENGTH = 8,
};

/* The kernel's own End.DT4 needs a VRF. An End.DX4 without a neighbour does the same in any table.
 */
static const struct {
    uint16_t behavior;
    uint32_t action;
    int parameter; /* zeroed, but for an End.X: the lookup is then that of any packet */
    int length;
} actions[] = {
    {SRV6_END, SEG6_LOCAL_ACTION_END, 0, 0},
    {SRV6_END_X, SEG6_LOCAL_ACTION_END_X, SEG6_LOCAL_NH6, 16},
    {SRV6_END_DT6, SEG6_LOCAL_ACTION_END_DT6, SEG6_LOCAL_TABLE, 4},
    {SRV6_END_DT4, SEG6_LOCAL_ACTION_END_DX4, SEG6_LOCAL_NH4, 4},
};

bool put_address(struct nl_msg *message, int type, const struct prefix *address)
{
    return nla_put(message, type, (int)family_octets(address->family), address->octets) == 0;
}

bool put_labels(struct nl_msg *message, int type, const uint32_t *labels, size_t count)
{
    uint8_t octets[MAX_STACK_DEPTH * sizeof(struct mpls_label)];
    struct writer out = writer_of(octets, sizeof octets);
    for (size_t i = 0; i < count; i++)
        write_number(&out, labels[i] << MPLS_LS_LABEL_SHIFT | (i + 1 == count ? MPLS_LS_S_MASK : 0),
                     sizeof(struct mpls_label));
    return count == 0 || nla_put(message, type, (int)out.used, octets) == 0;
}

bool put_stack(struct nl_msg *message, int type, const struct next_hop *hop,
               const struct repair_list *repair)
{
    return repair->count ? put_labels(message, type, repair->labels, repair->count)
                         : put_labels(message, type, &hop->label, hop->has_label);
}

/* The last segment comes first. An inserted header has a place there for the packet's destination.
 */
static bool put_segments(struct nl_msg *message, const struct repair_list *repair)
{
    bool is_inserted = repair->form == REPAIR_INSERTED;
    uint8_t last = (uint8_t)(repair->count + is_inserted - 1);
    const uint8_t header[SEGMENT_HEADER_LENGTH] = {0, (uint8_t)(2 * last + 2),
                                                   ROUTING_TYPE_SEGMENTS, last, last};
    int mode = is_inserted ? SEG6_IPTUN_MODE_INLINE : SEG6_IPTUN_MODE_ENCAP;
    uint8_t
        octets[sizeof mode + sizeof header + sizeof repair->segments + sizeof *repair->segments];
    struct writer out = writer_of(octets, sizeof octets);
    write_octets(&out, &mode, sizeof mode);
    write_octets(&out, header, sizeof header);
    write_zeros(&out, is_inserted ? sizeof *repair->segments : 0);
    for (size_t i = repair->count; i-- > 0;)
        write_octets(&out, repair->segments[i], sizeof *repair->segments);
    return nla_put(message, SEG6_IPTUNNEL_SRH, (int)out.used, octets) == 0;
}

bool put_encapsulation(struct nl_msg *message, int kind_type, int type, const struct next_hop *hop,
                       const struct repair_list *repair)
{
    bool is_srv6 = repair->count && repair->form != REPAIR_LABELS;
    if (!repair->count && !hop->has_label)
        return true;
    struct nlattr *nest =
        nla_put_u16(message, kind_type, is_srv6 ? LWTUNNEL_ENCAP_SEG6 : LWTUNNEL_ENCAP_MPLS) == 0
            ? nla_nest_start(message, type | NLA_F_NESTED)
            : NULL;
    return nest &&
           (is_srv6 ? put_segments(message, repair)
                    : put_stack(message, MPLS_IPTUNNEL_DST, hop, repair)) &&
           nla_nest_end(message, nest) == 0;
}

bool put_behavior(struct nl_msg *message, uint16_t behavior, const struct prefix *gateway)
{
    size_t i = 0;
    while (i + 1 < COUNT_OF(actions) && actions[i].behavior != behavior)
        i++;
    struct nlattr *nest = nla_put_u16(message, RTA_ENCAP_TYPE, LWTUNNEL_ENCAP_SEG6_LOCAL) == 0
                              ? nla_nest_start(message, RTA_ENCAP)
                              : NULL;
    return nest && nla_put_u32(message, SEG6_LOCAL_ACTION, actions[i].action) == 0 &&
           (!actions[i].parameter ||
            nla_put(message, actions[i].parameter, actions[i].length, gateway->octets) == 0) &&
           nla_nest_end(message, nest) == 0;
}

static struct reader contents_of(const struct nlattr *attribute)
{
    return attribute ? reader_of(nla_data(attribute), (size_t)nla_len(attribute))
                     : reader_of(NULL, 0);
}

static const struct nlattr *nested(const struct nlattr *nest, int type)
{
    return nest ? nla_find(nla_data(nest), nla_len(nest), type) : NULL;
}

static void mark_as_foreign(struct next_hop *hop)
{
    hop->has_label = true;
    hop->label = NO_LABEL;
}

void read_stack(const struct nlattr *labels, struct next_hop *hop, struct repair_list *repair)
{
    struct reader in = contents_of(labels);
    if (in.left > sizeof repair->labels) {
        mark_as_foreign(hop);
    } else if (in.left == sizeof(struct mpls_label)) {
        hop->has_label = true;
        hop->label = read_u32(&in) >> MPLS_LS_LABEL_SHIFT;
    } else if (in.left) {
        *repair = (struct repair_list){.form = REPAIR_LABELS};
        while (in.left)
            repair->labels[repair->count++] = read_u32(&in) >> MPLS_LS_LABEL_SHIFT;
    }
}

static void read_segments(struct reader in, struct next_hop *hop, struct repair_list *repair)
{
    int mode = -1;
    read_octets(&in, &mode, sizeof mode);
    read_block(&in, SEGMENT_HEADER_LENGTH +
                        (mode == SEG6_IPTUN_MODE_INLINE ? sizeof *repair->segments : 0));
    if (!in.left || in.left > sizeof repair->segments ||
        (mode != SEG6_IPTUN_MODE_INLINE && mode != SEG6_IPTUN_MODE_ENCAP)) {
        mark_as_foreign(hop);
        return;
    }
    *repair = (struct repair_list){.count = (uint8_t)(in.left / sizeof *repair->segments),
                                   .form = mode == SEG6_IPTUN_MODE_INLINE ? REPAIR_INSERTED
                                                                          : REPAIR_ENCAPSULATED};
    for (size_t i = repair->count; i-- > 0;)
        read_octets(&in, repair->segments[i], sizeof *repair->segments);
}

uint16_t read_encapsulation(const struct nlattr *kind, const struct nlattr *encapsulation,
                            struct next_hop *hop, struct repair_list *repair)
{
    unsigned type = kind && nla_len(kind) == 2 ? nla_get_u16(kind) : LWTUNNEL_ENCAP_NONE;
    for (size_t i = 0; type == LWTUNNEL_ENCAP_SEG6_LOCAL && i < COUNT_OF(actions); i++) {
        if (actions[i].action != netlink_u32(nested(encapsulation, SEG6_LOCAL_ACTION), 0))
            continue;
        netlink_address(nested(encapsulation, SEG6_LOCAL_NH6), FAMILY_IPV6, &hop->gateway);
        return actions[i].behavior;
    }
    if (type == LWTUNNEL_ENCAP_MPLS)
        read_stack(nested(encapsulation, MPLS_IPTUNNEL_DST), hop, repair);
    else if (type == LWTUNNEL_ENCAP_SEG6)
        read_segments(contents_of(nested(encapsulation, SEG6_IPTUNNEL_SRH)), hop, repair);
    else if (type != LWTUNNEL_ENCAP_NONE)
        mark_as_foreign(hop);
    return 0;
}

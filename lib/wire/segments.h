/* Segment routing: SR-MPLS (RFC 8667), SRv6 (RFC 9352), SID depths (RFC 8491), RFC 7794's flags. */
#ifndef LIB_WIRE_SEGMENTS_H
#define LIB_WIRE_SEGMENTS_H

#include "lib/wire/ids.h"
#include "lib/wire/octets.h"

enum segment_tlv {
    TLV_SRV6_LOCATORS = 27,
    TLV_IPV4_ALGORITHM_PREFIXES = 126, /* RFC 9502 6 */
    TLV_IPV6_ALGORITHM_PREFIXES = 127,
    TLV_SID_BINDING = 149,
    TLV_MT_SID_BINDING = 150,
};

enum segment_link_sub_tlv {
    SUB_LINK_MSD = 15,
    SUB_ADJACENCY_SID = 31,
    SUB_LAN_ADJACENCY_SID = 32,
    SUB_SRV6_END_X = 43,
    SUB_SRV6_LAN_END_X = 44,
};

enum segment_capability_sub_tlv {
    CAPABILITY_SEGMENT_ROUTING = 2,
    CAPABILITY_LOCAL_BLOCK = 22,
    CAPABILITY_NODE_MSD = 23,
    CAPABILITY_MAPPING_PREFERENCE = 24,
    CAPABILITY_SRV6 = 25,
    CAPABILITY_IP_ALGORITHMS = 29,
};

/* Of prefixes and locators. */
enum prefix_sub_tlv {
    PREFIX_TAGS = 1, /* RFC 5130 */
    PREFIX_LONG_TAGS = 2,
    PREFIX_SID = 3,
    PREFIX_ATTRIBUTE_FLAGS = 4,
    PREFIX_SRV6_END = 5,
    PREFIX_FLEX_METRIC = 6, /* RFC 9350 8 */
    PREFIX_SOURCE_IPV4 = 11,
    PREFIX_SOURCE_IPV6 = 12,
};

enum {
    SID_LABEL_SUB_TLV = 1,      /* in a range of labels, and in a binding */
    SRV6_STRUCTURE_SUB_TLV = 1, /* in an SRv6 SID */
    SID_LABEL_LENGTH = 3,
    SID_INDEX_LENGTH = 4,
    SID_LABEL_BITS = 0xfffff,
    MAX_STACK_DEPTH = 10, /* the most labels or segments that aslad pushes */
    FIRST_UNRESERVED_LABEL = 16,
    LABEL_IPV4_NULL = 0, /* RFC 3032 2.1 */
    LABEL_IPV6_NULL = 2,
    LABEL_IMPLICIT_NULL = 3,
};

/* RFC 8491 5, RFC 9352 4. */
enum depth_type {
    MSD_BASE_MPLS = 1,
    MSD_SEGMENTS_LEFT = 41,
    MSD_ENCAPSULATION = 44,
    MSD_DECAPSULATION = 45,
};

/* RFC 8986 10.2. */
enum srv6_behavior {
    SRV6_END = 1,
    SRV6_END_X = 5,
    SRV6_END_DT6 = 18,
    SRV6_END_DT4 = 19,
    SRV6_END_DT46 = 20,
};

/* What a prefix SID's P-flag and E-flag ask of the router before the last. */
enum last_hop {
    LAST_HOP_POP,
    LAST_HOP_KEEP,
    LAST_HOP_EXPLICIT_NULL,
};

/* "pop", "keep", "explicit-null". */
extern const char *const last_hop_names[LAST_HOP_EXPLICIT_NULL + 1];
/* As "End.X", without its flavours; NULL for one that has no place in IS-IS (RFC 9352 10). */
const char *srv6_behavior_name(uint16_t behavior);

enum prefix_sid_flags {
    PREFIX_SID_READVERTISED = 0x80,
    PREFIX_SID_NODE = 0x40,
    PREFIX_SID_NO_PHP = 0x20,
    PREFIX_SID_EXPLICIT_NULL = 0x10,
    PREFIX_SID_VALUE = 0x08,
    PREFIX_SID_LOCAL = 0x04,
};

enum adjacency_sid_flags {
    ADJACENCY_SID_IPV6 = 0x80,
    ADJACENCY_SID_BACKUP = 0x40,
    ADJACENCY_SID_VALUE = 0x20,
    ADJACENCY_SID_LOCAL = 0x10,
    ADJACENCY_SID_SET = 0x08,
    ADJACENCY_SID_PERSISTENT = 0x04,
};

enum prefix_attribute_flags {
    PREFIX_FLAG_EXTERNAL = 0x80,
    PREFIX_FLAG_READVERTISED = 0x40,
    PREFIX_FLAG_NODE = 0x20,
    PREFIX_FLAG_ANYCAST = 0x08,
};

enum binding_flags {
    BINDING_IPV6 = 0x80,
    BINDING_MIRROR = 0x40,
    BINDING_DOMAIN_WIDE = 0x20,
    BINDING_LEAKED_DOWN = 0x10,
    BINDING_ATTACHED = 0x08,
};

enum {
    SR_CAPABLE_IPV4 = 0x80,
    SR_CAPABLE_IPV6 = 0x40,
    SRV6_CAPABLE_OAM = 0x4000,
    LOCATOR_DOWN = 0x80,
    END_X_BACKUP = 0x80,
    END_X_SET = 0x40,
    END_X_PERSISTENT = 0x20,
};

/* RFC 8667 2.3. */
struct sid {
    uint32_t number;
    bool is_label; /* else an index into the SRGB */
};

struct prefix_sid {
    uint8_t flags;
    uint8_t algorithm;
    struct sid sid;
};

struct adjacency_sid {
    uint8_t flags;
    uint8_t weight;
    bool is_on_lan;
    system_id neighbor; /* on a LAN */
    struct sid sid;
};

/* One descriptor of an SRGB or SRLB, which follow an octet of flags. */
struct label_range {
    uint32_t first;
    uint32_t size;
};

struct sid_binding {
    uint16_t topology;
    uint8_t flags;
    uint16_t range;
    struct prefix prefix;
    struct reader sub_tlvs;
};

/* One entry of TLV 27, 126 or 127. They follow two octets with the topology. */
struct srv6_locator {
    uint32_t metric;
    uint8_t flags;
    uint8_t algorithm;
    struct prefix prefix;
    struct reader sub_tlvs;
};

/* An End, End.X or LAN End.X SID. The first has no algorithm or weight of its own. */
struct srv6_sid {
    uint8_t flags;
    uint8_t algorithm;
    uint8_t weight;
    uint16_t behavior;
    bool is_on_lan;
    system_id neighbor; /* on a LAN */
    struct prefix address;
    struct reader sub_tlvs;
};

/* Each is false if its input is malformed, and those that take a TLV, if it has another type. */
bool sid_read(struct reader value, struct sid *sid);
bool prefix_sid_read(struct reader value, struct prefix_sid *sid);
bool adjacency_sid_read(const struct tlv *sub_tlv, struct adjacency_sid *sid);
bool sid_binding_read(const struct tlv *tlv, struct sid_binding *binding);
bool srv6_end_read(struct reader value, struct srv6_sid *sid);
bool srv6_end_x_read(const struct tlv *sub_tlv, struct srv6_sid *sid);

/* False at the end; `in->failed` then tells whether the rest was malformed. */
bool label_range_read(struct reader *in, struct label_range *range);
bool algorithm_prefix_read(struct reader *in, enum family family, struct srv6_locator *entry);
bool srv6_locator_read(struct reader *in, struct srv6_locator *locator);

/* RFC 8667 2.1.1.1: a label has both the V-flag and the L-flag, and an index neither. */
bool prefix_sid_is_valid(const struct prefix_sid *sid);
bool adjacency_sid_is_valid(const struct adjacency_sid *sid);

enum last_hop prefix_sid_last_hop(const struct prefix_sid *sid);

/* The label at an index of these ranges (RFC 8660 2.4), or 0 if they are too small. */
uint32_t label_at(const struct label_range *ranges, size_t count, uint32_t index);
/* RFC 8660 2.3: they neither overlap, nor hold a reserved label or a number that is none. */
bool label_ranges_are_sound(const struct label_range *ranges, size_t count);

/* The inverses of the readers. A SID's writer gives the whole sub-TLV, with its type and length. */
void prefix_sid_write(struct writer *out, const struct prefix_sid *sid);
void adjacency_sid_write(struct writer *out, const struct adjacency_sid *sid);
void srv6_end_write(struct writer *out, const struct srv6_sid *sid);
void srv6_end_x_write(struct writer *out, const struct srv6_sid *sid);
void label_range_write(struct writer *out, struct label_range range);
void algorithm_prefix_write(struct writer *out, const struct srv6_locator *entry);
/* The value of the TLV, which is 150 unless the topology is the standard one. */
void sid_binding_write(struct writer *out, const struct sid_binding *binding);

#endif

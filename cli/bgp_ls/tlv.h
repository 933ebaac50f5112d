/* The TLVs of BGP-LS, with two octets each of type and length (RFC 9552 5.1), and their types. */
#ifndef CLI_BGP_LS_TLV_H
#define CLI_BGP_LS_TLV_H

#include "lib/base/vec.h"
#include "lib/wire/ids.h"
#include "lib/wire/octets.h"

enum ls_nlri_type {
    LS_NLRI_NODE = 1,
    LS_NLRI_LINK = 2,
    LS_NLRI_IPV4_PREFIX = 3,
    LS_NLRI_IPV6_PREFIX = 4,
    LS_NLRI_SRV6_SID = 6,
};

enum ls_type {
    /* RFC 9552 5.2 */
    LS_LOCAL_NODE = 256,
    LS_REMOTE_NODE = 257,
    LS_LINK_IDS = 258, /* and the four addresses follow, as in enum link_id_type */
    LS_TOPOLOGIES = 263,
    LS_PREFIX = 265,
    LS_AUTONOMOUS_SYSTEM = 512,
    LS_IGP_ROUTER_ID = 515,

    /* RFC 9552 5.3 */
    LS_NODE_FLAGS = 1024,
    LS_OPAQUE_NODE = 1025,
    LS_NODE_NAME = 1026,
    LS_AREA = 1027,
    LS_LOCAL_ROUTER_ID = 1028,  /* IPv4; the next is IPv6 */
    LS_REMOTE_ROUTER_ID = 1030, /* likewise */
    LS_ADMIN_GROUP = 1088,
    LS_MAX_BANDWIDTH = 1089,
    LS_MAX_RESERVABLE_BANDWIDTH = 1090,
    LS_UNRESERVED_BANDWIDTH = 1091,
    LS_TE_METRIC = 1092,
    LS_PROTECTION = 1093,
    LS_IGP_METRIC = 1095,
    LS_SRLGS = 1096,
    LS_OPAQUE_LINK = 1097,
    LS_IGP_FLAGS = 1152,
    LS_TAGS = 1153,
    LS_LONG_TAGS = 1154,
    LS_PREFIX_METRIC = 1155,
    LS_OPAQUE_PREFIX = 1157,

    /* RFC 8571, RFC 9294 and RFC 9104 */
    LS_DELAY = 1114,
    LS_MIN_MAX_DELAY = 1115,
    LS_DELAY_VARIATION = 1116,
    LS_LOSS = 1117,
    LS_RESIDUAL_BANDWIDTH = 1118,
    LS_AVAILABLE_BANDWIDTH = 1119,
    LS_UTILIZED_BANDWIDTH = 1120,
    LS_ASLA = 1122,
    LS_EXTENDED_ADMIN_GROUP = 1173,

    /* RFC 9351 */
    LS_FLEX_DEFINITION = 1039,
    LS_FLEX_EXCLUDE_ANY = 1040,
    LS_FLEX_INCLUDE_ANY = 1041,
    LS_FLEX_INCLUDE_ALL = 1042,
    LS_FLEX_FLAGS = 1043,
    LS_FLEX_PREFIX_METRIC = 1044,
    LS_FLEX_EXCLUDE_SRLGS = 1045,
    LS_FLEX_UNSUPPORTED = 1046,

    /* RFC 8814 and RFC 9085 */
    LS_NODE_MSD = 266,
    LS_LINK_MSD = 267,
    LS_SR_CAPABILITIES = 1034,
    LS_SR_ALGORITHMS = 1035,
    LS_SR_LOCAL_BLOCK = 1036,
    LS_SR_MAPPING_PREFERENCE = 1037,
    LS_ADJACENCY_SID = 1099,
    LS_LAN_ADJACENCY_SID = 1100,
    LS_PREFIX_SID = 1158,
    LS_RANGE = 1159,
    LS_SID_LABEL = 1161,
    LS_PREFIX_FLAGS = 1170,
    LS_SOURCE_ROUTER_ID = 1171,
    LS_BUNDLE_MEMBER = 1172,

    /* RFC 9514 */
    LS_SRV6_SID = 518,
    LS_SRV6_CAPABILITIES = 1038,
    LS_SRV6_END_X = 1106,
    LS_SRV6_LAN_END_X = 1107,
    LS_SRV6_LOCATOR = 1162,
    LS_SRV6_BEHAVIOR = 1250,
    LS_SRV6_STRUCTURE = 1252,
};

enum {
    LS_HEADER_LENGTH = 4, /* of an NLRI or a TLV */
    /* The writers of these have at most this size, so no length can overflow. */
    LS_MAX_LENGTH = UINT16_MAX,
};

/* Returns a mark for ls_tlv_end, which fills in the length. An NLRI has the same framing. */
size_t ls_tlv_begin(struct writer *out, unsigned type);
void ls_tlv_end(struct writer *out, size_t mark);
/* The same, but a TLV without a value is taken back. */
void ls_tlv_end_unless_empty(struct writer *out, size_t mark);
void ls_write_tlv(struct writer *out, unsigned type, struct reader value);
void ls_write_number(struct writer *out, unsigned type, uint64_t number, size_t length);
void ls_write_words(struct writer *out, unsigned type, const u32_vec *words);
/* Nothing, for one of length 0. */
void ls_write_address(struct writer *out, unsigned type, const struct prefix *address);

/* RFC 9552 5.1: orders the TLVs written since the offset by type. Those of one type keep theirs. */
void ls_sort_tlvs(struct writer *out, size_t from);

#endif

#include "cli/input/printout/text/placeholders.h"

#include "cli/input/printout/text/scan.h"
#include "lib/base/vec.h"
#include "lib/wire/capability.h"
#include "lib/wire/codes.h"
#include "lib/wire/pdu.h"
#include "lib/wire/segments.h"

#define MASK_BIT(number) (UINT64_C(1) << (63 - (number)))
#define BEHAVIOR(number) ((uint64_t)(number) << BEHAVIOR_NUMBER_SHIFT)

/* clang-format off */
static const struct word lsp_flag_words[] = {
    {"L1", LSP_TYPE_LEVEL_1}, {"L2", LSP_TYPE_LEVEL_2},
    {"ATT", LSP_ATTACHED}, {"Attached", LSP_ATTACHED}, {"DefaultAtt", LSP_ATTACHED},
    {"OL", LSP_OVERLOAD}, {"OV", LSP_OVERLOAD}, {"Overload", LSP_OVERLOAD},
    {"DBOverload", LSP_OVERLOAD}, {"Att", LSP_ATTACHED}, {"Ol", LSP_OVERLOAD}, {"No Flags", 0}, {0}};

static const struct word prefix_words[] = {
    {"Up", 0}, {"up", 0}, {"Down", PRINTED_DOWN}, {"down", PRINTED_DOWN}, {"D", PRINTED_DOWN},
    {"Internal", 0}, {"I", 0}, {"External", PRINTED_EXTERNAL}, {"E", PRINTED_EXTERNAL},
    {"U", 0}, {"/", 0}, {"S", 0}, /* sub-TLVs follow */ {0}};

static const struct word route_kind_words[] = {
    {"-Interarea", PRINTED_DOWN}, {"-External", PRINTED_EXTERNAL},
    {"-Ext-InAr", PRINTED_EXTERNAL | PRINTED_DOWN}, {"*", PRINTED_DOWN}, {0}};

static const struct word prefix_attribute_words[] = {
    {"X", PREFIX_FLAG_EXTERNAL}, {"R", PREFIX_FLAG_READVERTISED}, {"N", PREFIX_FLAG_NODE},
    {"E", 0x10}, /* RFC 9088 3 */ {"A", PREFIX_FLAG_ANYCAST}, {0}};

static const struct word prefix_sid_words[] = {
    {"R", PREFIX_SID_READVERTISED}, {"READVERTISED", PREFIX_SID_READVERTISED},
    {"N", PREFIX_SID_NODE}, {"NODE", PREFIX_SID_NODE},
    {"P", PREFIX_SID_NO_PHP}, {"nP", PREFIX_SID_NO_PHP}, {"NO-PHP", PREFIX_SID_NO_PHP}, {"PHP", 0},
    {"E", PREFIX_SID_EXPLICIT_NULL}, {"EXPLICIT-NULL", PREFIX_SID_EXPLICIT_NULL},
    {"V", PREFIX_SID_VALUE}, {"VALUE", PREFIX_SID_VALUE},
    {"L", PREFIX_SID_LOCAL}, {"LOCAL", PREFIX_SID_LOCAL}, {0}};

static const struct word adjacency_sid_words[] = {
    {"F", ADJACENCY_SID_IPV6}, {"v6", ADJACENCY_SID_IPV6}, {"v4", 0}, {"B", ADJACENCY_SID_BACKUP},
    {"V", ADJACENCY_SID_VALUE}, {"L", ADJACENCY_SID_LOCAL}, {"S", ADJACENCY_SID_SET},
    {"P", ADJACENCY_SID_PERSISTENT}, {0}};

static const struct word binding_words[] = {
    {"F", BINDING_IPV6}, {"M", BINDING_MIRROR}, {"S", BINDING_DOMAIN_WIDE},
    {"D", BINDING_LEAKED_DOWN}, {"A", BINDING_ATTACHED}, {0}};

static const struct word end_x_words[] = {
    {"B", END_X_BACKUP}, {"S", END_X_SET}, {"P", END_X_PERSISTENT}, {0}};

/* RFC 8986 10.2. "Opaque" stands for a behaviour that the printing router does not name. */
static const struct word behavior_words[] = {
    {"End", BEHAVIOR_END}, {"End.X", BEHAVIOR_END_X},
    {"uN", BEHAVIOR_END | BEHAVIOR_NEXT_CSID}, {"uA", BEHAVIOR_END_X | BEHAVIOR_NEXT_CSID},
    {"micro-node-SID", BEHAVIOR_END | BEHAVIOR_NEXT_CSID},
    {"NEXT-CSID", BEHAVIOR_NEXT_CSID}, {"NXT-CSID", BEHAVIOR_NEXT_CSID},
    {"PSP", BEHAVIOR_PSP}, {"USP", BEHAVIOR_USP}, {"USD", BEHAVIOR_USD},
    {"End.DX6", BEHAVIOR(16)}, {"End.DX4", BEHAVIOR(17)}, {"End.DT6", BEHAVIOR(18)},
    {"End.DT4", BEHAVIOR(19)}, {"End.DT46", BEHAVIOR(20)},
    {"Un Supported", BEHAVIOR(0xffff)}, {"unknown", BEHAVIOR(0xffff)},
    {"NO-FLAVOR", 0}, {"with", 0}, {"(", 0}, {")", 0}, {"/", 0}, {"-", 0}, {0}};

static const struct word capability_words[] = {
    {"S", CAPABILITY_DOMAIN_WIDE}, {"D", CAPABILITY_LEAKED_DOWN}, {0}};

static const struct word segment_routing_words[] = {
    {"I", SR_CAPABLE_IPV4}, {"IPv4", SR_CAPABLE_IPV4},
    {"V", SR_CAPABLE_IPV6}, {"MPLS-IPv6", SR_CAPABLE_IPV6}, {0}};

static const struct word srv6_words[] = {{"O", SRV6_CAPABLE_OAM}, {"Oflag", SRV6_CAPABLE_OAM}, {0}};

static const struct word definition_words[] = {
    {"M", FLEX_FLAG_PREFIX_METRIC}, {"M-Flag", FLEX_FLAG_PREFIX_METRIC}, {0}};

/* RFC 9479 4.1, RFC 9350 12 */
static const struct word application_words[] = {
    {"R", MASK_BIT(0)}, {"RSVP-TE", MASK_BIT(0)},
    {"S", MASK_BIT(1)}, {"SR-TE", MASK_BIT(1)}, {"SR-POLICY", MASK_BIT(1)},
    {"SR-Policy", MASK_BIT(1)},
    {"F", MASK_BIT(2)}, {"LFA", MASK_BIT(2)}, {"Loop-Free-Alternate", MASK_BIT(2)},
    {"X", MASK_BIT(3)}, {"FLEX-ALGO", MASK_BIT(3)}, {"Flex-Algo", MASK_BIT(3)}, {0}};

static const struct word legacy_words[] = {
    {"L flag", 1}, {"[L]", 1}, {"Legacy", 1}, {"Non-Legacy", 0}, {0}};

static const struct word anomaly_words[] = {{"A-bit", 1}, {"Anomalous", 1}, {"Normal", 0}, {0}};

/* RFC 5120 7.5 */
static const struct word topology_words[] = {
    {"ipv4-unicast", 0}, {"standard", 0}, {"IPv4", 0}, {"IPv4 Unicast", 0},
    {"Standard (IPv4 Unicast)", 0}, {"ipv4-mgmt", 1},
    {"IPV4 Unicast", 0}, {"IPV6 Unicast", 2}, {"IPV4 Multicast", 3}, {"IPV6 Multicast", 4},
    {"ipv6-unicast", 2}, {"IPv6", 2}, {"IPv6 Unicast", 2},
    {"ipv4-multicast", 3}, {"IPv4 Multicast", 3}, {"ipv6-multicast", 4}, {"IPv6 Multicast", 4},
    {"ipv6-mgmt", 5}, {"Standard", 0}, {"IPV6", 2}, {0}};

static const struct word algorithm_words[] = {
    {"SPF", 0}, {"metric based SPF", 0}, {"Strict-SPF", 1}, {"Strict SPF", 1}, {"S-SPF", 1}, {0}};

static const struct word metric_type_words[] = {
    {"IGP", FLEX_METRIC_IGP}, {"igp", FLEX_METRIC_IGP},
    {"Min-delay", FLEX_METRIC_MIN_DELAY}, {"delay", FLEX_METRIC_MIN_DELAY},
    {"TE", FLEX_METRIC_TE}, {"te-metric", FLEX_METRIC_TE}, {0}};

static const struct word protocol_words[] = {
    {"IP", NLPID_IPV4}, {"IPv4", NLPID_IPV4}, {"IPv6", NLPID_IPV6}, {"IPV6", NLPID_IPV6},
    {"IPV4", NLPID_IPV4}, {"CLNP", 0x81}, {0}};

/* RFC 8491 6, RFC 9088 4, RFC 9352 4 */
static const struct word depth_words[] = {
    {"Label Imposition", 1}, {"MSD", 1}, {"BMI", 1}, {"Node Maximum SID Depth", 1}, {"ERLD", 2},
    {"SRH Max SL", 41}, {"SRH-MAX-SL", 41}, {"SRH Max End Pop", 42}, {"SRH-MAX-END-POP", 42},
    {"SRH Max T.insert", 43}, {"SRH Max T.encaps", 44}, {"SRH-MAX-H-ENCAPS", 44},
    {"SRH Max End D", 45}, {"SRH-MAX-END-D", 45}, {"Max-SL", 41}, {"Max-End-Pop", 42},
    {"Max-H-Ins", 43}, {"Max-H-Encap", 44}, {"Max-End-D", 45}, {0}};

static const struct word bandwidth_units[] = {
    {"bps", 1}, {"kbps", 1000}, {"Kbps", 1000}, {"kbits/sec", 1000}, {"Mbps", 1000000},
    {"Gbps", 1000000000}, {"Tbps", 1000000000000}, {"(Bytes/sec)", 8}, {0}};

#define UNTIL(characters, target) scan_until, target, 0, (const struct word[]){{characters, 0}}
/* clang-format on */

static const struct placeholder forms[] = {
    /* Names. */
    {"name", scan_name, SLOT_NAME, 0, NULL},
    {"node", scan_name, SLOT_NAME, 1, NULL},
    {"lsp", scan_name, SLOT_NAME, 2, NULL},
    {"tag", UNTIL(" :,", SLOT_NAME)},
    {"process", UNTIL(" )", SLOT_NAME)},
    {"command", scan_command, SLOT_NAME, 0, NULL},
    {"show", scan_show, SLOT_NAME, 0, NULL},
    {"system", scan_system, SLOT_SYSTEM, SYSTEM_ID_LENGTH, NULL},
    /* Addresses. */
    {"address", scan_address, SLOT_ADDRESS, 0, NULL},
    {"prefix", scan_prefix, SLOT_ADDRESS, 0, NULL},
    {"netmask", scan_netmask, SLOT_ADDRESS, 4, NULL},
    /* Numbers with a place of their own. */
    {"length", scan_number, SLOT_LENGTH, 1, NULL},
    {"level", scan_number, SLOT_LEVEL, 1, NULL},
    {"sequence", scan_number, SLOT_SEQUENCE, 4, NULL},
    {"lifetime", scan_number, SLOT_LIFETIME, 2, NULL},
    {"metric", scan_number, SLOT_METRIC, 4, NULL},
    {"topology", scan_number, SLOT_TOPOLOGY, 2, topology_words},
    {"local_id", scan_number, SLOT_LOCAL_ID, 4, NULL},
    {"remote_id", scan_number, SLOT_REMOTE_ID, 4, NULL},
    {"standard_length", scan_number, SLOT_STANDARD_LENGTH, 1, NULL},
    {"user_length", scan_number, SLOT_USER_LENGTH, 1, NULL},
    {"algorithm", scan_number, SLOT_ALGORITHM, 1, algorithm_words},
    {"metric_type", scan_number, SLOT_METRIC_TYPE, 1, metric_type_words},
    {"calculation", scan_number, SLOT_CALCULATION, 1, algorithm_words},
    {"priority", scan_number, SLOT_PRIORITY, 1, NULL},
    {"sid", scan_number, SLOT_SID, 4, NULL},
    {"weight", scan_number, SLOT_WEIGHT, 1, NULL},
    {"range", scan_number, SLOT_RANGE, 3, NULL},
    {"block_bits", scan_number, SLOT_BLOCK_BITS, 1, NULL},
    {"node_bits", scan_number, SLOT_NODE_BITS, 1, NULL},
    {"function_bits", scan_number, SLOT_FUNCTION_BITS, 1, NULL},
    {"argument_bits", scan_number, SLOT_ARGUMENT_BITS, 1, NULL},
    {"value", scan_number, SLOT_VALUE, 4, NULL},
    /* Flags. */
    {"flags", scan_number, SLOT_FLAGS, 2, NULL},
    {"att_p_ol", scan_lsp_bits, SLOT_FLAGS, 1, NULL},
    {"lsp_flags", scan_flags, SLOT_FLAGS, 1, lsp_flag_words},
    {"prefix_flags", scan_flags, SLOT_FLAGS, 1, prefix_words},
    {"route_kind", scan_flags, SLOT_FLAGS, 1, route_kind_words},
    {"prefix_attributes", scan_flags, SLOT_FLAGS, 1, prefix_attribute_words},
    {"prefix_sid_flags", scan_flags, SLOT_FLAGS, 1, prefix_sid_words},
    {"adjacency_flags", scan_flags, SLOT_FLAGS, 1, adjacency_sid_words},
    {"binding_flags", scan_flags, SLOT_FLAGS, 1, binding_words},
    {"end_x_flags", scan_flags, SLOT_FLAGS, 1, end_x_words},
    {"capability_flags", scan_flags, SLOT_FLAGS, 1, capability_words},
    {"sr_flags", scan_flags, SLOT_FLAGS, 1, segment_routing_words},
    {"srv6_flags", scan_flags, SLOT_FLAGS, 2, srv6_words},
    {"definition_flags", scan_flags, SLOT_FLAGS, 1, definition_words},
    {"legacy_flag", scan_flags, SLOT_FLAGS, 1, legacy_words},
    {"anomaly", scan_flags, SLOT_FLAGS, 1, anomaly_words},
    {"behavior", scan_flags, SLOT_BEHAVIOR, 4, behavior_words},
    {"applications", scan_flags, SLOT_STANDARD_APPS, 8, application_words},
    {"standard_mask", scan_mask, SLOT_STANDARD_APPS, 8, NULL},
    {"user_mask", scan_mask, SLOT_USER_APPS, 8, NULL},
    {"user_bit", scan_mask_bit, SLOT_USER_APPS, 8, NULL},
    /* The numbers of a link attribute. */
    {"number", scan_number, TO_NUMBERS, 4, NULL},
    {"percent", scan_loss, TO_NUMBERS, 0, NULL},
    {"bandwidth", scan_real, TO_NUMBERS, 0, bandwidth_units},
    /* Octets for the wire, in the order in which they come. */
    {"u8", scan_number, TO_OCTETS, 1, NULL},
    {"u16", scan_number, TO_OCTETS, 2, NULL},
    {"u32", scan_number, TO_OCTETS, 4, NULL},
    {"ipv4", scan_address, TO_OCTETS, 4, NULL},
    {"ipv6", scan_address, TO_OCTETS, 16, NULL},
    {"area", scan_area, TO_OCTETS, 0, NULL},
    {"groups", scan_groups, TO_OCTETS, 0, NULL},
    {"long_mask", scan_long_mask, TO_OCTETS, 0, NULL},
    {"protocol", scan_number, TO_OCTETS, 1, protocol_words},
    {"listed_topology", scan_number, TO_OCTETS, 2, topology_words},
    {"listed_algorithm", scan_number, TO_OCTETS, 1, algorithm_words},
    {"depth_type", scan_number, TO_OCTETS, 1, depth_words},
    /* What is passed over. */
    {"any", scan_number, TO_NOWHERE, 8, NULL},
    {"checksum", scan_number, TO_NOWHERE, 2, NULL},
    {"any_applications", scan_flags, TO_NOWHERE, 8, application_words},
    {"marks", scan_marks, TO_NOWHERE, 0, NULL},
    {"prompt", scan_prompt, TO_NOWHERE, 0, NULL},
    {"view", scan_view, TO_NOWHERE, 0, NULL},
    {"shell", scan_shell, TO_NOWHERE, 0, NULL},
    {"banner", scan_banner, TO_NOWHERE, 0, NULL},
    {"word", UNTIL(" ", TO_NOWHERE)},
    {"label", UNTIL("():=", TO_NOWHERE)},
    {"key", UNTIL("=", TO_NOWHERE)},
    {"rest", UNTIL("", TO_NOWHERE)},
};

int placeholder_named(struct slice name)
{
    for (size_t i = 0; i < COUNT_OF(forms); i++)
        if (strncmp(forms[i].name, name.text, name.length) == 0 && !forms[i].name[name.length])
            return (int)i;
    return NO_PLACEHOLDER;
}

const char *placeholder_scan(int placeholder, const char *text, struct fields *fields)
{
    return forms[placeholder].scan(&forms[placeholder], text, fields);
}

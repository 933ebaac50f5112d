#include "cli/input/printout/text/words.h"

#include "cli/input/printout/text/fields.h"
#include "lib/wire/capability.h"
#include "lib/wire/codes.h"
#include "lib/wire/pdu.h"
#include "lib/wire/segments.h"

#define MASK_BIT(number) (UINT64_C(1) << (63 - (number)))
#define BEHAVIOR(number) ((uint64_t)(number) << BEHAVIOR_NUMBER_SHIFT)

/* clang-format off */
const struct word lsp_flag_words[] = {
    {"L1", LSP_TYPE_LEVEL_1}, {"L2", LSP_TYPE_LEVEL_2},
    {"ATT", LSP_ATTACHED}, {"Attached", LSP_ATTACHED}, {"DefaultAtt", LSP_ATTACHED},
    {"OL", LSP_OVERLOAD}, {"OV", LSP_OVERLOAD}, {"Overload", LSP_OVERLOAD},
    {"DBOverload", LSP_OVERLOAD}, {"No Flags", 0}, {0}};

const struct word prefix_words[] = {
    {"Up", 0}, {"up", 0}, {"Down", PRINTED_DOWN}, {"down", PRINTED_DOWN}, {"D", PRINTED_DOWN},
    {"Internal", 0}, {"I", 0}, {"External", PRINTED_EXTERNAL}, {"E", PRINTED_EXTERNAL},
    {"S", 0}, /* sub-TLVs follow */ {0}};

const struct word route_kind_words[] = {
    {"-Interarea", PRINTED_DOWN}, {"-External", PRINTED_EXTERNAL},
    {"-Ext-InAr", PRINTED_EXTERNAL | PRINTED_DOWN}, {0}};

const struct word prefix_attribute_words[] = {
    {"X", PREFIX_FLAG_EXTERNAL}, {"R", PREFIX_FLAG_READVERTISED}, {"N", PREFIX_FLAG_NODE},
    {"E", 0x10}, /* RFC 9088 3 */ {"A", PREFIX_FLAG_ANYCAST}, {0}};

const struct word prefix_sid_words[] = {
    {"R", PREFIX_SID_READVERTISED}, {"READVERTISED", PREFIX_SID_READVERTISED},
    {"N", PREFIX_SID_NODE}, {"NODE", PREFIX_SID_NODE},
    {"P", PREFIX_SID_NO_PHP}, {"nP", PREFIX_SID_NO_PHP}, {"NO-PHP", PREFIX_SID_NO_PHP}, {"PHP", 0},
    {"E", PREFIX_SID_EXPLICIT_NULL}, {"EXPLICIT-NULL", PREFIX_SID_EXPLICIT_NULL},
    {"V", PREFIX_SID_VALUE}, {"VALUE", PREFIX_SID_VALUE},
    {"L", PREFIX_SID_LOCAL}, {"LOCAL", PREFIX_SID_LOCAL}, {0}};

const struct word adjacency_sid_words[] = {
    {"F", ADJACENCY_SID_IPV6}, {"v6", ADJACENCY_SID_IPV6}, {"v4", 0}, {"B", ADJACENCY_SID_BACKUP},
    {"V", ADJACENCY_SID_VALUE}, {"L", ADJACENCY_SID_LOCAL}, {"S", ADJACENCY_SID_SET},
    {"P", ADJACENCY_SID_PERSISTENT}, {0}};

const struct word binding_words[] = {
    {"F", BINDING_IPV6}, {"M", BINDING_MIRROR}, {"S", BINDING_DOMAIN_WIDE},
    {"D", BINDING_LEAKED_DOWN}, {"A", BINDING_ATTACHED}, {0}};

const struct word end_x_words[] = {
    {"B", END_X_BACKUP}, {"S", END_X_SET}, {"P", END_X_PERSISTENT}, {0}};

/* RFC 8986 10.2. "Opaque" stands for a behaviour that the printing router does not name. */
const struct word behavior_words[] = {
    {"End", BEHAVIOR_END}, {"End.X", BEHAVIOR_END_X},
    {"uN", BEHAVIOR_END | BEHAVIOR_NEXT_CSID}, {"uA", BEHAVIOR_END_X | BEHAVIOR_NEXT_CSID},
    {"micro-node-SID", BEHAVIOR_END | BEHAVIOR_NEXT_CSID},
    {"NEXT-CSID", BEHAVIOR_NEXT_CSID}, {"NXT-CSID", BEHAVIOR_NEXT_CSID},
    {"PSP", BEHAVIOR_PSP}, {"USP", BEHAVIOR_USP}, {"USD", BEHAVIOR_USD},
    {"End.DX6", BEHAVIOR(16)}, {"End.DX4", BEHAVIOR(17)}, {"End.DT6", BEHAVIOR(18)},
    {"End.DT4", BEHAVIOR(19)}, {"End.DT46", BEHAVIOR(20)},
    {"Un Supported", BEHAVIOR(0xffff)}, {"unknown", BEHAVIOR(0xffff)},
    {"with", 0}, {"(", 0}, {")", 0}, {"/", 0}, {"-", 0}, {0}};

const struct word capability_words[] = {
    {"S", CAPABILITY_DOMAIN_WIDE}, {"D", CAPABILITY_LEAKED_DOWN}, {0}};

const struct word segment_routing_words[] = {
    {"I", SR_CAPABLE_IPV4}, {"IPv4", SR_CAPABLE_IPV4},
    {"V", SR_CAPABLE_IPV6}, {"MPLS-IPv6", SR_CAPABLE_IPV6}, {0}};

const struct word srv6_words[] = {{"O", SRV6_CAPABLE_OAM}, {"Oflag", SRV6_CAPABLE_OAM}, {0}};

const struct word definition_words[] = {
    {"M", FLEX_FLAG_PREFIX_METRIC}, {"M-Flag", FLEX_FLAG_PREFIX_METRIC}, {0}};

/* RFC 9479 4.1, RFC 9350 12 */
const struct word application_words[] = {
    {"R", MASK_BIT(0)}, {"RSVP-TE", MASK_BIT(0)},
    {"S", MASK_BIT(1)}, {"SR-TE", MASK_BIT(1)}, {"SR-POLICY", MASK_BIT(1)},
    {"SR-Policy", MASK_BIT(1)},
    {"F", MASK_BIT(2)}, {"LFA", MASK_BIT(2)}, {"Loop-Free-Alternate", MASK_BIT(2)},
    {"X", MASK_BIT(3)}, {"FLEX-ALGO", MASK_BIT(3)}, {"Flex-Algo", MASK_BIT(3)}, {0}};

const struct word legacy_words[] = {
    {"L flag", 1}, {"[L]", 1}, {"Legacy", 1}, {"Non-Legacy", 0}, {0}};

const struct word anomaly_words[] = {{"A-bit", 1}, {"Anomalous", 1}, {"Normal", 0}, {0}};

/* RFC 5120 7.5 */
const struct word topology_words[] = {
    {"ipv4-unicast", 0}, {"standard", 0}, {"IPv4", 0}, {"IPv4 Unicast", 0},
    {"Standard (IPv4 Unicast)", 0}, {"ipv4-mgmt", 1},
    {"IPV4 Unicast", 0}, {"IPV6 Unicast", 2}, {"IPV4 Multicast", 3}, {"IPV6 Multicast", 4},
    {"ipv6-unicast", 2}, {"IPv6", 2}, {"IPv6 Unicast", 2},
    {"ipv4-multicast", 3}, {"IPv4 Multicast", 3}, {"ipv6-multicast", 4}, {"IPv6 Multicast", 4},
    {"ipv6-mgmt", 5}, {0}};

const struct word algorithm_words[] = {
    {"SPF", 0}, {"metric based SPF", 0}, {"Strict-SPF", 1}, {"Strict SPF", 1}, {"S-SPF", 1}, {0}};

const struct word metric_type_words[] = {
    {"IGP", FLEX_METRIC_IGP}, {"igp", FLEX_METRIC_IGP},
    {"Min-delay", FLEX_METRIC_MIN_DELAY}, {"delay", FLEX_METRIC_MIN_DELAY},
    {"TE", FLEX_METRIC_TE}, {"te-metric", FLEX_METRIC_TE}, {0}};

const struct word protocol_words[] = {
    {"IP", NLPID_IPV4}, {"IPv4", NLPID_IPV4}, {"IPv6", NLPID_IPV6}, {"IPV6", NLPID_IPV6},
    {"CLNP", 0x81}, {0}};

/* RFC 8491 6, RFC 9088 4, RFC 9352 4 */
const struct word depth_words[] = {
    {"Label Imposition", 1}, {"MSD", 1}, {"BMI", 1}, {"Node Maximum SID Depth", 1}, {"ERLD", 2},
    {"SRH Max SL", 41}, {"SRH-MAX-SL", 41}, {"SRH Max End Pop", 42}, {"SRH-MAX-END-POP", 42},
    {"SRH Max T.insert", 43}, {"SRH Max T.encaps", 44}, {"SRH-MAX-H-ENCAPS", 44},
    {"SRH Max End D", 45}, {"SRH-MAX-END-D", 45}, {0}};

const struct word bandwidth_units[] = {
    {"bps", 1}, {"kbps", 1000}, {"Kbps", 1000}, {"kbits/sec", 1000}, {"Mbps", 1000000},
    {"Gbps", 1000000000}, {"Tbps", 1000000000000}, {"(Bytes/sec)", 8}, {0}};
/* clang-format on */

const struct word *word_at(const struct word *words, const char *text)
{
    const struct word *longest = NULL;
    for (const struct word *word = words; word->text; word++)
        if (word->text[0] == text[0] && strncmp(text, word->text, strlen(word->text)) == 0 &&
            (!longest || strlen(word->text) > strlen(longest->text)))
            longest = word;
    return longest;
}

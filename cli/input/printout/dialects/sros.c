/* Nokia SR OS. It prints a caption for each TLV, and a line for each field. */
#include "cli/input/printout/dialects/dialect.h"

#define IN_NARROW_ENTRY (IN(NARROW_LINK) | IN(NARROW_PREFIX))
#define STRUCTURE                                                                                  \
    "{lbLen:$block_bits lnLen:$node_bits funLen:$function_bits argLen:$argument_bits}?"

static const struct rule rules[] = {
    {IN(TOP), "{*|!}? [{ex:|gl:|pr:|ro:}? {/$rest|]}", ADD,
     0}, /* the first line of MD-CLI's prompt */
    {IN(TOP), "{Router|Rtr} $word ISIS Instance $name Database {(detail)}?", EL_HEADING,
     NAMESAKES_BY_VRF},
    {IN(TOP), "Displaying Level $level database", EL_HEADING, 0},
    {IN(TOP), "Level ($any) LSP Count: $value", EL_COUNT, 0},
    {IN(TOP), "Control Info: D = Prefix Leaked Down", EL_LEGEND, 0},
    {IN(TOP), "LSP ID Sequence Checksum Lifetime Attributes", ADD, 0},
    {IN(TOP), "$lsp $sequence $any $lifetime $lsp_flags", EL_LSP, 0}, /* without `detail` */
    {IN(TOP), "LSP ID: $lsp Level: L$level", EL_LSP, 0},
    {IN(LSP), "Sequence: $sequence Checksum: $any Lifetime: $lifetime {($any)}?", ADD, 0},
    {IN(LSP), "Version: $any Pkt Type: $any Pkt Ver: $any", ADD, 0},
    {IN(LSP), "Attributes: $lsp_flags Max Area: $any {Alloc Len: $any}?", ADD, 0},
    {IN(LSP), "{SYS ID: $system}? SysID Len: $any Used Len: $value {Alloc Len: $any}?", ADD, 0},

    {IN(LSP), "{TLVs|Area Addresses|Supp Protocols|MT Topology|Router ID|TE Router ID v6}:", ADD,
     0},
    {IN(LSP), "I/F Addresses {IPv6}?:", ADD, 0},
    {IN(LSP), "{Instance Id|ITID}: $any", ADD, 0}, /* the heading has named the instance */
    {IN(LSP), "Auth{entication}?: {$rest}?", ADD, 0},
    {IN(LSP), "Area Address: ($any) $area", EL_LIST_TLV, TLV_AREAS},
    {IN(LSP), "Protocols: $protocol", EL_LIST_TLV, TLV_PROTOCOLS},
    {IN(LINK_LIST) | IN(PREFIX_LIST) | IN(LOCATOR_LIST), "MT ID: $topology", ADD, 0},
    {IN(LSP), "MT ID: $u16 $lsp_flags", EL_TOPOLOGIES, 0},
    {IN(LSP), "IS-Hostname: $name", EL_HOSTNAME, 0},
    {IN(LSP), "Router ID: $ipv4", EL_TLV, TLV_ROUTER_ID},
    {IN(LSP), "Router ID: $ipv6", EL_TLV, TLV_IPV6_ROUTER_ID},
    {IN(LSP), "I/F Address: $ipv4", EL_LIST_TLV, TLV_IPV4_ADDRESSES},
    {IN(LSP), "IPv6 Address: $ipv6", EL_LIST_TLV, TLV_IPV6_ADDRESSES},

    {IN(LSP), "{TE|MT} IS Nbrs:", EL_LINK_LIST, 0},
    {IN(LINK_LIST), "Nbr: $node", EL_LINK, 0},
    {IN(LINK), "Default Metric: $metric", ADD, 0},
    {IN(LINK), "Sub TLV Len: $any", ADD, 0},
    {IN(LINK), "IF Addr: $ipv4", EL_SUB_TLV, SUB_LOCAL_IPV4},
    {IN(LINK), "Nbr IP: $ipv4", EL_SUB_TLV, SUB_REMOTE_IPV4},
    {IN(LINK), "IPv6 Addr: $ipv6", EL_SUB_TLV, SUB_LOCAL_IPV6},
    {IN(LINK), "Nbr IPv6: $ipv6", EL_SUB_TLV, SUB_REMOTE_IPV6},
    {IN(LINK), "LclId: $local_id", EL_LINK_NUMBERS, 0},
    {IN(LINK_NUMBERS), "RmtId: $remote_id", ADD, 0},
    {IN(LINK), "Adj-SID: Flags:$adjacency_flags Weight:$weight Label:$sid", EL_ADJACENCY_SID, 0},
    {IN(LINK),
     "End.X-SID: $address flags:$end_x_flags algo:$algorithm weight:$weight "
     "endpoint:$behavior " STRUCTURE,
     EL_END_X_SID, 0},
    {IN(LINK), "TE APP LINK ATTR:", EL_ASLA, 0},
    {IN(ASLA), "SABML-flag:$legacy_flag SABM-flags:$applications", ADD, 0},
    {IN_LINK_OR_ASLA, "Admin Grp: $u32", EL_GROUPS, SUB_ADMIN_GROUP},
    {IN_LINK_OR_ASLA, "TE Metric: $number", EL_ATTRIBUTE, ATTR_TE_METRIC},
    {IN_LINK_OR_ASLA, "MaxLink BW: $bandwidth", EL_ATTRIBUTE, ATTR_MAX_BANDWIDTH},
    {IN_LINK_OR_ASLA, "Resvble BW: $bandwidth", EL_ATTRIBUTE, ATTR_MAX_RESERVABLE_BANDWIDTH},
    {IN_LINK_OR_ASLA, "Unresvd BW:", EL_UNRESERVED, 0},
    {IN(UNRESERVED), "BW[$number]: $bandwidth", ADD, 0},
    {IN_LINK_OR_ASLA, "Delay Min: $number Max: $number", EL_ATTRIBUTE, ATTR_MIN_MAX_DELAY},

    {IN(LSP), "IS Neighbors:", EL_NARROW_LINK_LIST, 0},
    {IN(NARROW_LINK_LIST), "Virtual Flag: 0", ADD, 0},
    {IN(NARROW_LINK_LIST), "Default Metric: (I) $metric", EL_NARROW_LINK, 0},
    {IN(NARROW_LINK), "Neighbor: $node", ADD, 0},
    {IN(LSP), "Internal Reach:", EL_NARROW_PREFIX_LIST, 0},
    {IN(NARROW_PREFIX_LIST), "Default Metric: (I) $metric", EL_NARROW_PREFIX, 0},
    {IN(NARROW_PREFIX), "IP Address: $address", ADD, 0},
    {IN(NARROW_PREFIX), "IP Mask: $netmask", ADD, 0},
    {IN_NARROW_ENTRY, "{Delay|Expense|Error} Metric: ($label) $any", ADD, 0},

    {IN(LSP), "{TE IP|IPv6|MT IPv6} Reach{.}?:", EL_PREFIX_LIST, 0},
    {IN(PREFIX_LIST), "Default Metric: $metric", EL_PREFIX, 0},
    {IN(PREFIX_LIST), "Metric: ($prefix_flags) $metric", EL_PREFIX, 0},
    {IN(PREFIX), "Control Info: $prefix_flags, prefLen $length", ADD, 0},
    {IN(PREFIX) | IN(LOCATOR), "Prefix: {$prefix|$address}", ADD, 0},
    {IN(PREFIX) | IN(LOCATOR), "Sub TLV:", ADD, 0},
    {IN(PREFIX) | IN(LOCATOR), "AdminTag(32bit): $u32", EL_SUB_TLV, PREFIX_TAGS},
    {IN(PREFIX) | IN(LOCATOR), "AttrFlags: $prefix_attributes", EL_FLAGS, PREFIX_ATTRIBUTE_FLAGS},
    {IN(PREFIX), "Prefix-SID {Index|Label}:$sid, Algo:$algorithm, Flags:$prefix_sid_flags",
     EL_PREFIX_SID, 0},
    {IN(LSP), "SRv6 Locator:", EL_LOCATOR_LIST, 0},
    {IN(LOCATOR_LIST), "Metric: ($prefix_flags) $metric Algo:$algorithm", EL_LOCATOR, 0},
    {IN(LOCATOR), "End-SID: $address {,}? flags:$flags {,}? endpoint:$behavior " STRUCTURE,
     EL_END_SID, 0},

    {IN(LSP), "Router Cap: $ipv4, $capability_flags", EL_CAPABILITY, 0},
    {IN(CAPABILITY), "TE Node Cap: {B|E|M|G|P}*", ADD, 0},
    {IN(CAPABILITY), "SR Cap: $sr_flags", EL_LABEL_BLOCK, CAPABILITY_SEGMENT_ROUTING},
    {IN(LABEL_BLOCK), "SRGB Base:$sid, Range:$range", EL_LABEL_RANGE, 0},
    {IN(CAPABILITY), "SR Alg: {$listed_algorithm {,}?}+", EL_ALGORITHMS, CAPABILITY_ALGORITHMS},
    {IN(CAPABILITY), "Node MSD Cap: {$depth_type: $u8}+", EL_DEPTHS, CAPABILITY_NODE_MSD},
    {IN(CAPABILITY), "SRv6 Cap: $flags", EL_FLAGS, CAPABILITY_SRV6},
    {IN(CAPABILITY), "FAD Sub-Tlv:", EL_DEFINITION, 0},
    {IN(DEFINITION), "Flex-Algorithm: $algorithm", ADD, 0},
    {IN(DEFINITION), "Metric-Type: $metric_type", ADD, 0},
    {IN(DEFINITION), "Calculation-Type: $calculation", ADD, 0},
    {IN(DEFINITION), "Priority: $priority", ADD, 0},
    {IN(DEFINITION), "Exclude Admin Group: $u32", EL_GROUPS, FLEX_EXCLUDE_ANY},
    {IN(DEFINITION), "Flags: $definition_flags", EL_DEFINITION_FLAGS, 0},

    {IN(LEGEND), "$key = $rest", ADD, 0},
    {0},
};

const struct dialect dialect_sros = {
    .name = "Nokia SR OS",
    .command = "show router isis database detail",
    .blind_spots =
        BLIND_SRLB | BLIND_BINDINGS | BLIND_PREFIX_SOURCES | BLIND_LINK_MSD | BLIND_SRLGS,
    .rules = {rules},
    .marks_end = true,
};

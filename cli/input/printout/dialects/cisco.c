/* What IOS XR and IOS XE print alike. Neither prints a system ID where it knows a hostname. */
#include "cli/input/printout/dialects/dialect.h"

#define ENTRY "Metric: $metric "

const struct rule cisco_rules[] = {
    {IN(TOP), "LSPID LSP Seq Num LSP Checksum LSP Holdtime{/Rcvd}? ATT/P/OL", ADD, 0},
    {IN(TOP), "$lsp {*}? $sequence $any $lifetime {($any)}? {/{*|$any}}? $att_p_ol {($any)}?",
     EL_LSP, 0},

    {IN(LSP), "Auth: $rest", ADD, 0},
    {IN(LSP), "LSP MTU: $any", ADD, 0},
    {IN(LSP), ENTRY "ES $word", ADD, 0},
    {IN(LSP), "TLV $value: Length: $any", EL_UNSHOWN_TLV, 0},
    {IN(LSP), "Area Address: $area", EL_LIST_TLV, TLV_AREAS},
    {IN(LSP), "NLPID: {$u8}+", EL_LIST_TLV, TLV_PROTOCOLS},
    {IN(LSP), "Hostname: $name", EL_HOSTNAME, 0},
    {IN(LSP), "Router ID: $ipv4", EL_TLV, TLV_ROUTER_ID},
    {IN(LSP), "IPv6 Router ID: $ipv6", EL_TLV, TLV_IPV6_ROUTER_ID},
    {IN(LSP), "IP Address: $ipv4", EL_LIST_TLV, TLV_IPV4_ADDRESSES},
    {IN(LSP), "IPv6 Address: $ipv6", EL_LIST_TLV, TLV_IPV6_ADDRESSES},

    {IN(LSP), ENTRY "IS-Extended $node", EL_LINK, 0},
    {IN(LSP), ENTRY "IS $node", EL_NARROW_LINK, 0},
    {IN(LINK) | IN(SRLG), "Local Interface ID: $local_id {, Remote Interface ID: $remote_id}?",
     EL_LINK_NUMBERS, 0},
    {IN(LINK_NUMBERS), "Remote Interface ID: $remote_id", ADD, 0},
    {IN(LINK) | IN(SRLG), "Interface IP Address: $ipv4", EL_SUB_TLV, SUB_LOCAL_IPV4},
    {IN(LINK) | IN(SRLG), "Neighbor IP Address: $ipv4", EL_SUB_TLV, SUB_REMOTE_IPV4},
    {IN(LINK) | IN(SRLG), "Interface IPv6 Address: $ipv6", EL_SUB_TLV, SUB_LOCAL_IPV6},
    {IN(LINK) | IN(SRLG), "Neighbor IPv6 Address: $ipv6", EL_SUB_TLV, SUB_REMOTE_IPV6},
    {IN(UNRESERVED), "{[$number]: $bandwidth {,}?}+", ADD, 0},
    {IN(GROUPS), "{$u32}+", ADD, 0},
    {IN_SRV6_SID, "SID Structure:", ADD, 0},
    {IN_SRV6_SID,
     "Block Length: $block_bits, Node-ID Length: $node_bits, Func-Length: $function_bits, "
     "Args-Length: $argument_bits",
     ADD, 0},

    {IN(LSP), ENTRY "IPv6$route_kind $prefix", EL_PREFIX, 0},
    {IN(PREFIX) | IN(LOCATOR), "{Prefix Attribute Flags|Prefix-attr}: $prefix_attributes", EL_FLAGS,
     PREFIX_ATTRIBUTE_FLAGS},
    {IN(PREFIX) | IN(LOCATOR), "Source Router ID: $ipv4", EL_SUB_TLV, PREFIX_SOURCE_IPV4},
    {IN(PREFIX) | IN(LOCATOR), "{IPv6}? Source Router ID: $ipv6", EL_SUB_TLV, PREFIX_SOURCE_IPV6},
    {IN(PREFIX) | IN(LOCATOR), "{Route}? Admin{.}? Tag: $u32", EL_SUB_TLV, PREFIX_TAGS},
    {IN(PREFIX),
     "Prefix-SID {Index|Label}: $sid, Algorithm: {Flex-algo}? $algorithm, $prefix_sid_flags",
     EL_PREFIX_SID, 0},
    {IN(LOCATOR), "End SID: $address $behavior", EL_END_SID, 0},

    {IN(LSP), "Router Cap: $ipv4 {,}? $capability_flags", EL_CAPABILITY, 0},
    {IN(CAPABILITY), "IPv6 Router ID: $ipv6", EL_SUB_TLV, CAPABILITY_IPV6_ROUTER_ID},
    {IN(CAPABILITY), "Segment Routing: $sr_flags, SRGB Base: $sid Range: $range", EL_LABEL_BLOCK,
     CAPABILITY_SEGMENT_ROUTING},
    {IN(CAPABILITY), "SRv6 {:}? $srv6_flags", EL_FLAGS, CAPABILITY_SRV6},
    {IN(DEFINITION), "Flex-Algo Exclude{-Any}? Ext Admin Group:", EL_GROUPS, FLEX_EXCLUDE_ANY},
    {IN(DEFINITION), "Flex-Algo Include-Any Ext Admin Group:", EL_GROUPS, FLEX_INCLUDE_ANY},
    {IN(DEFINITION), "Flex-Algo Include-All Ext Admin Group:", EL_GROUPS, FLEX_INCLUDE_ALL},
    {IN(DEFINITION), "Flex-Algo Definition Flags: $definition_flags", EL_DEFINITION_FLAGS, 0},
    {IN(DEFINITION_FLAGS), "$definition_flags", ADD, 0},
    {0},
};

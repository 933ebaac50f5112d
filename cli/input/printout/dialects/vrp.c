/* Huawei VRP. A "+" marks a wide entry, and a "*" after its keyword one that was leaked down. */
#include "cli/input/printout/dialects/dialect.h"

#define COST "COST: $metric "
#define TOPOLOGY "{MT: $topology {($label)}?}? "
#define PREFIX_END "{Tag: $u32}? " TOPOLOGY "{Tag: $u32}?"
#define END_X_END "$end_x_flags {C: $any}? Algorithm: $algorithm Weight: $weight"

static const struct rule rules[] = {
    {IN(TOP), "{HRP_M|HRP_S}?$view {$command}?", EL_COMMAND, 0},
    {IN(TOP), "{display|disp|dis} isis $rest", EL_COMMAND, 0},
    {IN(TOP), "Info: {The configuration takes effect on|It will take a long time} $rest", NOISE, 0},
    {IN(TOP), "{$any-$any-$any $any:$any:$any{.$any}?|{+|-}$any:$any}", NOISE, 0},
    {IN(TOP), "{-}+", NOISE, 0},
    {IN(TOP), "Name table information for ISIS($any) {Level-$any}?", ADD, 0},
    {IN(TOP), "Database information for ISIS($process)", EL_HEADING, 0},
    {IN(TOP), "Level-$level Link State Database", EL_HEADING, 0},
    {IN(TOP), "LSPID Seq Num Checksum HoldTime{(s)}? Length ATT/P/OL", ADD, 0},
    {IN(TOP),
     "{{*(In TLV)-Leaking Route|*(By LSPID)-Self LSP|*-Self LSP|+-Self LSP(Extended)} {,}?}+", ADD,
     0},
    {IN(TOP), "{*-Self LSP, +-Self LSP(Extended),}? ATT-Attached, P-Partition, OL-Overload", ADD,
     0},
    {IN(TOP), "$lsp {*|+}* $sequence $checksum $lifetime {($any)}? $value $att_p_ol", EL_LSP, 0},
    {IN(TOP), "Total LSP(s): $value", EL_COUNT, 0},

    {IN(LSP), "SOURCE $node", EL_SOURCE, 0},
    {IN(LSP), "Auth: $rest", ADD, 0},
    {IN(LSP), "HOST NAME $name", EL_HOSTNAME, 0},
    {IN(LSP), "NLPID $protocol", EL_LIST_TLV, TLV_PROTOCOLS},
    {IN(LSP), "AREA ADDR $area", EL_LIST_TLV, TLV_AREAS},
    {IN(LSP), "INTF ADDR $ipv4", EL_LIST_TLV, TLV_IPV4_ADDRESSES},
    {IN(LSP), "INTF ADDR V6 $ipv6", EL_LIST_TLV, TLV_IPV6_ADDRESSES},
    {IN(LSP), "Topology {$listed_topology {,}?}+ {($lsp_flags)}?", EL_TOPOLOGIES, 0},
    {IN(LSP), "Router ID $ipv4", EL_TLV, TLV_ROUTER_ID},
    {IN(LSP), "{IPv6}? Router ID {V6}? $ipv6", EL_TLV, TLV_IPV6_ROUTER_ID},

    {IN(LSP), "NBR ID $node " COST, EL_NARROW_LINK, 0},
    {IN(LSP), "+NBR ID $node " COST, EL_LINK, 0},
    {IN(LSP), "+MT NBR ID $node " COST "MT: $topology {($label)}?", EL_LINK, 0},
    {IN(LINK), "Adj-Sid $sid $adjacency_flags Weight: $weight", EL_ADJACENCY_SID, 0},
    {IN(LINK), "Lan-Adj-Sid $sid $name $adjacency_flags Weight: $weight", EL_ADJACENCY_SID, 0},
    {IN(LINK), "SRv6-X-Sid $address " END_X_END, EL_END_X_SID, 0},
    {IN(LINK), "Lan-SRv6-X-Sid $address $name " END_X_END, EL_END_X_SID, 0},
    {IN_SRV6_SID, "Function: $behavior {Flavor: $behavior}?", ADD, 0},
    {IN_SRV6_SID, "Block-Len: -- NodeID-Len: -- Func-Len: -- Args-Len: --", ADD, 0},
    {IN_SRV6_SID,
     "Block-Len: $block_bits NodeID-Len: $node_bits Func-Len: $function_bits "
     "Args-Len: $argument_bits",
     ADD, 0},

    {IN(LSP), "IP-Internal$route_kind $address $netmask " COST, EL_NARROW_PREFIX, 0},
    {IN(LSP), "IP-External$route_kind $address $netmask " COST, EL_NARROW_PREFIX,
     TLV_NARROW_EXTERNAL_PREFIXES},
    {IN(LSP), "+IP-Extended$route_kind $address $netmask " COST PREFIX_END, EL_PREFIX, 0},
    {IN(LSP), "IPV6$route_kind $prefix " COST PREFIX_END, EL_PREFIX, 0},
    {IN(PREFIX) | IN(LOCATOR), "Extended Reach Attr Flag{s}?: $prefix_attributes", EL_FLAGS,
     PREFIX_ATTRIBUTE_FLAGS},
    {IN(PREFIX), "Redistribute List $rest", ADD, 0},
    {IN(PREFIX), "Prefix-Sid $sid Algorithm: $algorithm Flag: $prefix_sid_flags {Metric: --}?",
     EL_PREFIX_SID, 0},
    {IN(PREFIX_SID), "Metric: --", ADD, 0}, /* where the line was wrapped */
    {IN(LSP),
     "SRv6 Locator $prefix MT: $topology Metric: $metric $prefix_flags Algorithm: $algorithm",
     EL_LOCATOR, 0},
    {IN(LOCATOR), "SRv6 End Sid $address {C: $any}?", EL_END_SID, 0},

    {IN(LSP), "Router Cap $ipv4 $capability_flags", EL_CAPABILITY, 0},
    {IN(CAPABILITY), "Segment Routing Cap $sr_flags SRGB Base: $sid Range: $range", EL_LABEL_BLOCK,
     CAPABILITY_SEGMENT_ROUTING},
    {IN(CAPABILITY), "Segment Routing Local Block Flags: $flags SRLB Base: $sid Range: $range",
     EL_LABEL_BLOCK, CAPABILITY_LOCAL_BLOCK},
    {IN(LABEL_BLOCK), "{SRGB|SRLB} Base: $sid Range: $range", EL_LABEL_RANGE, 0},
    {IN(CAPABILITY), "Segment Routing Algorithm {$u8}+", EL_ALGORITHMS, CAPABILITY_ALGORITHMS},
    {IN(CAPABILITY), "Segment Routing MSD {{UnknownType($u8)|$depth_type}: $u8}+", EL_DEPTHS,
     CAPABILITY_NODE_MSD},
    {IN(CAPABILITY), "Segment Routing IPv6 Cap $srv6_flags {C: $any}?", EL_FLAGS, CAPABILITY_SRV6},
    {IN(CAPABILITY), "Segment Routing IPv6 Router ID $ipv6", EL_SUB_TLV, CAPABILITY_IPV6_ROUTER_ID},
    {0},
};

const struct dialect dialect_vrp = {
    .name = "Huawei VRP",
    .command = "display isis lsdb verbose",
    .blind_spots = BLIND_LINK_ATTRIBUTES | BLIND_IPV6_ROUTER_ID | BLIND_DEFINITIONS |
                   BLIND_BINDINGS | BLIND_TAGS | BLIND_PREFIX_SOURCES | BLIND_LINK_MSD |
                   BLIND_SRLGS,
    .rules = {rules},
    .marks_end = true,
};

/* Cisco IOS XR. An attribute has the same label in an ASLA as outside, and only deeper. */
#include "cli/input/printout/dialects/dialect.h"

#define TOPOLOGY "{MT ($topology)}?"

static const struct rule rules[] = {
    {IN(TOP), "IS-IS $name (Level-$level) Link State Database", EL_HEADING, 0},
    {IN(TOP), "Total Level-$any LSP count: $value Local Level-$any LSP count: $any", EL_COUNT, 0},
    {IN(TOP),
     "Total LSP count: $value {(L1{:}? $number, L2{:}? $number {, local L$any{:}? $any}*)}?",
     EL_COUNT, 0},
    {IN(TOP), "{Sub}?TLV code:$any length:$any", NOISE, 0},
    {IN(TOP), "Sub-TLV Length: $any", NOISE, 0},

    {IN(LSP), "MT: $listed_topology {$att_p_ol}?", EL_TOPOLOGIES, 0},

    {IN(LSP), "Metric: $metric MT ($topology) IS-Extended $node", EL_LINK, 0},
    {IN(LINK),
     "{LAN-}?ADJ-SID: $adjacency_flags weight:$weight Adjacency-sid:$sid {System ID:$name}?",
     EL_ADJACENCY_SID, 0},
    {IN(LINK), "END.X SID: $address $end_x_flags $behavior Alg:$algorithm", EL_END_X_SID, 0},
    {IN(LINK), "Link Maximum SID Depth:", EL_DEPTHS, SUB_LINK_MSD},
    {IN(LINK), "Application Specific Link Attributes:", EL_ASLA, 0},
    {IN(ASLA) | IN(SRLG),
     "$legacy_flag, SA-Length{:}? $standard_length, UDA-Length{:}? $user_length", ADD, 0},
    {IN(ASLA) | IN(SRLG), "Standard Applications: {$standard_mask}? $applications", ADD, 0},
    {IN(ASLA) | IN(SRLG), "User Defined Applications: $user_mask $any_applications", ADD, 0},
    {IN_LINK_OR_ASLA, "Affinity: $u32", EL_SUB_TLV, SUB_ADMIN_GROUP},
    {IN_LINK_OR_ASLA, "Ext Admin Group: {Length: $length|{$u32}*}", EL_GROUPS,
     SUB_EXTENDED_ADMIN_GROUP},
    {IN_LINK_OR_ASLA, "Admin. Weight: $number", EL_ATTRIBUTE, ATTR_TE_METRIC},
    {IN_LINK_OR_ASLA, "Physical BW: $bandwidth {, $any bytes/sec}?", EL_ATTRIBUTE,
     ATTR_MAX_BANDWIDTH},
    {IN_LINK_OR_ASLA, "Reservable Global pool BW: $bandwidth {, $any bytes/sec}?", EL_ATTRIBUTE,
     ATTR_MAX_RESERVABLE_BANDWIDTH},
    {IN_LINK_OR_ASLA, "Global Pool BW Unreserved:", EL_UNRESERVED, 0},
    {IN_LINK_OR_ASLA, "Link Average Delay: $number {us}?", EL_ATTRIBUTE, ATTR_DELAY},
    {IN_LINK_OR_ASLA, "Link Min/Max Delay: $number/$number {us}?", EL_ATTRIBUTE,
     ATTR_MIN_MAX_DELAY},
    {IN_LINK_OR_ASLA, "Link Delay Variation: $number {us}?", EL_ATTRIBUTE, ATTR_DELAY_VARIATION},

    {IN(LSP), "MPLS SRLG: $node", EL_SRLG, TLV_SRLG},
    {IN(LSP), "Application Specific SRLG: $node", EL_SRLG, TLV_APP_SRLG},
    {IN(SRLG), "{Flags: {0x0|0x1}|SRLGs:}", ADD, 0},
    {IN(SRLG), "{[$any]: $u32 {,}?}+", ADD, 0},

    {IN(LSP), "Metric: $metric " TOPOLOGY " IP-Extended$route_kind $prefix", EL_PREFIX, 0},
    {IN(LSP), "Metric: $metric MT ($topology) IPv6$route_kind $prefix", EL_PREFIX, 0},
    {IN(LSP), "Metric: $metric IP$route_kind $prefix", EL_NARROW_PREFIX, 0},
    {IN(LSP),
     "SRv6 Locator: " TOPOLOGY " $prefix $prefix_flags Metric: $metric Algorithm: $algorithm",
     EL_LOCATOR, 0},

    {IN(LSP), "SID Binding: $prefix $binding_flags Weight:0 Range:$range", EL_BINDING,
     TLV_SID_BINDING},
    {IN(BINDING), "SID: Start:$sid, Algorithm:$algorithm, $prefix_sid_flags", EL_PREFIX_SID, 0},

    {IN(CAPABILITY), "SR Local Block: Base: $sid Range: $range", EL_LABEL_BLOCK,
     CAPABILITY_LOCAL_BLOCK},
    {IN(CAPABILITY), "SR Algorithm:", EL_ALGORITHMS, CAPABILITY_ALGORITHMS},
    {IN(ALGORITHMS), "Algorithm: $u8", ADD, 0},
    {IN(CAPABILITY), "Node Maximum SID Depth:", EL_DEPTHS, CAPABILITY_NODE_MSD},
    {IN(DEPTHS), "$depth_type: $u8", ADD, 0},
    {IN(DEPTHS), "Subtype: $u8, Value: $u8", ADD, 0},
    {IN(CAPABILITY), "Flex-Algo Definition:", EL_DEFINITION, 0},
    {IN(DEFINITION),
     "Algorith{m}?: $algorithm Metric-Type: $metric_type Alg-type: $calculation "
     "Priority: $priority",
     ADD, 0},
    {0},
};

const struct dialect dialect_iosxr = {
    .name = "Cisco IOS XR",
    .command = "show isis database verbose",
    .keyword = "verbose",
    .marks_end = true,
    .full_elements = CISCO_VERBOSE_ELEMENTS,
    .lesser_blind_spots = CISCO_DETAIL_BLIND_SPOTS,
    .rules = {rules, cisco_rules},
};

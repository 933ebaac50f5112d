/* Cisco IOS XE. An attribute in an ASLA has "Appl spec" before its label. */
#include "cli/input/printout/dialects/dialect.h"

/* clang-format off */
#define IN_BOTH_FORMS(pattern, element, code) \
    {IN(LINK), pattern, element, code}, {IN(ASLA), "Appl spec " pattern, element, code}
/* clang-format on */

static const struct rule rules[] = {
    {IN(TOP), "Tag $tag:", EL_HEADING, 0},
    {IN(TOP), "IS-IS Level-$level {Link State Database {:}?|LSP $word}", EL_HEADING, 0},

    {IN(LSP), "{Topology:}? {IPv{4|6} ($u16 $lsp_flags)}+", EL_TOPOLOGIES, 0},

    {IN(LSP), "Metric: $metric IS (MT-$topology) $node", EL_LINK, 0},
    {IN(LINK), "Adjacency SID Value:$sid $adjacency_flags Weight:$weight", EL_ADJACENCY_SID, 0},
    {IN(LINK), "End.X SID: $address $behavior $end_x_flags Algorithm:$algorithm Weight:$weight",
     EL_END_X_SID, 0},
    {IN(LINK), "ASLA: $legacy_flag, SA-Length $standard_length, UDA-Length $user_length", EL_ASLA,
     0},
    {IN(ASLA), "Standard Applications: $applications", ADD, 0},
    {IN(ASLA), "Bit mask: $standard_mask", ADD, 0},
    {IN(LINK), "Affinity: $u32", EL_SUB_TLV, SUB_ADMIN_GROUP},
    {IN(ASLA), "Appl spec Admin Group: $u32", EL_SUB_TLV, SUB_ADMIN_GROUP},
    {IN(LINK), "Extended Affinity:", EL_GROUPS, SUB_EXTENDED_ADMIN_GROUP},
    {IN(ASLA), "Appl spec Ext Admin Group:", EL_GROUPS, SUB_EXTENDED_ADMIN_GROUP},
    IN_BOTH_FORMS("Admin. Weight: $number", EL_ATTRIBUTE, ATTR_TE_METRIC),
    IN_BOTH_FORMS("Physical {LINK}? BW: $bandwidth", EL_ATTRIBUTE, ATTR_MAX_BANDWIDTH),
    IN_BOTH_FORMS("Reservable Global Pool BW: $bandwidth", EL_ATTRIBUTE,
                  ATTR_MAX_RESERVABLE_BANDWIDTH),
    IN_BOTH_FORMS("Global Pool BW Unreserved:", EL_UNRESERVED, 0),
    IN_BOTH_FORMS("Uni Link Delay(Avg.) $anomaly Value:$number", EL_ATTRIBUTE, ATTR_DELAY),
    IN_BOTH_FORMS("Uni Link Delay(Min/Max) $anomaly Min:$number Max:$number", EL_ATTRIBUTE,
                  ATTR_MIN_MAX_DELAY),
    IN_BOTH_FORMS("Uni Link Delay(Var.) Value:$number", EL_ATTRIBUTE, ATTR_DELAY_VARIATION),
    IN_BOTH_FORMS("Uni Link Loss $percent% {($anomaly)}?", EL_ATTRIBUTE, ATTR_LOSS),

    {IN(LSP), "Metric: $metric IP$route_kind $prefix", EL_PREFIX, 0},
    {IN(LSP), "Metric: $metric IP{v6}?$route_kind (MT-$topology) $prefix", EL_PREFIX, 0},
    {IN(LSP), "Metric: $metric IP$route_kind $address $netmask", EL_NARROW_PREFIX, 0},
    {IN(LSP), "SRv6 Locator: (MT-$topology) $prefix Metric:$metric Algorithm:$algorithm",
     EL_LOCATOR, 0},

    {IN(CAPABILITY), "Segment Routing Local Block: SRLB Base: $sid Range: $range", EL_LABEL_BLOCK,
     CAPABILITY_LOCAL_BLOCK},
    {IN(CAPABILITY), "Segment Routing Algorithms: {{Flex-algo}? $listed_algorithm {,}?}+",
     EL_ALGORITHMS, CAPABILITY_ALGORITHMS},
    {IN(CAPABILITY), "Node-MSD", EL_DEPTHS, CAPABILITY_NODE_MSD},
    {IN(DEPTHS), "{MSD $depth_type|$depth_type}: $u8", ADD, 0},
    {IN(CAPABILITY),
     "Flex algorithm: $algorithm Metric-Type: $metric_type Alg-type: $calculation "
     "Priority: $priority",
     EL_DEFINITION, 0},
    {0},
};

const struct dialect dialect_iosxe = {
    .name = "Cisco IOS XE",
    .command = "show isis database verbose",
    .keyword = "verbose",
    .full_elements = CISCO_VERBOSE_ELEMENTS,
    .lesser_blind_spots = CISCO_DETAIL_BLIND_SPOTS,
    .blind_spots = BLIND_BINDINGS | BLIND_LINK_MSD | BLIND_SRLGS,
    .rules = {rules, cisco_rules},
    .extended_groups_unsettled = true,
};

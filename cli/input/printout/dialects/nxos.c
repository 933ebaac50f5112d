/* Cisco NX-OS. Only the first entry of a TLV may have a keyword, and the rest any indentation. */
#include "cli/input/printout/dialects/dialect.h"

#define LINK "$node Metric: $metric"
#define PREFIX "$prefix Metric: $metric ($prefix_flags)"
#define UNKNOWN "TLV: Length: $any Type: $value"

static const struct rule rules[] = {
    {IN(TOP), "IS-IS Process: $name LSP database VRF: $word", EL_HEADING, NAMESAKES_BY_VRF},
    {IN(TOP), "IS-IS Level-$level Link State Database", EL_HEADING, 0},
    {IN(TOP), "LSPID Seq Number Checksum Lifetime A/P/O/T", ADD, 0},
    {IN(TOP), "$lsp {*}? $sequence $checksum {$lifetime {($any)}?|($any)} $att_p_ol/$flags", EL_LSP,
     0},
    {IN(TOP), "IS-IS Process: $word dynamic hostname table VRF: $word", ADD, 0},
    {IN(TOP), "Level LSP ID Dynamic hostname", EL_HOSTNAME_TABLE, 0},
    {IN(HOSTNAME_TABLE), "$any $system.00-00 {*}? $name", EL_HOSTNAME_ROW, 0},

    {IN(LSP), "Instance: $any", ADD, 0}, /* a counter, and not TLV 7 */
    {IN(LSP), "Auth{entication}? {Info|TLV}?: $rest", ADD, 0},
    {IN(LSP), "Digest Offset: $any", EL_END, 0},
    {IN(LSP), "Unknown " UNKNOWN, EL_UNSHOWN_TLV, 0},
    {IN(LINK) | IN(PREFIX), "Unknown Sub-" UNKNOWN, EL_UNSHOWN_TLV, 0},
    {IN(LSP), "Area Address: {$area}+", EL_LIST_TLV, TLV_AREAS},
    {IN(LSP), "NLPID: {$u8}+", EL_LIST_TLV, TLV_PROTOCOLS},
    {IN(LSP), "Hostname: $name Length: $any", EL_HOSTNAME, 0},
    {IN(LSP), "Router ID: $ipv4", EL_TLV, TLV_ROUTER_ID},
    {IN(LSP), "IP Address: {$ipv4}+", EL_LIST_TLV, TLV_IPV4_ADDRESSES},
    {IN(LSP), "IPv6 Address: {$ipv6}+", EL_LIST_TLV, TLV_IPV6_ADDRESSES},

    {IN(LSP), "TopoId: $topology", EL_LINK_LIST, 0},
    {IN(LSP), "{MT TopoId:}? TopoId:$u16 $lsp_flags", EL_TOPOLOGIES, 0},
    {IN(LSP), "Extended IS: " LINK, EL_LINK, 0},
    {IN(LINK_LIST), "MtExtend IS: " LINK, EL_LINK, 0},
    {IN(LINK), LINK, EL_LINK, 0},
    {IN(LINK), "Interface IP Address: $ipv4", EL_SUB_TLV, SUB_LOCAL_IPV4},
    {IN(LINK), "IP Neighbor Address: $ipv4", EL_SUB_TLV, SUB_REMOTE_IPV4},

    {IN(LSP), "{Extended IP|IPv6 Pref{i}?x}: " PREFIX, EL_PREFIX, 0},
    {IN(LSP), "MT-IPv6 Prefx: TopoId: $topology", EL_PREFIX_LIST, 0},
    {IN(PREFIX_LIST) | IN(PREFIX), PREFIX, EL_PREFIX, 0},
    {0},
};

const struct dialect dialect_nxos = {
    .name = "Cisco NX-OS",
    .command = "show isis database detail",
    .blind_spots = BLIND_CONTENTS &
                   ~(unsigned)(BLIND_HOSTNAME | BLIND_AREAS | BLIND_PROTOCOLS | BLIND_TOPOLOGIES |
                               BLIND_IPV4_ROUTER_ID | BLIND_INTERFACE_ADDRESSES),
    .rules = {rules},
    .marks_end = true,
};

/* What each "$name" of a pattern takes, and where it puts it. */
#include "cli/input/printout/text/scan.h"
#include "lib/base/vec.h"

#define UNTIL(characters)                                                                          \
    scan_until, TO_NOWHERE, 0, (const struct word[])                                               \
    {                                                                                              \
        {                                                                                          \
            characters, 0                                                                          \
        }                                                                                          \
    }

static const struct placeholder forms[] = {
    /* Names. */
    {"name", scan_name, SLOT_NAME, 0, NULL},
    {"node", scan_name, SLOT_NAME, 1, NULL},
    {"lsp", scan_name, SLOT_NAME, 2, NULL},
    {"tag", scan_tag, SLOT_NAME, 0, NULL},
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
    {"shell", scan_shell, TO_NOWHERE, 0, NULL},
    {"banner", scan_banner, TO_NOWHERE, 0, NULL},
    {"word", UNTIL(" ")},
    {"label", UNTIL("():=")},
    {"key", UNTIL("=")},
    {"rest", UNTIL("")},
};

int placeholder_named(struct span name)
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

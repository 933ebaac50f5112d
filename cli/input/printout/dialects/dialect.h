/*
 * A dialect is a table. Each row says: within these elements, a line of this pattern opens that
 * element, or adds its values to the one that is open. What an element becomes on the wire is the
 * same for every dialect (elements.h). An element that opens within its like is the next beside it.
 */
#ifndef CLI_INPUT_PRINTOUT_DIALECTS_DIALECT_H
#define CLI_INPUT_PRINTOUT_DIALECTS_DIALECT_H

#include "cli/input/coverage.h"
#include "lib/wire/attribute.h"
#include "lib/wire/capability.h"
#include "lib/wire/codes.h"
#include "lib/wire/segments.h"

/* The two forms of admin groups, which a table names by their sub-TLV. */
enum {
    SUB_ADMIN_GROUP = 3,
    SUB_EXTENDED_ADMIN_GROUP = 14,
};

enum element {
    /* Around the LSPs. */
    EL_TOP,
    EL_COMMAND,
    EL_HEADING, /* names an instance or a level */
    EL_COUNT,   /* says how many LSPs there were */
    EL_LEGEND,
    EL_HOSTNAME_TABLE,
    EL_HOSTNAME_ROW,
    EL_LSP,
    /* In an LSP. `code` is the type of TLV or sub-TLV, where the element has several. */
    EL_SOURCE,  /* names the router, where the header gives its system ID */
    EL_RESTART, /* what came before was a summary of what follows */
    EL_END,
    EL_IGNORED,
    EL_UNSHOWN_TLV, /* the router printed only its type */
    EL_TLV,
    EL_LIST_TLV, /* shares a TLV with the like before it */
    EL_TOPOLOGIES,
    EL_HOSTNAME,
    EL_LINK,
    EL_NARROW_LINK,
    EL_PREFIX,
    EL_NARROW_PREFIX,
    EL_LOCATOR,
    EL_BINDING,
    EL_SRLG,
    EL_CAPABILITY,
    /* Captions over entries, which take their topology. */
    EL_AREA_LIST,
    EL_LINK_LIST,
    EL_NARROW_LINK_LIST,
    EL_PREFIX_LIST,
    EL_NARROW_PREFIX_LIST,
    EL_LOCATOR_LIST,
    /* Sub-TLVs. */
    EL_SUB_TLV,
    EL_FLAGS,
    EL_LINK_NUMBERS,
    EL_ATTRIBUTE, /* `code` is an enum attribute */
    EL_UNRESERVED,
    EL_GROUPS,
    EL_ASLA,
    EL_ADJACENCY_SID,
    EL_PREFIX_SID,
    EL_END_SID,
    EL_END_X_SID,
    EL_LABEL_BLOCK,
    EL_LABEL_RANGE,
    EL_ALGORITHMS,
    EL_DEPTHS,
    EL_DEFINITION,
    EL_DEFINITION_FLAGS,
    ELEMENT_COUNT,
    /* In place of an element to open. */
    ADD,   /* the values, if there are any, belong to the element that the line is within */
    NOISE, /* the line says nothing, and may come anywhere */
};

#define IN(element) (UINT64_C(1) << EL_##element)
#define IN_LINK_OR_ASLA (IN(LINK) | IN(ASLA))
#define CISCO_VERBOSE_ELEMENTS                                                                     \
    (IN(SUB_TLV) | IN(FLAGS) | IN(LINK_NUMBERS) | IN(ATTRIBUTE) | IN(ASLA) | IN(ADJACENCY_SID) |   \
     IN(PREFIX_SID))
#define CISCO_DETAIL_BLIND_SPOTS                                                                   \
    (BLIND_SRGB | BLIND_SRLB | BLIND_ALGORITHMS | BLIND_DEFINITIONS | BLIND_NODE_MSD |             \
     BLIND_SRV6_CAPABILITY | BLIND_END_SIDS | BLIND_BINDINGS | BLIND_PREFIX_SIDS | BLIND_TAGS |    \
     BLIND_PREFIX_FLAGS | BLIND_PREFIX_SOURCES | BLIND_ADJACENCY_SIDS | BLIND_END_X_SIDS |         \
     BLIND_LINK_MSD | BLIND_SRLGS)
#define EVERY_PRINTOUTS_BLIND_SPOTS                                                                \
    (BLIND_MULTI_PART_CAPABILITY | BLIND_EXACT_BANDWIDTH | BLIND_FLEX_PREFIX_METRICS |             \
     BLIND_OTHER_TLVS)
#define IN_SRV6_SID (IN(END_SID) | IN(END_X_SID))

/* The code of a heading: what tells instances with one tag apart. */
enum namesake_rule {
    NAMESAKES_NONE,
    NAMESAKES_BY_VRF,   /* the rest of the heading */
    NAMESAKES_BY_PLACE, /* nothing: one command prints each instance once */
};

struct rule {
    uint64_t within;
    const char *pattern; /* see pattern.h; NULL ends a table */
    enum element opens;
    uint8_t code;
};

struct dialect {
    const char *name;
    const char *command; /* that prints everything */
    /* Where a lesser command leaves out sub-TLVs, each of these shows that it was not used: */
    const char *keyword;         /* a word of the command */
    uint64_t full_elements;      /* elements that only the right command prints */
    unsigned lesser_blind_spots; /* what the lesser command leaves out beside link attributes */
    unsigned blind_spots; /* what the table has no row for, beside EVERY_PRINTOUTS_BLIND_SPOTS */
    const struct rule *rules[2];
    bool marks_end;                 /* with a count of LSPs, or a line that closes each */
    bool last_word_first;           /* in a mask of admin groups */
    bool asla_comes_last;           /* in a link, so that it needs no indentation */
    bool lists_neighbors_by_id;     /* although its LSPs go by hostname */
    bool extended_groups_unsettled; /* it is not known which group their first word starts at */
};

extern const struct rule common_rules[];
extern const struct rule cisco_rules[];

extern const struct dialect dialect_eos;
extern const struct dialect dialect_frr;
extern const struct dialect dialect_iosxe;
extern const struct dialect dialect_iosxr;
extern const struct dialect dialect_junos;
extern const struct dialect dialect_nxos;
extern const struct dialect dialect_sros;
extern const struct dialect dialect_vrp;

#endif

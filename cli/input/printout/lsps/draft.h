/*
 * A printout's LSPs before it is known whom their names stand for. Where a system ID belongs, the
 * TLVs hold the number of a mention; routers.c puts the ID in its place.
 */
#ifndef CLI_INPUT_PRINTOUT_LSPS_DRAFT_H
#define CLI_INPUT_PRINTOUT_LSPS_DRAFT_H

#include "cli/input/printout/dialects/dialect.h"
#include "cli/input/printout/lsps/keymap.h"
#include "cli/input/printout/text/lines.h"
#include "cli/input/printout/text/scan.h"
#include "cli/input/sink.h"
#include "lib/wire/link_ids.h"
#include "lib/wire/list.h"
#include "lib/wire/neighbor.h"

/* Each instance has names of its own. The tags of instances are names in NO_INDEX. */
struct name {
    struct slice text;
    uint32_t instance;
    uint32_t namesakes; /* of a tag: how many earlier instances have it too */
};

struct mention {
    const struct line *line;
    uint32_t name;
};

/* What one command printed. */
struct output {
    bool has_tlvs;
    bool has_sub_tlvs; /* or would have, if there were any */
    bool names_one_lsp;
};

struct drafted_lsp {
    const struct line *line;
    const struct line *last_line;
    bool is_closed;          /* by a line of its own, although more LSPs may be due */
    bool is_confirmed;       /* what follows shows that it is whole */
    uint32_t printed_length; /* of the PDU, or 0 */
    uint32_t label;          /* the name in its LSP ID */
    uint32_t section;        /* each heading begins one */
    uint32_t output;
    uint32_t router; /* routers.c's */
    bool has_system;
    system_id system;
    uint8_t pseudonode;
    uint8_t fragment;
    uint8_t level;
    uint8_t flags;
    uint32_t sequence;
    uint16_t lifetime;
    uint16_t length; /* of its TLVs, */
    size_t start;    /* which are here in `octets` */
};

struct draft {
    struct sink *sink;
    const struct dialect *dialect;
    const char
        *printer; /* a router whose instances are kept apart from the file's others; or NULL */
    VEC(struct drafted_lsp) lsps;
    u8_vec octets;
    VEC(struct name) names;
    struct keymap name_numbers;
    struct keymap tag_counts;
    VEC(struct mention) mentions;
    VEC(struct output) outputs;
    u64_vec table_systems; /* from a table of hostnames, */
    struct keymap table;   /* by name */

    /* Where the reading stands. */
    const struct line *last_line;
    uint32_t instance;
    uint32_t section;
    uint8_t level; /* 0 until a heading gives it */
    size_t lsps_in_section;
    bool is_other_command; /* whose output is no database */
    bool has_asked_for_database;
    bool has_doubted_groups;
    struct writer tlvs;
    struct list_writer list;
    uint8_t storage[PDU_MAX_LENGTH - LSP_HEADER_LENGTH];
};

/* Never NULL. The draft points into the lines, which must outlast it. */
struct draft *draft_new(struct sink *sink, const struct dialect *dialect);
void draft_free(struct draft *draft);

uint32_t draft_name(struct draft *draft, uint32_t instance, struct slice text);
/* The instance with this tag in one VRF, for which `scope` stands. */
uint32_t draft_instance(struct draft *draft, struct slice tag, uint64_t scope);
/* How often it has been called for this tag in the present command's output. */
uint32_t draft_count_heading(struct draft *draft, struct slice tag);
/* What stands in for the system ID of this name. */
system_id draft_mention(struct draft *draft, struct slice text, const struct line *line);
void draft_add_to_table(struct draft *draft, struct slice hostname, system_id system);
bool draft_find_in_table(const struct draft *draft, struct slice hostname, system_id *system);

void draft_begin_output(struct draft *draft);
struct output *draft_output(const struct draft *draft);

void draft_clear_tlvs(struct draft *draft);
/* False if the value is too long for a TLV, or the LSP is full. */
bool draft_add_tlv(struct draft *draft, uint8_t type, struct reader value);
bool draft_add_entry(struct draft *draft, uint8_t type, uint16_t topology, struct reader entry);
/* Takes the TLVs that were added. */
void draft_add_lsp(struct draft *draft, struct drafted_lsp lsp);
/* The router has gone on to something else, so the section's last LSP is whole. */
void draft_confirm_last_lsp(struct draft *draft);

static inline struct reader drafted_tlvs(const struct draft *draft, const struct drafted_lsp *lsp)
{
    return reader_of(lsp->length ? draft->octets.at + lsp->start : NULL, lsp->length);
}

/* Over the neighbours of an LSP. It starts with only `tlvs` set. */
struct drafted_links {
    struct reader tlvs;
    struct neighbor_walk walk;
    bool is_in_tlv;
};

/* NULL after the last. */
const struct neighbor_entry *drafted_links_next(struct drafted_links *links);

static inline uint32_t drafted_instance(const struct draft *draft, const struct drafted_lsp *lsp)
{
    return draft->names.at[lsp->label].instance;
}

/* Its instance and level, as one number. */
static inline uint64_t drafted_database(const struct draft *draft, const struct drafted_lsp *lsp)
{
    return (uint64_t)drafted_instance(draft, lsp) << 8 | lsp->level;
}

/* Counts the line as unread. */
void draft_unread(const struct draft *draft, const struct line *line, const char *why);

struct link_ids link_ids_among(struct reader sub_tlvs);

#endif

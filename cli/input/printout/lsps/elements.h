/* What each element of a printout becomes, once all its lines are read. */
#ifndef CLI_INPUT_PRINTOUT_LSPS_ELEMENTS_H
#define CLI_INPUT_PRINTOUT_LSPS_ELEMENTS_H

#include "cli/input/printout/lsps/draft.h"

/* The lines of an element that is open. */
struct block {
    struct draft *draft;
    enum element element;
    uint8_t code;
    const struct line *line; /* its first */
    struct block *parent;
    bool is_flat;       /* its indentation is lost */
    bool is_damaged;    /* a line within it was not understood */
    bool has_restarted; /* an LSP, once its summary is over */
    bool has_ended;     /* an LSP, with the line that closes it */
    struct fields fields;
    struct writer children; /* its sub-TLVs */
    uint8_t storage[16 * TLV_MAX_LENGTH];
};

struct element_form {
    enum element element;
    uint32_t needs; /* SLOT_BITs */
    /* False if the values do not fit together, or do not fit the wire. */
    bool (*finish)(struct block *block);
};

/* Each ends with a form that has no function. An element without a form becomes nothing. */
extern const struct element_form heading_forms[];
extern const struct element_form tlv_forms[];
extern const struct element_form sub_tlv_forms[];

static inline uint64_t block_get(const struct block *block, enum slot slot)
{
    return fields_get(&block->fields, slot);
}

static inline void write_reader(struct writer *out, struct reader octets)
{
    write_octets(out, octets.at, octets.left);
}

/* The masks of an ASLA or a TLV 238. False if they were not all printed. */
bool write_printed_masks(struct writer *out, const struct block *block);
/* For a link or an ASLA, where the dialect leaves open at which group extended words start. */
void reconcile_groups(struct block *block);

#endif

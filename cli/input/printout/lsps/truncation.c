#include "cli/input/printout/lsps/truncation.h"

#include "lib/wire/neighbor.h"
#include "lib/wire/pdu.h"

/* The links of one node, and those towards it. */
struct census {
    const struct draft *draft;
    const struct drafted_lsp *last;
    struct keymap listed; /* by that node */
    struct keymap listing;
};

static void note_links(struct census *census, const struct drafted_lsp *lsp)
{
    node_id counted = node_of(census->last->system, census->last->pseudonode);
    node_id near = node_of(lsp->system, lsp->pseudonode);
    uint64_t seed = census->draft->sink->seed;
    struct reader tlvs = drafted_tlvs(census->draft, lsp);
    struct neighbor_walk walk;
    for (struct tlv tlv; read_tlv(&tlvs, &tlv);) {
        for (bool lists = neighbor_walk_begin(&walk, &tlv); lists && neighbor_walk_next(&walk);) {
            if (near == counted)
                *keymap_place(&census->listed, key_of(seed, 0, walk.entry.neighbor)) = 0;
            else if (walk.entry.neighbor == counted)
                *keymap_place(&census->listing, key_of(seed, 0, near)) = 0;
        }
    }
}

static bool lacks_link_back(const struct draft *draft, const struct keymap *chosen,
                            const struct drafted_lsp *last)
{
    struct census census = {.draft = draft, .last = last};
    VEC_EACH (const struct keymap_entry, entry, &chosen->entries) {
        const struct drafted_lsp *lsp = &draft->lsps.at[entry->value];
        if (lsp->lifetime && lsp->level == last->level &&
            drafted_instance(draft, lsp) == drafted_instance(draft, last))
            note_links(&census, lsp);
    }
    bool lacks = false;
    VEC_EACH (const struct keymap_entry, entry, &census.listing.entries)
        lacks |= keymap_get(&census.listed, entry->key) == NO_INDEX;
    keymap_free(&census.listed);
    keymap_free(&census.listing);
    return lacks;
}

/* Routers print their prefixes after their links, but in a later fragment there may be none. */
static bool ends_among_links(const struct draft *draft, const struct drafted_lsp *lsp)
{
    struct reader tlvs = drafted_tlvs(draft, lsp);
    struct neighbor_walk walk;
    bool is_link = false;
    for (struct tlv tlv; read_tlv(&tlvs, &tlv);)
        is_link = neighbor_walk_begin(&walk, &tlv);
    return is_link && !lsp->pseudonode && (lsp->printed_length || !lsp->fragment);
}

/* NULL if there is none. A length that is more than was read may also be of what is not printed. */
static const char *sign_of_cut(const struct draft *draft, const struct keymap *chosen,
                               const struct drafted_lsp *lsp)
{
    const struct output *output = &draft->outputs.at[lsp->output];
    bool has_its_length =
        lsp->printed_length && lsp->printed_length <= (uint32_t)LSP_HEADER_LENGTH + lsp->length;
    if (!output->has_tlvs || !output->has_sub_tlvs)
        return NULL;
    if (output->names_one_lsp)
        return "the command names one LSP, and the router may have more";
    if (lsp->is_confirmed)
        return NULL;
    if (lsp->last_line->is_before_pager)
        return "the pager had more to show";
    bool ends_file = lsp->section == draft->section;
    if (draft->dialect->marks_end && !lsp->is_closed && !(ends_file && has_its_length))
        return "the router's closing line is missing";
    if (!ends_file)
        return NULL;
    if (!lsp->is_closed && !has_its_length && ends_among_links(draft, lsp))
        return "it stops among an LSP's links, with no prompt after them";
    if (lacks_link_back(draft, chosen, lsp))
        return "the last router lacks a link that its neighbour has, and no prompt follows";
    return NULL;
}

void ending_check(const struct draft *draft, const struct keymap *chosen)
{
    VEC_EACH (const struct keymap_entry, entry, &chosen->entries) {
        const struct drafted_lsp *lsp = &draft->lsps.at[entry->value];
        const char *sign = sign_of_cut(draft, chosen, lsp);
        if (sign) {
            sink_cannot_show(draft->sink, BLIND_END);
            sink_tell(draft->sink, "it seems to be incomplete after line %u: %s",
                      lsp->last_line->number, sign);
            return;
        }
    }
}

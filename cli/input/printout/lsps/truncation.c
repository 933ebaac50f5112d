#include "cli/input/printout/lsps/truncation.h"

#include "cli/base/complain.h"

static bool lacks_link_back(const struct draft *draft, const struct keymap *chosen,
                            const struct drafted_lsp *last)
{
    node_id node = node_of(last->system, last->pseudonode);
    u64_vec listed = {0}, listing = {0}; /* the nodes that it lists, and those that list it */
    VEC_EACH (const struct keymap_entry, entry, &chosen->entries) {
        const struct drafted_lsp *lsp = &draft->lsps.at[entry->value];
        node_id near = node_of(lsp->system, lsp->pseudonode);
        if (!lsp->lifetime || drafted_database(draft, lsp) != drafted_database(draft, last))
            continue;
        struct drafted_links links = {.tlvs = drafted_tlvs(draft, lsp)};
        for (const struct neighbor_entry *link; (link = drafted_links_next(&links));) {
            if (near == node)
                need_memory(VEC_ADD(&listed, link->neighbor));
            else if (link->neighbor == node)
                need_memory(VEC_ADD(&listing, near));
        }
    }
    bool lacks = false;
    VEC_SORT(&listed, compare_u64);
    VEC_EACH (const node_id, far, &listing)
        lacks |= !VEC_FIND(&listed, far, compare_u64);
    VEC_FREE(&listed);
    VEC_FREE(&listing);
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

void truncation_check(const struct draft *draft, const struct keymap *chosen)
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

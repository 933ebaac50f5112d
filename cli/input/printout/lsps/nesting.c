/*
 * Which element a line belongs to. Labels decide, since indentation is often lost or uneven; it
 * counts only where a label fits two open elements, and to find what lies under an unknown line.
 */
#include "cli/input/printout/lsps/nesting.h"

#include "cli/input/printout/lsps/elements.h"

enum {
    /* The deepest is a link's list, the link, an ASLA and its attribute. */
    MAX_DEPTH = 8,
    LSP_DEPTH = 1,
    TLV_DEPTH = 2,
    NO_FIT = -1,
    NO_UNREAD_BLOCK = INT16_MAX,
};

struct nesting {
    struct draft *draft;
    const struct grammar *grammar;
    const struct element_form *forms[ELEMENT_COUNT];
    const struct line *banner_end;
    struct block blocks[MAX_DEPTH];
    int depth;         /* of the innermost open block */
    int unread_indent; /* deeper lines are part of one that was not understood */
};

struct placement {
    const struct rule *rule;
    int depth;
    int rank;
    struct fields fields;
};

static void close_block(struct nesting *nesting)
{
    struct block *block = &nesting->blocks[nesting->depth--];
    const struct element_form *form = nesting->forms[block->element];
    if (!form)
        return;
    struct writer *siblings = &block->parent->children;
    struct writer before = *siblings;
    if ((block->fields.extent.present & form->needs) == form->needs && form->finish(block) &&
        !siblings->failed)
        return;
    *siblings = before;
    draft_unread(nesting->draft, block->line, "incomplete, or beyond what an LSP can hold");
}

static void close_down_to(struct nesting *nesting, int depth)
{
    while (nesting->depth > depth)
        close_block(nesting);
}

static bool is_in_lsp(const struct nesting *nesting)
{
    return nesting->depth >= LSP_DEPTH && nesting->blocks[LSP_DEPTH].element == EL_LSP;
}

static void open_block(struct nesting *nesting, const struct placement *place,
                       const struct line *line)
{
    struct block *parent = &nesting->blocks[nesting->depth];
    struct block *block = &nesting->blocks[++nesting->depth];
    block->draft = nesting->draft;
    block->element = place->rule->opens;
    block->code = place->rule->code;
    block->line = line;
    block->parent = parent;
    block->is_damaged = block->has_restarted = block->has_ended = false;
    /* Every dialect indents TLVs under their LSP, and all else under its TLV. */
    const struct line *above = nesting->blocks[MIN_OF(nesting->depth - 1, TLV_DEPTH)].line;
    block->is_flat = line->indent == UNKNOWN_INDENT || (above && line->indent <= above->indent);
    block->fields.extent = (struct field_extent){0};
    fields_merge(&block->fields, &place->fields);
    block->children = writer_of(block->storage, sizeof block->storage);

    struct draft *draft = nesting->draft;
    if ((draft->dialect->full_elements >> block->element & 1) && parent->element != EL_CAPABILITY)
        draft_output(draft)->has_sub_tlvs = true;
    if (block->element == EL_LSP) {
        draft_clear_tlvs(draft);
        draft->is_other_command = false;
    }
}

/* The innermost block that the line is indented under; failing that, the outermost other. */
static int rank_of(const struct nesting *nesting, int depth, const struct rule *rule,
                   const struct line *line)
{
    const struct block *block = &nesting->blocks[depth];
    if (!(rule->within >> block->element & 1))
        return NO_FIT;
    if (depth <= LSP_DEPTH)
        return MAX_DEPTH + depth;
    if (!block->is_flat && line->indent != UNKNOWN_INDENT)
        return line->indent > block->line->indent ? MAX_DEPTH + depth : MAX_DEPTH - depth;
    /* On Junos, a link's address and the router's own have one label. */
    struct reader value;
    bool is_repeat = block->element == EL_LINK && rule->opens == EL_SUB_TLV &&
                     find_tlv(writer_contents(&block->children), rule->code, &value);
    return is_repeat ? MAX_DEPTH - depth : MAX_DEPTH + depth;
}

static bool find_place(const struct nesting *nesting, const struct line *line,
                       struct placement *best)
{
    const ready_rule_vec *candidates = grammar_candidates(nesting->grammar, line->text);
    const struct ready_rule *chosen = NULL;
    bool holds_its_fields = false;
    uint64_t open = 0;
    for (int depth = 0; depth <= nesting->depth; depth++)
        open |= UINT64_C(1) << nesting->blocks[depth].element;
    best->rank = NO_FIT;
    for (size_t i = 0; i < candidates->count; i++) {
        const struct ready_rule *ready = candidates->at[i];
        if (ready->number < line->first_rule || !(ready->rule->within & open))
            continue;
        int rank = NO_FIT, depth = 0;
        for (int each = 0; each <= nesting->depth; each++) {
            int each_rank = rank_of(nesting, each, ready->rule, line);
            depth = each_rank > rank ? each : depth;
            rank = MAX_OF(rank, each_rank);
        }
        if (rank <= best->rank)
            continue;
        holds_its_fields = pattern_match(&ready->pattern, line->text, &best->fields);
        if (holds_its_fields) {
            chosen = ready;
            best->rule = ready->rule;
            best->depth = depth;
            best->rank = rank;
        }
    }
    return chosen &&
           (holds_its_fields || pattern_match(&chosen->pattern, line->text, &best->fields));
}

/* An unknown line may begin something else, whose lines must not be taken for this thing's. */
static void pass_unknown_line(struct nesting *nesting, const struct line *line)
{
    if (!is_in_lsp(nesting)) {
        close_down_to(nesting, 0);
        bool is_banner = line < nesting->banner_end && !nesting->draft->has_asked_for_database;
        if (!nesting->draft->is_other_command && !is_banner)
            draft_unread(nesting->draft, line, "not understood");
        return;
    }
    const struct block *lsp = &nesting->blocks[LSP_DEPTH];
    bool is_flat = nesting->depth >= TLV_DEPTH && nesting->blocks[nesting->depth].is_flat;
    bool is_within = line->indent > lsp->line->indent;
    for (int depth = TLV_DEPTH; depth <= nesting->depth; depth++) {
        struct block *block = &nesting->blocks[depth];
        block->is_damaged |= is_flat || line->indent > block->line->indent;
    }
    if (is_within && nesting->depth >= TLV_DEPTH &&
        line->indent == nesting->blocks[TLV_DEPTH].line->indent)
        close_down_to(nesting, LSP_DEPTH);
    if (!is_within && has_lsp_id(line->text))
        close_down_to(nesting, 0);
    else if (is_flat || is_elision(line->text) || line->indent == UNKNOWN_INDENT)
        close_down_to(nesting, LSP_DEPTH);
    else if (is_within)
        nesting->unread_indent = line->indent;
    draft_unread(nesting->draft, line, "not understood");
}

static bool may_be_outside_asla(const struct nesting *nesting, const struct placement *place,
                                const struct line *line)
{
    const struct block *block = &nesting->blocks[place->depth];
    return block->element == EL_ASLA && (place->rule->within & IN(LINK)) &&
           (block->is_flat || line->indent == UNKNOWN_INDENT) &&
           !nesting->draft->dialect->asla_comes_last;
}

static void take_line(struct nesting *nesting, const struct line *line)
{
    if (line->indent > nesting->unread_indent) {
        draft_unread(nesting->draft, line, "under a line that was not understood");
        return;
    }
    nesting->unread_indent = NO_UNREAD_BLOCK;
    struct placement place;
    if (!find_place(nesting, line, &place)) {
        pass_unknown_line(nesting, line);
        return;
    }
    enum element opens = place.rule->opens;
    if (opens == NOISE)
        return;
    if (may_be_outside_asla(nesting, &place, line)) {
        draft_unread(nesting->draft, line, "without its indentation, it may be in the ASLA or not");
        return;
    }
    if (opens == EL_ALGORITHMS && nesting->blocks[nesting->depth].element == EL_ALGORITHMS) {
        opens = ADD; /* one list, printed on several lines */
        place.depth = nesting->depth;
    }
    close_down_to(nesting, place.depth - (opens == nesting->blocks[place.depth].element));
    if (opens != ADD) {
        open_block(nesting, &place, line);
    } else if (!fields_merge(&nesting->blocks[place.depth].fields, &place.fields)) {
        close_down_to(nesting, MAX_OF(place.depth - 1, 0));
        draft_unread(nesting->draft, line, "given twice, or beyond what an LSP can hold");
    }
}

/* What a login or a tool prints ends with the last prompt before anything of a database. */
static const struct line *find_banner_end(const struct grammar *grammar, const line_vec *lines)
{
    const struct line *end = lines->at;
    VEC_EACH (const struct line, line, lines) {
        const struct ready_rule *ready = grammar_find(grammar, line->text);
        if (ready && ready->rule->opens == EL_COMMAND)
            end = line;
        else if (has_lsp_id(line->text) || (ready && ready->rule->opens == EL_HEADING) ||
                 (ready && (ready->rule->opens == EL_LINK || ready->rule->opens == EL_PREFIX)))
            break;
    }
    return end;
}

void nesting_read(struct draft *draft, const struct grammar *grammar, const line_vec *lines)
{
    static const struct element_form *const tables[] = {heading_forms, tlv_forms, sub_tlv_forms};
    struct nesting nesting = {.draft = draft,
                              .grammar = grammar,
                              .banner_end = find_banner_end(grammar, lines),
                              .unread_indent = NO_UNREAD_BLOCK};
    for (size_t i = 0; i < COUNT_OF(tables); i++)
        for (const struct element_form *form = tables[i]; form->finish; form++)
            nesting.forms[form->element] = form;
    VEC_EACH (const struct line, line, lines) {
        take_line(&nesting, line);
        draft->last_line = line;
    }
    close_down_to(&nesting, 0);
}

#include "cli/input/printout/lsps/deliver.h"

#include "cli/base/complain.h"
#include "cli/input/printout/dialects/foreign.h"
#include "cli/input/printout/lsps/truncation.h"

#include <stdio.h>

struct tag {
    char text[TLV_MAX_LENGTH + sizeof ":4294967295@" + TLV_MAX_LENGTH];
};

static struct tag tag_of(const struct draft *draft, uint32_t instance)
{
    struct tag tag = {{0}};
    const struct name *name = &draft->names.at[instance];
    memcpy(tag.text, name->text.text, name->text.length);
    if (name->namesakes)
        snprintf(tag.text + name->text.length, sizeof tag.text - name->text.length, ":%u",
                 name->namesakes + 1);
    size_t used = strlen(tag.text);
    if (draft->printer)
        snprintf(tag.text + used, sizeof tag.text - used, "@%s", draft->printer);
    return tag;
}

static lsp_id id_of(const struct drafted_lsp *lsp)
{
    return lsp_id_of(node_of(lsp->system, lsp->pseudonode), lsp->fragment);
}

/* One session may print an LSP several times, in more and less detail. */
static bool is_better_copy(const struct draft *draft, const struct drafted_lsp *a,
                           const struct drafted_lsp *b)
{
    const struct output *of_a = &draft->outputs.at[a->output];
    const struct output *of_b = &draft->outputs.at[b->output];
    if (of_a->has_tlvs != of_b->has_tlvs)
        return of_a->has_tlvs;
    if (a->sequence != b->sequence)
        return a->sequence > b->sequence;
    if (a->lifetime == 0 || b->lifetime == 0)
        return a->lifetime == 0;
    if (of_a->has_sub_tlvs != of_b->has_sub_tlvs)
        return of_a->has_sub_tlvs;
    if (a->length != b->length)
        return a->length > b->length;
    return of_a->names_one_lsp != of_b->names_one_lsp ? of_b->names_one_lsp
                                                      : a->is_confirmed && !b->is_confirmed;
}

static void choose_copies(const struct draft *draft, struct keymap *chosen)
{
    for (uint32_t at = 0; at < draft->lsps.count; at++) {
        const struct drafted_lsp *lsp = &draft->lsps.at[at];
        uint32_t *best = keymap_place(
            chosen, key_of(draft->sink->seed, drafted_database(draft, lsp), id_of(lsp)));
        if (*best == NO_INDEX || is_better_copy(draft, lsp, &draft->lsps.at[*best]))
            *best = at;
    }
}

/* Where the type of IS is not printed, the levels in which the router appears give it. */
static uint8_t flags_of(const struct roster *roster, const struct drafted_lsp *lsp)
{
    if (lsp->flags & LSP_TYPE_LEVEL_2)
        return lsp->flags;
    bool has_level_2 =
        (roster->routers.at[lsp->router].levels & LEVEL_2) || (lsp->flags & LSP_ATTACHED_ANY);
    return lsp->flags | (has_level_2 ? LSP_TYPE_LEVEL_2 : LSP_TYPE_LEVEL_1);
}

/* The printed checksum is of octets that are not all shown, so the LSP gets its own. */
static void deliver_lsp(const struct roster *roster, const struct drafted_lsp *lsp)
{
    const struct draft *draft = roster->draft;
    uint8_t octets[PDU_MAX_LENGTH];
    struct writer out = writer_of(octets, sizeof octets);
    struct reader tlvs = drafted_tlvs(draft, lsp);
    pdu_begin(&out, PDU_LSP, lsp->level);
    write_zeros(&out, 2);
    lsp_summary_write(&out, &(struct lsp_summary){id_of(lsp), lsp->sequence, lsp->lifetime, 0});
    write_number(&out, flags_of(roster, lsp), 1);
    write_octets(&out, tlvs.at, tlvs.left);
    pdu_set_length(&out, PDU_LSP);
    lsp_set_checksum(&out);
    struct pdu pdu;
    if (pdu_parse(writer_contents(&out), &pdu) == DROP_NONE)
        sink_lsp(draft->sink, tag_of(draft, drafted_instance(draft, lsp)).text, &pdu, SINK_NO_TIME);
}

/* A router may lack the LSP that holds its hostname, or have none at all. */
static void deliver_names(const struct roster *roster)
{
    const struct draft *draft = roster->draft;
    VEC_EACH (const struct printed_router, router, &roster->routers) {
        struct name name = draft->names.at[router->name];
        system_id system;
        if (router->is_made_up)
            sink_cannot_show(draft->sink, BLIND_SYSTEM_IDS);
        if (router->has_system && !slice_is_system_id(name.text, &system))
            sink_hostname(draft->sink, tag_of(draft, name.instance).text, router->system,
                          reader_of(name.text.text, name.text.length));
    }
}

/* The first definition of an algorithm with the highest priority so far. */
struct contender {
    const struct drafted_lsp *lsp;
    struct reader definition;
    uint8_t priority;
    bool is_tied;
};

typedef VEC(struct contender) contender_vec;

static void contend(const struct roster *roster, struct contender *best, struct contender other)
{
    if (other.priority > best->priority)
        *best = other;
    else if (other.priority == best->priority && other.lsp->router != best->lsp->router &&
             !readers_equal(other.definition, best->definition))
        best->is_tied |= roster->routers.at[other.lsp->router].is_made_up ||
                         roster->routers.at[best->lsp->router].is_made_up;
}

static void add_definitions(const struct roster *roster, const struct drafted_lsp *lsp,
                            struct keymap *elections, contender_vec *contenders)
{
    const struct draft *draft = roster->draft;
    uint64_t database = drafted_database(draft, lsp);
    struct reader tlvs = drafted_tlvs(draft, lsp);
    struct capability_tlv capability;
    struct flex_tlv flex;
    for (struct tlv tlv, sub; read_tlv(&tlvs, &tlv);) {
        if (tlv.type != TLV_CAPABILITY || !capability_read(tlv.value, &capability))
            continue;
        while (read_tlv(&capability.sub_tlvs, &sub)) {
            if (sub.type != CAPABILITY_FLEX_DEFINITION || !flex_tlv_read(sub.value, &flex))
                continue;
            struct contender contender = {lsp, sub.value, flex.priority, false};
            uint32_t *at =
                keymap_place(elections, key_of(draft->sink->seed, database, flex.algorithm));
            if (*at == NO_INDEX) {
                *at = (uint32_t)contenders->count;
                need_memory(VEC_ADD(contenders, contender));
            }
            contend(roster, &contenders->at[*at], contender);
        }
    }
}

/* RFC 9350 5.3: of equal priorities the highest system ID wins, which a made-up one cannot tell. */
static void tell_of_ties(const struct roster *roster, const struct keymap *chosen)
{
    const struct draft *draft = roster->draft;
    struct keymap elections = {0};
    contender_vec contenders = {0};
    need_memory(VEC_RESERVE(&contenders, 1));
    VEC_EACH (const struct keymap_entry, entry, &chosen->entries)
        add_definitions(roster, &draft->lsps.at[entry->value], &elections, &contenders);
    VEC_EACH (const struct contender, best, &contenders)
        if (best->is_tied)
            sink_tell(
                draft->sink,
                "the definitions of algorithm %u differ at equal priority, and the system IDs "
                "that decide are not printed; paste `show isis hostname` with the database",
                best->definition.at[0]);
    VEC_FREE(&contenders);
    keymap_free(&elections);
}

static bool has_any_tlv(const struct draft *draft)
{
    VEC_EACH (const struct output, output, &draft->outputs)
        if (output->has_tlvs)
            return true;
    return false;
}

bool deliver_lsps(const struct roster *roster)
{
    const struct draft *draft = roster->draft;
    const struct dialect *dialect = draft->dialect;
    if (!has_any_tlv(draft)) {
        sink_tell(draft->sink, "this printout of %s lists LSPs without their contents; use `%s`",
                  dialect->name, dialect->command);
        return false;
    }
    struct keymap chosen = {0};
    bool lacks_sub_tlvs = false;
    choose_copies(draft, &chosen);
    VEC_EACH (const struct keymap_entry, entry, &chosen.entries) {
        const struct drafted_lsp *lsp = &draft->lsps.at[entry->value];
        const struct output *output = &draft->outputs.at[lsp->output];
        if (output->has_tlvs)
            deliver_lsp(roster, lsp);
        else if (lsp->lifetime)
            draft_unread(draft, lsp->line, "this LSP is listed without its contents");
        lacks_sub_tlvs |= output->has_tlvs && !output->has_sub_tlvs;
    }
    tell_of_ties(roster, &chosen);
    truncation_check(draft, &chosen);
    keymap_free(&chosen);
    deliver_names(roster);
    sink_cannot_show(draft->sink, EVERY_PRINTOUTS_BLIND_SPOTS | dialect->blind_spots);
    if (dialect->blind_spots & BLIND_LINK_ATTRIBUTES)
        sink_tell(draft->sink,
                  "link attributes are not read from printouts of %s, so no migration is safe; "
                  "for them use " WHOLE_SOURCES,
                  dialect->name);
    if (lacks_sub_tlvs) {
        sink_cannot_show(draft->sink, BLIND_LINK_ATTRIBUTES | dialect->lesser_blind_spots);
        sink_tell(draft->sink,
                  "this printout of %s shows no link attributes, as when `detail` leaves them out; "
                  "use `%s`",
                  dialect->name, dialect->command);
    }
    return true;
}

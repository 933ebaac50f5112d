/* The elements around an LSP's TLVs: the command, the headings, the header and the count. */
#include "cli/input/printout/lsps/elements.h"

#include <strings.h>

#define BETWEEN_WORDS " /'\"`"

/* Routers take any beginning of a word. */
static bool abbreviates(const char *text, const char *word)
{
    size_t length = strcspn(text, BETWEEN_WORDS "|");
    return length >= 2 && strncasecmp(text, word, length) == 0;
}

static const char *next_word(const char *text)
{
    text += strcspn(text, BETWEEN_WORDS "|");
    return text + strspn(text, BETWEEN_WORDS);
}

/* Before any pipe, and not as the name of something. NULL if it is not there. */
static const char *find_word(const char *text, const char *word)
{
    for (; text && *text && *text != '|'; text = next_word(text)) {
        if (abbreviates(text, word))
            return text;
        if (abbreviates(text, "instance") || abbreviates(text, "vrf") ||
            abbreviates(text, "logical-system"))
            text = next_word(text);
    }
    return NULL;
}

static bool passes_everything(const char *text)
{
    static const char *const pipes[] = {"no-more", "nomore", "more", "less", "cat", "tee", "save"};
    for (size_t i = 0; i < COUNT_OF(pipes); i++)
        if (abbreviates(text, pipes[i]))
            return true;
    return false;
}

static bool is_filtered(const char *command)
{
    for (const char *pipe = strchr(command, '|'); pipe; pipe = strchr(pipe + 1, '|'))
        if (!passes_everything(pipe + 1 + (pipe[1] == ' ')))
            return true;
    return false;
}

static bool finish_command(struct block *block)
{
    struct draft *draft = block->draft;
    const char *command =
        fields_have(&block->fields, SLOT_NAME) ? block->fields.name.text : block->line->text;
    const char *show = find_word(command, "show");
    const char *database = find_word(find_word(show, "isis"), "database");
    if (!show) {
        show = find_word(command, "display");
        database = find_word(find_word(show, "isis"), "lsdb");
    }
    const char *keyword = draft->dialect->keyword;
    draft_begin_output(draft);
    draft->is_other_command = show && !database && *next_word(show);
    if (!database)
        return true;
    draft->has_asked_for_database = true;
    draft_output(draft)->has_sub_tlvs |= keyword && find_word(database, keyword);
    draft_output(draft)->names_one_lsp = has_lsp_id(database);
    if (is_filtered(command))
        draft_unread(draft, block->line, "a filter has left out part of the database");
    return true;
}

static bool is_level(uint64_t number)
{
    return number == LEVEL_1 || number == LEVEL_2;
}

static uint64_t scope_of(const struct block *block)
{
    const char *heading = block->line->text;
    const char *end = strstr(heading, " Database");
    if (block->code == NAMESAKES_BY_VRF)
        return hash_octets(0, heading, end ? (size_t)(end - heading) : strlen(heading));
    return block->code == NAMESAKES_BY_PLACE ? draft_count_heading(block->draft, block->fields.name)
                                             : 0;
}

static bool finish_heading(struct block *block)
{
    struct draft *draft = block->draft;
    if (!draft->dialect->marks_end ||
        (draft->lsps.count && draft->lsps.at[draft->lsps.count - 1].is_closed))
        draft_confirm_last_lsp(draft);
    draft->section++;
    draft->lsps_in_section = 0;
    if (fields_have(&block->fields, SLOT_NAME))
        draft->instance = draft_instance(draft, block->fields.name, scope_of(block));
    if (!fields_have(&block->fields, SLOT_LEVEL))
        return true;
    draft->is_other_command = false;
    draft_output(draft)->names_one_lsp |= has_lsp_id(block->line->text);
    uint64_t level = block_get(block, SLOT_LEVEL);
    draft->level = is_level(level) ? (uint8_t)level : 0;
    return is_level(level);
}

static bool finish_count(struct block *block)
{
    struct draft *draft = block->draft;
    bool is_by_level = block->fields.extent.number_count == LEVEL_COUNT && draft->level;
    uint64_t count = is_by_level ? (uint64_t)block->fields.numbers[draft->level - 1]
                                 : block_get(block, SLOT_VALUE);
    draft_confirm_last_lsp(draft);
    if (count > draft->lsps_in_section && !draft->is_other_command)
        draft_unread(draft, block->line, "fewer LSPs stand above than the router counted");
    return true;
}

/* Neighbours are listed by this name. False if it is the ID of another system. */
static bool finish_source(struct block *block)
{
    struct fields *lsp = &block->parent->fields;
    system_id system, source;
    bool is_id = slice_is_system_id(block->fields.name, &source);
    if (!slice_is_system_id(lsp->name, &system)) {
        if (is_id)
            fields_set(lsp, SLOT_SYSTEM, source);
        return true;
    }
    if (is_id)
        return source == system;
    fields_set(lsp, SLOT_SYSTEM, system);
    lsp->name = block->fields.name;
    return true;
}

static bool finish_hostname_row(struct block *block)
{
    draft_add_to_table(block->draft, block->fields.name, block_get(block, SLOT_SYSTEM));
    return true;
}

static bool finish_lsp(struct block *block)
{
    struct draft *draft = block->draft;
    const struct fields *fields = &block->fields;
    uint64_t level = fields_have(fields, SLOT_LEVEL) ? block_get(block, SLOT_LEVEL) : draft->level;
    if (level == 0) {
        sink_tell_line(draft->sink, block->line->number,
                       "no heading gives the level, so the LSPs are shown as level 2");
        level = draft->level = LEVEL_2;
    }
    if (!is_level(level))
        return false;
    if ((draft->dialect->full_elements & IN(RESTART)) && draft_output(draft)->has_sub_tlvs &&
        draft->tlvs.used && !block->has_restarted)
        draft_unread(draft, block->line, "this LSP breaks off before its TLVs");
    struct drafted_lsp lsp = {.line = block->line,
                              .label = draft_name(draft, draft->instance, fields->name),
                              .system = block_get(block, SLOT_SYSTEM),
                              .pseudonode = (uint8_t)block_get(block, SLOT_PSEUDONODE),
                              .fragment = (uint8_t)block_get(block, SLOT_FRAGMENT),
                              .level = (uint8_t)level,
                              .flags = (uint8_t)block_get(block, SLOT_FLAGS),
                              .sequence = (uint32_t)block_get(block, SLOT_SEQUENCE),
                              .lifetime = (uint16_t)block_get(block, SLOT_LIFETIME),
                              .printed_length = (uint32_t)block_get(block, SLOT_VALUE),
                              .last_line = draft->last_line,
                              .is_closed = block->has_ended};
    lsp.has_system =
        fields_have(fields, SLOT_SYSTEM) || slice_is_system_id(fields->name, &lsp.system);
    draft_confirm_last_lsp(draft);
    draft_add_lsp(draft, lsp);
    draft->lsps_in_section++;
    return true;
}

const struct element_form heading_forms[] = {
    {EL_COMMAND, 0, finish_command},
    {EL_HEADING, 0, finish_heading},
    {EL_COUNT, 0, finish_count},
    {EL_SOURCE, 0, finish_source},
    {EL_HOSTNAME_ROW, 0, finish_hostname_row},
    {EL_LSP, SLOT_BIT(SLOT_SEQUENCE), finish_lsp}, /* a purge may be printed without a lifetime */
    {0},
};

#include "cli/input/printout/lsps/draft.h"

#include "cli/base/complain.h"

struct draft *draft_new(struct sink *sink, const struct dialect *dialect)
{
    struct draft *draft = calloc(1, sizeof *draft);
    need_memory(draft != NULL);
    draft->sink = sink;
    draft->dialect = dialect;
    draft->instance = draft_name(draft, NO_INDEX, (struct slice){"", 0});
    draft_begin_output(draft);
    draft_clear_tlvs(draft);
    return draft;
}

void draft_free(struct draft *draft)
{
    VEC_FREE(&draft->lsps);
    VEC_FREE(&draft->octets);
    VEC_FREE(&draft->names);
    VEC_FREE(&draft->mentions);
    VEC_FREE(&draft->outputs);
    VEC_FREE(&draft->table_systems);
    keymap_free(&draft->name_numbers);
    keymap_free(&draft->tag_counts);
    keymap_free(&draft->table);
    free(draft);
}

static uint64_t name_key(const struct draft *draft, uint32_t instance, struct slice text)
{
    return hash_octets(hash_number(draft->sink->seed, instance), text.text, text.length);
}

uint32_t draft_name(struct draft *draft, uint32_t instance, struct slice text)
{
    uint32_t *number = keymap_place(&draft->name_numbers, name_key(draft, instance, text));
    if (*number == NO_INDEX) {
        *number = (uint32_t)draft->names.count;
        need_memory(VEC_ADD(&draft->names, (struct name){text, .instance = instance}));
    }
    return *number;
}

static uint32_t count_tag(struct draft *draft, uint32_t where, struct slice tag)
{
    uint32_t *count = keymap_place(&draft->tag_counts, name_key(draft, where, tag));
    *count = *count == NO_INDEX ? 0 : *count + 1;
    return *count;
}

uint32_t draft_count_heading(struct draft *draft, struct slice tag)
{
    return count_tag(draft, (uint32_t)draft->outputs.count, tag);
}

uint32_t draft_instance(struct draft *draft, struct slice tag, uint64_t scope)
{
    uint64_t key = hash_number(name_key(draft, NO_INDEX, tag), scope);
    uint32_t number = keymap_get(&draft->name_numbers, key);
    if (number != NO_INDEX)
        return number;
    uint32_t namesakes = count_tag(draft, NO_INDEX, tag);
    number = namesakes ? (uint32_t)draft->names.count : draft_name(draft, NO_INDEX, tag);
    need_memory(!namesakes || VEC_ADD(&draft->names, (struct name){tag, NO_INDEX, namesakes}));
    *keymap_place(&draft->name_numbers, key) = number;
    return number;
}

system_id draft_mention(struct draft *draft, struct slice text, const struct line *line)
{
    struct mention mention = {line, draft_name(draft, draft->instance, text)};
    need_memory(VEC_ADD(&draft->mentions, mention));
    return draft->mentions.count - 1;
}

/* A hostname that the table gives to two systems says nothing. */
#define TWO_SYSTEMS UINT64_MAX

void draft_add_to_table(struct draft *draft, struct slice hostname, system_id system)
{
    uint32_t *row = keymap_place(&draft->table, name_key(draft, NO_INDEX, hostname));
    if (*row == NO_INDEX) {
        *row = (uint32_t)draft->table_systems.count;
        need_memory(VEC_ADD(&draft->table_systems, system));
    } else if (draft->table_systems.at[*row] != system) {
        draft->table_systems.at[*row] = TWO_SYSTEMS;
    }
}

bool draft_find_in_table(const struct draft *draft, struct slice hostname, system_id *system)
{
    uint32_t row = keymap_get(&draft->table, name_key(draft, NO_INDEX, hostname));
    if (row == NO_INDEX || draft->table_systems.at[row] == TWO_SYSTEMS)
        return false;
    *system = draft->table_systems.at[row];
    return true;
}

void draft_begin_output(struct draft *draft)
{
    struct output output = {.has_sub_tlvs = draft->dialect->keyword == NULL};
    need_memory(VEC_ADD(&draft->outputs, output));
    draft->section++;
}

struct output *draft_output(const struct draft *draft)
{
    return &draft->outputs.at[draft->outputs.count - 1];
}

void draft_clear_tlvs(struct draft *draft)
{
    draft->tlvs = writer_of(draft->storage, sizeof draft->storage);
    draft->list = (struct list_writer){.out = &draft->tlvs};
}

bool draft_add_tlv(struct draft *draft, uint8_t type, struct reader value)
{
    draft->list.mark = 0;
    bool is_added = draft_add_entry(draft, type, 0, value);
    draft->list.mark = 0;
    return is_added;
}

bool draft_add_entry(struct draft *draft, uint8_t type, uint16_t topology, struct reader entry)
{
    return entry.left + (topology ? 2 : 0) <= TLV_MAX_LENGTH &&
           list_add(&draft->list, type, topology, entry);
}

void draft_add_lsp(struct draft *draft, struct drafted_lsp lsp)
{
    lsp.section = draft->section;
    lsp.output = (uint32_t)draft->outputs.count - 1;
    lsp.start = draft->octets.count;
    lsp.length = (uint16_t)draft->tlvs.used;
    draft_output(draft)->has_tlvs |= lsp.length > 0;
    need_memory(u8_vec_append(&draft->octets, draft->storage, lsp.length) &&
                VEC_ADD(&draft->lsps, lsp));
}

void draft_confirm_last_lsp(struct draft *draft)
{
    if (draft->lsps.count && draft->lsps.at[draft->lsps.count - 1].section == draft->section)
        draft->lsps.at[draft->lsps.count - 1].is_confirmed = true;
}

void draft_unread(const struct draft *draft, const struct line *line, const char *why)
{
    sink_unread_line(draft->sink, line->number, why, line->text);
}

const struct neighbor_entry *drafted_links_next(struct drafted_links *links)
{
    for (struct tlv tlv; !links->is_in_tlv || !neighbor_walk_next(&links->walk);) {
        if (!read_tlv(&links->tlvs, &tlv))
            return NULL;
        links->is_in_tlv = neighbor_walk_begin(&links->walk, &tlv);
    }
    return &links->walk.entry;
}

struct link_ids link_ids_among(struct reader sub_tlvs)
{
    struct link_ids ids = {0};
    enum link_id_type type;
    for (struct tlv sub; read_tlv(&sub_tlvs, &sub);)
        if (link_id_type_from_code(sub.type, &type) && sub.value.left == link_id_length(type))
            link_ids_set(&ids, type, sub.value.at);
    return ids;
}

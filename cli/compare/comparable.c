#include "cli/compare/comparable.h"

#include "cli/core/query.h"
#include "cli/input/files.h"
#include "cli/suppose/lsp_edit.h"
#include "lib/wire/codes.h"

struct renumbering {
    const struct database *database;
    json_t *systems; /* by hostname; null for a name that several have */
};

static void add_name(json_t *systems, const struct database *model, system_id system)
{
    if (system_is_made_up(system) || !database_hostname(model, system).left)
        return;
    struct node_name name = node_name(model, node_of(system, 0));
    json_t *known = json_object_get(systems, name.text);
    bool is_shared = known && (system_id)json_integer_value(known) != system;
    put(systems, name.text, is_shared ? json_null() : json_integer((json_int_t)system));
}

static json_t *systems_by_name(const struct database *model)
{
    json_t *systems = json_object();
    for (size_t i = 0; i < LEVEL_COUNT; i++)
        VEC_EACH (const struct node, node, &model->levels[i].nodes)
            add_name(systems, model, node_system(node->id));
    VEC_EACH (const struct alias, alias, &model->aliases)
        add_name(systems, model, alias->system);
    return systems;
}

static system_id renumbered(const struct renumbering *renumbering, system_id system)
{
    if (!system_is_made_up(system))
        return system;
    json_t *found = json_object_get(renumbering->systems,
                                    node_name(renumbering->database, node_of(system, 0)).text);
    return json_is_integer(found) ? (system_id)json_integer_value(found) : system;
}

static void renumber_at(const struct renumbering *renumbering, struct tlv_edit *edit,
                        struct reader at)
{
    struct reader id = read_block(&at, SYSTEM_ID_LENGTH);
    const uint8_t *start = id.at;
    if (!id.failed)
        edit_set_number(edit, start, renumbered(renumbering, read_number(&id, SYSTEM_ID_LENGTH)),
                        SYSTEM_ID_LENGTH);
}

static bool renumber_tlv(const void *context, struct tlv_edit *edit, const struct tlv *tlv)
{
    struct neighbor_walk walk;
    struct srlg_tlv srlg;
    if (tlv->type == TLV_BUNDLE_MEMBERS || srlg_tlv_read(tlv, &srlg)) {
        renumber_at(context, edit, tlv->value);
    } else if (tlv->type != TLV_INTER_AS && neighbor_walk_begin(&walk, tlv)) {
        for (struct reader entry = walk.in; neighbor_walk_next(&walk); entry = walk.in) {
            if (tlv->type == TLV_NARROW_NEIGHBORS)
                read_u32(&entry); /* the four metrics */
            renumber_at(context, edit, entry);
        }
    }
    return true;
}

static void renumber_lsp(const struct renumbering *renumbering, const struct lsp *lsp,
                         struct lsdb *db)
{
    struct lsp *copy = lsp_edited(lsp, renumber_tlv, renumbering);
    node_id node = lsp_id_node(lsp->id);
    struct writer id = writer_of(copy->octets + LSP_ID_OFFSET, LSP_ID_LENGTH);
    node = node_of(renumbered(renumbering, node_system(node)), node_pseudonode(node));
    copy->id = lsp_id_of(node, lsp_id_fragment(lsp->id));
    write_number(&id, copy->id, LSP_ID_LENGTH);
    need_memory(lsdb_store(db, copy));
}

static void renumber_like(struct database *database, const struct database *model)
{
    struct renumbering renumbering = {database, systems_by_name(model)};
    struct database after;
    database_init_like(&after, database);
    for (size_t i = 0; i < LEVEL_COUNT; i++)
        VEC_EACH (const struct node, node, &database->levels[i].nodes)
            for (const struct lsp *lsp = node->fragments; lsp; lsp = lsp->next)
                renumber_lsp(&renumbering, lsp, &after.levels[i]);
    json_decref(renumbering.systems);
    database_free(database);
    *database = after;
}

static bool strip_tlv(const void *context, struct tlv_edit *edit, const struct tlv *tlv)
{
    struct neighbor_walk walk;
    struct srlg_tlv srlg;
    if (!(*(const unsigned *)context & BLIND_LINK_ATTRIBUTES) || !neighbor_walk_begin(&walk, tlv))
        return !srlg_tlv_read(tlv, &srlg);
    if (walk.entry.kind != LINK_NEIGHBOR)
        return false;
    while (tlv->type != TLV_NARROW_NEIGHBORS && neighbor_walk_next(&walk)) {
        struct reader sub_tlvs = walk.entry.sub_tlvs;
        edit_set_number(edit, sub_tlvs.at - 1, 0, 1);
        edit_leave_out(edit, sub_tlvs.at, sub_tlvs.at + sub_tlvs.left);
    }
    return true;
}

static void strip_link_attributes(struct database *database, unsigned left_out)
{
    for (struct lsdb *db = database->levels; db < database->levels + LEVEL_COUNT; db++)
        for (size_t slot = 0; slot < db->slots.count; slot++)
            if (db->slots.at[slot])
                need_memory(lsdb_store(db, lsp_edited(db->slots.at[slot], strip_tlv, &left_out)));
}

/* What OLD lacks would pass for something added. */
static void report_old_gaps(const struct query *query, const struct data_source *old)
{
    struct gaps gaps = {0};
    gaps_find(&gaps, old, query->options->level);
    if (gaps_exist(&gaps))
        report_fields(query->report,
                      json_pack("{so sI}", "old-missing", missing_json(&gaps.missing), "old-unread",
                                (json_int_t)gaps.unread));
    gaps_warn(&gaps, old, "the old database");
    gaps_free(&gaps);
}

static bool reads_input_twice(const struct query *query)
{
    for (size_t i = 0; i < query->options->file_count; i++)
        if (strcmp(query->from, "-") == 0 && strcmp(query->options->files[i], "-") == 0)
            return true;
    return false;
}

static bool has_other_instance(const struct data_source *source, const struct instance_name *name)
{
    VEC_EACH (const struct instance_name, other, &source->other_instances)
        if (strcmp(other->text, name->text) == 0)
            return true;
    return false;
}

bool load_old(struct data_source *old, const struct query *query)
{
    const struct instance_name *ours = &query->source->instance;
    const struct instance_name *theirs = &old->instance;
    const char *wanted = query->options->text[OPTION_INSTANCE];
    if (reads_input_twice(query))
        return REFUSE("standard input can be only one side of a diff");
    if (!wanted && ours->text[0] && !ours->is_tag && !instance_is_default(ours))
        wanted = ours->text;
    if (!data_source_load_files(old, &query->from, 1, wanted))
        return false;
    bool is_alien = ours->text[0] ? !instances_may_merge(ours, theirs)
                                  : !theirs->is_tag && !instance_is_default(theirs);
    if (is_alien || has_other_instance(old, ours) || has_other_instance(query->source, theirs))
        return REFUSE("the old file would be read at instance %s, and the source at instance %s; "
                      "choose one with --instance",
                      theirs->text, ours->text[0] ? ours->text : "0");
    report_old_gaps(query, old);
    return true;
}

unsigned make_comparable(struct data_source *a, struct data_source *b, enum which_parts parts)
{
    struct data_source *sources[] = {a, b};
    unsigned blind_spots = a->coverage.blind_spots | b->coverage.blind_spots;
    unsigned left_out = contents_not_comparable(a->coverage.blind_spots, b->coverage.blind_spots);
    for (size_t i = 0; i < COUNT_OF(sources); i++) {
        if (sources[i]->coverage.blind_spots & BLIND_SYSTEM_IDS)
            renumber_like(&sources[i]->database, &sources[1 - i]->database);
        if (left_out & (BLIND_LINK_ATTRIBUTES | BLIND_SRLGS))
            strip_link_attributes(&sources[i]->database, left_out);
        sources[i]->coverage.blind_spots = blind_spots;
        data_source_set_mode(sources[i], parts);
    }
    return left_out | (blind_spots & BLIND_MULTI_PART_CAPABILITY);
}

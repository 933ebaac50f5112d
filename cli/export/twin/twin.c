#include "cli/export/twin/twin.h"

#include "cli/export/twin/model.h"
#include "cli/lab/base/files.h"
#include "common/config/print.h"

enum {
    COMMENT_WIDTH = 100,
    NOTES_ON_STDERR = 3,
};

static void note_gaps(struct twin *twin, const struct query *query)
{
    const struct coverage *coverage = &query->source->coverage;
    VEC_EACH (const struct missing_lsp, gap, &query->gaps.missing) {
        if (gap->kind == GAP_OUTDATED)
            twin_note(twin, lsp_id_text(gap->id).text, "the network has a newer copy of an LSP");
        else if (gap->kind != GAP_NEIGHBOR)
            twin_note(twin, lsp_id_text(gap->id).text, "an LSP that the source lacks is left out");
    }
    if (query->gaps.is_cut_short)
        twin_note(twin, "the source", "the rest of a printout that seems cut short is left out");
    if (coverage->blind_spots & BLIND_LINK_ATTRIBUTES)
        twin_note(twin, "the source", "link attributes that were not printed are left out");
    if (coverage->unread)
        twin_note(twin, "the source",
                  "what is in %zu frames or lines that were not understood is left out",
                  coverage->unread);
    if (coverage->blind_spots & BLIND_EXACT_BANDWIDTH)
        twin_note(twin, "every link", "bandwidths are rounded as they were printed");
    if (coverage->blind_spots & BLIND_SYSTEM_IDS)
        twin_note(twin, "the source", "system IDs that were not printed are made up");
}

static void build(struct twin *twin)
{
    twin->topology.database = twin->database;
    need_memory(topology_update(&twin->topology));
    physical_links_find(&twin->physical, twin->database);
    twin->subnets.links = &twin->physical;
    twin_add_routers(twin);
    twin_add_links(twin);
    twin_add_addresses(twin);
    twin_add_te(twin);
    twin_add_algorithms(twin);
    twin_add_prefixes(twin);
    twin_add_sids(twin);
    twin_note_omissions(twin);
}

static void write_note(FILE *out, const char *what, json_t *places)
{
    const char *place, *separator = ":";
    json_t *unused;
    int column = fprintf(out, "# - %s", what);
    json_object_foreach(places, place, unused)
    {
        column += fprintf(out, "%s", separator);
        if (column + (int)(strlen(place) + strlen(" ,")) > COMMENT_WIDTH)
            column = fprintf(out, "\n#    ") - 1;
        column += fprintf(out, " %s", place);
        separator = ",";
    }
    fputc('\n', out);
}

/* The first few kinds, which begin with what the source lacks. */
static void tell_notes(json_t *notes)
{
    size_t kinds = json_object_size(notes), told = 0;
    complain("the twin differs from its original in %zu way%s, which the top of the file lists%s",
             kinds, kinds == 1 ? "" : "s", kinds > NOTES_ON_STDERR ? "; among them:" : ":");
    for (void *at = json_object_iter(notes); at && told++ < NOTES_ON_STDERR;
         at = json_object_iter_next(notes, at)) {
        json_t *places = json_object_iter_value(at);
        fprintf(stderr, "note: %s: %s", json_object_iter_key(at),
                json_object_iter_key(json_object_iter(places)));
        fprintf(stderr, json_object_size(places) > 1 ? " and %zu more\n" : "\n",
                json_object_size(places) - 1);
    }
}

static void write_heading(FILE *out, const struct twin *twin)
{
    const char *what;
    json_t *places;
    fprintf(out,
            "# The twin of a network of %zu router%s and %zu link%s. Start it with: aslactl lab up "
            "FILE\n",
            twin->routers.count, twin->routers.count == 1 ? "" : "s", twin->links.count,
            twin->links.count == 1 ? "" : "s");
    if (json_object_size(twin->notes)) {
        fputs("# Not reproduced; a>b is the link from a to b:\n", out);
        tell_notes(twin->notes);
    }
    json_object_foreach(twin->notes, what, places) write_note(out, what, places);
}

bool export_takes_whole_network(const struct query *query)
{
    /* --app does no harm: a lab holds every application's values. */
    return !(query->from ||
             query_has(query, ~(WITH_GENERAL | WITH(FORMAT) | WITH(LEVEL) | WITH(APP)))) ||
           REFUSE("a lab is of the whole network: only --level can narrow it");
}

/* For the caller to free; NULL after an error. `is_small` says whether a lab can be as large. */
static char *write_twin(const struct query *query, bool *is_small)
{
    uint32_t level = query->options->level;
    struct twin twin = {&query->source->database, level ? level : LEVEL_1_2,
                        .address_owners = json_object(), .notes = json_object()};
    struct text text = {0};
    note_gaps(&twin, query);
    build(&twin);
    if (twin.routers.count) {
        json_t *lab = twin_assemble(&twin);
        write_heading(text_open(&text), &twin);
        fputc('\n', text.out);
        config_print(lab, text.out);
        json_decref(lab);
    } else {
        complain("there is no router%s to make a lab of", level ? " at that level" : "");
    }
    *is_small = twin.routers.count <= PLAN_MAX_ROUTERS ||
                REFUSE("a lab has 1 to %d routers, not %zu", PLAN_MAX_ROUTERS, twin.routers.count);
    twin_free(&twin);
    return text.out ? text_close(&text) : NULL;
}

bool twin_load(const struct query *query, struct labfile *lab, char **text)
{
    bool is_small;
    *text = export_takes_whole_network(query) ? write_twin(query, &is_small) : NULL;
    return *text && is_small && labfile_read_text(lab, "twin", *text);
}

enum outcome export_lab(const struct query *query)
{
    struct labfile lab = {0};
    char *text;
    bool loads = twin_load(query, &lab, &text);
    if (text)
        fputs(text, query->report->out);
    if (text && !loads)
        complain("the twin was written, but must be edited before it can run");
    labfile_free(&lab);
    free(text);
    return loads ? OUTCOME_DONE : OUTCOME_ERROR;
}

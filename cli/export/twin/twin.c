#include "cli/export/twin/twin.h"

#include "cli/export/twin/stages.h"
#include "cli/lab/file/labfile.h"
#include "common/config/print.h"

enum {
    COMMENT_WIDTH = 100,
    PLACES_ON_STDERR = 6,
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
    twin_add_routers(twin);
    twin_add_links(twin);
    VEC_EACH (struct twin_link, link, &twin->links)
        twin_add_link_addresses(twin, link);
    VEC_EACH (struct twin_router, router, &twin->routers)
        twin_add_loopback(twin, router);
    twin_add_te(twin);
    twin_add_prefixes(twin);
    VEC_EACH (struct twin_router, router, &twin->routers)
        twin_add_flex_algos(twin, router);
    twin_note_leftovers(twin);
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

static void tell_note(const char *what, json_t *places)
{
    const char *place;
    json_t *unused;
    size_t told = 0;
    fprintf(stderr, "note: %s", what);
    json_object_foreach(places, place, unused) if (told < PLACES_ON_STDERR)
        fprintf(stderr, "%s %s", told++ ? "," : ":", place);
    if (told < json_object_size(places))
        fprintf(stderr, " and %zu more", json_object_size(places) - told);
    fputc('\n', stderr);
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
        fputs("#\n# Not reproduced; a>b is the link from a to b:\n", out);
        complain("the twin cannot reproduce everything; a>b is the link from a to b");
    }
    json_object_foreach(twin->notes, what, places)
    {
        write_note(out, what, places);
        tell_note(what, places);
    }
}

bool export_takes_whole_network(const struct query *query)
{
    /* --app does no harm: a lab holds every application's values. */
    return !(query->from ||
             query_has(query, ~(WITH_GENERAL | WITH(FORMAT) | WITH(LEVEL) | WITH(APP)))) ||
           REFUSE("a lab is of the whole network: only --level can narrow it");
}

char *twin_text(const struct query *query)
{
    uint32_t level = query->options->level;
    struct twin twin = {&query->source->database, level ? level : LEVEL_1_2,
                        .notes = json_object()};
    note_gaps(&twin, query);
    build(&twin);
    char *text = NULL;
    if (twin.routers.count) {
        size_t length;
        FILE *out = open_memstream(&text, &length);
        need_memory(out != NULL);
        json_t *lab = twin_assemble(&twin);
        write_heading(out, &twin);
        fputc('\n', out);
        config_print(lab, out);
        json_decref(lab);
        need_memory(fclose(out) == 0);
    } else {
        complain("there is no router%s to make a lab of", level ? " at that level" : "");
    }
    twin_free(&twin);
    return text;
}

enum outcome export_lab(const struct query *query)
{
    char *text = export_takes_whole_network(query) ? twin_text(query) : NULL;
    if (!text)
        return OUTCOME_ERROR;
    fputs(text, query->report->out);
    struct labfile lab;
    bool loads =
        labfile_read_text(&lab, "twin", text) ||
        REFUSE("the twin was written, but must be edited at those lines before it can run");
    labfile_free(&lab);
    free(text);
    return loads ? OUTCOME_DONE : OUTCOME_ERROR;
}

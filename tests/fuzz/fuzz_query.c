/*
 * Any LSPs through the database, the events of a watch, and every query in both renderings.
 * Beyond not crashing: JSON must parse, and no output may hold a control character.
 *
 * The input's length chooses the query, which keeps each run short.
 */
#include "cli/audit/audit.h"
#include "cli/compare/changes.h"
#include "cli/core/queries.h"
#include "cli/show/sids.h"
#include "cli/suppose/supposition.h"
#include "tests/fuzz/lsp_input.h"

int LLVMFuzzerInitialize(int *argc, char ***argv);
int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

/* The lowest router is the root and FROM, and the highest is TO and what fails. */
static const struct {
    enum outcome (*run)(struct query *query);
    const char *line;
    bool has_ends;
} queries[] = {
    {show_database, .line = "--detail"},
    {show_nodes, .line = ""},
    {show_ted, .line = ""},
    {show_ted, .line = "--app rsvp-te --rules draft-04 --stage legacy"},
    {show_spf, .line = "--topology 2"},
    {show_spf, .line = "--algorithm 128"},
    {show_routes, .line = ""},
    {show_routes, .line = "--algorithm 128"},
    {show_labels, .line = ""},
    {show_sids, .line = ""},
    {show_flex_algo, .line = ""},
    {run_path, "--app rsvp-te --bandwidth 1M --exclude-any 1 --exclude-srlg 7", .has_ends = true},
    {run_path, "--app lfa --metric igp", .has_ends = true},
    {run_path, "--algorithm 129", .has_ends = true},
    {run_explain, "", .has_ends = true},
    {run_impact, .line = ""},
    {run_impact, .line = "--algorithm 128"},
    {run_impact, .line = "--fail-node N"},
    {show_routes, .line = "--fail-node N"},
    {run_impact, .line = "--all"},
    {run_moves, .line = "--fail-node N"},
    {run_moves, .line = "--drain N --to asla-only"},
    {run_trace, "", .has_ends = true},
    {run_trace, "--algorithm 128", .has_ends = true},
    {run_migration, .line = "--plan --to asla-only"},
    {run_audit, .line = ""},
    {run_check, .line = "--rules draft-06"},
    {run_migration, .line = "--app sr-policy --to use-asla"},
    {run_export, "--format dot --app sr-policy", .has_ends = true},
    {run_export, "--format dot --algorithm 128", .has_ends = true},
    {run_export, "--format prometheus", .has_ends = true},
};

static struct options parsed[COUNT_OF(queries)];

int LLVMFuzzerInitialize(int *argc, char ***argv)
{
    static char lines[COUNT_OF(queries)][96];
    (void)argc;
    (void)argv;
    for (size_t i = 0; i < COUNT_OF(queries); i++) {
        char *words[16] = {0};
        int count = 0;
        snprintf(lines[i], sizeof lines[i], "aslactl %s", queries[i].line);
        for (char *rest, *word = strtok_r(lines[i], " ", &rest); word;
             word = strtok_r(NULL, " ", &rest))
            words[count++] = word;
        require(options_parse(&parsed[i], count, words));
        parsed[i].given |=
            queries[i].run == run_export || (parsed[i].given & WITH(ALL)) ? 0 : WITH(ROOT);
    }
    return 0;
}

struct output {
    struct report report;
    char *text;
    size_t length;
};

static void output_begin(struct output *output, const struct data_source *source, bool json)
{
    FILE *out = open_memstream(&output->text, &output->length);
    output->report = (struct report){out, json, .database = &source->database};
}

static void output_end(struct output *output)
{
    bool is_document = output->report.fields > 0;
    require(report_finish(&output->report));
    fclose(output->report.out);
    for (size_t i = 0; i < output->length; i++)
        require((uint8_t)output->text[i] >= ' ' || output->text[i] == '\n');
    json_t *document = is_document ? json_loadb(output->text, output->length, 0, NULL) : NULL;
    require(!is_document || document);
    json_decref(document);
    free(output->text);
}

static void load(struct data_source *source, struct reader in)
{
    struct output output;
    struct options options = {.given = WITH(APP), .app = APP_LFA};
    struct query query = {&options, source, .report = &output.report};
    struct changes changes;
    output_begin(&output, source, true);
    changes_begin(&changes, &query, NULL, true);
    for (struct lsp *lsp; (lsp = next_lsp(&in));)
        changes_take_lsp(&changes, lsp);
    changes_check_levels(&changes);
    changes_free(&changes);
    output_end(&output);
}

static void find_ends(const struct database *database, struct id_text ends[2])
{
    node_id lowest = UINT64_MAX;
    node_id highest = 0;
    for (size_t i = 0; i < LEVEL_COUNT; i++) {
        VEC_EACH (const struct node, node, &database->levels[i].nodes) {
            if (node_is_alive(node) && !node_pseudonode(node->id)) {
                lowest = MIN_OF(lowest, node->id);
                highest = MAX_OF(highest, node->id);
            }
        }
    }
    ends[0] = lowest <= highest ? node_id_text(lowest) : (struct id_text){""};
    ends[1] = node_id_text(highest);
}

/* Routes are derived from what has changed, which to a new aslactl is everything. */
static void mark_as_new(struct database *database)
{
    for (size_t i = 0; i < LEVEL_COUNT; i++)
        for (uint32_t node = 0; node < database->levels[i].nodes.count; node++)
            if (database->levels[i].nodes.at[node].fragments)
                bitset_add(&database->levels[i].changed, node);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    struct data_source source = {0};
    struct id_text ends[2];
    database_init(&source.database, 1);
    load(&source, reader_of(data, size));
    find_ends(&source.database, ends);
    size_t chosen = size % COUNT_OF(queries);
    for (size_t turn = 0; ends[0].text[0] && turn < 2; turn++) {
        struct output output;
        struct options *options = &parsed[chosen];
        struct query query = {options, &source, .report = &output.report};
        struct supposition supposition = {0};
        /* A picture has one rendering, so its second turn is without a path. */
        if (queries[chosen].has_ends && !(queries[chosen].run == run_export && turn)) {
            query.from = ends[0].text;
            query.to = ends[1].text;
        }
        options->repeated.at[0].text = ends[1].text;
        options->text[OPTION_ROOT] = ends[0].text;
        mark_as_new(&source.database);
        output_begin(&output, &source, turn);
        if (supposition_begin(&supposition, &query))
            queries[chosen].run(&query);
        output_end(&output);
        supposition_free(&supposition);
    }
    data_source_free(&source);
    return 0;
}

/* aslactl: reads the command line, fetches what the command needs, and runs it. */
#include "config.h"

#include "cli/complete.h"
#include "cli/core/readings.h"
#include "cli/habits.h"
#include "cli/help.h"
#include "cli/suppose/supposition.h"

#include <errno.h>
#include <limits.h>
#include <strings.h>
#include <unistd.h>

static void *allocate_or_exit(size_t size)
{
    void *memory = malloc(size);
    need_memory(memory != NULL);
    return memory;
}

static const char *first_option(option_set options)
{
    return option_table[__builtin_ctzll(options)].name;
}

static bool check_usage(const struct command *command, const struct options *options)
{
    struct command_title title = command_title(command);
    option_set sources = options->given & WITH_SOURCES;
    option_set foreign = options->given & ~(command->options | WITH_GENERAL);
    option_set missing =
        command->required & ~options->given & ~(options->given & WITH(PLAN) ? WITH(APP) : 0);
    const struct takes_info *takes = &takes_table[command->takes];
    if (sources & (sources - 1))
        return REFUSE("give only one of --socket, --file (or --pcap) and --router");
    if ((options->given & WITH(INSTANCE)) && !(sources & WITH(FILE)))
        return REFUSE("--instance chooses within --file; a daemon is chosen with --socket");
    if (((options->given & WITH(AT)) || command->need == NEED_RECORDING) && !(sources & WITH(FILE)))
        return REFUSE(
            "a daemon keeps no past, so %s needs a capture as --file; export --format pcap "
            "--follow records one",
            options->given & WITH(AT) ? "--at" : title.text);
    if ((sources & WITH(FILE)) && command->need < NEED_DATABASE)
        return REFUSE("%s needs a running daemon; a file cannot answer it", title.text);
    if ((options->given & command->options & WITH(ALGORITHM)) && !options->algorithm &&
        !command->takes_algorithm_0)
        return REFUSE("--algorithm takes a number from 128 to 255, not \"0\"");
    if (foreign)
        complain("%s does not take --%s", title.text, first_option(foreign));
    else if (missing)
        complain("%s needs --%s", title.text, first_option(missing));
    else if (!(takes->counts >> options->word_count & 1))
        complain("%s takes %s", title.text, takes->description);
    else
        return true;
    fprintf(stderr, "Usage: aslactl [SOURCE] %s %s\n", title.text, command->usage);
    return false;
}

/* Before there is a source, every word that may be a habit is taken for one. */
static bool is_worth_fetching(const struct command *command, const struct options *options)
{
    struct options trial = *options;
    return habits_take(&trial, command, NULL) && check_usage(command, &trial);
}

static enum outcome answer(const struct command *command, struct options *options,
                           struct data_source *source, struct report *report)
{
    if (!command_fetch(source, command->need, options) || !habits_take(options, command, source) ||
        !check_usage(command, options))
        return OUTCOME_ERROR;
    data_source_set_mode(source, options->parts);
    struct query query = {options, source, report, .from = options->words[0],
                          .to = options->words[1]};
    report->group_names =
        source->status ? query_status(&query, "admin-groups") : source->coverage.group_names;
    if (report->json && command->need >= NEED_STATUS && command->need != NEED_FILES)
        report_begin_naming(report, source->status);
    gaps_find(&query.gaps, source, options->level);
    struct supposition supposition = {0};
    bool adopts_reading =
        query_has(&query, WITH(READS)) && !command->has_no_root && !query_has(&query, WITH(ALL));
    enum outcome outcome = supposition_begin(&supposition, &query) &&
                                   (!adopts_reading || readings_adopt(options, &query))
                               ? command->run(&query)
                               : OUTCOME_ERROR;
    gaps_report(&query.gaps, report);
    if (!report->json)
        fflush(report->out);
    gaps_warn(&query.gaps, source, "the database");
    gaps_free(&query.gaps);
    supposition_free(&supposition);
    return outcome;
}

/* The words are the command's arguments. */
static enum outcome run_query(const struct command *command, struct options *options)
{
    char socket[PATH_MAX];
    char lab_sockets[PATH_MAX];
    if (!habits_take_second_file(options, command) || !is_worth_fetching(command, options) ||
        !command_socket(options, socket, sizeof socket))
        return OUTCOME_ERROR;
    struct data_source source;
    data_source_init(&source, socket);
    if (options->given & WITH(ROUTER)) {
        lab_sockets_beside(socket, lab_sockets, sizeof lab_sockets);
        source.lab_sockets = lab_sockets;
    }
    struct report report = {stdout, options->given & WITH(JSON), .database = &source.database};
    enum outcome outcome = answer(command, options, &source, &report);
    if (outcome == OUTCOME_ERROR && !(options->given & WITH_SOURCES) && access(socket, F_OK) != 0)
        lab_suggest_router();
    if (!report_finish(&report)) {
        need_memory(!report.out_of_memory);
        complain("cannot write the answer: %s", strerror(errno));
        outcome = OUTCOME_ERROR;
    }
    data_source_free(&source);
    return outcome;
}

/* Takes --help and --json out of a lab command's own arguments, and returns how many are left. */
static int take_lab_arguments(struct options *options)
{
    char **arguments = options->lab_arguments;
    int kept = 0;
    bool ours = true;
    for (char **at = arguments; *at; at++) {
        ours &= strcmp(*at, "--") != 0;
        if (ours && (strcmp(*at, "--help") == 0 || strcmp(*at, "-h") == 0))
            options->given |= WITH(HELP);
        else if (ours && strcmp(*at, "--json") == 0)
            options->given |= WITH(JSON);
        else
            arguments[kept++] = *at;
    }
    arguments[kept] = NULL;
    if (kept)
        options->words[options->word_count++] = arguments[0];
    return kept;
}

static enum outcome offer_help(const struct options *options)
{
    bool was_asked = (options->given & WITH(HELP)) && options->word_count <= 1;
    FILE *out = was_asked ? stdout : stderr;
    if (options->word_count == 0) {
        help_overview(out);
        return was_asked ? OUTCOME_DONE : OUTCOME_ERROR;
    }
    const char *group = command_group(options->words[0]);
    struct hint hint = command_hint(options->words, options->word_count);
    if (!group || options->word_count > 1) {
        char typed[256] = "";
        for (size_t i = 0; i < (group ? options->word_count : 1); i++)
            snprintf(typed + strlen(typed), sizeof typed - strlen(typed), "%s%s", i ? " " : "",
                     options->words[i]);
        complain("unknown command \"%s\"%s", typed,
                 hint.text[0] ? hint.text : " (try aslactl --help)");
    }
    if (group && !hint.text[0])
        help_group(out, group);
    return was_asked && group ? OUTCOME_DONE : OUTCOME_ERROR;
}

/* "help show ted" is "show ted --help". */
static void take_help_word(struct options *options)
{
    if (options->word_count == 0 || strcasecmp(options->words[0], "help") != 0)
        return;
    options->given |= WITH(HELP);
    options_drop_words(options, 0, 1);
}

int main(int argc, char **argv)
{
    json_set_alloc_funcs(allocate_or_exit, free);
    if (argc > 1 && strcmp(argv[1], "--complete") == 0) {
        complete(stdout, argv + 2, (size_t)argc - 2);
        return OUTCOME_DONE;
    }
    struct options options;
    if (!options_parse(&options, argc, argv))
        return OUTCOME_ERROR;
    if (options.given & WITH(VERSION)) {
        puts("aslactl " PACKAGE_VERSION);
        return OUTCOME_DONE;
    }
    int lab_count = options.lab_arguments ? take_lab_arguments(&options) : 0;
    take_help_word(&options);
    habits_take_undebug(&options);
    struct command command;
    size_t name_length = command_find(options.words, options.word_count, &command);
    if (name_length == 0)
        return (int)offer_help(&options);
    if (options.given & WITH(HELP)) {
        help_command(stdout, &command);
        return OUTCOME_DONE;
    }
    habits_take_family(&options, name_length);
    options_drop_words(&options, 0, name_length);
    if (!command.lab)
        return (int)run_query(&command, &options);
    if (lab_count == 0 || (options.given & ~WITH(JSON))) {
        complain("only --json may come before \"lab\"");
        return OUTCOME_ERROR;
    }
    char name[SPELLING_SIZE];
    snprintf(name, sizeof name, "%s", command.name);
    options.lab_arguments[0] = name;
    return command.lab->run(lab_count, options.lab_arguments, options.given & WITH(JSON));
}

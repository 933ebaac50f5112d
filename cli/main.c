/* aslactl: reads the command line, fetches what the command needs, and runs it. */
#include "config.h"

#include "cli/help.h"
#include "cli/input/files.h"

#include <errno.h>
#include <limits.h>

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

static bool check_usage(const struct command *command, const struct options *options,
                        size_t argument_count)
{
    struct command_title title = command_title(command);
    option_set sources = options->given & WITH_SOURCES;
    option_set foreign = options->given & ~(command->options | WITH_GENERAL);
    option_set missing = command->required & ~options->given;
    bool has_right_count = command->takes_ends && argument_count == 2;
    has_right_count |= argument_count == 0 && (!command->takes_ends || command->ends_are_optional);
    if (sources & (sources - 1))
        return REFUSE("give only one of --socket, --file (or --pcap) and --router");
    if ((options->given & WITH(INSTANCE)) && !(sources & WITH(FILE)))
        return REFUSE("--instance chooses within --file; a daemon is chosen with --socket");
    if ((sources & WITH(FILE)) && command->need < NEED_DATABASE)
        return REFUSE("%s needs a running daemon; a capture cannot answer it", title.text);
    if (foreign)
        complain("%s does not take --%s", title.text, first_option(foreign));
    else if (missing)
        complain("%s needs --%s", title.text, first_option(missing));
    else if (!has_right_count)
        complain("%s takes %s", title.text,
                 command->takes_ends ? "two nodes, FROM and TO" : "no arguments");
    else
        return true;
    fprintf(stderr, "Usage: aslactl [SOURCE] %s %s\n", title.text, command->usage);
    return false;
}

static bool fetch(struct data_source *source, enum need need, const struct options *options)
{
    if (options->file_count)
        return data_source_load_files(source, options->files, options->file_count,
                                      options->text[OPTION_INSTANCE]);
    if (need == NEED_ROUTES && !data_source_await_routes(source))
        return false;
    if (need == NEED_STATUS)
        return data_source_fetch_status(source);
    return need == NEED_DAEMON || data_source_fetch_snapshot(source);
}

static enum outcome run_query(const struct command *command, const struct options *options,
                              size_t name_length)
{
    char lab_socket[PATH_MAX];
    const char *socket = options->text[OPTION_SOCKET];
    if (!check_usage(command, options, options->word_count - name_length))
        return OUTCOME_ERROR;
    if (options->text[OPTION_ROUTER]) {
        if (!lab_router_socket(options->text[OPTION_ROUTER], lab_socket, sizeof lab_socket))
            return OUTCOME_ERROR;
        socket = lab_socket;
    }
    struct data_source source;
    data_source_init(&source, socket ? socket : CONTROL_DEFAULT_SOCKET);
    struct report report = {stdout, options->given & WITH(JSON), .database = &source.database};
    struct query query = {options, &source, &report, options->words[name_length],
                          options->words[name_length + 1]};
    enum outcome outcome =
        fetch(&source, command->need, options) ? command->run(&query) : OUTCOME_ERROR;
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
    const char *second = options->words[1];
    if (second)
        complain("unknown command \"%s %s\" (try aslactl --help)", options->words[0], second);
    if (options->word_count == 0) {
        help_overview(out);
    } else if (!help_group(out, options->words[0]) && !second) {
        complain("unknown command \"%s\" (try aslactl --help)", options->words[0]);
        return OUTCOME_ERROR;
    }
    return was_asked ? OUTCOME_DONE : OUTCOME_ERROR;
}

/* "help show ted" is "show ted --help". */
static void take_help_word(struct options *options)
{
    if (options->word_count == 0 || strcmp(options->words[0], "help") != 0)
        return;
    options->given |= WITH(HELP);
    memmove(options->words, options->words + 1, --options->word_count * sizeof *options->words);
    options->words[options->word_count] = NULL;
}

int main(int argc, char **argv)
{
    if (argc > 1 && strcmp(argv[1], "--complete") == 0) {
        help_complete(stdout, argv + 2, (size_t)argc - 2);
        return OUTCOME_DONE;
    }
    json_set_alloc_funcs(allocate_or_exit, free);
    struct options options;
    if (!options_parse(&options, argc, argv))
        return OUTCOME_ERROR;
    if (options.given & WITH(VERSION)) {
        puts("aslactl " PACKAGE_VERSION);
        return OUTCOME_DONE;
    }
    int lab_count = options.lab_arguments ? take_lab_arguments(&options) : 0;
    take_help_word(&options);
    struct command command;
    size_t name_length = command_find(options.words, options.word_count, &command);
    if (name_length == 0)
        return (int)offer_help(&options);
    if (options.given & WITH(HELP)) {
        help_command(stdout, &command);
        return OUTCOME_DONE;
    }
    if (!command.lab)
        return (int)run_query(&command, &options, name_length);
    if (lab_count == 0 || (options.given & ~WITH(JSON))) {
        complain("only --json may come before \"lab\"");
        return OUTCOME_ERROR;
    }
    return command.lab->run(lab_count, options.lab_arguments, options.given & WITH(JSON));
}

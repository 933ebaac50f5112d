/* export: the database as a capture, or as a picture. */
#include "cli/export/dot.h"
#include "cli/export/pcap.h"
#include "cli/query/queries.h"

#include <errno.h>
#include <spawn.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

static bool run_graphviz(int input, int output)
{
    char program[] = "dot";
    char format[] = "-Tsvg";
    posix_spawn_file_actions_t actions;
    need_memory(posix_spawn_file_actions_init(&actions) == 0 &&
                posix_spawn_file_actions_adddup2(&actions, input, STDIN_FILENO) == 0 &&
                posix_spawn_file_actions_adddup2(&actions, output, STDOUT_FILENO) == 0);
    pid_t child;
    int status;
    int error =
        posix_spawnp(&child, program, &actions, NULL, (char *[]){program, format, NULL}, environ);
    posix_spawn_file_actions_destroy(&actions);
    if (error == ENOENT)
        return REFUSE("svg needs Graphviz's dot, which is not on the PATH: install the package "
                      "graphviz, or use --format dot");
    if (error)
        return REFUSE("cannot run Graphviz's dot: %s", strerror(error));
    return (waitpid(child, &status, 0) == child && status == 0) ||
           REFUSE("Graphviz's dot failed; --format dot shows what it was given");
}

/* Through a file in memory rather than a pipe, so that neither side can block the other. */
static bool write_svg(FILE *out, const struct search *search, const struct path *path)
{
    int fd = memfd_create("picture.dot", MFD_CLOEXEC);
    if (fd < 0)
        return REFUSE("cannot make a temporary file: %s", strerror(errno));
    FILE *text = fdopen(fd, "w");
    need_memory(text != NULL);
    dot_write(text, search, path);
    need_memory(fflush(text) == 0 && lseek(fd, 0, SEEK_SET) == 0);
    bool drawn = run_graphviz(fd, fileno(out));
    fclose(text);
    return drawn;
}

static enum outcome choose_scene(struct search *search, struct path *path)
{
    const struct query *query = search->query;
    if (query->from)
        return path_find(path, search);
    const struct lsdb *db = query_next_level(query, NULL);
    const struct lsdb *higher = query_next_level(query, db);
    return search_at_level(search, higher && higher->live ? higher : db) ? OUTCOME_DONE
                                                                         : OUTCOME_NO;
}

static enum outcome export_picture(const struct query *query)
{
    struct search search = {0};
    struct path path = {0};
    enum outcome outcome =
        search_begin(&search, query) ? choose_scene(&search, &path) : OUTCOME_ERROR;
    const struct path *marked = query->from ? &path : NULL;
    if (outcome == OUTCOME_NO)
        complain("%s%s", marked ? "no path: " : "", search.problem);
    else if (outcome == OUTCOME_DONE && query->options->format == FORMAT_DOT)
        dot_write(query->report->out, &search, marked);
    else if (outcome == OUTCOME_DONE && !write_svg(query->report->out, &search, marked))
        outcome = OUTCOME_ERROR;
    path_free(&path);
    search_free(&search);
    return outcome;
}

static bool export_capture(const struct query *query)
{
    uint32_t level = query->options->level;
    /* --app does no harm: whole LSPs hold every application's values. */
    if (query->from || query_has(query, ~(WITH_GENERAL | WITH(FORMAT) | WITH(LEVEL) | WITH(APP))))
        return REFUSE("a capture holds whole LSPs: only --level can narrow it");
    if (isatty(fileno(query->report->out)))
        return REFUSE("a capture is not for a terminal: add > FILE.pcap");
    return capture_write(query->report->out, &query->source->database, level ? level : LEVEL_1_2,
                         query->source->now);
}

enum outcome run_export(struct query *query)
{
    if (query->options->format == FORMAT_PCAP)
        return export_capture(query) ? OUTCOME_DONE : OUTCOME_ERROR;
    if (query->from || !query_has(query, WITH(METRIC) | WITH_CONSTRAINTS))
        return export_picture(query);
    complain("a metric and constraints are for a path: give FROM and TO");
    return OUTCOME_ERROR;
}

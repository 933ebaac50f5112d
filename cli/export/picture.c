#include "cli/export/picture.h"

#include "cli/export/dot.h"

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

static enum outcome export_picture(const struct query *query, bool as_svg)
{
    if (!query->from && query_has(query, WITH(METRIC) | WITH_CONSTRAINTS)) {
        complain("a metric and constraints are for a path: give FROM and TO");
        return OUTCOME_ERROR;
    }
    struct search search = {0};
    struct path path = {0};
    enum outcome outcome =
        search_begin(&search, query) ? choose_scene(&search, &path) : OUTCOME_ERROR;
    const struct path *marked = query->from ? &path : NULL;
    if (outcome == OUTCOME_NO)
        complain("%s%s", marked ? "no path: " : "", search.problem);
    else if (outcome == OUTCOME_DONE && !as_svg)
        dot_write(query->report->out, &search, marked);
    else if (outcome == OUTCOME_DONE && !write_svg(query->report->out, &search, marked))
        outcome = OUTCOME_ERROR;
    path_free(&path);
    search_free(&search);
    return outcome;
}

enum outcome export_dot(const struct query *query)
{
    return export_picture(query, false);
}

enum outcome export_svg(const struct query *query)
{
    return export_picture(query, true);
}

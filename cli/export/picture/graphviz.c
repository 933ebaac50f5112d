/*
 * Graphviz puts a label somewhere near its line, often nearer to another. So it runs twice: to lay
 * the picture out, and to draw it once each label has been moved onto its line.
 */
#include "cli/export/picture/graphviz.h"

#include "cli/base/complain.h"

#include <complex.h>
#include <errno.h>
#include <math.h>
#include <signal.h>
#include <spawn.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

enum {
    SAMPLES = 32 /* of each piece of a line */
};

FILE *graphviz_file(void)
{
    FILE *file = fdopen(memfd_create("picture", MFD_CLOEXEC), "w+");
    need_memory(file != NULL);
    return file;
}

static bool run(char *format, FILE *input, FILE *output)
{
    char program[] = "dot";
    posix_spawn_file_actions_t actions;
    need_memory(fflush(input) == 0 && lseek(fileno(input), 0, SEEK_SET) == 0 &&
                posix_spawn_file_actions_init(&actions) == 0 &&
                posix_spawn_file_actions_adddup2(&actions, fileno(input), STDIN_FILENO) == 0 &&
                posix_spawn_file_actions_adddup2(&actions, fileno(output), STDOUT_FILENO) == 0);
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
    bool ended = waitpid(child, &status, 0) == child;
    /* The reader has gone, as head does: end as any other answer would. */
    if (ended && WIFSIGNALED(status) && WTERMSIG(status) == SIGPIPE)
        raise(SIGPIPE);
    return (ended && status == 0) ||
           REFUSE("Graphviz's dot failed; --format dot shows what it was given");
}

/* "x,y", after any spaces and continued lines. NAN at the end of the list. */
static double complex read_point(char **at)
{
    *at += strspn(*at, " \\\n");
    while ((**at == 'e' || **at == 's') && (*at)[1] == ',') { /* the tip of an arrow */
        *at += strcspn(*at, " ");
        *at += strspn(*at, " \\\n");
    }
    double x = strtod(*at, at);
    if (**at != ',')
        return NAN;
    *at += strspn(*at, ",\\\n");
    return x + I * strtod(*at, at);
}

/* The line is a chain of cubic Bézier curves. */
static double complex nearest_point(char *line, double complex label)
{
    double complex p[4] = {read_point(&line)}, best = p[0];
    for (; !isnan(creal(p[1] = read_point(&line))); p[0] = p[3]) {
        p[2] = read_point(&line);
        p[3] = read_point(&line);
        for (int i = 1; i <= SAMPLES; i++) {
            double t = (double)i / SAMPLES, u = 1 - t;
            double complex point =
                u * u * (u * p[0] + 3 * t * p[1]) + t * t * (3 * u * p[2] + t * p[3]);
            best = cabs(point - label) < cabs(best - label) ? point : best;
        }
    }
    return best;
}

/*
 * Graphviz writes an edge's `lp` before its `pos`, and each after a tab, which no safe text has.
 * The last statement keeps the positions as they are.
 */
static void move_labels(char *text, FILE *out)
{
    char *next = strstr(text, "\t\"") ? strstr(text, "\t\"") : text + strlen(text);
    for (char *label; (label = strstr(next, "\tlp=\"")) && strstr(label, "\tpos=\"");) {
        next = label += strlen("\tlp=\"");
        double complex point =
            nearest_point(strstr(label, "\tpos=\"") + strlen("\tpos=\""), read_point(&next));
        fprintf(out, "%.*s%.2f,%.2f", (int)(label - text), text, creal(point), cimag(point));
        text = next;
    }
    const char *end = strrchr(text, '}');
    fprintf(out, "%.*s\tlayout=nop2;\n}\n", end ? (int)(end - text) : 0, text);
}

bool graphviz_draw(FILE *dot, FILE *svg)
{
    char as_dot[] = "-Tdot", as_svg[] = "-Tsvg";
    FILE *placed = graphviz_file(), *moved = graphviz_file();
    char *text = NULL;
    bool is_drawn = run(as_dot, dot, placed);
    rewind(placed);
    if (is_drawn && getdelim(&text, &(size_t){0}, '\0', placed) > 0)
        move_labels(text, moved);
    is_drawn = is_drawn && run(as_svg, moved, svg);
    free(text);
    fclose(placed);
    fclose(moved);
    return is_drawn;
}

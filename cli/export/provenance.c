#include "cli/export/provenance.h"

#include <sys/stat.h>
#include <time.h>

/* A printout has no date of its own, so that of the newest file stands in; 0 if there is none. */
static time_t last_saved(const struct options *options)
{
    time_t last = 0;
    struct stat file;
    for (size_t i = 0; i < options->file_count; i++)
        if (strcmp(options->files[i], "-") != 0 && stat(options->files[i], &file) == 0)
            last = MAX_OF(last, file.st_mtime);
    return last;
}

struct provenance provenance_of(const struct query *query)
{
    const struct data_source *source = query->source;
    const struct options *options = query->options;
    time_t time = (time_t)((source->until ? source->until : source->last_time) / SECOND);
    const char *event = source->until ? "as it stood at" : "captured";
    char name[256] = "standard input", more[40] = "", date[40];
    node_id daemon;
    if (!time) {
        time = last_saved(options);
        event = time ? "saved" : "read";
        time = time ? time : (time_t)(source->now / SECOND);
    }
    if (query_daemon_node(query, &daemon)) {
        snprintf(name, sizeof name, "the daemon on %.200s", query_name(query, daemon).text);
    } else if (options->file_count && strcmp(options->files[0], "-") != 0) {
        const char *slash = strrchr(options->files[0], '/');
        const char *base = slash ? slash + 1 : options->files[0];
        text_make_safe(name, sizeof name, base, strlen(base));
    }
    if (options->file_count > 1)
        snprintf(more, sizeof more, " and %zu more", options->file_count - 1);
    strftime(date, sizeof date, "%Y-%m-%d %H:%M:%S UTC", gmtime_r(&time, &(struct tm){0}));
    struct provenance result;
    snprintf(result.text, sizeof result.text, "%s%s, %s %s", name, more, event, date);
    return result;
}

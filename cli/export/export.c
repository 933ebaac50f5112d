/* export: the database in somebody else's format. */
#include "cli/export/pcap.h"
#include "cli/export/picture.h"
#include "cli/query/queries.h"

#include <strings.h>
#include <unistd.h>

static bool may_write_lsps(const struct query *query)
{
    /* --app does no harm: whole LSPs hold every application's values. */
    if (query->from || query_has(query, ~(WITH_GENERAL | WITH(FORMAT) | WITH(LEVEL) | WITH(APP))))
        return REFUSE("a capture holds whole LSPs: only --level can narrow it");
    return !isatty(fileno(query->report->out)) ||
           REFUSE("a capture is not for a terminal: add > FILE.%s",
                  query->options->text[OPTION_FORMAT]);
}

static enum outcome export_pcap(const struct query *query)
{
    uint32_t level = query->options->level;
    bool written =
        may_write_lsps(query) && capture_write(query->report->out, &query->source->database,
                                               level ? level : LEVEL_1_2, query->source->now);
    return written ? OUTCOME_DONE : OUTCOME_ERROR;
}

/* The choices of --format, in cli/options.c, name the same. */
static const struct {
    const char *name;
    enum outcome (*write)(const struct query *query);
} formats[] = {
    {"pcap", export_pcap},
    {"dot", export_dot},
    {"svg", export_svg},
};

enum outcome run_export(struct query *query)
{
    const char *name = query->options->text[OPTION_FORMAT];
    for (size_t i = 0; i < COUNT_OF(formats); i++)
        if (strcasecmp(name, formats[i].name) == 0)
            return formats[i].write(query);
    complain("--format \"%s\" cannot be written", name);
    return OUTCOME_ERROR;
}

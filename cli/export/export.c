/* export: the database in somebody else's format. */
#include "cli/core/queries.h"
#include "cli/export/containerlab.h"
#include "cli/export/html/page.h"
#include "cli/export/lsps.h"
#include "cli/export/metrics.h"
#include "cli/export/picture/picture.h"
#include "cli/export/twin/twin.h"

#include <strings.h>

/* The choices of --format, in cli/core/options.c, name the same. */
static const struct {
    const char *name;
    enum outcome (*write)(const struct query *query);
} formats[] = {
    {"pcap", export_pcap},
    {"mrt", export_mrt},
    {"dot", export_dot},
    {"svg", export_svg},
    {"prometheus", export_prometheus},
    {"lab", export_lab},
    {"containerlab", export_containerlab},
    {"html", export_html},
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

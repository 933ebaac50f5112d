#include "lib/te/stage.h"

#include <strings.h>

const struct stage_info stage_table[STAGE_COUNT] = {
    [STAGE_UNSET] = {.name = "unset"},
    [STAGE_LEGACY] = {"legacy", .sends_legacy = true, .reads_legacy = true},
    [STAGE_ADVERTISE_BOTH] = {"advertise-both", .sends_legacy = true, .sends_asla = true,
                              .reads_legacy = true},
    [STAGE_USE_ASLA] = {"use-asla", .sends_legacy = true, .sends_asla = true, .reads_asla = true,
                        .reads_legacy = true},
    [STAGE_ASLA_ONLY] = {"asla-only", .sends_asla = true, .reads_asla = true},
    [STAGE_LEGACY_FLAG] = {"legacy-flag", .sends_legacy = true, .sends_flag = true,
                           .reads_asla = true, .reads_legacy = true},
};

bool stage_parse(const char *text, enum stage *stage)
{
    for (enum stage each = STAGE_LEGACY; each < STAGE_COUNT; each++) {
        if (strcasecmp(text, stage_table[each].name) == 0) {
            *stage = each;
            return true;
        }
    }
    return false;
}

const char *rules_name(enum rules rules)
{
    static const char *const names[RULES_COUNT] = {"rfc9479", "draft-06", "draft-04"};
    return names[rules];
}

bool rules_parse(const char *text, enum rules *rules)
{
    for (enum rules each = 0; each < RULES_COUNT; each++) {
        if (strcasecmp(text, rules_name(each)) == 0) {
            *rules = each;
            return true;
        }
    }
    return false;
}

enum stage migration_default(const struct migration *router, const struct migration *link)
{
    if (link && link->stage)
        return link->stage;
    return router->stage ? router->stage : STAGE_LEGACY;
}

enum stage migration_stage(const struct migration *router, const struct migration *link,
                           enum app app)
{
    enum stage on_link = link ? link->app[app] : STAGE_UNSET;
    enum stage named = on_link ? on_link : router->app[app];
    if (!app_predates_asla(app))
        return named == STAGE_LEGACY_FLAG ? STAGE_LEGACY_FLAG : STAGE_ASLA_ONLY;
    if (on_link || (named && !(link && link->stage)))
        return named;
    return migration_default(router, link);
}

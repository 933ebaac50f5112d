/* Migration stages (RFC 9479 6.3), and the editions of the receive rules. */
#ifndef LIB_TE_STAGE_H
#define LIB_TE_STAGE_H

#include "lib/wire/app.h"

enum stage {
    STAGE_UNSET,
    STAGE_LEGACY,
    STAGE_ADVERTISE_BOTH,
    STAGE_USE_ASLA,
    STAGE_ASLA_ONLY,
    STAGE_LEGACY_FLAG,
    STAGE_COUNT,
};

enum rules {
    RULES_RFC9479,
    RULES_DRAFT_06,
    RULES_DRAFT_04,
    RULES_COUNT,
};

struct stage_info {
    const char *name;
    bool sends_legacy;
    bool sends_asla; /* with values */
    bool sends_flag; /* an empty ASLA with the L-flag */
    bool reads_asla;
    bool reads_legacy; /* where no ASLA applies, or none is read */
};

extern const struct stage_info stage_table[STAGE_COUNT];

bool stage_parse(const char *text, enum stage *stage);
const char *rules_name(enum rules rules);
bool rules_parse(const char *text, enum rules *rules);

/* A `migration` group. Zeroed, it says nothing. */
struct migration {
    uint8_t stage;          /* enum stage: the default */
    uint8_t app[APP_COUNT]; /* enum stage: set by name */
};

/*
 * The stage in force for an application; `link` may be NULL. The link's settings come before the
 * router's, and in each a stage by name before the default. Applications newer than ASLA take
 * no default: they are asla-only unless set to legacy-flag by name.
 */
enum stage migration_stage(const struct migration *router, const struct migration *link,
                           enum app app);
enum stage migration_default(const struct migration *router, const struct migration *link);

/* Whose view of a link is wanted, and under which rules. */
struct viewpoint {
    enum app app;
    enum stage stage;
    enum rules rules;
};

#endif

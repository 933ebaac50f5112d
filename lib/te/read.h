/*
 * The receive rules of RFC 9479. This is the only place that applies them: the TE database, paths,
 * `explain`, `check` and `migration` all call link_read.
 */
#ifndef LIB_TE_READ_H
#define LIB_TE_READ_H

#include "lib/te/stage.h"
#include "lib/te/view.h"
#include "lib/wire/attribute.h"

enum value_source {
    SOURCE_NONE,
    SOURCE_LEGACY,
    SOURCE_LEGACY_FLAG,
    SOURCE_ANY_APPLICATION,
    SOURCE_ASLA,
};

const char *source_name(enum value_source source);

/* RFC 9479 5. Only RSVP-TE's reading of a link says anything but RSVP_DISABLED. */
enum rsvp_state {
    RSVP_DISABLED,
    RSVP_AMBIGUOUS,
    RSVP_ENABLED,
};

/* "disabled", "ambiguous", "enabled". */
const char *rsvp_state_name(enum rsvp_state state);

/* Zeroed at first, then reused from link to link. It points into the LSPs, and owns its vectors. */
struct link_values {
    enum value_source source;
    enum value_source srlg_source;
    enum rsvp_state rsvp;
    bool rates_are_rounded;
    struct reader value[ATTR_COUNT];    /* empty where absent */
    VEC(struct reader) generic_metrics; /* by type; `value` has only the first of them */
    u32_vec srlgs;                      /* a set */
    /* What may belong to the link too (see view_find_kin), so a path must not be excluded by it. */
    VEC(struct link_values) kin;
    bool has_more_kin;
    u32_vec found; /* room for searches */
};

/* What became of one advertised value. */
enum verdict {
    VERDICT_USED,
    VERDICT_REPEAT,
    VERDICT_CONFLICT,
    VERDICT_CONFLICT_IN_DRAFT,
    VERDICT_LEGACY_CONFLICT,
    VERDICT_NEIGHBOR_TLV_WINS,
    VERDICT_OTHER_APPLICATION,
    VERDICT_SPECIFIC_EXISTS,
    VERDICT_LEGACY_FLAG,
    VERDICT_ASLA_APPLIES,
    VERDICT_STAGE_READS_LEGACY,
    VERDICT_STAGE_READS_ASLA,
    VERDICT_NEW_APPLICATION,
    VERDICT_MASK_TOO_LONG,
    VERDICT_MAX_BANDWIDTH_DIFFERS,
    VERDICT_RSVP_ONLY,
    VERDICT_NOT_IN_DRAFT,
    VERDICT_LEGACY_METRIC_TYPE,
    VERDICT_BUNDLE_REPEAT,
    VERDICT_BUNDLE_SHARED,
    VERDICT_IPV4_SRLG_WINS,
    VERDICT_SRLG_IDENTIFIERS,
    VERDICT_SRLG_FLAGS,
    VERDICT_MALFORMED,
    VERDICT_COUNT,
};

struct verdict_info {
    const char *name;
    const char *section;
    const char *reason;
};

extern const struct verdict_info verdict_table[VERDICT_COUNT];

struct note {
    enum verdict verdict;
    bool is_srlg;
    enum attribute attribute;    /* unless is_srlg */
    struct reader value;         /* SRLGs are four octets each. Not to be decoded if malformed. */
    const struct app_mask *mask; /* NULL for the legacy form */
    lsp_id lsp;
    uint8_t tlv_type;
};

/* Is told about every value on the link, in order. The note lasts for the call. */
struct tracer {
    void (*note)(void *context, const struct note *note);
    void *context;
};

/* `tracer` may be NULL. False when memory ran out. */
bool link_read(const struct node_view *view, const struct link *link, struct viewpoint viewpoint,
               struct link_values *values, const struct tracer *tracer);
/* The same without SRLGs and kin, which `values` then lacks. */
bool link_read_attributes(const struct node_view *view, const struct link *link,
                          struct viewpoint viewpoint, struct link_values *values,
                          const struct tracer *tracer);
void link_values_free(struct link_values *values);

bool mask_is_too_long(const struct app_mask *mask, enum rules rules);
/* The drafts have no rule against a repeated identifier. */
enum srlg_flaw srlg_flaw_under(const struct srlg_tlv *srlg, enum rules rules);
/* Whether the attribute may stand only in an ASLA with the R-bit alone. */
bool attribute_is_rsvp_only(enum attribute attribute, enum rules rules);

/* As attribute_equal; but rates that are `rounded` are equal if rounding can explain the rest. */
bool values_equal(enum attribute attribute, struct reader a, struct reader b, bool rounded);

/* Each is false when the link has no such value. */
bool link_values_groups(const struct link_values *values, struct admin_groups *groups);
/* The `index` of a generic metric is its type. */
bool link_values_number(const struct link_values *values, enum attribute attribute, size_t index,
                        double *number);
/* The value in use whose place an advertised one would take; empty if there is none. */
struct reader link_values_rival(const struct link_values *values, enum attribute attribute,
                                struct reader value);
/* As users see it: admin groups are compared whole, under ATTR_ADMIN_GROUP. */
bool link_values_has(const struct link_values *values, enum attribute attribute);
bool link_values_agree(const struct link_values *a, const struct link_values *b,
                       enum attribute attribute);
/* Changes with any value, but not with the form in which it was advertised. */
uint64_t link_values_digest(const struct link_values *values);

#endif

/* The `te` group of an interface: who uses the link, and with which values. */
#ifndef LIB_TE_LINK_SETTINGS_H
#define LIB_TE_LINK_SETTINGS_H

#include "lib/base/time.h"
#include "lib/base/vec.h"
#include "lib/wire/app.h"
#include "lib/wire/attribute.h"
#include "lib/wire/neighbor.h"

enum {
    /* Leaves room in one TLV for the longest masks and every link identifier. */
    CONFIGURED_ADMIN_GROUP_MAX = 1023,
    MAX_SRLGS_PER_LINK = 4096,
};

struct te_profile {
    struct app_set applications;
    unsigned given;     /* 1 << attribute; two of them stand for the sets below */
    unsigned anomalous; /* 1 << attribute; counts where the attribute is given */
    double numbers[ATTR_COUNT][ATTRIBUTE_MAX_NUMBERS];
    struct admin_groups groups;
    u32_vec generic_metrics; /* a set of type << 24 | value, with each type once */
    bool srlgs_given;
    u32_vec srlgs; /* a set */
};

enum measure_role {
    MEASURE_OFF,
    MEASURE_REFLECT,
    MEASURE_PROBE, /* and reflect */
};

/* STAMP (RFC 8762), and when its results are advertised (RFC 8570 5 to 7). */
struct measure_settings {
    enum measure_role role;
    uint16_t port;
    unsigned attributes; /* 1 << attribute: those that are advertised */
    usec interval;       /* between probes */
    usec timeout;        /* after which one is lost */
    usec period;         /* that is averaged over */
    usec update_interval;
    double threshold;     /* percent: a greater change is advertised early */
    double suppress;      /* percent: a smaller one is not advertised */
    usec resolution;      /* nor is one smaller than this */
    usec anomalous_above; /* 0: no delay is */
    usec reuse_below;
    double anomalous_loss; /* percent; 0: no loss is */
};

/*
 * An override replaces the values that it gives, for its applications, which thereby use the
 * link. No two overrides may give one application the same attribute.
 */
struct link_te {
    bool enabled;
    enum link_kind carrier;              /* LINK_NEIGHBOR or LINK_NEIGHBOR_ATTRIBUTES */
    bool any_application;                /* "any" was listed: send zero-length masks */
    bool follows_speed;                  /* max-bandwidth is "auto" */
    struct app_set max_bandwidth_except; /* their ASLAs go without it */
    struct measure_settings measure;
    struct te_profile base;
    VEC(struct te_profile) overrides;
};

/* The far end of a link to another AS (RFC 9346). An address of length 0 is not given. */
struct inter_as {
    uint32_t remote_as; /* 0: it is no such link */
    struct prefix remote_asbr[FAMILY_COUNT];
    struct prefix remote_address[FAMILY_COUNT];
};

static inline void te_profile_free(struct te_profile *profile)
{
    VEC_FREE(&profile->generic_metrics);
    VEC_FREE(&profile->srlgs);
}

static inline void link_te_free(struct link_te *te)
{
    te_profile_free(&te->base);
    VEC_EACH (struct te_profile, override, &te->overrides)
        te_profile_free(override);
    VEC_FREE(&te->overrides);
}

#endif

/* Everything that a router is told. The configuration file is read into this. */
#ifndef LIB_ISIS_SETTINGS_H
#define LIB_ISIS_SETTINGS_H

#include "lib/base/time.h"
#include "lib/isis/interface_settings.h"
#include "lib/te/constraints.h"
#include "lib/te/stage.h"
#include "lib/te/view.h"
#include "lib/wire/auth.h"
#include "lib/wire/ids.h"
#include "lib/wire/segments.h"

enum {
    MAX_INTERFACES = 1024,
    MAX_BROADCAST_INTERFACES = 255, /* one pseudonode number each */
    MIN_LSP_SIZE = 512,
    MAX_LSP_SIZE = 9000,
    FIRST_FLEX_ALGORITHM = 128,
    /* So that a prefix, and a block of labels, always fits one TLV. */
    MAX_TAGS = 16,
    MAX_SIDS_OF_PREFIX = 20,
    MAX_LABEL_RANGES = 30,
    LONGEST_LOCATOR = 112, /* a SID's function has 16 bits */
};

/* RFC 8405 6. Each is 0 to 60 s. */
struct backoff_settings {
    usec initial_delay;
    usec short_delay;
    usec long_delay;
    usec time_to_learn;
    usec holddown;
};

/* RFC 9681. The first two pace neighbours that advertise no parameters of their own. */
struct flooding_settings {
    uint32_t burst;           /* 1 to 65535 LSPs */
    usec lsp_interval;        /* 1 us to 1 s */
    uint32_t receive_window;  /* 2 to 65535: the most that we advertise */
    usec retransmit_interval; /* 100 ms to 600 s */
    bool is_fixed;            /* one of the first two was given, so the pace does not adapt */
};

struct limit_settings {
    uint32_t lsps;          /* 1 to 4,000,000, both levels together */
    uint64_t database_size; /* in octets: 64 KiB to 16 GiB */
    uint32_t lan_neighbors; /* 1 to 1000, per interface and level */
    uint32_t redistributed; /* 1 to 40,000 prefixes */
};

struct flex_definition_settings {
    uint8_t algorithm; /* 128 to 255 */
    uint8_t priority;
    bool prefix_metric;             /* the M-flag */
    enum metric_type metric;        /* not METRIC_DELAY */
    struct constraints constraints; /* without `bandwidth` and `priority` */
};

struct prefix_settings {
    struct prefix prefix;
    uint8_t algorithm; /* 0, or a flex-algo by plain IP (RFC 9502) */
    bool is_summary;
    uint32_t metric;
    enum levels levels; /* LEVEL_NONE: the router's */
    u32_vec tags;       /* RFC 5130 */
};

typedef VEC(struct prefix) prefix_vec;

struct redistribution_settings {
    uint8_t protocol;  /* as the kernel numbers them */
    prefix_vec within; /* empty: all but the default routes */
    bool external;
    uint32_t metric;
    enum levels levels;
    u32_vec tags;
};

struct sid_settings {
    struct prefix prefix;
    uint8_t algorithm;
    bool is_anycast; /* it names no single router: the N-flag is clear */
    uint32_t index;
    enum last_hop last_hop;
};

struct locator_settings {
    struct prefix prefix;
    uint8_t algorithm;
    uint32_t metric;
};

typedef VEC(struct label_range) label_range_vec;

struct segment_settings {
    bool has_mpls;              /* and so both blocks. It has SRv6 if it has a locator. */
    bool install;               /* the kernel is given the SIDs, if it can take them */
    bool advertises_regardless; /* of whether it has them */
    label_range_vec srgb;
    label_range_vec srlb;
    VEC(struct sid_settings) sids; /* by prefix, then algorithm */
    VEC(struct locator_settings) locators;
};

/* The kernel's table for an algorithm's labelled routes. */
struct table_settings {
    uint8_t algorithm;
    uint32_t table;
};

enum fast_reroute {
    FAST_REROUTE_OFF,
    FAST_REROUTE_LFA,
    FAST_REROUTE_TI_LFA,
    FAST_REROUTE_COUNT,
};

/* "off", "lfa", "ti-lfa". */
extern const char *const fast_reroute_names[FAST_REROUTE_COUNT];

struct settings {
    system_id system;
    struct area areas[MAX_AREAS];
    size_t area_count;
    char hostname[256]; /* empty: none is sent */
    /* Length 0: the first address of a passive interface, else of any. */
    struct prefix router_id[FAMILY_COUNT];
    enum levels levels;
    bool ipv6;
    bool multi_topology; /* IPv6 in topology 2 */
    bool listen_only;
    bool overload;
    usec overload_on_startup; /* 0 to 86400 s */
    usec startup_wait;        /* 0 to 3600 s */
    bool graceful_restart;
    bool purge_origin;
    bool accept_unsigned_snps;
    bool ignore_attached;
    enum repeated_metric repeated_metric;
    bool multi_part[256]; /* by TLV type */
    struct migration migration;
    enum rules rules;
    keychain keys[LEVEL_COUNT];           /* LSPs and SNPs, by level - 1 */
    uint32_t lsp_size;                    /* MIN_LSP_SIZE to MAX_LSP_SIZE */
    usec lsp_lifetime;                    /* 10 to 65535 s, whole seconds */
    usec lsp_refresh;                     /* 1 to 65534 s */
    usec lsp_generation_interval;         /* 0 to 60 s */
    VEC(struct prefix_settings) prefixes; /* advertised beside the interfaces' own */
    prefix_vec leak_to_level_1;           /* level 2 routes inside these go down */
    prefix_vec keep_in_area;              /* level 1 routes inside these do not go up */
    struct backoff_settings backoff;
    struct flooding_settings flooding;
    struct limit_settings limits;
    VEC(struct flex_definition_settings) flex_definitions;
    /* Three sets of algorithms. The first is only announced, for labs: nothing is forwarded. */
    u32_vec flex_participation;
    u32_vec sr_participation;
    u32_vec ip_participation;
    VEC(struct table_settings) tables;
    struct segment_settings segments;
    VEC(struct redistribution_settings) redistribute;
    enum fast_reroute fast_reroute;
    struct affinity lfa;  /* which links may carry an alternate */
    usec microloop_delay; /* RFC 8333; 0 to 60 s */
    VEC(struct interface_settings) interfaces;
};

/* The defaults. It does not allocate. */
void settings_init(struct settings *settings);
void settings_free(struct settings *settings);

struct settings_problem {
    bool is_error;     /* otherwise a warning */
    int interface;     /* an index into `interfaces`, or -1 */
    int override;      /* an index into the overrides of that interface or member, or -1 */
    int member;        /* an index into that interface's members, or -1 */
    const char *key;   /* the configuration key at fault, in that place */
    char message[400]; /* names the link, the cause and the way out */
};

typedef void settings_problem_fn(void *context, const struct settings_problem *problem);

/*
 * Reports what is wrong between values that are each in their range: legacy values that
 * disagree, links that need multi-part TLVs, timers out of order. False if any is an error.
 */
bool settings_check(const struct settings *settings, settings_problem_fn *report, void *context);

#endif

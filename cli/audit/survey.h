/* The database, read once for all the rules; and the rules, by their subjects. */
#ifndef CLI_AUDIT_SURVEY_H
#define CLI_AUDIT_SURVEY_H

#include "cli/audit/findings.h"
#include "cli/core/readings.h"
#include "cli/core/views.h"
#include "lib/path/flex.h"
#include "lib/te/finding.h"
#include "lib/te/node_read.h"

struct surveyed_node {
    struct node_view view; /* with a router's prefixes */
    struct node_reading reading;
    bool lists_neighbor; /* that is alive */
    bool has_neighbor;   /* that it lists, and that lists it */
};

struct surveyed_level {
    const struct lsdb *db;
    VEC(struct surveyed_node) nodes; /* by index */
    u32_vec routers;                 /* the live ones, in order of ID */
    u64_vec listings;                /* who lists whom in which topology, in order */
    /* By algorithm: whether a SID, a locator or a prefix has it in the IPv6 topology. */
    uint64_t ipv6_algorithms[256 / 64];
};

struct survey {
    const struct query *query;
    struct findings findings;
    VEC(struct surveyed_level) levels; /* that --level leaves */
    json_t *algorithms;                /* as audit_counts gives them */
};

void survey_begin(struct survey *survey, const struct query *query);
/* Frees it, and returns the rows of audit. */
json_t *survey_finish(struct survey *survey);

/* `topology` may be ANY_TOPOLOGY. */
bool level_has_listing(const struct surveyed_level *level, uint32_t from, uint32_t to,
                       uint16_t topology);

/* Whether the IPv6 topology is to be judged after the one that the query gives. */
bool level_has_second_topology(const struct survey *survey, const struct surveyed_level *level);

/* Nobody lists it back, as when a router has gone and left its LSP. Routers do not use it. */
static inline bool node_is_stale(const struct surveyed_node *node)
{
    return node->lists_neighbor && !node->has_neighbor;
}

static inline bool survey_is_blind(const struct survey *survey, unsigned spots)
{
    return survey->query->source->coverage.blind_spots & spots;
}

static inline struct node_name survey_name(const struct survey *survey, node_id node)
{
    return query_name(survey->query, node);
}

/* "the link from a to b (10.0.0.1)", and the key "link" for it. */
struct sentence survey_link_name(const struct survey *survey, const struct node_view *view,
                                 const struct link *link);
json_t *link_keys(const struct node_view *view, const struct link *link);

/* Whether it is another router's, which this one passes on from another level or protocol. */
bool advert_is_carried(const struct prefix_advert *advert, const struct prefix_values *values);
/* RFC 7794 2.1. */
static inline bool prefix_has_flag(const struct prefix_values *values, unsigned flag)
{
    return values->flags.left && (values->flags.at[0] & flag);
}

/* A cause that two routers share, whichever comes first. */
uint64_t cause_of_pair(node_id a, node_id b);

void audit_identity(struct survey *survey);
void audit_links(struct survey *survey);
void audit_sids(struct survey *survey);
void audit_locators(struct survey *survey);
void audit_algorithms(struct survey *survey);
/* It may add nodes to the database, and so comes last. */
void audit_readings(struct survey *survey, struct views *views, const struct readings *readings);

#endif

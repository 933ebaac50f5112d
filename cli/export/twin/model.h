/*
 * A twin: a lab that advertises what a database does.
 *
 * Each step adds settings, which end as JSON in the shape of the lab file, so that what repeats
 * can be shared. A step that cannot have the lab advertise something,
 * or cannot keep it from advertising more, says so with twin_note.
 */
#ifndef CLI_EXPORT_TWIN_MODEL_H
#define CLI_EXPORT_TWIN_MODEL_H

#include "cli/base/complain.h"
#include "cli/base/json.h"
#include "cli/lab/base/plan.h"
#include "cli/links/subnets.h"
#include "common/config/config.h"
#include "lib/path/topology.h"
#include "lib/te/node_read.h"

enum {
    SLOT_COUNT = LEVEL_COUNT * PLANE_COUNT
};

/* A link is advertised once for each level and topology. */
static inline size_t slot_of(enum levels level, enum plane plane)
{
    return (size_t)(level - 1) * PLANE_COUNT + plane;
}

static inline enum levels slot_level(size_t slot)
{
    return (enum levels)(slot / PLANE_COUNT + 1);
}

struct twin_end {
    size_t router;
    uint32_t metric;
    enum levels levels; /* of the interface: those of its adverts, and perhaps of its subnets */
    const struct link *adverts[SLOT_COUNT]; /* in the router's views; NULL where there is none */
    address_list addresses;
    json_t *settings;
};

struct twin_link {
    VEC(struct twin_end) ends;
    uint32_t physical;         /* of a LAN, one of its ports */
    node_id lans[LEVEL_COUNT]; /* the pseudonodes; 0 where there is none */
};

/* A prefix as one router advertises it at one level. */
struct twin_prefix {
    struct prefix prefix; /* first, as the key of a search */
    uint32_t metric;
    bool down;
    bool is_carried; /* in the twin, from the other level */
    const struct prefix_advert *advert;
};

/* In order of prefix, each once. */
typedef VEC(struct twin_prefix) twin_prefix_set;

struct twin_router {
    system_id system; /* first, as the key of a search */
    char name[LAB_NAME_SIZE];
    enum levels levels;
    const struct node *nodes[LEVEL_COUNT]; /* NULL at a level that it is not in */
    struct node_view views[LEVEL_COUNT];
    struct node_reading readings[LEVEL_COUNT];
    u32_vec uses[LEVEL_COUNT]; /* by link of the view: how often the twin has it */
    twin_prefix_set prefixes[LEVEL_COUNT];
    bool speaks[FAMILY_COUNT];
    bool multi_topology;
    bool overloaded;

    VEC(struct port) ports;
    address_list loopback;
    uint32_t loopback_metric;
    enum levels loopback_levels;
    struct config config; /* its stages, algorithms and segment routing */
    json_t *settings;
};

struct twin {
    struct database *database;
    enum levels levels;
    struct topology topology; /* made first: it adds nodes to the database, which moves them */
    struct physical_links physical;
    struct link_subnets subnets;
    VEC(struct twin_router) routers; /* in order of system ID */
    VEC(struct twin_link) links;
    struct prefix_values values; /* room for whichever prefix is being read */
    json_t *address_owners;      /* from an address to the index of its router */
    json_t *notes;               /* from what differs, to the set of places where it does */
};

static inline struct twin_end *twin_end_at(const struct twin *twin, const struct port *port)
{
    return &twin->links.at[port->link].ends.at[port->end];
}

static inline bool twin_link_is_lan(const struct twin_link *link)
{
    return link->lans[0] || link->lans[1];
}

/* At the highest level that it is in. */
static inline const struct node_reading *twin_router_reading(const struct twin_router *router)
{
    return &router->readings[router->nodes[1] != NULL];
}

/* NULL if no router has that ID. */
struct twin_router *twin_find_router(const struct twin *twin, node_id node);
const struct twin_prefix *twin_find_prefix(const twin_prefix_set *set, const struct prefix *prefix);
/* The index of the first that is within the range, if any is. */
size_t twin_seek_prefix(const twin_prefix_set *set, const struct prefix *range);
/* Sorts it, and keeps the least metric of each prefix. */
void twin_prefixes_normalise(twin_prefix_set *set);

enum levels twin_end_levels(const struct twin_end *end);
bool twin_end_has_plane(const struct twin_end *end, enum plane plane);
bool twin_end_has_family(const struct twin *twin, const struct twin_end *end, enum family family);
/* The first of each type that the end advertises anywhere. */
struct link_ids twin_end_ids(const struct twin_end *end);

struct twin_place {
    char text[160];
};

/* "a>b", "a>b.02", or for parallel links "a>b (192.0.2.1)". */
struct twin_place twin_link_place(const struct twin *twin, const struct twin_router *from,
                                  const struct link *link);
struct twin_place twin_node_place(const struct twin *twin, node_id node);
struct twin_place twin_prefix_place(const struct twin_router *router, const struct prefix *prefix);

#define OWN_SIDS_NOTE "adjacency SIDs, SRv6 functions and SID depths are not the original's"

PRINTF_LIKE(3, 4) void twin_note(struct twin *twin, const char *place, const char *what, ...);

void twin_free(struct twin *twin);

/* The steps, in their order. */
void twin_add_routers(struct twin *twin);
void twin_add_links(struct twin *twin);
void twin_add_addresses(struct twin *twin);
void twin_add_te(struct twin *twin);
void twin_add_algorithms(struct twin *twin);
void twin_add_prefixes(struct twin *twin);
void twin_add_sids(struct twin *twin);
void twin_note_omissions(struct twin *twin);
/* The settings of the whole lab file. It shares what repeats, and so changes those of the parts. */
json_t *twin_assemble(struct twin *twin);

#endif

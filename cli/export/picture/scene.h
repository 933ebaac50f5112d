/* What a picture shows of one level, before any question of how: its nodes, and lines between. */
#ifndef CLI_EXPORT_PICTURE_SCENE_H
#define CLI_EXPORT_PICTURE_SCENE_H

#include "cli/core/search.h"
#include "cli/links/subnets.h"

/* One direction of a link. */
struct link_end {
    const struct node_view *view;
    const struct link *link;
    /* The same with any supposed values, unless it has failed. */
    const struct node_view *supposed_view;
    const struct link *supposed_link;
    uint32_t metric;
    enum value_source source;
    bool is_weighed; /* it is in the graph, so that the next two hold */
    uint32_t cost;
    uint32_t cuts;
    bool is_stand_in; /* the IGP metric, for lack of a TE metric (RFC 5305 3.7) */
    bool is_on_path;
    bool is_taken;       /* by a line */
    const char *finding; /* the rule of its first, or NULL */
};

enum line_state {
    LINE_USABLE,
    LINE_HALF_EXCLUDED, /* in one direction */
    LINE_EXCLUDED,
    LINE_ONE_WAY, /* only `near` advertises it */
    LINE_ASIDE,   /* between autonomous systems, or of another kind that no path takes */
    LINE_FAILED,
    LINE_STATE_COUNT,
};

/* Both directions of a link. Towards a LAN, `near` is the router's, if it has one. */
struct line {
    const struct link_end *near;
    const struct link_end *far; /* or NULL */
    uint32_t from;
    uint32_t to; /* NO_INDEX where there is no LSP */
    enum line_state state;
    bool is_on_path;
    uint32_t count; /* of parallel links that look alike */
};

struct scene_node {
    struct node_view view;
    struct node_view supposed;
    uint32_t first_end;
    uint32_t hidden_lines; /* to nodes that are not shown */
    bool is_shown;
    bool is_on_path;
    bool has_failed;
    bool is_overloaded;
    bool is_excluded;    /* from the flex-algo */
    const char *finding; /* as for a link */
};

/* Zeroed at first. */
struct scene {
    const struct search *search;
    const struct path *path;      /* or NULL */
    const struct lsdb *db;        /* as it was before any failure */
    VEC(struct scene_node) nodes; /* by index in `db` */
    VEC(struct link_end) ends;    /* by node, then as in its view */
    VEC(struct line) lines;       /* parallel ones side by side */
    struct physical_links links;  /* empty where a supposition has them */
    struct link_subnets subnets;
    size_t stand_ins;  /* ends that have the IGP metric in place of a TE metric, */
    size_t te_metrics; /* and those that have their own */
    uint32_t centre;   /* of a neighbourhood, or NO_INDEX */
    uint32_t radius;
};

void scene_build(struct scene *scene, const struct search *search, const struct path *path);
void scene_free(struct scene *scene);

/* The nodes to be drawn. One that has no LSP counts once for each line to it. */
size_t scene_size(const struct scene *scene);
bool lines_are_parallel(const struct line *a, const struct line *b);
/* Whether its two directions differ in cost. */
bool line_has_uneven_costs(const struct line *line);

/* Otherwise the picture is the plain IGP's, with metrics alone. */
static inline bool scene_shows_application(const struct scene *scene)
{
    return query_has(scene->search->query, WITH(APP) | WITH(ALGORITHM));
}

static inline bool end_is_of_router(const struct link_end *end)
{
    return end && !node_pseudonode(end->view->id);
}

#endif

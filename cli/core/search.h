/*
 * From the options to a computation at one level: an application's, a flex-algo's or the plain
 * IGP's. Trees, paths and pictures share it.
 */
#ifndef CLI_CORE_SEARCH_H
#define CLI_CORE_SEARCH_H

#include "cli/core/query.h"
#include "lib/path/flex.h"
#include "lib/path/spf.h"
#include "lib/te/describe.h"

/* Zeroed at first. It points into itself, so it must not be copied. */
struct search {
    const struct query *query;
    const struct lsdb *db;
    struct te_query te;
    struct constraints constraints;
    struct flex_definition definition;
    uint32_t definer; /* the node whose definition it is */
    struct bitset participants;
    char problem[1024]; /* why the answer is no, or "" */
};

/* Checks the options. Prints its own error. */
bool search_begin(struct search *search, const struct query *query);
/* False, with `problem` set, for a flex-algo whose definition is missing or unsupported there. */
bool search_at_level(struct search *search, const struct lsdb *db);
/* The same, with the definition that this router elects rather than the query's root. */
bool search_from(struct search *search, const struct lsdb *db, node_id viewer);
void search_free(struct search *search);

/* The keys that say what is computed. */
void search_report(const struct search *search);
/* The same in words, as "sr-policy, by te metric". */
struct phrase search_title(const struct search *search);
/* A flex-algo in which no router takes part is computed over them all. */
bool search_is_rehearsal(const struct search *search);
#define REHEARSAL_NOTE "No router announces that it takes part, so every router is used."

/* Zeroed at first. */
struct path {
    node_id from;
    node_id to;
    struct graph graph;
    bool has_graph; /* at the level of the answer */
    struct spf spf;
    u32_vec arcs;
    struct obstacles obstacles; /* if there is none */
    bool is_cut_by_failure;     /* there was one before it */
};

/*
 * From the query's FROM to its TO, at level 2 and then at level 1; for the IGP, the other way
 * round. The search is left at the level of the answer; if that is no, its `problem` says why.
 */
enum outcome path_find(struct path *path, struct search *search);
void path_free(struct path *path);

#endif

/* The LSPs of one IS-IS instance, as one file has them. */
#ifndef CLI_INPUT_INSTANCE_H
#define CLI_INPUT_INSTANCE_H

#include "cli/input/coverage.h"
#include "lib/db/database.h"

/*
 * A printout's tag, or RFC 8202's number: "0" for the standard instance, and "IID/ITID" where the
 * instance has a topology other than 0, which has LSPs of its own. It is safe to print.
 */
struct instance_name {
    char text[128];
    bool is_tag; /* known only to the router that printed it, whereas a number holds everywhere */
};

struct recorded_lsp {
    usec time;
    struct lsp *lsp;
};

typedef VEC(struct recorded_lsp) recording_vec;

void recording_free(recording_vec *recording);
/*
 * As database_take_newest, but a copy whose time is up hides no other: its router may have started
 * again from sequence number 1. Returns whether the LSP was news.
 */
bool take_captured_lsp(struct database *database, const struct pdu *lsp, usec time);

struct instance {
    struct instance_name name;
    struct database database;
    listed_lsp_vec listed;
    size_t listed_unique; /* how many were left when repeats were last removed */
    bool has_times;
    recording_vec recording; /* every copy, if they are to be replayed */
};

typedef VEC(struct instance) instance_vec;

struct instance_name instance_name_of_tag(const char *tag);
struct instance_name instance_name_of_pdu(const struct pdu *pdu);
/* False if RFC 8202 has routers ignore the LSP or SNP. `must_name`: it was sent to their address.
 */
bool instance_is_well_named(const struct pdu *pdu, bool must_name);
bool instance_is_default(const struct instance_name *name);
/* "7" also stands for "7/1". */
bool instance_answers_to(const struct instance_name *name, const char *wanted);
/* Whether the LSPs of the two, from different files, may be of one network. */
bool instances_may_merge(const struct instance_name *a, const struct instance_name *b);

void instance_free(struct instance *instance);
size_t instance_lsp_count(const struct instance *instance);
void instance_list(struct instance *instance, struct listed_lsp entry);
/* Adds what is newer than, or missing from, `database` and `listed`. */
void instance_merge_into(struct instance *instance, struct database *database,
                         listed_lsp_vec *listed, usec now);
/* Sorts, and keeps the newest entry for each LSP. */
void listed_lsps_normalise(listed_lsp_vec *listed);

#endif

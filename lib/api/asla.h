/*
 * libasla: a traffic-engineering database for each application (RFC 9479), and SPF over it.
 *
 * Give it IS-IS LSPs; ask it for an application's shortest-path tree, with your own link weights
 * if you like. It does no I/O and has no global state. An object may be used by one thread at a
 * time; several searches may read one database at once while nothing is being added to it.
 *
 * Build with `pkg-config --cflags --libs libasla`.
 */
#ifndef ASLA_H
#define ASLA_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif
#pragma GCC visibility push(default)

struct asla_db;
struct asla_spf;
struct asla_link;

/* A system ID in the upper 48 of 56 bits, then the pseudonode number, which is 0 for a router. */
typedef uint64_t asla_node;

enum asla_status {
    ASLA_OK = 0,
    ASLA_NO_MEMORY = 1,
    ASLA_NOT_AN_LSP = 2,
    ASLA_MALFORMED = 3,
    ASLA_BAD_CHECKSUM = 4,
    ASLA_BAD_OPTION = 5,
    ASLA_NO_SUCH_NODE = 6,
};

const char *asla_status_text(enum asla_status status);

/* ---- The database ---- */

/* NULL when memory ran out. Free its searches first. */
struct asla_db *asla_db_new(void);
void asla_db_free(struct asla_db *db);

/*
 * Takes a copy of an LSP, given from its first octet (0x83) on, or as an untagged Ethernet frame.
 * The newest copy wins and purges apply; nothing ages. Authentication is not checked.
 */
enum asla_status asla_db_add(struct asla_db *db, const void *pdu, size_t length);
enum asla_status asla_db_add_frame(struct asla_db *db, const void *frame, size_t length);

/* By hostname, or by an ID such as "0000.0000.0001". A hostname must be unique. */
enum asla_status asla_db_find(const struct asla_db *db, const char *name, asla_node *node);
/* Writes its hostname, made safe to print, or else its ID; cut to `size`. Returns `text`. */
char *asla_db_name(const struct asla_db *db, asla_node node, char *text, size_t size);

/* ---- Shortest paths ---- */

/* NULL when memory ran out. */
struct asla_spf *asla_spf_new(const struct asla_db *db);
void asla_spf_free(struct asla_spf *spf);

/*
 * The options, with their defaults first:
 *   "app"       "sr-policy", "rsvp-te", "lfa", "flex-algo", "user-0" to "user-63"
 *   "stage"     "use-asla", "legacy", "advertise-both", "asla-only", "legacy-flag"
 *   "rules"     "rfc9479", "draft-06", "draft-04"
 *   "metric"    "te", "igp", "delay", "min-delay", "bandwidth", "generic-N"
 *   "level"     "2", "1"
 *   "topology"  "0" to "4095"
 */
enum asla_status asla_spf_set(struct asla_spf *spf, const char *option, const char *value);

/*
 * The SPF hook is called for each link out of a router. `*weight` holds the link's cost by the
 * "metric" option, or its IGP metric if it has no such value. Change it at will, or return false
 * to leave the link out. It is not asked about links that RSVP-TE may not use.
 */
typedef bool asla_spf_hook(const struct asla_link *link, uint32_t *weight, void *context);
void asla_spf_set_hook(struct asla_spf *spf, asla_spf_hook *hook, void *context);

/* The tree stands until the next run, whatever is added to the database meanwhile. */
enum asla_status asla_spf_run(struct asla_spf *spf, asla_node root);

/* The routers reached, nearest first; the root is number 0. Past the end, the answers are 0. */
size_t asla_spf_count(const struct asla_spf *spf);
asla_node asla_spf_node(const struct asla_spf *spf, size_t number);
uint64_t asla_spf_cost(const struct asla_spf *spf, size_t number);
/* The router before it on a shortest path; the root's is the root. */
asla_node asla_spf_parent(const struct asla_spf *spf, size_t number);
/* The root's neighbours on all shortest paths to it. Sets `*nodes`, and returns how many. */
size_t asla_spf_first_hops(const struct asla_spf *spf, size_t number, const asla_node **nodes);

/* ---- A link, as the application sees it. It lasts for one call of the hook. ---- */

asla_node asla_link_from(const struct asla_link *link);
asla_node asla_link_to(const struct asla_link *link);
uint32_t asla_link_igp_metric(const struct asla_link *link);
/*
 * An attribute by its name in aslad.conf(5), such as "delay" or "max-bandwidth": in microseconds,
 * bits per second or percent. `index` is 0 but for "min-max-delay" and "unreserved-bandwidth",
 * and for "generic-metrics", where it is the metric's type. False, leaving `*value` alone, if the
 * link has none.
 */
bool asla_link_value(const struct asla_link *link, const char *name, size_t index, double *value);
bool asla_link_in_admin_group(const struct asla_link *link, uint32_t group);
/* Sets `*srlgs`, sorted, and returns how many there are. */
size_t asla_link_srlgs(const struct asla_link *link, const uint32_t **srlgs);

#pragma GCC visibility pop
#ifdef __cplusplus
}
#endif

#endif

/*
 * What one node advertises, with multi-part TLVs joined (RFC 9885 5).
 *
 * The TE database is not a second copy of the LSDB: it is these views, made on demand and read by
 * link_read. So it cannot be out of date, and 68 applications cost no more memory than one.
 * A view points into the node's LSPs and lasts only as long as they do.
 */
#ifndef LIB_TE_VIEW_H
#define LIB_TE_VIEW_H

#include "lib/db/lsdb.h"
#include "lib/te/id_index.h"
#include "lib/te/prefix_read.h"
#include "lib/wire/neighbor.h"
#include "lib/wire/reach.h"
#include "lib/wire/srlg.h"

struct link_part {
    struct reader sub_tlvs;
    lsp_id lsp;
    uint32_t metric;
    uint8_t tlv_type;
    bool shared; /* by several members of a bundle */
};

/* One direction of one link. */
struct link {
    enum link_kind kind;
    uint16_t topology;
    node_id to;
    uint32_t metric;            /* of its first part (RFC 9885 5) */
    uint32_t least_metric;      /* of all its parts, and of a narrow entry for it */
    struct link_ids ids;        /* the first of each type */
    uint32_t member;            /* of a bundle */
    uint32_t remote_as;         /* inter-AS */
    struct prefix remote_asbr;  /* inter-AS; length 0 if not given */
    bool has_further_addresses; /* RFC 5305 3.2 lets a link have several */
    uint64_t identity; /* a digest of all its identifiers, whatever their order; 0 for none */
    const struct link_part *parts; /* by LSP number, then position */
    uint32_t part_count;
    uint32_t attribute_parts; /* the last of them, which TLV 23 or 223 adds to a neighbour */
    uint32_t position;        /* of its first part among the node's */
};

/* Which metric counts in routes, where a link or a prefix is listed more than once. */
enum repeated_metric {
    REPEATED_LEAST, /* as in ISO 10589's SPF, which takes each entry by itself */
    REPEATED_FIRST,
};

static inline uint32_t link_route_metric(const struct link *link, enum repeated_metric repeated)
{
    return repeated == REPEATED_FIRST ? link->metric : link->least_metric;
}

struct srlg_advert {
    struct srlg_tlv tlv;
    lsp_id lsp;
    uint32_t position;
};

/* Zeroed at first. Build it again for each node: it keeps its memory. */
struct node_view {
    node_id id;
    enum levels level;
    struct reading_mode mode;
    VEC(struct link) links;        /* in the order of link_compare */
    VEC(struct srlg_advert) srlgs; /* by position; void ones too */
    struct prefix_list prefixes;
    VEC(struct link_part) parts;
    VEC(struct link_part) parts_as_read;
    struct id_index srlg_index;
    struct id_index link_index; /* empty where no link can have kin */
};

/* Each is false when memory ran out. A node that is not alive advertises nothing. */
bool view_build(struct node_view *view, const struct lsdb *db, uint32_t node);
/* The same, whatever the database's mode says of parts. */
bool view_build_parts(struct node_view *view, const struct lsdb *db, uint32_t node,
                      enum which_parts parts);
bool view_add_prefixes(struct node_view *view, const struct node *node);
void view_free(struct node_view *view);

/* Orders the links of one node by their key: 0 means the same link, in this view or another. */
int link_compare(const struct link *a, const struct link *b);

/*
 * Entries with no identifier and one metric cannot be told apart. They read as one link, but
 * each is a way to the neighbour.
 */
static inline uint32_t link_parallel_count(const struct link *link)
{
    return link->identity ? 1 : link->part_count - link->attribute_parts;
}

static inline bool link_is_multi_part(const struct link *link)
{
    return link->identity &&
           (link->part_count - link->attribute_parts > 1 || link->attribute_parts > 1);
}

static inline bool link_part_adds_attributes(const struct link *link, const struct link_part *part)
{
    return part >= link->parts + link->part_count - link->attribute_parts;
}

/* Of a link that is multi-part, the type of TLV that is repeated. */
uint8_t link_multi_part_type(const struct link *link);

/* Calls back for each object sent in parts, unless its type of TLV may always repeat. */
typedef void multi_part_fn(void *context, node_id node, uint8_t tlv_type);
void view_find_multi_parts(const struct node_view *view, multi_part_fn *found, void *context);

/* Whether it takes part in this topology's SPF. A pseudonode serves them all (RFC 5120 3). */
bool link_serves(const struct node_view *view, const struct link *link, uint16_t topology);
bool srlg_belongs_to(const struct srlg_tlv *srlg, const struct link *link);

/* More kin than this are not all found. */
enum {
    MAX_KIN = 32
};

/* These three are false when memory ran out. The first is for a view that was filled by hand. */
bool view_index(struct node_view *view);
/* The indices of the link's SRLG TLVs, in order; if asked, with those that identify no link. */
bool view_find_srlgs(const struct node_view *view, const struct link *link, bool nameless_too,
                     u32_vec *found);
/*
 * The indices of the link's kin: entries whose identifiers are not the same as its own, and yet do
 * not contradict them. By RFC 9885 3.2.1 they are other links, but they may be meant as its parts.
 */
bool view_find_kin(const struct node_view *view, const struct link *link, u32_vec *found);

#endif

/* IS-IS identifiers and IP prefixes. IDs are integers, so that they compare as on the wire. */
#ifndef LIB_WIRE_IDS_H
#define LIB_WIRE_IDS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef uint64_t system_id; /* 6 octets */
typedef uint64_t node_id;   /* a system ID, then the pseudonode number */
typedef uint64_t lsp_id;    /* a node ID, then the fragment number */

enum {
    SYSTEM_ID_LENGTH = 6,
    NODE_ID_LENGTH = 7,
    LSP_ID_LENGTH = 8,
    MAC_LENGTH = 6,
    AREA_MAX_LENGTH = 13,
    MAX_AREAS = 3,
    LEVEL_COUNT = 2,
};

/* A level is 1 or 2. As bits, the same numbers make a set, coded as the circuit type is. */
enum levels {
    LEVEL_NONE = 0,
    LEVEL_1 = 1,
    LEVEL_2 = 2,
    LEVEL_1_2 = 3,
};

static inline node_id node_of(system_id system, uint8_t pseudonode)
{
    return system << 8 | pseudonode;
}

static inline system_id node_system(node_id node)
{
    return node >> 8;
}

static inline uint8_t node_pseudonode(node_id node)
{
    return (uint8_t)node;
}

static inline lsp_id lsp_id_of(node_id node, uint8_t fragment)
{
    return node << 8 | fragment;
}

static inline node_id lsp_id_node(lsp_id id)
{
    return id >> 8;
}

static inline uint8_t lsp_id_fragment(lsp_id id)
{
    return (uint8_t)id;
}

struct area {
    uint8_t length;
    uint8_t octets[AREA_MAX_LENGTH];
};

enum family {
    FAMILY_IPV4,
    FAMILY_IPV6,
    FAMILY_COUNT,
};

/* Also holds an address, with or without its subnet's length. Unused octets are zero. */
struct prefix {
    uint8_t family;
    uint8_t length;
    uint8_t octets[16];
};

static inline size_t family_octets(enum family family)
{
    return family == FAMILY_IPV4 ? 4 : 16;
}

struct prefix address_of(enum family family, const uint8_t *octets);
struct prefix prefix_masked(struct prefix prefix);
bool prefix_contains(const struct prefix *outer, const struct prefix *inner);
bool prefix_is_link_local(const struct prefix *prefix);
/* Not loopback, multicast, broadcast or link-local (RFC 1812 5.3.7, RFC 5308 2). */
bool prefix_is_routable(const struct prefix *prefix);
int prefix_compare(const struct prefix *a, const struct prefix *b);
bool area_equal(const struct area *a, const struct area *b);

/* Returned by value, so that `system_id_text(id).text` can be a printf argument. */
struct id_text {
    char text[52];
};

struct id_text system_id_text(system_id id);
struct id_text node_id_text(node_id id);
struct id_text lsp_id_text(lsp_id id);
struct id_text mac_text(uint64_t mac);
struct id_text area_text(const struct area *area);
struct id_text address_text(const struct prefix *address);
struct id_text prefix_text(const struct prefix *prefix);
const char *levels_text(enum levels levels);

/* "0000.0000.0001" or "0000.0000.0001.02". */
bool node_id_parse(const char *text, node_id *node);
/* "49.0001.0000.0000.0001.00". Returns NULL, or what is wrong with it. */
const char *net_parse(const char *text, struct area *area, system_id *system);
/* An address with an optional "/length"; host bits are kept. */
bool prefix_parse(const char *text, struct prefix *prefix);

#endif

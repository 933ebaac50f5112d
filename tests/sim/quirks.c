/*
 * What other makers' routers advertise and aslad never does: a link or prefix twice, a link that
 * only one end has, and metrics in a pseudonode. The linker's --wrap adds them to a router's LSPs.
 */
#include "lib/isis/originate.h"
#include "lib/wire/codes.h"
#include "lib/wire/neighbor.h"
#include "tests/sim/model.h"

void __real_originate_router(struct router *router, enum levels level, struct entries *entries);
void __wrap_originate_router(struct router *router, enum levels level, struct entries *entries);
void __real_originate_pseudonode(const struct router *router, const struct circuit *circuit,
                                 enum levels level, struct entries *entries);
void __wrap_originate_pseudonode(const struct router *router, const struct circuit *circuit,
                                 enum levels level, struct entries *entries);

enum {
    DEARER_BY = 70
};

static struct writer entry_octets(struct entries *entries, const struct entry *entry)
{
    return (struct writer){entries->octets.at + entry->offset, entry->length, entry->length, false};
}

/* The entry becomes dearer, and a copy with the true metric follows it. */
static void repeat_entry(struct entries *entries, size_t index)
{
    struct entry entry = entries->list.at[index];
    bool is_link = entry.type == TLV_NEIGHBORS || entry.type == TLV_MT_NEIGHBORS;
    if (!is_link && entry.type != TLV_IPV4_PREFIXES && entry.type != TLV_IPV6_PREFIXES &&
        entry.type != TLV_MT_IPV6_PREFIXES)
        return;
    uint8_t octets[TLV_MAX_LENGTH];
    struct writer copy = writer_of(octets, sizeof octets);
    struct writer first = entry_octets(entries, &entry);
    struct reader in = writer_contents(&first);
    write_octets(&copy, in.at, in.left);
    size_t offset = is_link ? NODE_ID_LENGTH + (entry.topology && !entry.shares_tlv ? 2 : 0) : 0;
    size_t length = is_link ? 3 : 4;
    read_block(&in, offset);
    uint64_t dearer = read_number(&in, length) + DEARER_BY;
    patch_number(&first, offset, is_link ? MIN_OF(dearer, MAX_LINK_METRIC) : dearer, length);
    entries_add(entries, entry, &copy);
}

static bool share_a_segment(const struct host *a, const struct host *b)
{
    for (size_t i = 1; i < a->port_count; i++)
        VEC_EACH (struct port *, port, &a->ports[i].segment->ports)
            if ((*port)->host == b)
                return true;
    return false;
}

/* Only towards higher numbers, so that two of them never make a link. */
static void add_one_way_links(const struct host *host, struct entries *entries)
{
    EACH_HOST (other) {
        uint8_t octets[NEIGHBOR_FIXED_LENGTH];
        struct writer out = writer_of(octets, sizeof octets);
        neighbor_write(&out, node_of(other->system, 0), 1, reader_of(NULL, 0));
        if (other > host && !share_a_segment(host, other))
            entries_add(entries, (struct entry){other->number, .type = TLV_NEIGHBORS}, &out);
    }
}

void __wrap_originate_router(struct router *router, enum levels level, struct entries *entries)
{
    const struct host *host = router->io.context;
    __real_originate_router(router, level, entries);
    if (host->number > MODEL_HOSTS || !model_of(host)->has_quirks || entries->failed)
        return;
    for (size_t i = 0, count = entries->list.count; i < count && !entries->failed; i++)
        repeat_entry(entries, i);
    add_one_way_links(host, entries);
}

/* RFC 8500 3.3: every DIS drains the routers that ask for it. */
void __wrap_originate_pseudonode(const struct router *router, const struct circuit *circuit,
                                 enum levels level, struct entries *entries)
{
    __real_originate_pseudonode(router, circuit, level, entries);
    VEC_EACH (const struct entry, entry, &entries->list) {
        struct writer out = entry_octets(entries, entry);
        uint8_t number = out.start[SYSTEM_ID_LENGTH - 1];
        if (number <= MODEL_HOSTS)
            patch_number(&out, NODE_ID_LENGTH, model.drains[number], 3);
    }
}

#include "cli/input/printout/lsps/routers.h"

#include "cli/base/complain.h"
#include "lib/wire/srlg.h"

enum {
    LAN_ADJACENCY_SID_NEIGHBOR_OFFSET = 2
};

/* How many routers have had a name under the present heading, and what tells the first. */
struct namesakes {
    uint32_t section;
    uint32_t count;
    uint64_t first_address;
};

static uint64_t key(const struct roster *roster, uint64_t first, uint64_t second)
{
    return key_of(roster->draft->sink->seed, first, second);
}

static uint32_t instance_of(const struct roster *roster, uint32_t router)
{
    return roster->draft->names.at[roster->routers.at[router].label].instance;
}

uint32_t roster_find_system(const struct roster *roster, uint32_t instance, system_id system)
{
    return keymap_get(&roster->by_system, key(roster, instance, system));
}

void roster_set_system(struct roster *roster, uint32_t router, system_id system)
{
    roster->routers.at[router].has_system = true;
    roster->routers.at[router].system = system;
    *keymap_place(&roster->by_system, key(roster, instance_of(roster, router), system)) = router;
}

static uint32_t add_router(struct roster *roster, struct printed_router router)
{
    need_memory(VEC_ADD(&roster->routers, router));
    return (uint32_t)roster->routers.count - 1;
}

static uint32_t router_with_system(struct roster *roster, struct printed_router like,
                                   system_id system)
{
    uint32_t router =
        roster_find_system(roster, roster->draft->names.at[like.label].instance, system);
    if (router == NO_INDEX) {
        router = add_router(roster, like);
        roster_set_system(roster, router, system);
    }
    return router;
}

static uint32_t router_with_name(struct roster *roster, struct printed_router like)
{
    system_id system;
    if (like.namesakes_before == 0 &&
        draft_find_in_table(roster->draft, roster->draft->names.at[like.name].text, &system))
        return router_with_system(roster, like, system);
    uint32_t *router =
        keymap_place(&roster->by_name, key(roster, like.name, like.namesakes_before));
    if (*router == NO_INDEX)
        *router = add_router(roster, like);
    return *router;
}

static void claim(struct keymap *map, uint64_t what, uint32_t router)
{
    uint32_t *owner = keymap_place(map, what);
    *owner = *owner == NO_INDEX || *owner == router ? router : SEVERAL_ROUTERS;
}

/* A router's LSPs are printed together, in order. */
static bool continues_router(const struct drafted_lsp *lsp)
{
    const struct drafted_lsp *before = lsp - 1;
    return lsp->section == before->section && lsp->label == before->label &&
           lsp->has_system == before->has_system && lsp->system == before->system &&
           lsp_id_of(lsp->pseudonode, lsp->fragment) >
               lsp_id_of(before->pseudonode, before->fragment);
}

static uint32_t whole_name(struct draft *draft, const struct drafted_lsp *first, size_t count)
{
    struct name label = draft->names.at[first->label];
    struct reader hostname;
    for (const struct drafted_lsp *lsp = first; lsp < first + count; lsp++)
        if (find_tlv(drafted_tlvs(draft, lsp), TLV_HOSTNAME, &hostname) &&
            hostname.left > label.text.length &&
            memcmp(hostname.at, label.text.text, label.text.length) == 0)
            return draft_name(draft, label.instance,
                              (struct slice){(const char *)hostname.at, hostname.left});
    return first->label;
}

static uint64_t telling_address(const struct draft *draft, const struct drafted_lsp *lsp)
{
    static const uint8_t types[] = {TLV_ROUTER_ID, TLV_IPV4_ADDRESSES, TLV_IPV6_ADDRESSES};
    struct reader value;
    for (size_t i = 0; i < COUNT_OF(types); i++)
        if (find_tlv(drafted_tlvs(draft, lsp), types[i], &value))
            return hash_octets(0, value.at, value.left);
    return 0;
}

/* A second fragment 0 under one heading is another router's, unless it has the same address. */
static uint32_t count_namesakes(const struct draft *draft, const struct drafted_lsp *lsp,
                                struct namesakes *seen)
{
    if (lsp->pseudonode || lsp->fragment || lsp->lifetime == 0)
        return 0;
    uint64_t address = telling_address(draft, lsp);
    if (seen->section != lsp->section)
        *seen = (struct namesakes){lsp->section, 0, address};
    return address == seen->first_address ? 0 : ++seen->count;
}

static void find_routers(struct roster *roster)
{
    struct draft *draft = roster->draft;
    VEC(struct namesakes) namesakes = {0};
    for (size_t at = 0, count; at < draft->lsps.count; at += count) {
        struct drafted_lsp *first = &draft->lsps.at[at];
        for (count = 1; at + count < draft->lsps.count && continues_router(first + count);)
            count++;
        struct printed_router like = {.label = first->label,
                                      .name = whole_name(draft, first, count)};
        need_memory(VEC_RESIZE(&namesakes, draft->names.count));
        if (!first->has_system)
            like.namesakes_before = count_namesakes(draft, first, &namesakes.at[like.name]);
        uint32_t router = first->has_system ? router_with_system(roster, like, first->system)
                                            : router_with_name(roster, like);
        /* LSPs without their TLVs cannot tell which of several names a cut one is. */
        if (draft->outputs.at[first->output].has_tlvs) {
            claim(&roster->bearers, key(roster, like.label, 0), router);
            claim(&roster->bearers, key(roster, like.name, 0), router);
        }
        roster->routers.at[router].levels |= first->level;
        for (size_t i = 0; i < count; i++)
            first[i].router = router;
    }
    VEC_FREE(&namesakes);
}

static uint64_t address_key(const struct roster *roster, uint32_t instance, struct reader address)
{
    return hash_octets(key(roster, instance, 0), address.at, address.left);
}

static void claim_addresses(struct roster *roster, const struct drafted_lsp *lsp)
{
    uint32_t instance = drafted_instance(roster->draft, lsp);
    struct reader tlvs = drafted_tlvs(roster->draft, lsp);
    for (struct tlv tlv; read_tlv(&tlvs, &tlv);) {
        size_t size = tlv.type == TLV_IPV4_ADDRESSES ? 4 : tlv.type == TLV_IPV6_ADDRESSES ? 16 : 0;
        while (size && tlv.value.left >= size)
            claim(&roster->by_address, address_key(roster, instance, read_block(&tlv.value, size)),
                  lsp->router);
    }
    struct drafted_links links = {.tlvs = drafted_tlvs(roster->draft, lsp)};
    for (const struct neighbor_entry *link; (link = drafted_links_next(&links));) {
        struct reader sub_tlvs = link->sub_tlvs;
        for (struct tlv sub; read_tlv(&sub_tlvs, &sub);)
            if (sub.type == SUB_LOCAL_IPV4 || sub.type == SUB_LOCAL_IPV6)
                claim(&roster->by_address, address_key(roster, instance, sub.value), lsp->router);
    }
}

uint32_t roster_find_far_end(const struct roster *roster, uint32_t instance,
                             const struct link_ids *ids)
{
    static const enum link_id_type remote[] = {LINK_ID_REMOTE_IPV4, LINK_ID_REMOTE_IPV6};
    for (size_t i = 0; i < COUNT_OF(remote); i++) {
        if (!link_ids_has(ids, remote[i]))
            continue;
        uint64_t address = address_key(roster, instance, link_ids_get(ids, remote[i]));
        uint32_t router = keymap_get(&roster->by_address, address);
        if (router < SEVERAL_ROUTERS)
            return router;
    }
    return NO_INDEX;
}

/* From the name alone, so that it is the same in every printout, on every machine. */
static system_id system_of(struct roster *roster, uint32_t number)
{
    struct printed_router *router = &roster->routers.at[number];
    if (router->has_system)
        return router->system;
    struct name name = roster->draft->names.at[router->name];
    uint64_t hash = router->namesakes_before;
    for (size_t i = 0; i < name.text.length; i++)
        hash = hash_number(hash, (uint8_t)name.text.text[i]);
    while (roster_find_system(roster, name.instance, MADE_UP_MARK | hash >> 24) != NO_INDEX)
        hash = hash_number(hash, 0);
    router->is_made_up = true;
    roster_set_system(roster, number, MADE_UP_MARK | hash >> 24);
    return router->system;
}

static system_id system_mentioned(struct roster *roster, const struct mention *mention,
                                  const struct link_ids *ids)
{
    struct name name = roster->draft->names.at[mention->name];
    struct printed_router stranger = {.label = mention->name, .name = mention->name};
    system_id system;
    if (slice_is_system_id(name.text, &system))
        return system;
    uint32_t router = keymap_get(&roster->bearers, key(roster, mention->name, 0));
    if (router == SEVERAL_ROUTERS) {
        router = roster_find_far_end(roster, name.instance, ids);
        if (router == NO_INDEX || (roster->routers.at[router].label != mention->name &&
                                   roster->routers.at[router].name != mention->name)) {
            draft_unread(roster->draft, mention->line,
                         "several routers have this name, and no address tells which is meant");
            stranger.namesakes_before = NO_INDEX;
            router = NO_INDEX;
        }
    }
    return system_of(roster, router == NO_INDEX ? router_with_name(roster, stranger) : router);
}

/* `at` points into the draft's own octets, at the number of a mention. */
static void write_system(struct roster *roster, const uint8_t *at, const struct link_ids *ids)
{
    struct draft *draft = roster->draft;
    struct reader in = reader_of(at, SYSTEM_ID_LENGTH);
    const struct mention *mention = &draft->mentions.at[read_number(&in, SYSTEM_ID_LENGTH)];
    struct writer out = writer_of(draft->octets.at + (at - draft->octets.at), SYSTEM_ID_LENGTH);
    write_number(&out, system_mentioned(roster, mention, ids), SYSTEM_ID_LENGTH);
}

static void write_lan_systems(struct roster *roster, struct reader sub_tlvs)
{
    static const struct link_ids none = {0};
    for (struct tlv sub; read_tlv(&sub_tlvs, &sub);) {
        if (sub.type == SUB_LAN_ADJACENCY_SID)
            write_system(roster, sub.value.at + LAN_ADJACENCY_SID_NEIGHBOR_OFFSET, &none);
        else if (sub.type == SUB_SRV6_LAN_END_X)
            write_system(roster, sub.value.at, &none);
    }
}

static void write_systems(struct roster *roster, struct tlv tlv)
{
    struct srlg_tlv srlg;
    struct neighbor_walk walk;
    if (srlg_tlv_read(&tlv, &srlg))
        write_system(roster, tlv.value.at, &srlg.ids);
    if (!neighbor_walk_begin(&walk, &tlv))
        return;
    for (const uint8_t *entry = walk.in.at; neighbor_walk_next(&walk); entry = walk.in.at) {
        struct link_ids ids = link_ids_among(walk.entry.sub_tlvs);
        bool is_narrow = tlv.type == TLV_NARROW_NEIGHBORS;
        write_system(roster, is_narrow ? walk.in.at - NODE_ID_LENGTH : entry, &ids);
        write_lan_systems(roster, walk.entry.sub_tlvs);
    }
}

void roster_init(struct roster *roster, struct draft *draft)
{
    *roster = (struct roster){.draft = draft};
    find_routers(roster);
    VEC_EACH (const struct drafted_lsp, lsp, &draft->lsps)
        claim_addresses(roster, lsp);
}

void roster_write_systems(struct roster *roster)
{
    VEC_EACH (struct drafted_lsp, lsp, &roster->draft->lsps)
        lsp->system = system_of(roster, lsp->router);
    VEC_EACH (const struct drafted_lsp, lsp, &roster->draft->lsps) {
        struct reader tlvs = drafted_tlvs(roster->draft, lsp);
        for (struct tlv tlv; read_tlv(&tlvs, &tlv);)
            write_systems(roster, tlv);
    }
}

void roster_free(struct roster *roster)
{
    VEC_FREE(&roster->routers);
    keymap_free(&roster->by_system);
    keymap_free(&roster->by_name);
    keymap_free(&roster->by_address);
    keymap_free(&roster->bearers);
}

/*
 * FRR names an LSP by hostname and a neighbour by system ID, and never prints the two together.
 * Two things tie them. A link's remote address is an address of the router that the link names.
 * And LSPs are printed in the order of their IDs, so the routers between two known ones are, in
 * order, the IDs between those two; this is believed only if their links then lead both ways.
 */
#include "cli/input/printout/lsps/inference.h"

#include "cli/base/complain.h"

enum {
    /* Checks of a link, for each link, before the search for a stale or missing LSP is given up. */
    EFFORT_PER_LINK = 64,
};

#define NO_HOLE SIZE_MAX

struct listing {
    system_id system;
    uint8_t level;
    bool is_lan; /* a DIS lists itself */
};

typedef VEC(struct listing) listing_vec;

struct inference {
    struct roster *roster;
    listing_vec *listings; /* by router */
    struct keymap listed;  /* by router, level and system */
    size_t effort;         /* what is left */
};

/* Routers and IDs to be paired in order. The longer list has one, at `hole`, that is passed over.
 */
struct gap {
    uint32_t instance;
    uint8_t level;
    const uint32_t *routers;
    size_t router_count;
    system_id *systems;
    size_t system_count;
    size_t hole;
};

static uint64_t listing_key(const struct inference *inference, uint32_t router, uint8_t level,
                            system_id system)
{
    return key_of(inference->roster->draft->sink->seed, (uint64_t)router << 8 | level, system);
}

static struct name name_listed(const struct draft *draft, const struct neighbor_entry *entry)
{
    return draft->names.at[draft->mentions.at[node_system(entry->neighbor)].name];
}

static void list_link(struct inference *inference, const struct drafted_lsp *lsp,
                      const struct neighbor_entry *entry)
{
    struct roster *roster = inference->roster;
    struct name name = name_listed(roster->draft, entry);
    struct listing listing = {.level = lsp->level,
                              .is_lan = lsp->pseudonode || node_pseudonode(entry->neighbor)};
    if (!slice_is_system_id(name.text, &listing.system))
        return;
    need_memory(VEC_ADD(&inference->listings[lsp->router], listing));
    *keymap_place(&inference->listed,
                  listing_key(inference, lsp->router, lsp->level, listing.system)) = 0;
    inference->effort += EFFORT_PER_LINK;

    struct link_ids ids = link_ids_among(entry->sub_tlvs);
    uint32_t far = listing.is_lan ? NO_INDEX : roster_find_far_end(roster, name.instance, &ids);
    if (far != NO_INDEX && far != lsp->router && !roster->routers.at[far].has_system &&
        roster_find_system(roster, name.instance, listing.system) == NO_INDEX)
        roster_set_system(roster, far, listing.system);
}

/* The place in the other list of the one at `at`, in a list of `count`; NO_HOLE for the hole. */
static size_t partner(const struct gap *gap, size_t at, size_t count)
{
    if (gap->hole == NO_HOLE || at < gap->hole)
        return at;
    if (count < MAX_OF(gap->router_count, gap->system_count))
        return at + 1;
    return at == gap->hole ? NO_HOLE : at - 1;
}

static uint32_t supposed_router(const struct inference *inference, const struct gap *gap,
                                system_id system)
{
    const system_id *found =
        vec_find(gap->systems, gap->system_count, sizeof system, &system, compare_u64);
    if (!found)
        return roster_find_system(inference->roster, gap->instance, system);
    size_t at = partner(gap, (size_t)(found - gap->systems), gap->system_count);
    return at == NO_HOLE ? NO_INDEX : gap->routers[at];
}

/* With a hole to place, every link must lead back. Without, one is enough. */
static bool router_fits(struct inference *inference, const struct gap *gap, size_t at)
{
    size_t system_at = partner(gap, at, gap->router_count);
    if (system_at == NO_HOLE)
        return true;
    uint32_t router = gap->routers[at];
    system_id system = gap->systems[system_at];
    size_t two_way = 0, one_way = 0;
    VEC_EACH (const struct listing, listing, &inference->listings[router]) {
        inference->effort -= inference->effort > 0;
        if (listing->system == system && !listing->is_lan)
            return false;
        uint32_t far = supposed_router(inference, gap, listing->system);
        if (listing->level != gap->level || far == NO_INDEX || far == router)
            continue;
        bool leads_back = keymap_get(&inference->listed,
                                     listing_key(inference, far, gap->level, system)) != NO_INDEX;
        two_way += leads_back;
        one_way += !leads_back;
    }
    return one_way == 0 || (two_way > 0 && gap->hole == NO_HOLE);
}

/* A wrong hole shows first beside it. */
static bool gap_fits(struct inference *inference, const struct gap *gap)
{
    size_t start = gap->hole == NO_HOLE ? 0 : gap->hole;
    for (size_t step = 0; step < gap->router_count; step++) {
        size_t offset = step % 2 ? gap->router_count - 1 - step / 2 : step / 2;
        if (!inference->effort ||
            !router_fits(inference, gap, (start + offset) % gap->router_count))
            return false;
    }
    return true;
}

/* One router that nobody lists any longer, or one ID without an LSP: it must fit in one place. */
static bool place_hole(struct inference *inference, struct gap *gap)
{
    size_t places = MAX_OF(gap->router_count, gap->system_count);
    if (places - MIN_OF(gap->router_count, gap->system_count) > 1)
        return false;
    size_t fitting = 0, found = 0;
    for (gap->hole = 0; gap->hole < places && fitting < 2; gap->hole++) {
        if (gap_fits(inference, gap)) {
            fitting++;
            found = gap->hole;
        }
    }
    gap->hole = found;
    return fitting == 1 && inference->effort;
}

static void fill_gap(struct inference *inference, struct gap gap)
{
    gap.hole = NO_HOLE;
    if (gap.router_count == 0 || gap.system_count == 0 ||
        !(gap.router_count == gap.system_count ? gap_fits(inference, &gap)
                                               : place_hole(inference, &gap)))
        return;
    for (size_t at = 0; at < gap.router_count; at++) {
        size_t system_at = partner(&gap, at, gap.router_count);
        if (system_at != NO_HOLE)
            roster_set_system(inference->roster, gap.routers[at], gap.systems[system_at]);
    }
}

/* The IDs that a section lists and that are nobody's yet, in order. */
static void gather_unclaimed(const struct inference *inference, const struct drafted_lsp *first,
                             size_t count, u64_vec *systems)
{
    const struct roster *roster = inference->roster;
    const struct draft *draft = roster->draft;
    for (const struct drafted_lsp *lsp = first; lsp < first + count; lsp++) {
        struct drafted_links links = {.tlvs = drafted_tlvs(draft, lsp)};
        for (const struct neighbor_entry *link; (link = drafted_links_next(&links));) {
            struct name name = name_listed(draft, link);
            system_id system;
            if (slice_is_system_id(name.text, &system) &&
                roster_find_system(roster, name.instance, system) == NO_INDEX)
                need_memory(VEC_ADD(systems, system));
        }
    }
    VEC_SORT_UNIQUE(systems, compare_u64);
}

static void infer_section(struct inference *inference, const struct drafted_lsp *first,
                          size_t count)
{
    const struct roster *roster = inference->roster;
    u64_vec systems = {0};
    u32_vec unknown = {0};
    need_memory(VEC_RESERVE(&systems, 1) && VEC_RESERVE(&unknown, count));
    gather_unclaimed(inference, first, count, &systems);
    struct gap gap = {drafted_instance(roster->draft, first), first->level, .routers = unknown.at,
                      .systems = systems.at};
    for (size_t at = 0; at <= count; at++) {
        const struct printed_router *router =
            at < count ? &roster->routers.at[first[at].router] : NULL;
        if (router && !router->has_system) {
            if (inference->listings[first[at].router].count &&
                (gap.router_count == 0 || unknown.at[gap.router_count - 1] != first[at].router))
                unknown.at[gap.router_count++] = first[at].router;
            continue;
        }
        while (gap.systems + gap.system_count < systems.at + systems.count &&
               (!router || gap.systems[gap.system_count] < router->system))
            gap.system_count++;
        fill_gap(inference, gap);
        gap.systems += gap.system_count;
        gap.router_count = gap.system_count = 0;
    }
    VEC_FREE(&systems);
    VEC_FREE(&unknown);
}

static void infer_sections(struct inference *inference)
{
    const struct draft *draft = inference->roster->draft;
    for (size_t at = 0, count; at < draft->lsps.count; at += count) {
        const struct drafted_lsp *first = &draft->lsps.at[at];
        for (count = 1; at + count < draft->lsps.count && first[count].section == first->section;)
            count++;
        infer_section(inference, first, count);
    }
}

static void tell_of_failure(const struct inference *inference)
{
    const struct roster *roster = inference->roster;
    VEC_EACH (const struct drafted_lsp, lsp, &roster->draft->lsps) {
        if (!roster->routers.at[lsp->router].has_system && inference->listings[lsp->router].count) {
            sink_tell_line(roster->draft->sink, lsp->line->number,
                           "nothing shows this router's system ID, so no link leads to it; paste "
                           "`show isis hostname` with the database");
            return;
        }
    }
}

void roster_infer_systems(struct roster *roster)
{
    struct inference inference = {.roster = roster};
    inference.listings = calloc(roster->routers.count + 1, sizeof *inference.listings);
    need_memory(inference.listings != NULL);
    VEC_EACH (const struct drafted_lsp, lsp, &roster->draft->lsps) {
        struct drafted_links links = {.tlvs = drafted_tlvs(roster->draft, lsp)};
        for (const struct neighbor_entry *link; (link = drafted_links_next(&links));)
            list_link(&inference, lsp, link);
    }
    /* Twice, so that what each level shows helps the other. */
    for (size_t round = 0; round < LEVEL_COUNT; round++)
        infer_sections(&inference);
    tell_of_failure(&inference);
    for (size_t i = 0; i < roster->routers.count; i++)
        VEC_FREE(&inference.listings[i]);
    free(inference.listings);
    keymap_free(&inference.listed);
}

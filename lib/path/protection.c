#include "lib/path/protection.h"

/* Whether the second fails with the first, in that kind of failure. */
static bool fails_with(const struct protection_search *search, enum plane plane,
                       enum protection kind, uint32_t failed, uint32_t other)
{
    const struct first_hop *hops = search->table->hops.at;
    if (kind == PROTECTS_NODE)
        return hops[failed].neighbor == hops[other].neighbor;
    return failed == other || (hops[failed].lan && hops[failed].lan == hops[other].lan) ||
           (kind == PROTECTS_SRLG && lfa_hops_share_risk(&search->lfa, plane, failed, other));
}

static bool all_fail_together(const struct protection_search *search, uint32_t destination,
                              enum protection kind)
{
    uint32_t first = route_next_hop(search->table, destination, 0);
    for (uint32_t hop = first; hop != NO_INDEX;
         hop = route_next_hop(search->table, destination, hop + 1))
        if (!fails_with(search, search->table->routes.at[destination].plane, kind, first, hop))
            return false;
    return true;
}

static unsigned protection_by(const struct protection_search *search, uint32_t destination,
                              uint32_t alternate)
{
    unsigned protection = PROTECTS_ALL;
    for (uint32_t hop = 0;
         protection && (hop = route_next_hop(search->table, destination, hop)) != NO_INDEX; hop++)
        protection &= lfa_protection(&search->lfa, destination, hop, alternate);
    return protection;
}

struct candidate {
    uint32_t hop;
    unsigned protection;
    uint64_t cost;
};

/* The order of the hops depends on history, and the choice must not. */
static bool is_better(const struct route_table *table, const struct candidate *a,
                      const struct candidate *b)
{
    const struct first_hop *hops = table->hops.at;
    if (protection_rank(a->protection) != protection_rank(b->protection) ||
        !protection_rank(a->protection))
        return protection_rank(a->protection) > protection_rank(b->protection);
    if (a->cost != b->cost)
        return a->cost < b->cost;
    return hops[a->hop].neighbor < hops[b->hop].neighbor;
}

/* The first backups are the plain ones: one for each hop and family. */
static void choose_alternate(struct protection_search *search, uint32_t destination,
                             unsigned of_use)
{
    const struct route_table *table = search->table;
    const uint64_t *candidates = search->lfa.candidates.at + destination * table->words;
    struct candidate best = {0};
    for (uint32_t hop = 0; (hop = next_bit(candidates, table->words, hop)) != NO_INDEX; hop++) {
        const struct lfa_escape *escape = lfa_escape_by(&search->lfa, destination, hop);
        const struct spf_seed *seed = &search->ways.tree->spf.seeds.at[hop];
        if (!escape || !(escape->most & of_use) ||
            bit_is_set(table->hop_bits.at + destination * table->words, hop))
            continue;
        struct candidate each = {hop, protection_by(search, destination, hop),
                                 (uint64_t)seed->cost + seed->onward_cost + escape->cost};
        best = is_better(table, &each, &best) ? each : best;
    }
    const struct destination *wanted = &search->topology->destinations.at[destination];
    if (best.protection)
        search->backups.of_route.at[destination] = (struct route_backup){
            best.hop * FAMILY_COUNT + wanted->prefix.family,
            wanted->labelled ? label_for_hop(table, search->topology, destination, best.hop)
                             : LABEL_IMPLICIT_NULL,
            (uint8_t)best.protection};
}

static bool is_wanted(const struct protection_search *search, uint32_t destination,
                      const struct tree *tree)
{
    return route_leaves_by(search->table, search->topology, &search->table->routes.at[destination],
                           tree) &&
           (!search->wanted || bitset_has(search->wanted, destination));
}

static bool has_wanted_route(const struct protection_search *search, const struct tree *tree)
{
    for (uint32_t destination = 0; tree->families && destination < search->table->routes.count;
         destination++)
        if (is_wanted(search, destination, tree))
            return true;
    return false;
}

static bool choose_alternates(struct protection_search *search)
{
    const struct route_table *table = search->table;
    bool may_repair = search->backups.plain.count > 0;
    u32_vec routes = {0};
    bool done = true;
    for (uint32_t i = 0; done && i < table->routes.count; i++) {
        if (!is_wanted(search, i, search->ways.tree))
            continue;
        bool has_one_neighbor = all_fail_together(search, i, PROTECTS_NODE);
        if (!has_one_neighbor && !all_fail_together(search, i, PROTECTS_SRLG))
            continue;
        choose_alternate(search, i, PROTECTS_LINK | (has_one_neighbor ? PROTECTS_NODE : 0));
        if (may_repair)
            search->backups.plain.at[i] = search->backups.of_route.at[i];
        done = !may_repair || VEC_ADD(&routes, i);
    }
    if (done && may_repair)
        done = (search->ti_lfa =
                    ti_lfa_new(&search->lfa, &search->ways, &routes, &search->backups)) != NULL;
    VEC_FREE(&routes);
    return done;
}

static bool begin(struct protection_search *search)
{
    struct backup_table *backups = &search->backups;
    bool may_repair = search->uses_segments &&
                      (search->topology->data_planes.mpls || search->topology->data_planes.srv6);
    if ((may_repair && !VEC_RESIZE(&backups->plain, search->table->routes.count)) ||
        !lfa_begin(&search->lfa, search->table, search->topology) ||
        !VEC_RESIZE(&backups->of_route, search->table->routes.count) ||
        !VEC_RESIZE(&backups->list, search->table->hops.count * FAMILY_COUNT))
        return false;
    VEC_EACH (struct route_backup, route, &backups->of_route)
        route->backup = NO_INDEX;
    for (uint32_t i = 0; i < backups->list.count; i++)
        backups->list.at[i] = (struct backup){i / FAMILY_COUNT, .family = i % FAMILY_COUNT};
    return true;
}

static void end_tree(struct protection_search *search)
{
    ti_lfa_free(search->ti_lfa);
    lfa_survey_free(search->survey);
    ways_free(&search->ways);
    search->ways = (struct ways_out){0};
    search->ti_lfa = NULL;
    search->survey = NULL;
    search->has_graph = false;
    search->tree++;
}

bool protection_step(struct protection_search *search, bool *is_done)
{
    const struct route_table *table = search->table;
    bool is_over = false;
    while (!search->ways.tree && search->tree < table_tree_count(table) &&
           !has_wanted_route(search, table_tree_at(table, search->tree)))
        search->tree++;
    *is_done = search->tree == table_tree_count(table);
    if (!search->lfa.table)
        return begin(search);
    if (*is_done)
        return true;
    if (!search->ways.tree)
        search->ways =
            (struct ways_out){table, search->topology, table_tree_at(table, search->tree),
                              &search->constraints, .viewpoint = search->viewpoint};
    if (!search->has_graph)
        return ways_build_graph(&search->ways, &search->has_graph);
    if (!search->survey)
        return (search->survey = lfa_survey_new(&search->lfa, &search->ways)) != NULL;
    bool had_repairs = search->ti_lfa != NULL;
    if (had_repairs
            ? !ti_lfa_step(search->ti_lfa, &is_over)
            : !lfa_survey_step(search->survey, &is_over) || (is_over && !choose_alternates(search)))
        return false;
    if (is_over && (had_repairs || !search->ti_lfa))
        end_tree(search);
    return true;
}

bool protection_compute(struct protection_search *search)
{
    for (bool is_done = false; !is_done;)
        if (!protection_step(search, &is_done))
            return false;
    return true;
}

void protection_free(struct protection_search *search)
{
    end_tree(search);
    lfa_free(&search->lfa);
    backup_table_free(&search->backups);
}

/* The forwarding table shares the traffic among all next hops that are left, so each must be safe.
 */
static bool survives(const struct protection_search *search, uint32_t destination,
                     const uint32_t *hops, size_t count, uint32_t failed, enum protection kind)
{
    bool has_survivor = false;
    for (size_t i = 0; i < count; i++) {
        if (fails_with(search, search->table->routes.at[destination].plane, kind, failed, hops[i]))
            continue;
        if (!(lfa_protection(&search->lfa, destination, failed, hops[i]) & kind))
            return false;
        has_survivor = true;
    }
    return has_survivor || (search->backups.of_route.at[destination].protection & kind);
}

unsigned protection_of_route(const struct protection_search *search, uint32_t destination)
{
    uint32_t hops[MAX_NEXT_HOPS];
    size_t count = 0;
    for (uint32_t hop = 0; count < MAX_NEXT_HOPS &&
                           (hop = route_next_hop(search->table, destination, hop)) != NO_INDEX;
         hop++)
        hops[count++] = hop;
    unsigned protection = count ? PROTECTS_ALL : 0;
    for (size_t i = 0; i < count; i++)
        for (unsigned kind = PROTECTS_LINK; kind <= PROTECTS_SRLG; kind <<= 1)
            if ((protection & kind) && !survives(search, destination, hops, count, hops[i], kind))
                protection &= ~kind;
    return protection;
}

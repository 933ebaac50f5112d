#include "lib/te/grouping.h"

enum {
    MAX_KINDS_FOR_ALL_UNIONS = 6,
    MAX_CLASSES_FOR_SEARCH = 32,
    SEARCH_STEPS = 200000,
};

struct candidate {
    struct app_set mask;
    uint32_t uses;
};

/* Demands with the same applications make one class; a placement here names a class. */
struct search {
    size_t header;
    bool may_overlap;
    struct app_set undivided;
    struct app_set with_undivided; /* those who want all that `undivided` wants */
    demand_vec classes;
    struct app_set kinds[APP_COUNT]; /* applications that want exactly the same */
    size_t kind_count;
    VEC(struct candidate) candidates;
    placement_vec trial;
    placement_vec best;
    size_t best_cost;
    size_t steps;
    bool failed;
};

static bool sets_meet(struct app_set a, struct app_set b)
{
    return !app_set_empty(app_set_common(a, b));
}

static int compare_sets(struct app_set a, struct app_set b)
{
    return a.user != b.user ? ORDER_OF(a.user, b.user) : ORDER_OF(a.standard, b.standard);
}

static int compare_classes(const void *a, const void *b)
{
    return compare_sets(((const struct demand *)a)->apps, ((const struct demand *)b)->apps);
}

static int compare_placements(const void *left, const void *right)
{
    const struct placement *a = left;
    const struct placement *b = right;
    int order = compare_sets(a->mask, b->mask);
    return order ? order : ORDER_OF(a->demand, b->demand);
}

static int set_size(struct app_set set)
{
    return __builtin_popcountll(set.standard) + __builtin_popcountll(set.user);
}

static int compare_largest_first(const void *left, const void *right)
{
    struct app_set a = ((const struct candidate *)left)->mask;
    struct app_set b = ((const struct candidate *)right)->mask;
    return set_size(a) != set_size(b) ? set_size(b) - set_size(a) : compare_sets(a, b);
}

static bool find_classes(struct search *search, const demand_vec *demands)
{
    demand_vec *classes = &search->classes;
    if (!VEC_RESERVE(classes, demands->count))
        return false;
    memcpy(classes->at, demands->at, demands->count * sizeof *demands->at);
    vec_sort(classes->at, demands->count, sizeof *classes->at, compare_classes);
    for (size_t i = 0; i < demands->count; i++) {
        if (classes->count && !compare_classes(&classes->at[classes->count - 1], &classes->at[i]))
            classes->at[classes->count - 1].size += classes->at[i].size;
        else
            classes->at[classes->count++] = classes->at[i];
    }
    return true;
}

static void find_kinds(struct search *search)
{
    struct app_set everyone = {0};
    VEC_EACH (const struct demand, class, &search->classes)
        everyone = app_set_union(everyone, class->apps);
    search->kinds[search->kind_count++] = search->with_undivided = everyone;
    VEC_EACH (const struct demand, class, &search->classes) {
        if (sets_meet(class->apps, search->undivided))
            search->with_undivided = app_set_common(search->with_undivided, class->apps);
        for (size_t i = search->kind_count; i-- > 0;) {
            struct app_set outside = app_set_minus(search->kinds[i], class->apps);
            if (app_set_empty(outside) || app_set_equal(outside, search->kinds[i]))
                continue;
            search->kinds[i] = app_set_minus(search->kinds[i], outside);
            search->kinds[search->kind_count++] = outside;
        }
    }
}

static void place(struct search *search, struct app_set mask, size_t class)
{
    if (!app_set_empty(mask) &&
        !VEC_ADD(&search->trial, (struct placement){mask, (uint32_t) class}))
        search->failed = true;
}

static void keep_trial(struct search *search, size_t cost)
{
    if (cost >= search->best_cost)
        return;
    search->best_cost = cost;
    search->best.count = 0;
    VEC_EACH (const struct placement, placement, &search->trial)
        search->failed |= !VEC_ADD(&search->best, *placement);
}

static void judge_and_clear_trial(struct search *search)
{
    size_t cost = 0;
    VEC_SORT(&search->trial, compare_placements);
    for (size_t i = 0; i < search->trial.count; i++) {
        struct placement *placement = &search->trial.at[i];
        cost += search->classes.at[placement->demand].size;
        if (i == 0 || !app_set_equal(placement[-1].mask, placement->mask))
            cost += search->header + app_mask_size(placement->mask);
    }
    keep_trial(search, cost);
    search->trial.count = 0;
}

/* The two obvious ways: each value once, and each kind of application once. */
static void try_plain_groupings(struct search *search)
{
    for (size_t i = 0; i < search->classes.count; i++) {
        struct app_set apps = search->classes.at[i].apps;
        struct app_set first = sets_meet(apps, search->undivided) ? search->with_undivided : apps;
        place(search, first, i);
        place(search, app_set_minus(apps, first), i);
    }
    judge_and_clear_trial(search);
    for (size_t i = 0; i < search->classes.count; i++)
        for (size_t kind = 0; kind < search->kind_count; kind++)
            place(search, app_set_common(search->kinds[kind], search->classes.at[i].apps), i);
    judge_and_clear_trial(search);
}

static void nominate(struct search *search, struct app_set mask)
{
    if (sets_meet(mask, search->undivided) && !app_set_within(mask, search->with_undivided))
        return;
    VEC_EACH (const struct candidate, candidate, &search->candidates)
        if (app_set_equal(candidate->mask, mask))
            return;
    search->failed |= !VEC_ADD(&search->candidates, (struct candidate){.mask = mask});
}

static void find_candidates(struct search *search)
{
    nominate(search, search->with_undivided);
    VEC_EACH (const struct demand, class, &search->classes)
        nominate(search, class->apps);
    for (size_t kind = 0; kind < search->kind_count; kind++)
        nominate(search, search->kinds[kind]);
    for (size_t pick = 1;
         search->kind_count <= MAX_KINDS_FOR_ALL_UNIONS && pick < (size_t)1 << search->kind_count;
         pick++) {
        struct app_set mask = {0};
        for (size_t kind = 0; kind < search->kind_count; kind++)
            if (pick >> kind & 1)
                mask = app_set_union(mask, search->kinds[kind]);
        nominate(search, mask);
    }
    VEC_SORT(&search->candidates, compare_largest_first);
}

/*
 * Branch and bound. `cost` has every value counted once already, so it only grows; `uncovered`
 * is what remains of the class; `served` are the applications of all masks in use.
 */
static void descend(struct search *search, size_t class, struct app_set uncovered,
                    struct app_set served, size_t cost)
{
    if (app_set_empty(uncovered) && ++class == search->classes.count) {
        keep_trial(search, cost);
        return;
    }
    size_t repeat_cost = app_set_empty(uncovered) ? 0 : search->classes.at[class].size;
    if (app_set_empty(uncovered) || search->trial.count == 0) {
        uncovered = search->classes.at[class].apps;
        repeat_cost = 0;
    }
    struct app_set allowed = search->may_overlap ? search->classes.at[class].apps : uncovered;
    VEC_EACH (struct candidate, candidate, &search->candidates) {
        struct app_set mask = candidate->mask;
        bool is_new = candidate->uses == 0;
        size_t total = cost + repeat_cost + (is_new ? search->header + app_mask_size(mask) : 0);
        if (search->failed || ++search->steps > SEARCH_STEPS)
            return;
        if (total >= search->best_cost || !app_set_within(mask, allowed) ||
            !app_set_has(mask, app_set_first(uncovered)) ||
            (is_new && sets_meet(app_set_common(mask, served), search->undivided)))
            continue;
        size_t depth = search->trial.count;
        place(search, mask, class);
        candidate->uses++;
        descend(search, class, app_set_minus(uncovered, mask), app_set_union(served, mask), total);
        candidate->uses--;
        search->trial.count = depth;
    }
}

static bool place_demands(const struct search *search, const demand_vec *demands,
                          placement_vec *placements)
{
    for (uint32_t i = 0; i < demands->count; i++)
        VEC_EACH (const struct placement, chosen, &search->best)
            if (app_set_equal(search->classes.at[chosen->demand].apps, demands->at[i].apps) &&
                !VEC_ADD(placements, (struct placement){chosen->mask, i}))
                return false;
    VEC_SORT(placements, compare_placements);
    return true;
}

bool group_demands(const demand_vec *demands, size_t header, struct app_set undivided,
                   bool may_overlap, placement_vec *placements)
{
    struct search search = {.header = header,
                            .undivided = undivided,
                            .may_overlap = may_overlap,
                            .best_cost = SIZE_MAX};
    placements->count = 0;
    if (demands->count == 0)
        return true;
    if (!find_classes(&search, demands))
        return false;
    find_kinds(&search);
    try_plain_groupings(&search);
    if (search.classes.count > 1 && search.classes.count <= MAX_CLASSES_FOR_SEARCH) {
        size_t each_once = 0;
        VEC_EACH (const struct demand, class, &search.classes)
            each_once += class->size;
        find_candidates(&search);
        descend(&search, 0, search.classes.at[0].apps, (struct app_set){0}, each_once);
    }
    bool placed = !search.failed && place_demands(&search, demands, placements);
    VEC_FREE(&search.classes);
    VEC_FREE(&search.candidates);
    VEC_FREE(&search.trial);
    VEC_FREE(&search.best);
    return placed;
}

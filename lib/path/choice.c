#include "lib/path/choice.h"

#include "lib/path/labels.h"

#include <stdio.h>

/* Only offers of one kind and algorithm are weighed against each other, and of SIDs only one index.
 */
struct choice {
    const struct route_table *table;
    const struct topology *topology;
    const struct destination *wanted;
    enum offer_kind kind;
    uint8_t algorithm;
    uint32_t index;
    uint32_t slot; /* NO_INDEX: no offer can be taken */
};

static const struct tree *tree_of(const struct choice *choice, const struct offer *offer)
{
    return table_tree(choice->table, choice->slot, rank_level(offer->rank), offer->plane);
}

static bool is_own(const struct choice *choice, const struct offer *offer)
{
    return offer->node == tree_of(choice, offer)->root;
}

static uint64_t cost_of(const struct choice *choice, const struct offer *offer)
{
    return tree_of(choice, offer)->spf.nodes.at[offer->node].cost + offer->metric;
}

static const uint64_t *hops_towards(const struct choice *choice, const struct offer *offer)
{
    return spf_first_hops(&tree_of(choice, offer)->spf, offer->node);
}

/* A SID's metric is above the limit if it lacks that of its algorithm. */
static bool is_of_kind(const struct offer *offer, enum offer_kind kind, uint32_t index)
{
    return offer->kind == kind &&
           (kind != OFFER_SID || (offer->value == index && offer->metric <= MAX_PATH_METRIC));
}

/*
 * Whether our first hops can forward the family has no part in this. Others cannot see that, so a
 * worse offer taken on that ground could lie behind a router that sends the traffic to us.
 */
static bool can_take(const struct choice *choice, const struct offer *offer)
{
    const struct route_table *table = choice->table;
    if (!is_of_kind(offer, choice->kind, choice->index) ||
        !(tree_of(choice, offer)->families >> choice->wanted->prefix.family & 1) ||
        (offer->rank == RANK_ATTACHED_DEFAULT && !table->takes_default[offer->plane]))
        return false;
    return next_bit(hops_towards(choice, offer), table->words, 0) != NO_INDEX ||
           (is_own(choice, offer) && !offer->is_carried);
}

bool offer_competes(const struct route_table *table, const struct offer *offer)
{
    const struct route *route = &table->routes.at[offer->destination];
    return offer->plane == route->plane && offer->rank == route->rank &&
           is_of_kind(offer, route->kind, sid_index(table, offer->destination));
}

/*
 * Below 0 if `a` is preferred. Within a rank the root's own prefix wins, whatever its metric.
 * Costs are compared before RFC 5305 4's limit: two routers that tied at it would loop.
 */
static int compare_offers(const struct choice *choice, const struct offer *a, const struct offer *b)
{
    if (a->rank != b->rank)
        return ORDER_OF((unsigned)a->rank, (unsigned)b->rank);
    if (is_own(choice, a) != is_own(choice, b))
        return is_own(choice, a) ? -1 : 1;
    return ORDER_OF(cost_of(choice, a), cost_of(choice, b));
}

/* The order of a destination's list depends on history, and the result must not. */
static bool breaks_tie(const struct topology *topology, const struct offer *a,
                       const struct offer *b)
{
    const struct node *nodes = topology->database->levels[rank_level(a->rank) - 1].nodes.at;
    if (a->node != b->node)
        return nodes[a->node].id < nodes[b->node].id;
    return a->plane != b->plane ? a->plane < b->plane : a->external < b->external;
}

static const struct offer *best_offer(const struct choice *choice)
{
    const struct offer *best = NULL;
    for (const struct offer *offer = choice->wanted->offers; offer && choice->slot != NO_INDEX;
         offer = offer->next) {
        if (!can_take(choice, offer))
            continue;
        int order = best ? compare_offers(choice, offer, best) : -1;
        if (order < 0 || (order == 0 && breaks_tie(choice->topology, offer, best)))
            best = offer;
    }
    return best;
}

static void report_conflict(const struct choice *choice, const char *what)
{
    char message[200];
    if (!choice->table->on_conflict)
        return;
    snprintf(message, sizeof message, "%s is advertised %s",
             prefix_text(&choice->wanted->prefix).text, what);
    choice->table->on_conflict(choice->table->context, message);
}

/* RFC 9502 6 and RFC 9352 5: a plain prefix wins, and other offers that disagree void each other.
 */
static void settle_kind(struct choice *choice, bool reports)
{
    const struct data_planes *planes = &choice->topology->data_planes;
    const struct offer *first = NULL;
    bool has_plain = false;
    bool disagree = false;
    for (const struct offer *offer = choice->wanted->offers; offer; offer = offer->next) {
        if (offer->rank == RANK_ATTACHED_DEFAULT || !offer_is_reachable(choice->table, offer))
            continue;
        has_plain |= offer->kind == OFFER_PLAIN;
        if (offer->kind == OFFER_PLAIN)
            continue;
        disagree |= first && (first->kind != offer->kind || first->value != offer->value);
        first = offer;
    }
    if (reports && first && (has_plain ? first->value >= FLEX_FIRST : disagree))
        report_conflict(choice, has_plain
                                    ? "both plain and with an algorithm; the plain one is used"
                                    : "with two algorithms, or as a locator and as a prefix of an "
                                      "algorithm; it gets no route");
    if (!first || has_plain)
        return;
    choice->kind = first->kind;
    choice->algorithm = (uint8_t)first->value;
    choice->slot = disagree || (first->kind == OFFER_LOCATOR && !planes->srv6)
                       ? NO_INDEX
                       : algorithm_slot(planes, first->kind == OFFER_IP_ALGORITHM, first->value);
}

static struct choice choice_for(const struct route_table *table, const struct topology *topology,
                                uint32_t destination, bool reports)
{
    const struct data_planes *planes = &topology->data_planes;
    struct choice choice = {table, topology, .wanted = &topology->destinations.at[destination]};
    if (choice.wanted->labelled) {
        choice.kind = OFFER_SID;
        choice.algorithm = choice.wanted->algorithm;
        choice.index = sid_index(table, destination);
        choice.slot = algorithm_slot(planes, false, choice.algorithm);
    } else if (planes->srv6 || planes->ip) {
        settle_kind(&choice, reports);
    }
    return choice;
}

const struct offer *route_offer(const struct route_table *table, const struct topology *topology,
                                uint32_t destination)
{
    struct choice choice = choice_for(table, topology, destination, false);
    return best_offer(&choice);
}

static void gather_hops(const struct choice *choice, const struct offer *best, uint64_t *hops)
{
    const struct route_table *table = choice->table;
    const uint64_t *forwarders =
        table->forwarders.at + choice->wanted->prefix.family * table->words;
    for (const struct offer *offer = choice->wanted->offers; offer; offer = offer->next)
        if (offer == best || (can_take(choice, offer) && compare_offers(choice, offer, best) == 0))
            for (size_t word = 0; word < table->words; word++)
                hops[word] |= hops_towards(choice, offer)[word] & forwarders[word];
}

void choose_route(struct route_table *table, const struct topology *topology, uint32_t destination)
{
    const struct choice choice = choice_for(table, topology, destination, true);
    const struct offer *best = best_offer(&choice);
    struct route *route = &table->routes.at[destination];
    uint64_t *hops = table->hop_bits.at + destination * table->words;
    memset(hops, 0, table->words * sizeof *hops);
    /* RFC 9350 14.1: what its algorithm does not reach is dropped, and not sent another way. */
    *route = (struct route){.algorithm = choice.algorithm,
                            .kind = choice.kind & 3,
                            .stranded = choice.slot != NO_INDEX &&
                                        (choice.kind == OFFER_SID ? has_sid(table, destination)
                                                                  : choice.kind != OFFER_PLAIN)};
    if (!best)
        return;
    struct route none = *route;
    enum levels level = rank_level(best->rank);
    *route = (struct route){(uint32_t)MIN_OF(cost_of(&choice, best), MAX_PATH_METRIC),
                            best->rank,
                            choice.algorithm,
                            level & 3,
                            best->plane,
                            choice.kind & 3,
                            is_own(&choice, best),
                            best->external,
                            topology->vertices[level - 1].at[best->node].has_prefix_attributes,
                            .stranded = false};
    gather_hops(&choice, best, hops);
    if (choice.kind == OFFER_SID)
        labels_limit_hops(table, topology, destination, hops);
    none.stranded = true;
    if (!route->own && next_bit(hops, table->words, 0) == NO_INDEX)
        *route = none;
}

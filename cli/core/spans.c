#include "cli/core/spans.h"

#include "cli/base/complain.h"
#include "lib/base/hash.h"
#include "lib/te/read.h"

#include <stdio.h>
#include <strings.h>

/* One advertisement of a span. A lane is a level, a topology and, in its lowest bit, a direction.
 */
struct end {
    node_id near;
    node_id far;
    uint32_t lane;
    uint32_t link;
    uint32_t metric;
    uint32_t span;
    struct link_ids ids;
};

struct finder {
    struct spans *spans;
    struct node_view view;
    struct link_values values;
    VEC(struct end) ends;
    u64_vec srlgs;       /* SRLG << 32 | link */
    u32_vec last_lanes;  /* by span */
    struct index by_ids; /* of the spans between one pair of nodes */
    u32_vec indexed;     /* the span of each of its entries */
};

static bool is_near(node_id from, node_id to)
{
    return !node_pseudonode(from) && (node_pseudonode(to) || from <= to);
}

static void note_srlgs(void *context, const struct note *note)
{
    struct finder *finder = context;
    uint32_t link = (uint32_t)finder->spans->shares.count;
    if (!note->is_srlg || note->verdict == VERDICT_MALFORMED)
        return;
    for (struct reader in = note->value; in.left >= 4;)
        need_memory(VEC_ADD(&finder->srlgs, (uint64_t)read_u32(&in) << 32 | link));
}

/* A pseudonode's links are no ends: they lapse by the two-way check when the router's have gone. */
static void add_link(struct finder *finder, const struct link *link)
{
    const struct node_view *view = &finder->view;
    bool is_end = link->kind == LINK_NEIGHBOR && !node_pseudonode(view->id);
    bool forward = is_near(view->id, link->to);
    uint32_t shares = is_end ? link_parallel_count(link) : 0;
    struct end end = {
        .near = forward ? view->id : link->to,
        .far = forward ? link->to : view->id,
        .lane = (uint32_t)view->level << 17 | (uint32_t)link->topology << 1 | !forward,
        .link = (uint32_t)finder->spans->shares.count,
        .metric = link->metric,
        .span = NO_INDEX,
        .ids = forward ? link->ids : link_ids_reversed(&link->ids),
    };
    for (uint32_t i = 0; i < shares; i++)
        need_memory(VEC_ADD(&finder->ends, end));
    if (is_end && view->srlgs.count)
        need_memory(link_read(view, link, (struct viewpoint){.stage = STAGE_USE_ASLA},
                              &finder->values, &(struct tracer){note_srlgs, finder}));
    need_memory(VEC_ADD(&finder->spans->shares, shares));
}

static void collect_ends(struct finder *finder, const struct lsdb *db)
{
    struct spans *spans = finder->spans;
    for (uint32_t node = 0; node < db->nodes.count; node++) {
        need_memory(VEC_ADD(&spans->first_link[db->level - 1], (uint32_t)spans->shares.count) &&
                    view_build(&finder->view, db, node));
        VEC_EACH (const struct link, link, &finder->view.links)
            add_link(finder, link);
    }
}

static int compare_ends(const void *left, const void *right)
{
    const struct end *a = left;
    const struct end *b = right;
    if (a->near != b->near)
        return ORDER_OF(a->near, b->near);
    if (a->far != b->far)
        return ORDER_OF(a->far, b->far);
    if (a->lane != b->lane)
        return ORDER_OF(a->lane, b->lane);
    int order = memcmp(a->ids.octets, b->ids.octets, sizeof a->ids.octets);
    return order ? order : ORDER_OF(a->metric, b->metric);
}

static uint32_t id_hash(const struct finder *finder, const struct end *end, enum link_id_type type)
{
    struct reader id = link_ids_get(&end->ids, type);
    return (uint32_t)hash_octets(finder->spans->database->levels[0].seed + type, id.at, id.left);
}

/* Only the first to have an identifier is indexed: thousands of links may borrow one address. */
static void join(struct finder *finder, struct end *end, uint32_t index)
{
    struct span *span = &finder->spans->list.at[index];
    end->span = index;
    span->link_count++;
    finder->last_lanes.at[index] = end->lane;
    for (enum link_id_type type = 0; type < LINK_ID_TYPE_COUNT; type++) {
        size_t step = 0;
        if (!link_ids_has(&end->ids, type) || link_ids_has(&span->ids, type))
            continue;
        link_ids_set(&span->ids, type, link_ids_get(&end->ids, type).at);
        uint32_t hash = id_hash(finder, end, type);
        if (index_probe(&finder->by_ids, hash, &step) == NO_INDEX)
            need_memory(index_add(&finder->by_ids, hash) != NO_INDEX &&
                        VEC_ADD(&finder->indexed, index));
    }
}

static void join_by_identifiers(struct finder *finder, struct end *end)
{
    for (enum link_id_type type = 0; type < LINK_ID_TYPE_COUNT; type++) {
        size_t step = 0;
        uint32_t entry = link_ids_has(&end->ids, type)
                             ? index_probe(&finder->by_ids, id_hash(finder, end, type), &step)
                             : NO_INDEX;
        if (entry == NO_INDEX)
            continue;
        uint32_t index = finder->indexed.at[entry];
        if (finder->last_lanes.at[index] != end->lane &&
            link_ids_match(&finder->spans->list.at[index].ids, &end->ids)) {
            join(finder, end, index);
            return;
        }
    }
}

/* The two-way check pairs the directions of one lane whatever they say, so this does too. */
static bool may_join(const struct finder *finder, const struct end *end, uint32_t index)
{
    uint32_t lane = finder->last_lanes.at[index];
    return lane == (end->lane ^ 1) ||
           (lane != end->lane && !(finder->spans->list.at[index].ids.present & end->ids.present));
}

/* What the identifiers leave open is paired in order. */
static void join_lane(struct finder *finder, struct end *first, const struct end *limit,
                      uint32_t first_span)
{
    struct spans *spans = finder->spans;
    for (struct end *end = first; end < limit; end++)
        join_by_identifiers(finder, end);
    uint32_t index = first_span;
    for (struct end *end = first; end < limit; end++) {
        if (end->span != NO_INDEX)
            continue;
        while (index < spans->list.count && !may_join(finder, end, index))
            index++;
        struct span fresh = {end->near, end->far, .metric = end->metric};
        if (index == spans->list.count)
            need_memory(VEC_ADD(&spans->list, fresh) && VEC_ADD(&finder->last_lanes, 0));
        join(finder, end, index);
    }
}

static bool are_parallel(const struct end *a, const struct end *b)
{
    return a->near == b->near && a->far == b->far;
}

static void join_ends(struct finder *finder)
{
    struct end *ends = finder->ends.at;
    uint32_t first_span = 0;
    VEC_SORT(&finder->ends, compare_ends);
    for (size_t first = 0, limit = 0; first < finder->ends.count; first = limit) {
        if (first > 0 && !are_parallel(&ends[first - 1], &ends[first])) {
            first_span = (uint32_t)finder->spans->list.count;
            index_free(&finder->by_ids);
            finder->by_ids = (struct index){0};
            finder->indexed.count = 0;
        }
        while (limit < finder->ends.count && are_parallel(&ends[first], &ends[limit]) &&
               ends[first].lane == ends[limit].lane)
            limit++;
        join_lane(finder, ends + first, ends + limit, first_span);
    }
}

static void list_links_and_srlgs(const struct finder *finder)
{
    struct spans *spans = finder->spans;
    u32_vec span_of_link = {0};
    uint32_t total = 0;
    need_memory(VEC_RESIZE(&spans->links, finder->ends.count) &&
                VEC_RESIZE(&span_of_link, spans->shares.count));
    VEC_EACH (struct span, span, &spans->list)
        span->first_link = total += span->link_count;
    VEC_EACH (const struct end, end, &finder->ends) {
        spans->links.at[--spans->list.at[end->span].first_link] = end->link;
        span_of_link.at[end->link] = end->span;
    }
    VEC_EACH (const uint64_t, pair, &finder->srlgs)
        need_memory(VEC_ADD(&spans->srlgs, *pair >> 32 << 32 | span_of_link.at[(uint32_t)*pair]));
    VEC_SORT(&spans->srlgs, compare_u64);
    VEC_FREE(&span_of_link);
}

void spans_find(struct spans *spans, const struct database *database)
{
    struct finder finder = {.spans = spans};
    *spans = (struct spans){.database = database};
    for (size_t i = 0; i < LEVEL_COUNT; i++)
        collect_ends(&finder, &database->levels[i]);
    join_ends(&finder);
    list_links_and_srlgs(&finder);
    view_free(&finder.view);
    link_values_free(&finder.values);
    VEC_FREE(&finder.ends);
    VEC_FREE(&finder.srlgs);
    VEC_FREE(&finder.last_lanes);
    index_free(&finder.by_ids);
    VEC_FREE(&finder.indexed);
}

void spans_free(struct spans *spans)
{
    VEC_FREE(&spans->list);
    VEC_FREE(&spans->links);
    for (size_t i = 0; i < LEVEL_COUNT; i++)
        VEC_FREE(&spans->first_link[i]);
    VEC_FREE(&spans->shares);
    VEC_FREE(&spans->srlgs);
}

/* The links of level 1 are numbered first. */
bool span_is_at_level(const struct spans *spans, uint32_t index, enum levels level)
{
    const struct span *span = &spans->list.at[index];
    const u32_vec *upper = &spans->first_link[LEVEL_2 - 1];
    for (uint32_t i = 0; i < span->link_count; i++) {
        bool is_upper = upper->count && spans->links.at[span->first_link + i] >= upper->at[0];
        if (is_upper == (level == LEVEL_2))
            return true;
    }
    return false;
}

static uint32_t first_from(const struct spans *spans, node_id near, node_id far)
{
    uint32_t low = 0;
    for (uint32_t high = (uint32_t)spans->list.count; low < high;) {
        uint32_t middle = low + (high - low) / 2;
        const struct span *span = &spans->list.at[middle];
        if (span->near < near || (span->near == near && span->far < far))
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

uint32_t spans_between(const struct spans *spans, node_id a, node_id b, uint32_t *count)
{
    node_id near = is_near(a, b) ? a : b;
    node_id far = is_near(a, b) ? b : a;
    uint32_t first = first_from(spans, near, far);
    *count = first_from(spans, near, far + 1) - first;
    return first;
}

static struct id_text address_label(const struct span *span)
{
    struct link_ids addresses = span->ids;
    addresses.present &= (uint8_t) ~(1U << LINK_ID_NUMBERS);
    return link_ids_text(&addresses);
}

/* Links that borrow one address lie side by side. */
static bool shares_address(const struct spans *spans, uint32_t index)
{
    const struct span *span = &spans->list.at[index];
    for (uint32_t i = index ? index - 1 : 1; i <= index + 1 && i < spans->list.count; i += 2) {
        const struct span *other = &spans->list.at[i];
        if (other->near == span->near && other->far == span->far &&
            strcmp(address_label(other).text, address_label(span).text) == 0)
            return true;
    }
    return false;
}

struct id_text span_label(const struct spans *spans, uint32_t index)
{
    const struct span *span = &spans->list.at[index];
    struct id_text label = address_label(span);
    struct reader numbers = link_ids_get(&span->ids, LINK_ID_NUMBERS);
    if (link_ids_has(&span->ids, LINK_ID_NUMBERS) &&
        (!label.text[0] || shares_address(spans, index)))
        snprintf(label.text, sizeof label.text, "id=%u", read_u32(&numbers));
    else if (!label.text[0])
        snprintf(label.text, sizeof label.text, "metric=%u", span->metric);
    return label;
}

bool span_is_called(const struct spans *spans, uint32_t index, const char *text)
{
    const struct link_ids *ids = &spans->list.at[index].ids;
    struct prefix wanted;
    if (!prefix_parse(text, &wanted))
        return strcasecmp(text, span_label(spans, index).text) == 0;
    wanted = address_of(wanted.family, wanted.octets);
    for (enum link_id_type type = LINK_ID_LOCAL_IPV4; type < LINK_ID_TYPE_COUNT; type++) {
        struct prefix address = link_ids_address(ids, type);
        if (link_ids_has(ids, type) && prefix_compare(&address, &wanted) == 0)
            return true;
    }
    return false;
}

bool span_is_numbered(const struct spans *spans, uint32_t index, node_id end, const char *text)
{
    const struct span *span = &spans->list.at[index];
    struct reader numbers = link_ids_get(&span->ids, LINK_ID_NUMBERS);
    uint32_t near = read_u32(&numbers);
    uint32_t number = end == span->near ? near : read_u32(&numbers);
    struct id_text label;
    snprintf(label.text, sizeof label.text, "id=%u", number);
    return link_ids_has(&span->ids, LINK_ID_NUMBERS) && number && strcasecmp(text, label.text) == 0;
}

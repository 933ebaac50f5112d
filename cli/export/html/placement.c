/*
 * Stress majorisation (Gansner, Koren and North, 2004): distances on paper are to follow those in
 * the network. In a large one, each node heeds only its neighbours and some pivots.
 */
#include "cli/export/html/placement.h"

#include "cli/base/complain.h"
#include "lib/path/spf.h"

#include <math.h>

enum {
    UNIT = 100, /* the cost of a link between routers that have few */
    NEIGHBORS_AT_EASE = 4,
    NEIGHBORS_OF_HUB = 8,
    MOST_DISTANCES = 1500 * 1500,
    MOST_STEPS = 40 * 1000 * 1000,
    MOST_ROUNDS = 300,
};

#define GOLDEN_ANGLE 2.399963

struct placement {
    struct graph graph;
    size_t count;
    size_t pivots;
    VEC(float) distances; /* by node, then pivot */
    point_vec points;
};

/* The neighbours of a hub need a wider circle. */
static void build_graph(struct graph *graph, size_t count, const u64_vec *pairs)
{
    u64_vec arcs = {0};
    u32_vec degrees = {0};
    VEC_EACH (const uint64_t, pair, pairs)
        need_memory(VEC_ADD(&arcs, *pair) && VEC_ADD(&arcs, *pair << 32 | *pair >> 32));
    VEC_SORT_UNIQUE(&arcs, compare_u64);
    need_memory(graph_begin(graph, count) && VEC_RESIZE(&degrees, count));
    VEC_EACH (const uint64_t, arc, &arcs)
        degrees.at[*arc >> 32]++;
    for (size_t node = 0, i = 0; node < count; node++) {
        graph_add_node(graph, false, false);
        for (; arcs.at && i < arcs.count && arcs.at[i] >> 32 == node; i++) {
            uint32_t to = (uint32_t)arcs.at[i], most = MAX_OF(degrees.at[node], degrees.at[to]);
            double cost = UNIT * sqrt(fmax(1, (double)most / NEIGHBORS_AT_EASE));
            need_memory(VEC_ADD(&graph->arcs, (struct arc){to, .cost = (uint32_t)cost}));
        }
    }
    graph_finish(graph);
    VEC_FREE(&arcs);
    VEC_FREE(&degrees);
}

static size_t node_of_pivot(const struct placement *placement, size_t pivot)
{
    return placement->pivots == placement->count ? pivot
                                                 : pivot * placement->count / placement->pivots;
}

/* What is not connected lies as far away as the farthest that is. */
static void measure(struct placement *placement)
{
    struct spf spf = {0};
    float farthest = 1;
    need_memory(VEC_RESIZE(&placement->distances, placement->count * placement->pivots));
    for (size_t pivot = 0; pivot < placement->pivots; pivot++) {
        need_memory(spf_run(&spf, &placement->graph, (uint32_t)node_of_pivot(placement, pivot)));
        for (size_t node = 0; node < placement->count; node++) {
            float distance =
                spf.nodes.at[node].cost == UNREACHABLE ? -1 : (float)spf.nodes.at[node].cost / UNIT;
            placement->distances.at[node * placement->pivots + pivot] = distance;
            farthest = fmaxf(farthest, distance);
        }
    }
    VEC_EACH (float, distance, &placement->distances)
        *distance = *distance < 0 ? farthest : *distance;
    spf_free(&spf);
}

/* Four pivots that lie far apart give two axes to start from. */
static void start(struct placement *placement)
{
    size_t corners[5] = {0}, pivots = placement->pivots;
    for (size_t i = 1; i < COUNT_OF(corners); i++) {
        float best = -1;
        for (size_t pivot = 0; pivot < pivots; pivot++) {
            float nearest = INFINITY;
            for (size_t j = i > 1; j < i; j++)
                nearest = fminf(
                    nearest,
                    placement->distances.at[node_of_pivot(placement, pivot) * pivots + corners[j]]);
            corners[i] = nearest > best ? pivot : corners[i];
            best = fmaxf(best, nearest);
        }
    }
    for (size_t node = 0; node < placement->count; node++) {
        const float *to = &placement->distances.at[node * pivots];
        placement->points.at[node] =
            (to[corners[1]] - to[corners[2]] + I * (to[corners[3]] - to[corners[4]])) * 0.5 +
            cexp(I * GOLDEN_ANGLE * (double)node) / 3;
    }
}

/* Adds where a point would be best for its distance from another, with the weight of that. */
static void pull(double complex *sum, double *weights, double complex at, double complex other,
                 double distance, double importance)
{
    double complex away = at - other;
    double weight = importance / (distance * distance);
    double apart = sqrt(creal(away) * creal(away) + cimag(away) * cimag(away));
    *sum += weight * (other + away * (apart > 0 ? distance / apart : 0));
    *weights += weight;
}

static size_t degree_of(const struct graph *graph, size_t node)
{
    return (size_t)(graph_arcs_end(graph, node) - graph_arcs(graph, node));
}

/* Two hubs count for more, or their common neighbours would squeeze them together. */
static void move(struct placement *placement, size_t node)
{
    const struct graph *graph = &placement->graph;
    double complex *points = placement->points.at, sum = 0;
    double weights = 0;
    for (size_t pivot = 0; pivot < placement->pivots; pivot++) {
        float distance = placement->distances.at[node * placement->pivots + pivot];
        size_t other = node_of_pivot(placement, pivot);
        size_t degree = MIN_OF(degree_of(graph, node), degree_of(graph, other));
        if (distance > 0)
            pull(&sum, &weights, points[node], points[other], distance,
                 degree > NEIGHBORS_OF_HUB ? 3.0 * (double)degree : 1);
    }
    for (const struct arc *arc = graph_arcs(graph, node);
         placement->pivots < placement->count && arc < graph_arcs_end(graph, node); arc++)
        pull(&sum, &weights, points[node], points[arc->to], (double)arc->cost / UNIT, 1);
    points[node] = weights > 0 ? sum / weights : points[node];
}

static void turn_level(point_vec *points)
{
    double complex centre = 0, axis = 0;
    VEC_EACH (const double complex, point, points)
        centre += *point / (double)points->count;
    VEC_EACH (const double complex, point, points)
        axis += (*point - centre) * (*point - centre);
    VEC_EACH (double complex, point, points)
        *point = (*point - centre) * cexp(-I * carg(axis) / 2);
}

point_vec place_nodes(size_t count, const u64_vec *pairs)
{
    if (count == 0)
        return (point_vec){0};
    struct placement placement = {.count = count,
                                  .pivots = MIN_OF(count, MOST_DISTANCES / count + 4)};
    need_memory(VEC_RESIZE(&placement.points, count));
    build_graph(&placement.graph, count, pairs);
    measure(&placement);
    start(&placement);
    for (size_t round = MIN_OF(MOST_STEPS / placement.distances.count + 1, MOST_ROUNDS); round > 0;
         round--)
        for (size_t node = 0; node < count; node++)
            move(&placement, node);
    turn_level(&placement.points);
    graph_free(&placement.graph);
    VEC_FREE(&placement.distances);
    return placement.points;
}

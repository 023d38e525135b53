/* One bisection, by inertial flow. The links are ordered along a direction; the first of them are
 * sources, the last are sinks, and a max-flow finds the cheapest vertex cut in the corridor
 * between. The best cut over several directions wins. */
#include "cells.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "private/cut_cost.h"
#include "private/vertex_cut.h"

enum { CORRIDOR = 0, BOTH = CUT_SOURCE | CUT_SINK };
enum { BUCKETS = 256 };

/* The sizes, in edges, that the first part may have. */
typedef struct {
    int64_t least, most;
} window;

typedef struct {
    double score;
    int64_t vertices;
} cut_quality;

typedef struct {
    cells_link *links;
    int32_t count, vertex_count;
    int64_t size, cell_size;
    uint32_t *rank;       /* of each link, in the order being tried */
    uint8_t *side, *best; /* of each link: CUT_SOURCE, CUT_SINK or CORRIDOR */
    cut_quality best_quality;
    uint8_t *touches; /* for each vertex, the sides of its links */
    int32_t *number;  /* for each vertex; -1 between uses */
} piece;

/* Ranks the links along one of four compass directions. */
static void rank_by_direction(piece *p, int direction) {
    static const int east[] = {1, 0, 1, 1}, north[] = {0, 1, 1, -1};
    /* A parabola is near enough to the cosine that narrows a degree of longitude. */
    int64_t degrees = p->links[p->count / 2].lat / 1000000;
    int64_t narrowing = degrees * degrees < 8100 ? 256 - degrees * degrees * 256 / 8100 : 1;
    int64_t x = east[direction] * (north[direction] ? narrowing : 256), y = north[direction] * 256;
    for (int32_t i = 0; i < p->count; i++)
        p->rank[i] = (uint32_t)((x * p->links[i].lon + y * p->links[i].lat + (1LL << 39)) >> 8);
}

/* Ranks the links breadth first from a remote vertex, for coordinates that say nothing. */
static bool rank_by_hops(piece *p) {
    int32_t *first = calloc((size_t)p->vertex_count, sizeof *first);
    int32_t *next = malloc(2 * (size_t)p->count * sizeof *next);
    int32_t *queue = malloc((size_t)p->vertex_count * sizeof *queue);
    bool allocated = first && next && queue;
    for (int32_t half = 0; allocated && half < 2 * p->count; half++) {
        int32_t v = p->links[half / 2].end[half % 2];
        next[half] = first[v];
        first[v] = half + 1;
    }
    for (int32_t root = 0, ranked = 0; allocated && root < p->vertex_count; root++) {
        if (p->number[root] >= 0 || !first[root])
            continue;
        int32_t queued = 1;
        queue[0] = root;
        for (int sweep = 0; sweep < 2; sweep++) { /* the second starts where the first ends */
            queue[0] = queue[queued - 1];
            p->number[queue[0]] = sweep;
            queued = 1;
            for (int32_t at = 0; at < queued; at++)
                for (int32_t half = first[queue[at]] - 1; half >= 0; half = next[half] - 1) {
                    int32_t v = p->links[half / 2].end[!(half % 2)];
                    p->rank[half / 2] = (uint32_t)(ranked + at);
                    if (p->number[v] != sweep) {
                        p->number[v] = sweep;
                        queue[queued++] = v;
                    }
                }
        }
        ranked += queued;
    }
    memset(p->number, -1, (size_t)p->vertex_count * sizeof *p->number);
    free(first);
    free(next);
    free(queue);
    return allocated;
}

/* A link's place in the order, with ties broken. */
static uint64_t place(const piece *p, int32_t i) {
    return (uint64_t)p->rank[i] << 32 | (uint32_t)i;
}

/* Returns the place of the link at which the sizes so far first exceed `size`, or with a
 * tolerance, a place that many edges earlier at most. */
static uint64_t quantile(const piece *p, uint64_t low, uint64_t high, int64_t size,
                         int64_t tolerance) {
    for (;;) {
        int shift = 0, bucket = 0;
        while ((high - low) >> shift >= BUCKETS)
            shift++;
        int32_t sizes[BUCKETS] = {0};
        for (int32_t i = 0; i < p->count; i++)
            if (place(p, i) - low <= high - low)
                sizes[(place(p, i) - low) >> shift] += p->links[i].size;
        while (size >= sizes[bucket])
            size -= sizes[bucket++];
        low += (uint64_t)bucket << shift;
        if (shift == 0 || size <= tolerance)
            return low;
        high = low + ((1ULL << shift) - 1);
    }
}

/* Makes sources and sinks of the links outside the window, at least one of each. Returns the
 * number of links in the corridor. */
static int32_t mark_terminals(piece *p, window allowed) {
    uint64_t low = UINT64_MAX, high = 0;
    for (int32_t i = 0; i < p->count; i++) {
        low = place(p, i) < low ? place(p, i) : low;
        high = place(p, i) > high ? place(p, i) : high;
    }
    int64_t tolerance = (allowed.most - allowed.least) / 32;
    uint64_t last_source = quantile(p, low, high, allowed.least + tolerance, tolerance);
    uint64_t first_sink = quantile(p, low, high, allowed.most, tolerance);
    int32_t corridor = 0;
    memset(p->touches, 0, (size_t)p->vertex_count);
    for (int32_t i = 0; i < p->count; i++) {
        uint64_t at = place(p, i);
        uint8_t side = at >= first_sink ? CUT_SINK : at <= last_source ? CUT_SOURCE : CORRIDOR;
        p->side[i] = side = at == low ? CUT_SOURCE : at == high ? CUT_SINK : side;
        p->touches[p->links[i].end[0]] |= side;
        p->touches[p->links[i].end[1]] |= side;
        corridor += side == CORRIDOR;
    }
    return corridor;
}

static window choose_window(const piece *p, bool small_part_first) {
    /* The edges that 0, 1, 2, ... cells take, in hundredths of one, if each later cut is left some
     * room to choose. */
    static const int64_t share[] = {0, 100, 188, 272, 355, 433, 516};
    int64_t size = p->size;
    for (size_t cells = 2; cells < sizeof share / sizeof *share; cells++) {
        if (100 * size > share[cells] * p->cell_size)
            continue;
        /* Near the leaves, keep to parts that need no more cells than the whole. */
        size_t first = (cells + !small_part_first) / 2;
        int64_t least = size - share[cells - first] * p->cell_size / 100;
        int64_t most = share[first] * p->cell_size / 100;
        return (window){least > size / 4 ? least : size / 4,
                        most < size - size / 4 ? most : size - size / 4};
    }
    /* A flow takes more than linear time, so a large piece gets a corridor that is only some tens
     * of roads wide. On real maps, a wider one finds no better cuts. */
    int64_t half_width = (int64_t)fmin((double)size / 5, 30 * sqrt((double)size));
    return (window){size / 2 - half_width, size / 2 + half_width};
}

/* Keeps the present sides of the links if they are the best so far. */
static void judge(piece *p) {
    memset(p->touches, 0, (size_t)p->vertex_count);
    int64_t cost = 1, first = 0, vertices = 0;
    for (int32_t i = 0; i < p->count; i++) {
        const cells_link *link = &p->links[i];
        first += p->side[i] == CUT_SOURCE ? link->size : 0;
        for (int end = 0; end < 2; end++) {
            uint8_t *touches = &p->touches[link->end[end]];
            if ((*touches ^ p->side[i]) == BOTH) {
                cost += link->cost[end];
                vertices++;
            }
            *touches |= p->side[i];
        }
    }
    double score = (double)cost / sqrt((double)first * (double)(p->size - first));
    if (score < p->best_quality.score) {
        p->best_quality = (cut_quality){score, vertices};
        memcpy(p->best, p->side, (size_t)p->count);
    }
}

/* States the flow problem of the corridor, and lists its links. */
static void extract_corridor(piece *p, cut_problem *problem, int32_t *corridor) {
    for (int32_t i = 0; i < p->count; i++) {
        if (p->side[i] != CORRIDOR)
            continue;
        for (int end = 0; end < 2; end++) {
            int32_t v = p->links[i].end[end];
            if (p->number[v] < 0) {
                p->number[v] = problem->vertex_count++;
                problem->cost[p->number[v]] = p->links[i].cost[end];
                problem->terminal[p->number[v]] = p->touches[v];
            }
            problem->ends[problem->link_count][end] = p->number[v];
        }
        corridor[problem->link_count++] = i;
    }
    for (int32_t k = 0; k < problem->link_count; k++)
        p->number[p->links[corridor[k]].end[0]] = p->number[p->links[corridor[k]].end[1]] = -1;
}

/* Judges the two extreme minimum cuts between the ends of the present order. */
static bool try_order(piece *p, window allowed) {
    size_t links = (size_t)mark_terminals(p, allowed) + 1;
    int32_t *corridor = malloc(links * sizeof *corridor);
    cut_problem problem = {.ends = malloc(links * sizeof *problem.ends),
                           .cost = malloc(2 * links),
                           .terminal = malloc(2 * links),
                           .side = malloc(2 * links)};
    bool solved = corridor && problem.ends && problem.cost && problem.terminal && problem.side;
    if (solved) {
        extract_corridor(p, &problem, corridor);
        solved = vertex_cut_solve(&problem);
    }
    for (uint8_t near = CUT_SOURCE; solved && near <= CUT_SINK; near++) {
        for (int32_t k = 0; k < problem.link_count; k++) {
            uint8_t sides = problem.side[problem.ends[k][0]] | problem.side[problem.ends[k][1]];
            p->side[corridor[k]] = sides & near ? near : near ^ BOTH;
        }
        judge(p);
    }
    free(corridor);
    free(problem.ends);
    free(problem.cost);
    free(problem.terminal);
    free(problem.side);
    return solved;
}

static bool find_cut(piece *p) {
    for (int direction = 0; direction < 4; direction++) {
        rank_by_direction(p, direction);
        if (!try_order(p, choose_window(p, direction % 2)))
            return false;
    }
    /* A planar graph has a cut of about the root of its size. */
    if (p->best_quality.vertices * p->best_quality.vertices <= p->count)
        return true;
    return rank_by_hops(p) && try_order(p, choose_window(p, true));
}

/* Numbers a part's vertices afresh, which keeps the work on it proportional to its size. */
static void renumber(piece *p, cells_link *links, int32_t count) {
    memset(p->number, -1, (size_t)p->vertex_count * sizeof *p->number);
    for (int32_t i = 0, vertices = 0; i < count; i++)
        for (int end = 0; end < 2; end++) {
            int32_t v = links[i].end[end];
            if (p->touches[v] == BOTH && links[i].cost[end] > COST_CUT_BEFORE)
                links[i].cost[end] = COST_CUT_BEFORE;
            if (p->number[v] < 0)
                p->number[v] = vertices++;
            links[i].end[end] = p->number[v];
        }
}

/* Moves the sources' side of the best cut to the front and returns its length. */
static int32_t apply_cut(piece *p) {
    cells_link *later = malloc((size_t)p->count * sizeof *later);
    if (!later)
        return -1;
    memset(p->touches, 0, (size_t)p->vertex_count);
    int32_t first = 0, second = 0;
    for (int32_t i = 0; i < p->count; i++) {
        cells_link link = p->links[i];
        p->touches[link.end[0]] |= p->best[i];
        p->touches[link.end[1]] |= p->best[i];
        *(p->best[i] == CUT_SOURCE ? &p->links[first++] : &later[second++]) = link;
    }
    memcpy(p->links + first, later, (size_t)second * sizeof *later);
    free(later);
    renumber(p, p->links, first);
    renumber(p, p->links + first, second);
    return first;
}

int32_t cells_bisect(cells_link *links, int32_t count, int64_t cell_size) {
    piece p = {.links = links, .count = count, .cell_size = cell_size, .vertex_count = 1};
    p.best_quality.score = HUGE_VAL;
    for (int32_t i = 0; i < count; i++) {
        p.size += links[i].size;
        for (int end = 0; end < 2; end++)
            if (links[i].end[end] >= p.vertex_count)
                p.vertex_count = links[i].end[end] + 1;
    }
    if (p.size <= cell_size || count <= 1) {
        if (count)
            links->opens_cell = 1;
        return 0;
    }
    p.rank = malloc((size_t)count * sizeof *p.rank);
    p.side = malloc((size_t)count);
    p.best = malloc((size_t)count);
    p.touches = malloc((size_t)p.vertex_count);
    p.number = malloc((size_t)p.vertex_count * sizeof *p.number);
    int32_t first = -1;
    if (p.rank && p.side && p.best && p.touches && p.number) {
        memset(p.number, -1, (size_t)p.vertex_count * sizeof *p.number);
        if (find_cut(&p))
            first = apply_cut(&p);
    }
    free(p.rank);
    free(p.side);
    free(p.best);
    free(p.touches);
    free(p.number);
    return first;
}

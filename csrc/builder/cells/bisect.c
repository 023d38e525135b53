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
enum { BUCKETS = 256, SAMPLE = 16384 };

/* The sizes, in edges, that the first part may have. */
typedef struct {
    int64_t least, most;
} window;

/* Every so many links of a piece. They stand for all in placing the window, which spares a large
 * piece most passes over its links. */
typedef struct {
    int32_t stride;
    int64_t size;
    uint64_t low, high; /* their first and last places in the order */
} sample;

typedef struct {
    int64_t first_size;     /* of the links on the sources' side */
    int64_t cost, vertices; /* of the vertices on both sides */
} split;

typedef struct {
    cells_link *links;
    int32_t count, vertex_count;
    int64_t size, cell_size;
    uint32_t *rank;       /* of each link, in the order being tried */
    uint8_t *side, *best; /* of each link: CUT_SOURCE, CUT_SINK or CORRIDOR */
    double best_score;
    int64_t best_vertices;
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

static sample take_sample(const piece *p) {
    sample taken = {.stride = p->count / SAMPLE + 1, .low = UINT64_MAX};
    for (int32_t i = 0; i < p->count; i += taken.stride) {
        taken.low = place(p, i) < taken.low ? place(p, i) : taken.low;
        taken.high = place(p, i) > taken.high ? place(p, i) : taken.high;
        taken.size += p->links[i].size;
    }
    return taken;
}

/* Returns the place of the link at which the sizes so far first exceed `size`, or a place up to
 * `tolerance` edges earlier. This is a radix selection. */
static uint64_t quantile(const piece *p, sample in, int64_t size, int64_t tolerance) {
    size = size * in.size / p->size;
    for (;;) {
        int shift = 0, bucket = 0;
        while ((in.high - in.low) >> shift >= BUCKETS)
            shift++;
        int32_t sizes[BUCKETS] = {0};
        for (int32_t i = 0; i < p->count; i += in.stride)
            if (place(p, i) - in.low <= in.high - in.low)
                sizes[(place(p, i) - in.low) >> shift] += p->links[i].size;
        while (size >= sizes[bucket])
            size -= sizes[bucket++];
        in.low += (uint64_t)bucket << shift;
        if (shift == 0 || size * in.stride <= tolerance)
            return in.low;
        in.high = in.low + ((1ULL << shift) - 1);
    }
}

/* Puts a link on a side, and counts what that adds to a cut. */
static inline void assign(split *cut, const cells_link *link, uint8_t side, uint8_t *touches,
                          const int32_t *ends) {
    cut->first_size += side == CUT_SOURCE ? link->size : 0;
    for (int end = 0; end < 2; end++) {
        if (side != CORRIDOR && (touches[ends[end]] ^ side) == BOTH) {
            cut->cost += link->cost[end];
            cut->vertices++;
        }
        touches[ends[end]] |= side;
    }
}

/* Makes sources and sinks of the links outside the window, at least one of each, and counts them
 * in `outside`. Returns the number of links left in the corridor. */
static int32_t mark_terminals(piece *p, window allowed, split *outside) {
    sample in = take_sample(p);
    int64_t tolerance = (allowed.most - allowed.least) / 32;
    uint64_t last_source = quantile(p, in, allowed.least + tolerance, tolerance);
    uint64_t first_sink = quantile(p, in, allowed.most, tolerance);
    first_sink = first_sink > in.low ? first_sink : in.low + 1;
    int32_t corridor = 0;
    split cut = {0};
    memset(p->touches, 0, (size_t)p->vertex_count);
    for (int32_t i = 0; i < p->count; i++) {
        uint64_t at = place(p, i);
        uint8_t side = at >= first_sink ? CUT_SINK : at <= last_source ? CUT_SOURCE : CORRIDOR;
        assign(&cut, &p->links[i], side, p->touches, p->links[i].end);
        p->side[i] = side;
        corridor += side == CORRIDOR;
    }
    *outside = cut;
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

/* Completes a cut with the corridor's minimum cut that is nearest the terminals of one side, and
 * keeps it if it is the best so far. */
static void judge(piece *p, split cut, const cut_problem *problem, const int32_t *corridor,
                  uint8_t near) {
    memcpy(p->touches, problem->terminal, (size_t)problem->vertex_count);
    for (int32_t k = 0; k < problem->link_count; k++) {
        const int32_t *ends = problem->ends[k];
        uint8_t side =
            (problem->side[ends[0]] | problem->side[ends[1]]) & near ? near : near ^ BOTH;
        assign(&cut, &p->links[corridor[k]], side, p->touches, ends);
        p->side[corridor[k]] = side;
    }
    double balance = sqrt((double)cut.first_size * (double)(p->size - cut.first_size));
    double score = (double)(cut.cost + 1) / balance;
    if (score < p->best_score) {
        p->best_score = score;
        p->best_vertices = cut.vertices;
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
    split outside;
    size_t links = (size_t)mark_terminals(p, allowed, &outside) + 1;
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
    if (solved) {
        judge(p, outside, &problem, corridor, CUT_SOURCE);
        judge(p, outside, &problem, corridor, CUT_SINK);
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
    if (p->best_vertices * p->best_vertices <= p->count)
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
    p.best_score = HUGE_VAL;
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

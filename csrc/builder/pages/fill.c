/* Fills each page greedily with the vertices that add the fewest roads to other pages, since such
 * a road is stored twice and makes a search read another page. */
#include <stdlib.h>

#include "pages.h"
#include "private/extent.h"

#define LOOK_AHEAD 48 /* how many waiting vertices are tried when no road leads to the next */
#define MAX_MISFITS 4

typedef struct {
    int32_t home;   /* its page, counted from 1; 0 until it is placed */
    int32_t page;   /* the last page that it touched, as a member or a ghost */
    int32_t before; /* its neighbours in the list of waiting vertices */
    int32_t after;
    uint8_t ties; /* its roads into that page */
    bool misfit;
} vertex_state;

typedef struct {
    const pages_graph *graph;
    const pages_format *format;
    vertex_state *state;
    int32_t waiting; /* the first vertex not yet placed */
    int32_t page;
    int32_t cell;
    page_extent extent;
    int32_t candidates[PAGE_MAX_COUNT];
    uint32_t candidate_count;
} filler;

/* Vertices on `inf` roads are packed together, since a saturated label visits nothing else. */
static bool is_due(const filler *fill, int32_t vertex) {
    const pages_graph *graph = fill->graph;
    return graph->cell[vertex] == graph->cell[fill->waiting] &&
           graph->on_top[vertex] == graph->on_top[fill->waiting];
}

static bool touches_page(const filler *fill, int32_t vertex) {
    return fill->state[vertex].page == fill->page;
}

static bool is_ghost(const filler *fill, int32_t vertex) {
    return touches_page(fill, vertex) && fill->state[vertex].ties;
}

/* A vertex that is still waiting will be near if it is of this cell. */
static bool will_be_near(const filler *fill, int32_t vertex) {
    int32_t home = fill->state[vertex].home;
    return home ? is_near(fill->format, (uint32_t)fill->page, (uint32_t)home)
                : fill->cell >= 0 && fill->graph->cell[vertex] == fill->cell;
}

static page_extent extent_with(const filler *fill, int32_t vertex) {
    const pages_graph *graph = fill->graph;
    page_extent extent = fill->extent;
    extend_page(&extent, graph, vertex);
    if (is_ghost(fill, vertex)) {
        extent.ghosts--;
        extent.near_ghosts -= will_be_near(fill, vertex);
    }
    for (int32_t i = graph->first_end[vertex]; i < graph->first_end[vertex + 1]; i++) {
        int32_t other = far_vertex(graph, graph->incident[i]);
        if (fill->state[other].home == fill->page)
            continue; /* the page has the record already */
        bool known = other == vertex || is_ghost(fill, other);
        for (int32_t j = graph->first_end[vertex]; j < i && !known; j++)
            known = far_vertex(graph, graph->incident[j]) == other;
        extent.records++;
        extent.ghosts += !known;
        extent.near_ghosts += !known && will_be_near(fill, other);
    }
    return extent;
}

static void note_contact(filler *fill, int32_t vertex) {
    vertex_state *state = &fill->state[vertex];
    if (!touches_page(fill, vertex)) {
        state->page = fill->page;
        state->ties = 0;
        state->misfit = false;
    }
}

static void place(filler *fill, int32_t vertex) {
    const pages_graph *graph = fill->graph;
    vertex_state *state = &fill->state[vertex];
    state->home = fill->page;
    if (state->before >= 0)
        fill->state[state->before].after = state->after;
    else
        fill->waiting = state->after;
    if (state->after >= 0)
        fill->state[state->after].before = state->before;

    for (uint32_t i = 0; i < fill->candidate_count; i++)
        if (fill->candidates[i] == vertex)
            fill->candidates[i] = fill->candidates[--fill->candidate_count];
    for (int32_t i = graph->first_end[vertex]; i < graph->first_end[vertex + 1]; i++) {
        int32_t other = far_vertex(graph, graph->incident[i]);
        vertex_state *neighbour = &fill->state[other];
        if (neighbour->home == fill->page)
            continue;
        note_contact(fill, other);
        if (!neighbour->ties++ && !neighbour->home)
            fill->candidates[fill->candidate_count++] = other;
    }
}

static uint32_t distance_from_centre(const filler *fill, int32_t vertex) {
    const page_extent *extent = &fill->extent;
    int64_t across = llabs(2 * (int64_t)fill->graph->x[vertex] - extent->west - extent->east);
    int64_t along = llabs(2 * (int64_t)fill->graph->y[vertex] - extent->south - extent->north);
    return (uint32_t)(across > along ? across : along);
}

static bool is_open(const filler *fill, int32_t vertex) {
    return is_due(fill, vertex) && !(touches_page(fill, vertex) && fill->state[vertex].misfit);
}

static int32_t best_neighbour(const filler *fill) {
    const pages_graph *graph = fill->graph;
    const page_extent *extent = &fill->extent;
    int64_t size = 1 + (int64_t)(extent->east - extent->west) + (extent->north - extent->south);
    int64_t best_score = INT64_MIN;
    int32_t best = -1;
    for (uint32_t i = 0; i < fill->candidate_count; i++) {
        int32_t vertex = fill->candidates[i];
        if (!is_open(fill, vertex))
            continue;
        /* The roads that it takes off the page's border, against keeping the page round. */
        int32_t gain = 2 * fill->state[vertex].ties -
                       (graph->first_end[vertex + 1] - graph->first_end[vertex]);
        int64_t score = gain * size - 2 * (int64_t)distance_from_centre(fill, vertex);
        if (score > best_score) {
            best_score = score;
            best = vertex;
        }
    }
    return best;
}

static int32_t nearest_waiting(const filler *fill) {
    uint32_t least = UINT32_MAX;
    int32_t nearest = -1;
    int32_t vertex = fill->waiting;
    for (int32_t i = 0; i < LOOK_AHEAD && vertex >= 0; i++, vertex = fill->state[vertex].after) {
        if (is_open(fill, vertex) && distance_from_centre(fill, vertex) < least) {
            least = distance_from_centre(fill, vertex);
            nearest = vertex;
        }
    }
    return nearest;
}

/* Returns how many vertices it put in `order`. */
static int32_t fill_page(filler *fill, int32_t *order) {
    int32_t vertex = fill->waiting;
    fill->cell = fill->graph->cell[vertex];
    fill->page++;
    fill->extent = (page_extent){0};
    fill->candidate_count = 0;
    for (int32_t misfits = 0; vertex >= 0 && misfits < MAX_MISFITS;) {
        page_extent extent = extent_with(fill, vertex);
        if (page_fits(&extent, fill->graph, fill->format)) {
            order[fill->extent.vertices] = vertex;
            fill->extent = extent;
            place(fill, vertex);
        } else {
            note_contact(fill, vertex);
            fill->state[vertex].misfit = true;
            misfits++;
        }
        if (!fill->extent.vertices || fill->waiting < 0 ||
            fill->graph->cell[fill->waiting] != fill->cell)
            break;
        vertex = best_neighbour(fill);
        if (vertex < 0)
            vertex = nearest_waiting(fill);
    }
    return (int32_t)fill->extent.vertices;
}

int32_t pages_fill(const pages_graph *graph, const pages_format *format, const int32_t *sorted,
                   int32_t *order, int32_t *first_vertex) {
    int32_t count = graph->vertex_count;
    filler fill = {.graph = graph, .format = format, .waiting = count ? sorted[0] : -1};
    fill.state = calloc((size_t)count + 1, sizeof *fill.state);
    if (!fill.state)
        return -1;
    for (int32_t i = 0; i < count; i++) {
        fill.state[sorted[i]].before = i ? sorted[i - 1] : -1;
        fill.state[sorted[i]].after = i + 1 < count ? sorted[i + 1] : -1;
    }
    int32_t result = 0;
    first_vertex[0] = 0;
    while (fill.waiting >= 0 && result >= 0) {
        int32_t placed = fill_page(&fill, order + first_vertex[result]);
        first_vertex[result + 1] = first_vertex[result] + placed;
        result = placed ? result + 1 : -2 - fill.waiting;
    }
    free(fill.state);
    return result;
}

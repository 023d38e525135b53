/* The size of scoped searches, and the roads whose promotion shrinks one. */
#include "private/tree.h"

/* An edge belongs to a search's trunk if it carries one part in so many of the burden. In a mesh,
 * the search flows round a short trunk, and only a longer one walls it in. */
#define COARSE_TRUNK 8
#define FINE_TRUNK 32
/* A promotion stays if it takes away this part of the burden. */
#define WORTHWHILE_PARTS 10

/* No small device holds such a search, and following it to its end would make the work quadratic.
 */
#define MOST_SETTLED 16384

/* The vertices that a flood has yet to scan wait in the plain search, which has no other use here.
 */
static void put_off(scope_survey *self, int32_t vertex) {
    uint32_t distance = dijkstra_distance(&self->from_root.search, vertex);
    dijkstra_relax(&self->plain, vertex, distance, 0);
}

/* Scans the saturated vertex that has waited longest, if it is nearer than `limit`. */
static bool flood_one(scope_survey *self, uint32_t limit) {
    s_dijkstra *search = &self->from_root;
    int32_t vertex = dijkstra_settle_below(&self->plain, limit);
    if (vertex < 0)
        return false;
    uint64_t so_far = dijkstra_distance(&search->search, vertex);
    const direction *way = &search->way;
    for (int32_t slot = way->first[vertex]; slot < way->first[vertex + 1]; slot++) {
        int32_t edge = edge_at(way, slot), next = way->far_end[edge];
        uint64_t distance = so_far + (uint64_t)way->weight[edge];
        bool allowed = self->prices.graph->level[edge] == self->prices.graph->top &&
                       distance < dijkstra_distance(&search->search, next);
        if (allowed) {
            search->queued -= s_is_unsaturated(search, next);
            dijkstra_relax(&search->search, next, distance, 0);
            put_off(self, next);
        }
    }
    return true;
}

/* Searches as the core does: saturated labels advance only while an unsaturated one waits at a
 * vertex that an `inf` road enters.
 *
 * Lists the unsaturated vertices as the survey's tree, and after them the last label that waited.
 * A listed vertex is left with its rank in its label, inverted. */
static scope_search_size search_from(scope_survey *self, scope_sample start) {
    s_dijkstra *search = &self->from_root;
    label *labels = search->search.labels;
    const uint8_t *entering = direction_of(self->prices.graph, !start.backward).highest;
    scope_search_size size = {0, 1, 0};
    branch waited = {-1, -1, 0, 0};
    s_start(search, start.root, start.backward, FROM_HERE);
    dijkstra_start(&self->plain, start.root);
    dijkstra_settle(&self->plain);
    while (search->queued > 0 && size.flood + size.unsaturated < MOST_SETTLED) {
        int32_t vertex = dijkstra_settle(&search->search);
        if (!s_is_unsaturated(search, vertex)) {
            put_off(self, vertex);
            continue;
        }
        int32_t edge = size.unsaturated ? labels[vertex].via - 1 : -1;
        branch own = {vertex, edge, edge < 0 ? 0 : ~labels[search->way.near_end[edge]].via,
                      dijkstra_distance(&search->search, vertex)};
        while (entering[vertex] == self->prices.graph->top && s_is_unsaturated(search, vertex) &&
               size.flood < MOST_SETTLED && flood_one(self, own.distance)) {
            size.flood++;
            waited = own;
        }
        if (!s_is_unsaturated(search, vertex))
            continue;
        s_scan(search, vertex);
        size.queue = size.queue < search->queued ? search->queued : size.queue;
        labels[vertex].via = ~size.unsaturated;
        self->tree[size.unsaturated++] = own;
    }
    self->count = size.unsaturated;
    self->tree[self->count] = waited;
    return size;
}

void scope_search_sizes(scope_survey *self, const scope_sample *starts, int32_t count,
                        scope_search_size *sizes) {
    for (int32_t i = 0; i < count; i++)
        sizes[i] = search_from(self, starts[i]);
}

static int32_t burden(scope_search_size size) {
    return size.unsaturated + size.flood;
}

typedef struct {
    int32_t edge;
    uint8_t level;
} former_level;

typedef struct {
    scope_survey *survey;
    const scope_graph *graph;
    int32_t *load; /* for each rank, the burden that its edge carries */
    former_level *formers;
    int32_t former_count;
} reliever;

/* The flood is blamed on the path to the label that keeps it running. */
static void promote_trunk(reliever *self, scope_search_size size, int32_t parts) {
    int32_t last = size.unsaturated;
    const branch *tree = self->survey->tree;
    const scope_graph *graph = self->graph;
    for (int32_t rank = 0; rank < size.unsaturated; rank++)
        self->load[rank] = 1;
    self->load[last] = size.flood;
    self->former_count = 0;
    for (int32_t rank = size.flood > 0 ? last : last - 1; rank > 0; rank--) {
        int32_t edge = tree[rank].edge, twin = graph->twin[edge];
        self->load[tree[rank].parent] += self->load[rank];
        if (self->load[rank] <= burden(size) / parts || graph->level[edge] == graph->top ||
            graph->ceiling[edge] < graph->top)
            continue;
        self->formers[self->former_count++] = (former_level){edge, graph->level[edge]};
        if (twin >= 0)
            self->formers[self->former_count++] = (former_level){twin, graph->level[twin]};
        promote_road(graph, edge, graph->top);
    }
}

static void recount_highest(const scope_graph *graph, int32_t vertex) {
    graph->highest_out[vertex] = graph->highest_in[vertex] = 0;
    for (int backward = 0; backward < 2; backward++) {
        direction way = direction_of(graph, backward);
        for (int32_t slot = way.first[vertex]; slot < way.first[vertex + 1]; slot++)
            note_level(graph, edge_at(&way, slot));
    }
}

static void take_back(reliever *self) {
    const scope_graph *graph = self->graph;
    for (int32_t i = self->former_count - 1; i >= 0; i--)
        graph->level[self->formers[i].edge] = self->formers[i].level;
    for (int32_t i = 0; i < self->former_count; i++) {
        recount_highest(graph, graph->tail[self->formers[i].edge]);
        recount_highest(graph, graph->head[self->formers[i].edge]);
    }
}

/* Returns whether the search was within its limit, or has shrunk. */
static bool relieve(reliever *self, scope_sample start, int32_t limit, int32_t parts) {
    scope_search_size size = search_from(self->survey, start);
    if (burden(size) <= limit)
        return true;
    promote_trunk(self, size, parts);
    if (burden(size) - burden(search_from(self->survey, start)) > burden(size) / WORTHWHILE_PARTS)
        return true;
    take_back(self);
    return false;
}

int scope_relieve_starts(scope_survey *self, const scope_sample *starts, const int32_t *limits,
                         int32_t count) {
    size_t vertices = (size_t)self->rules->graph->vertex_count + 1;
    reliever trial = {self, self->rules->graph, malloc(vertices * sizeof(int32_t)),
                      malloc(2 * vertices * sizeof(former_level)), 0};
    bool ready = trial.load && trial.formers;
    for (int32_t i = 0; ready && i < count; i++)
        if (!relieve(&trial, starts[i], limits[i], COARSE_TRUNK))
            relieve(&trial, starts[i], limits[i], FINE_TRUNK);
    free(trial.load);
    free(trial.formers);
    return ready ? 0 : -1;
}

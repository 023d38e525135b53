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

/* Lists the unsaturated vertices as the survey's tree, where `distance` counts the saturated ones
 * before each. A settled label is left with its rank there, or, if saturated, that count inverted.
 */
static scope_search_size run_search(scope_survey *self, scope_sample start) {
    s_dijkstra *search = &self->from_root;
    label *labels = search->search.labels;
    scope_search_size size = {0, 1, 0};
    s_start(search, start.root, start.backward, FROM_HERE);
    /* Saturated labels beget only saturated ones. */
    for (int32_t saturated = 0;
         search->queued > 0 && saturated + size.unsaturated < MOST_SETTLED;) {
        int32_t vertex = s_step(search, UINT64_MAX), via = labels[vertex].via;
        if (size.queue < search->queued)
            size.queue = search->queued;
        if (!search->unsaturated[vertex]) {
            labels[vertex].via = ~saturated++;
            continue;
        }
        /* After a tie, the edge may come from a saturated vertex. */
        int32_t parent = via < 0 ? 0 : labels[search->way.near_end[via]].via;
        labels[vertex].via = size.unsaturated;
        self->tree[size.unsaturated++] =
            (branch){vertex, via, parent < 0 ? 0 : parent, (uint32_t)saturated};
    }
    self->count = size.unsaturated;
    return size;
}

/* The saturated vertices that were settled before a reached one, or all if it is still queued. */
static uint32_t flood_before(const scope_survey *self, int32_t vertex) {
    int32_t place = self->from_root.search.labels[vertex].via;
    if (place < 0)
        return (uint32_t)~place;
    bool is_listed = place < self->count && self->tree[place].vertex == vertex;
    return self->tree[is_listed ? place : self->count - 1].distance;
}

/* An unsaturated label on an `inf` road must wait until saturated ones have had their chance there.
 * Returns the longest such flood, and puts the edge that causes it after the tree's branches. */
static int32_t find_flood(scope_survey *self) {
    const scope_rules *rules = self->rules;
    const s_dijkstra *search = &self->from_root;
    const direction *way = &search->way;
    uint32_t most = 0;
    self->tree[self->count] = (branch){-1, -1, 0, 0};
    for (int32_t rank = 0; rank < self->count; rank++) {
        const branch *at = &self->tree[rank];
        for (int32_t slot = way->first[at->vertex]; slot < way->first[at->vertex + 1]; slot++) {
            int32_t edge = edge_at(way, slot), next = way->far_end[edge];
            if (way->highest[next] < rules->graph->top || !rules->usable[edge] ||
                !allowance_admits(rules, s_left(search, at->vertex), edge) ||
                dijkstra_distance(&search->search, next) == UINT32_MAX)
                continue;
            uint32_t flood = flood_before(self, next);
            allowance passed;
            allowance_pass(rules, way, edge, s_left(search, at->vertex), passed.left);
            if (flood > most && allowance_is_left(rules, passed.left)) {
                most = flood;
                self->tree[self->count] = (branch){next, edge, rank, 0};
            }
        }
    }
    return (int32_t)most;
}

static scope_search_size search_from(scope_survey *self, scope_sample start) {
    scope_search_size size = run_search(self, start);
    size.flood = find_flood(self);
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

/* The size of scoped searches, and the roads whose promotion shrinks one. */
#include "private/scope_survey.h"

/* An edge belongs to a search's trunk if it carries this part of the unsaturated vertices. */
#define TRUNK_PARTS 8
/* A promotion stays if it takes away this part of the burden. */
#define WORTHWHILE_PARTS 10

/* Lists the unsaturated vertices as the survey's tree, and gives the rank of the last on an `inf`
 * road. Saturated labels beget only saturated ones, so the search ends once no other is queued. */
static scope_search_size search_from(scope_survey *self, scope_sample start, int32_t *last) {
    s_dijkstra *search = &self->from_root;
    scope_search_size size = {0, 1, 0};
    s_start(search, start.root, start.backward, false);
    *last = 0;
    for (int32_t saturated = 0; search->queued > 0;) {
        int32_t vertex = s_step(search, UINT64_MAX);
        label *own = &search->search.labels[vertex];
        int32_t via = own->via;
        /* From here on, the label holds the rank at which the vertex's children hang. */
        own->via = 0;
        if (size.queue < search->queued)
            size.queue = search->queued;
        if (!search->unsaturated[vertex]) {
            saturated++;
            continue;
        }
        int32_t parent = via < 0 ? 0 : search->search.labels[search->way.near_end[via]].via;
        own->via = size.unsaturated++;
        self->tree[own->via] = (branch){vertex, via, parent, UINT32_MAX - own->slack};
        if (search->way.highest[vertex] == self->rules->graph->top) {
            size.flood = saturated;
            *last = own->via;
        }
    }
    self->count = size.unsaturated;
    return size;
}

void scope_search_sizes(scope_survey *self, const scope_sample *starts, int32_t count,
                        scope_search_size *sizes) {
    int32_t last;
    for (int32_t i = 0; i < count; i++)
        sizes[i] = search_from(self, starts[i], &last);
}

static int32_t burden(scope_search_size size) {
    return size.unsaturated + size.flood / SCOPE_FLOOD_DISCOUNT;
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
static void promote_trunk(reliever *self, scope_search_size size, int32_t last) {
    const branch *tree = self->survey->tree;
    const scope_graph *graph = self->graph;
    for (int32_t rank = 0; rank < size.unsaturated; rank++)
        self->load[rank] = 1;
    self->load[last] += size.flood / SCOPE_FLOOD_DISCOUNT;
    self->former_count = 0;
    for (int32_t rank = size.unsaturated - 1; rank > 0; rank--) {
        int32_t edge = tree[rank].edge, twin = graph->twin[edge];
        self->load[tree[rank].parent] += self->load[rank];
        if (self->load[rank] <= burden(size) / TRUNK_PARTS || graph->level[edge] == graph->top ||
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

int scope_relieve_starts(scope_survey *self, const scope_sample *starts, const int32_t *limits,
                         int32_t count) {
    size_t vertices = (size_t)self->rules->graph->vertex_count + 1;
    reliever trial = {self, self->rules->graph, malloc(vertices * sizeof(int32_t)),
                      malloc(2 * vertices * sizeof(former_level)), 0};
    bool ready = trial.load && trial.formers;
    for (int32_t i = 0, last; ready && i < count; i++) {
        scope_search_size size = search_from(self, starts[i], &last);
        if (burden(size) <= limits[i])
            continue;
        promote_trunk(&trial, size, last);
        int32_t gain = burden(size) - burden(search_from(self, starts[i], &last));
        if (gain <= burden(size) / WORTHWHILE_PARTS)
            take_back(&trial);
    }
    free(trial.load);
    free(trial.formers);
    return ready ? 0 : -1;
}

/* Measures stretch: the cost of scoped routes beside that of plain shortest paths. */
#include "private/tree.h"

scope_survey *scope_survey_open(const scope_rules *rules) {
    scope_survey *self = calloc(1, sizeof *self);
    if (!self)
        return NULL;
    self->rules = rules;
    tariff_make(&self->prices, rules);
    self->tree = malloc(((size_t)rules->graph->vertex_count + 1) * sizeof(branch));
    self->leeway = malloc(((size_t)rules->graph->vertex_count + 1) * sizeof(allowance));
    self->marks = malloc((size_t)rules->graph->vertex_count + 1);
    if (self->tree && self->leeway && self->marks && dijkstra_open(&self->plain, rules->graph) &&
        s_open(&self->from_root, &self->prices) && s_open(&self->from_leaf, &self->prices))
        return self;
    scope_survey_close(self);
    return NULL;
}

void scope_survey_close(scope_survey *self) {
    dijkstra_close(&self->plain);
    s_close(&self->from_root);
    s_close(&self->from_leaf);
    free(self->tree);
    free(self->leeway);
    free(self->marks);
    free(self->notes);
    free(self);
}

int64_t scope_survey_work(const scope_survey *self) {
    return self->work;
}

/* Whether the path to a leaf has a road of level 0 between two higher ones. */
static bool crosses_level_0(const scope_survey *self, int32_t leaf) {
    bool higher_behind = false, crossing = false;
    for (int32_t rank = leaf; rank > 0; rank = self->tree[rank].parent) {
        bool higher = self->rules->graph->level[self->tree[rank].edge] > 0;
        if (higher && crossing)
            return true;
        crossing = higher_behind && !higher;
        higher_behind |= higher;
    }
    return false;
}

void scope_compare_routes(scope_survey *self, const scope_sample *samples, int32_t count,
                          const int32_t *ranks, int32_t ranks_each, scope_comparison *results) {
    for (int32_t i = 0; i < count; i++) {
        survey_plant(self, samples[i]);
        survey_grow(self, samples[i].size, UINT64_MAX);
        s_start(&self->from_root, samples[i].root, samples[i].backward, FROM_HERE);
        s_advance(&self->from_root, survey_radius(self));
        direction back = direction_of(self->rules->graph, !samples[i].backward);
        for (int32_t k = 0; k < ranks_each; k++, ranks++) {
            int32_t rank = *ranks < self->count ? *ranks : self->count - 1;
            const branch *leaf = &self->tree[rank];
            int32_t stop;
            uint64_t cost = survey_follow_back(self, &back, rank, FROM_HERE, leaf->distance, &stop);
            if (cost > leaf->distance) {
                s_advance(&self->from_root, cost);
                s_start(&self->from_leaf, leaf->vertex, !samples[i].backward, FROM_HERE);
                cost = survey_meet(self, cost, leaf->distance);
            }
            *results++ = (scope_comparison){leaf->vertex, leaf->distance,
                                            cost == UINT64_MAX ? -1 : (int64_t)cost,
                                            crosses_level_0(self, rank)};
        }
    }
}

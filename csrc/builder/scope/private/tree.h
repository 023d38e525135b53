/* A shortest-path tree and the scoped searches to hold against it. */
#ifndef SCOPENAV_BUILDER_SCOPE_SURVEY_H
#define SCOPENAV_BUILDER_SCOPE_SURVEY_H

#include "s_dijkstra.h"

/* A vertex of the tree. Its index is its Dijkstra rank. */
typedef struct {
    int32_t vertex, edge, parent;
    uint32_t distance;
} branch;

struct scope_survey {
    const scope_rules *rules;
    tariff prices;
    dijkstra plain;
    branch *tree;
    int32_t count;
    allowance *leeway; /* for each rank; see survey_next_doubt */
    int64_t work;      /* the vertices of all trees so far */
    direction way;
    bool backward;
    s_dijkstra from_root, from_leaf;
    uint8_t *marks; /* for each vertex, for one function at a time */
    int32_t *notes; /* what was found, until it is taken or mended */
    size_t note_count, note_room;
};

/* Returns room for `count` more notes, or NULL. */
int32_t *survey_note(scope_survey *self, size_t count);

uint64_t allowed_excess(const scope_tolerance *tolerance, uint64_t shortest);

void survey_plant(scope_survey *self, scope_sample sample);

/* Adds the nearest vertex to the tree if it is nearer than `limit`, and returns it, or -1. */
int32_t survey_add(scope_survey *self, uint64_t limit);

/* Grows the tree on the usable roads, up to `size` vertices that are nearer than `limit`. */
void survey_grow(scope_survey *self, int32_t size, uint64_t limit);

/* Whether the root's search is over `excess` late all along the path to a rank, back to where that
 * path is lower than `level`. */
bool survey_is_behind_gap(const scope_survey *self, int32_t rank, int32_t level, uint64_t excess);

/* Grows the tree to a radius, and past it over each edge that leads on from behind a gap: only at
 * the end of a long one may a search be far enough to be stopped. The root's search must have
 * begun. */
void survey_cover(scope_survey *self, const scope_tolerance *tolerance, int32_t size,
                  uint64_t radius);

static inline uint32_t survey_radius(const scope_survey *self) {
    return self->tree[self->count - 1].distance;
}

static inline void survey_pass_limits(scope_survey *self, const scope_tolerance *tolerance) {
    s_advance(&self->from_root,
              survey_radius(self) + allowed_excess(tolerance, survey_radius(self)));
}

/* Returns the first leaf from rank `first` on that is not plainly within the tolerance, or the
 * count. Call it for ranks in turn from 1, after survey_pass_limits.
 */
int32_t survey_next_doubt(scope_survey *self, const direction *back,
                          const scope_tolerance *tolerance, int32_t first);

/* Follows the path from a leaf towards the root, as the leaf's search would, until it meets the
 * root's search at a cost that is low `enough`, or is stopped at the rank in `stop`. Returns the
 * least cost that it met, or UINT64_MAX. */
uint64_t survey_follow_back(const scope_survey *self, const direction *back, int32_t leaf,
                            arrival how, uint64_t enough, int32_t *stop);

/* Runs the leaf's search, just started, and returns the cost of the route if that is below `best`,
 * or any cost that is low `enough`. The root's search must have reached `best`.
 *
 * The tree bounds what is left of a route, which prunes no tie or predecessor of a label that
 * stays. Saturated labels need not run on, since the root's search takes the same roads. */
uint64_t survey_meet(scope_survey *self, uint64_t best, uint64_t enough);

#endif

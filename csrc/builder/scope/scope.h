/* The loops of scope assignment. Functions that allocate return -1 when memory runs out. */
#ifndef SCOPENAV_BUILDER_SCOPE_H
#define SCOPENAV_BUILDER_SCOPE_H

#include <stdint.h>

#define SCOPE_MAX_LEVELS 8

/* Edges are sorted by tail. Levels run from 0 to `top`, which stands for `inf`. */
typedef struct {
    int32_t vertex_count;
    int32_t top;
    const int32_t *first_out;
    const int32_t *first_in; /* into in_edge */
    const int32_t *in_edge;
    const int32_t *tail;
    const int32_t *head;
    const int32_t *weight;
    const int32_t *twin;    /* the same road the other way, or -1 */
    const uint8_t *ceiling; /* the highest level that the edge may take */
    uint8_t *level;
    uint8_t *highest_out, *highest_in; /* the highest level that leaves, or enters, each vertex */
} scope_graph;

/* Brings the vertices' highest levels up to date. The functions here that promote keep them so. */
void scope_note_highest(const scope_graph *graph);

/* Pairs opposite edges, first those with an equal `road`. `twin` starts as -1. */
void scope_pair_twins(const scope_graph *graph, const int32_t *road, int32_t *twin);

/* Joins each start vertex to a `joined` piece, there and back, by promoting roads to `level`.
 * Pieces are the strongly connected components of that level's subgraph. With a `scrap_search`
 * above 0, a start is given up if that many vertices must be searched, or if the roads to promote
 * outweigh those that they join. */
int scope_join(const scope_graph *graph, int32_t level, const int32_t *piece,
               const double *piece_weight, uint8_t *joined, const int32_t *starts,
               int32_t start_count, int32_t scrap_search);

/* Marks the edges of each tree of bounded roads that hangs from one vertex by one road, and has at
 * most `limit` vertices. */
int scope_mark_dead_ends(const scope_graph *graph, int32_t limit, uint8_t *marks);

/* A shortest-path tree to grow, on the usable edges. */
typedef struct {
    int32_t root;
    int32_t size;     /* in vertices */
    int32_t backward; /* whether its paths lead to the root */
    int32_t radius;   /* if above 0, scope_find_detours need not look further */
} scope_sample;

/* Adds to the score of each edge how much the trees' paths use it far from their ends. This and
 * the next need the vertices' highest levels to be up to date. */
int scope_score_use(const scope_graph *graph, const uint8_t *usable, int32_t level,
                    const scope_sample *samples, int32_t count, uint64_t *score);

/* Adds to the score of each edge the stretch that the trees' paths would be spared if it had
 * `level`. `nu` and `kappa` are those of the level below. */
int scope_score_savings(int32_t nu, int32_t kappa, const scope_graph *graph, const uint8_t *usable,
                        int32_t level, const scope_sample *samples, int32_t count, uint64_t *score);

/* Promotes the best-scored trail through each listed edge in turn, from `level` back to `level`,
 * until `budget` edges are promoted. */
void scope_promote_trails(const scope_graph *graph, int32_t level, const float *score,
                          const int32_t *edges, int32_t count, int32_t budget);

/* A scope on a graph whose highest levels are up to date. */
typedef struct {
    const scope_graph *graph;
    const int32_t *nu, *kappa; /* for each bounded level */
    const uint8_t *usable; /* for each edge, whether to search it; `inf` edges need not heed it */
} scope_rules;

/* One thread's room for the searches below. `rules` must outlive it. NULL if memory runs out. */
typedef struct scope_survey scope_survey;
scope_survey *scope_survey_open(const scope_rules *rules);
void scope_survey_close(scope_survey *self);

/* The number of vertices in all the trees that it has grown. */
int64_t scope_survey_work(const scope_survey *self);

/* The size of one direction's S-Dijkstra search, up to a limit that no small device reaches. */
typedef struct {
    int32_t unsaturated; /* vertices settled with such a label */
    int32_t queue;       /* the most unsaturated labels that were queued at once */
    int32_t flood; /* saturated vertices settled before all unsaturated labels on `inf` roads are
                      decided */
} scope_search_size;

/* The starts' own `size` plays no part. */
void scope_search_sizes(scope_survey *self, const scope_sample *starts, int32_t count,
                        scope_search_size *sizes);

/* For each start in turn whose burden is over its limit, gives the top level to the roads that
 * carry most of its search, if that helps. They remain to be joined to that level. A search's
 * burden is its unsaturated vertices and its flood. */
int scope_relieve_starts(scope_survey *self, const scope_sample *starts, const int32_t *limits,
                         int32_t count);

typedef struct {
    int64_t target;
    int64_t shortest;
    int64_t cost;    /* -1 if there is no route */
    int64_t crosses; /* whether the shortest path has a road of level 0 between higher ones */
} scope_comparison;

/* Routes from each root to the `ranks_each` vertices that have the next `ranks` in its tree. */
void scope_compare_routes(scope_survey *self, const scope_sample *samples, int32_t count,
                          const int32_t *ranks, int32_t ranks_each, scope_comparison *results);

/* A route may be `excess` longer than the shortest path, kept between two shares of that path. */
typedef struct {
    double least_share, excess, most_share;
} scope_tolerance;

/* Notes the shortest paths between each root and its tree whose routes are too long. */
int scope_find_detours(scope_survey *self, const scope_tolerance *tolerance,
                       const scope_sample *samples, int32_t count);

/* Takes those notes, and promotes roads until their paths are admissible. A proper scope stays
 * proper. Notes the ends of the promoted roads. */
int scope_mend_detours(scope_survey *self, const int32_t *paths, int64_t size);

/* Marks those of the vertices at which a route can leave its level for a usable road. */
void scope_mark_gap_roots(const scope_rules *rules, const int32_t *vertices, int32_t count,
                          uint8_t *marks);

/* Notes the nearest targets of routes that may be too long because they come from afar and leave
 * their level at a root: for each, the vertex and a radius that holds the starts. It finds its own
 * size for each tree, up to the sample's. */
int scope_find_suspects(scope_survey *self, const scope_tolerance *tolerance,
                        const scope_sample *samples, int32_t count);

/* Notes the vertices within `radius` to or from a centre, and those one edge further, some of them
 * several times. */
int scope_note_near(scope_survey *self, const int32_t *centres, int32_t count, uint64_t radius);

/* Returns the number of notes and forgets them. They stay valid until more are made. */
int32_t scope_take_notes(scope_survey *self, const int32_t **notes);

#endif

/* The loops of scope assignment. Functions that allocate return -1 when memory runs out. */
#ifndef SCOPENAV_BUILDER_SCOPE_H
#define SCOPENAV_BUILDER_SCOPE_H

#include <stdint.h>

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
} scope_graph;

/* Counting sort: `order` lists the items by key, and those of key k start at first[k].
 * `first` has key_count + 1 entries and starts as zeros. */
void scope_group(const int32_t *key, int32_t count, int32_t key_count, int32_t *first,
                 int32_t *order);

/* Pairs opposite edges, first those with an equal `road`. `twin` starts as -1. */
void scope_pair_twins(const scope_graph *graph, const int32_t *road, int32_t *twin);

/* Joins each start vertex to a `joined` piece, there and back, by promoting roads to `level`.
 * Pieces are the strongly connected components of that level's subgraph. With a `scrap_search`
 * above 0, a start is given up if that many vertices must be searched, or if the roads to promote
 * outweigh those that they join. */
int scope_join(const scope_graph *graph, int32_t level, const int32_t *piece,
               const double *piece_weight, uint8_t *joined, const int32_t *starts,
               int32_t start_count, int32_t scrap_search);

/* Gives level 0 to each tree of bounded roads that hangs from one vertex by one road, and has at
 * most `limit` vertices. */
int scope_demote_dead_ends(const scope_graph *graph, int32_t limit);

/* A shortest-path tree to grow, on the roads that may take the level in question. */
typedef struct {
    int32_t root;
    int32_t size;     /* in vertices */
    int32_t backward; /* whether its paths lead to the root */
} scope_sample;

/* Adds to the score of each edge how much the trees' paths use it far from their ends. */
int scope_score_use(const scope_graph *graph, int32_t level, const scope_sample *samples,
                    int32_t count, uint64_t *score);

/* Adds to the score of each edge the stretch that the trees' paths would be spared if it had
 * `level`. `nu` and `kappa` are those of the level below. */
int scope_score_savings(int32_t nu, int32_t kappa, const scope_graph *graph, int32_t level,
                        const scope_sample *samples, int32_t count, uint64_t *score);

/* Promotes the best-scored trail through each listed edge in turn, from `level` back to `level`,
 * until `budget` edges are promoted. */
void scope_promote_trails(const scope_graph *graph, int32_t level, const float *score,
                          const int32_t *edges, int32_t count, int32_t budget);

/* The size of one direction's S-Dijkstra search to exhaustion. */
typedef struct {
    int32_t unsaturated; /* vertices settled with such a label */
    int32_t queue;       /* the most unsaturated labels that were queued at once */
} scope_search_size;

/* Searches forward from each source. `nu` and `kappa` have graph->top entries. */
int scope_search_sizes(const scope_graph *graph, const int32_t *nu, const int32_t *kappa,
                       const int32_t *sources, int32_t count, scope_search_size *sizes);

/* The cost of each pair's route, or -1 if it has none. */
int scope_route_costs(const scope_graph *graph, const int32_t *nu, const int32_t *kappa,
                      const int32_t *sources, const int32_t *targets, int32_t count,
                      int64_t *costs);

#endif

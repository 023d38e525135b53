#include "chains.h"

#include <stdbool.h>
#include <stdlib.h>
#include <string.h>

#define NONE (-1)
#define PLAIN 2 /* the degree of a node that a road runs through */
#define JUNCTION 3

typedef struct {
    const chains_map *map;
    uint8_t *degree; /* for each node, up to JUNCTION */
    int32_t *mixed;  /* for each node, the exclusive or of its darts: one of two gives the other */
} tracer;

static bool exists(const chains_map *map, int32_t dart) {
    return map->line[dart >> 1] >= 0;
}

static int32_t origin(const chains_map *map, int32_t dart) {
    return map->node[(dart >> 1) + (dart & 1)];
}

static int32_t travel(const chains_map *map, int32_t dart) {
    return map->travel[2 * map->line[dart >> 1] + (dart & 1)];
}

static bool are_alike(const chains_map *map, int32_t dart, int32_t next) {
    return map->label[map->line[dart >> 1]] == map->label[map->line[next >> 1]] &&
           travel(map, dart) == travel(map, next) && travel(map, dart ^ 1) == travel(map, next ^ 1);
}

static int32_t following(const tracer *self, int32_t dart) {
    int32_t node = origin(self->map, dart ^ 1);
    return self->degree[node] == PLAIN ? self->mixed[node] ^ dart ^ 1 : NONE;
}

static void find_plain_nodes(tracer *self) {
    const chains_map *map = self->map;
    for (int32_t dart = 0; dart < 2 * map->point_count; dart++) {
        if (!exists(map, dart))
            continue;
        int32_t node = origin(map, dart);
        if (self->degree[node] == 0 && !map->is_end[node])
            self->degree[node] = 1;
        else if (self->degree[node] == 1 && are_alike(map, self->mixed[node] ^ 1, dart))
            self->degree[node] = PLAIN;
        else
            self->degree[node] = JUNCTION;
        self->mixed[node] ^= dart;
    }
}

/* `seen` has an entry for each point, which starts as NONE. */
static void open_rings(tracer *self, int32_t *seen) {
    const chains_map *map = self->map;
    for (int32_t point = 0; point < map->point_count; point++) {
        if (!exists(map, 2 * point) || seen[point] != NONE)
            continue;
        int32_t dart = 2 * point, lowest = origin(map, dart);
        for (; dart != NONE && seen[dart >> 1] == NONE; dart = following(self, dart)) {
            seen[dart >> 1] = 0;
            if (origin(map, dart) < lowest)
                lowest = origin(map, dart);
        }
        if (dart == 2 * point)
            self->degree[lowest] = JUNCTION;
    }
}

static int32_t list_roads(const tracer *self, int32_t *darts, int32_t *first_dart,
                          int32_t *arc_from_point) {
    int32_t roads = 0, count = 0;
    for (int32_t last = 0; last < 2 * self->map->point_count; last++) {
        if (!exists(self->map, last) || arc_from_point[last >> 1] != NONE ||
            following(self, last) != NONE)
            continue;
        first_dart[roads] = count;
        for (int32_t back = last ^ 1; back != NONE; back = following(self, back)) {
            darts[count++] = back ^ 1;
            arc_from_point[back >> 1] = 2 * roads + (~back & 1);
        }
        for (int32_t low = first_dart[roads], high = count - 1; low < high; low++, high--) {
            int32_t dart = darts[low];
            darts[low] = darts[high];
            darts[high] = dart;
        }
        roads++;
    }
    first_dart[roads] = count;
    return roads;
}

int32_t chains_trace(const chains_map *map, int32_t *darts, int32_t *first_dart,
                     int32_t *arc_from_point) {
    size_t nodes = (size_t)map->node_count, bytes = (size_t)map->point_count * sizeof(int32_t);
    tracer self = {map, calloc(nodes, 1), calloc(nodes, sizeof(int32_t))};
    int32_t roads = -1;
    if (self.degree && self.mixed) {
        find_plain_nodes(&self);
        open_rings(&self, memset(arc_from_point, NONE, bytes));
        roads = list_roads(&self, darts, first_dart, memset(arc_from_point, NONE, bytes));
    }
    free(self.degree);
    free(self.mixed);
    return roads;
}

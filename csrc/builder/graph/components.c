#include "components.h"

#include <stdbool.h>
#include <stdlib.h>

#define NONE (-1)
#define FEW 16 /* are sorted much sooner without qsort */

static int32_t root_of(int32_t *parent, int32_t vertex) {
    while (parent[vertex] != vertex) {
        parent[vertex] = parent[parent[vertex]];
        vertex = parent[vertex];
    }
    return vertex;
}

void components_weak(int32_t vertex_count, int32_t edge_count, const int32_t *tail,
                     const int32_t *head, int32_t *label) {
    int32_t *parent = label, count = 0; /* a parent is never higher than its child */
    for (int32_t v = 0; v < vertex_count; v++)
        parent[v] = v;
    for (int32_t e = 0; e < edge_count; e++) {
        int32_t one = root_of(parent, tail[e]), other = root_of(parent, head[e]);
        parent[one > other ? one : other] = one > other ? other : one;
    }
    for (int32_t v = 0; v < vertex_count; v++)
        label[v] = parent[v] == v ? count++ : label[parent[v]];
}

typedef struct {
    int32_t vertex;
    int32_t left;  /* where the successors that are still to be tried end */
    int32_t place; /* of the vertex in `open` */
} visit;

/* Tarjan's search, without recursion. */
typedef struct {
    int32_t *first, *successors;
    int32_t *low; /* the lowest place in `open` that a vertex is known to reach, or NONE */
    int32_t *open, open_count;
    visit *path;
    int32_t *label, label_count;
} tarjan;

static int ascending(const void *one, const void *other) {
    return *(const int32_t *)one - *(const int32_t *)other;
}

static void sort(int32_t *items, int32_t count) {
    if (count > FEW) {
        qsort(items, (size_t)count, sizeof *items, ascending);
        return;
    }
    for (int32_t i = 1; i < count; i++) {
        int32_t item = items[i], at = i;
        for (; at && items[at - 1] > item; at--)
            items[at] = items[at - 1];
        items[at] = item;
    }
}

static void list_successors(tarjan *self, int32_t vertex_count, int32_t edge_count,
                            const int32_t *tail, const int32_t *head) {
    int32_t *first = self->first;
    for (int32_t e = 0; e < edge_count; e++)
        first[tail[e]]++;
    for (int32_t v = 0; v < vertex_count; v++)
        first[v + 1] += first[v];
    for (int32_t e = 0; e < edge_count; e++)
        self->successors[--first[tail[e]]] = head[e];
    for (int32_t v = 0; v < vertex_count; v++)
        sort(self->successors + first[v], first[v + 1] - first[v]);
}

static visit enter(tarjan *self, int32_t vertex) {
    self->low[vertex] = self->open_count;
    self->open[self->open_count++] = vertex;
    return (visit){vertex, self->first[vertex + 1], self->low[vertex]};
}

static void explore(tarjan *self, int32_t root) {
    int32_t depth = 0;
    self->path[depth++] = enter(self, root);
    while (depth) {
        visit *at = &self->path[depth - 1];
        if (at->left > self->first[at->vertex]) {
            int32_t next = self->successors[at->left - 1];
            if (self->low[next] == NONE) {
                self->path[depth++] = enter(self, next);
                continue;
            }
            at->left--;
            if (self->label[next] == NONE && self->low[next] < self->low[at->vertex])
                self->low[at->vertex] = self->low[next];
            continue;
        }
        depth--;
        if (self->low[at->vertex] == at->place) {
            while (self->open_count > at->place)
                self->label[self->open[--self->open_count]] = self->label_count;
            self->label_count++;
        }
    }
}

int components_strong(int32_t vertex_count, int32_t edge_count, const int32_t *tail,
                      const int32_t *head, int32_t *label) {
    size_t vertices = (size_t)vertex_count + 1;
    tarjan self = {.first = calloc(vertices, sizeof(int32_t)),
                   .successors = malloc(((size_t)edge_count + 1) * sizeof(int32_t)),
                   .low = malloc(vertices * sizeof(int32_t)),
                   .open = malloc(vertices * sizeof(int32_t)),
                   .path = malloc(vertices * sizeof(visit)),
                   .label = label};
    bool ready = self.first && self.successors && self.low && self.open && self.path;
    if (ready) {
        list_successors(&self, vertex_count, edge_count, tail, head);
        for (int32_t v = 0; v < vertex_count; v++)
            self.low[v] = label[v] = NONE;
        for (int32_t v = 0; v < vertex_count; v++)
            if (self.low[v] == NONE)
                explore(&self, v);
    }
    free(self.first);
    free(self.successors);
    free(self.low);
    free(self.open);
    free(self.path);
    return ready ? 0 : -1;
}

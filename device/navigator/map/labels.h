/* Names on the map. They lie level, and cover neither the route nor each other. */
#ifndef NAVIGATOR_LABELS_H
#define NAVIGATOR_LABELS_H

#include "../paint/scene.h"

#define CANDIDATES 10
#define GRID_CELLS 32

typedef struct candidate {
    uint32_t name;
    int16_t x; /* in pixels */
    int16_t y;
    int32_t merit;
} candidate;

typedef struct label_plan {
    candidate best[CANDIDATES]; /* the best first */
    int32_t count;
    int32_t offered; /* towns so far */
    int32_t cell_shift;
    uint32_t taken[GRID_CELLS]; /* a bit for each cell of the screen */
} label_plan;

SNAV_PRIVATE void begin_labels(label_plan *plan, int32_t longest_side);

/* Returns whether all of an area was free. With `takes`, it is so no more. */
SNAV_PRIVATE bool visit_cells(label_plan *plan, box area, bool takes);

SNAV_PRIVATE void keep_clear(label_plan *plan, spot centre, int32_t pixels);
SNAV_PRIVATE void keep_line_clear(label_plan *plan, spot a, spot b);

/* Keeps the best place for each of the best names. */
SNAV_PRIVATE void offer_label(label_plan *plan, uint32_t name, spot place, int32_t merit);

/* A level name belongs plainly only to a road that runs nearly level. */
SNAV_PRIVATE void offer_road_label(label_plan *plan, uint32_t name, spot a, spot b);

SNAV_PRIVATE void add_halo(scene *all, box area);
SNAV_PRIVATE void add_haloed_text(scene *all, typeface type, const char *text, box area);

/* Tries the name centred on its place, and then to either side. Returns whether it found room. */
SNAV_PRIVATE bool place_label(label_plan *plan, scene *all, const candidate *one, typeface type,
                              const char *text, box map);

#endif

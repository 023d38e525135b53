#include "labels.h"

#define SHORTEST_NAMED_RUN (14 * PIXEL)

SNAV_PRIVATE void begin_labels(label_plan *plan, int32_t longest_side) {
    memset(plan, 0, sizeof *plan);
    while ((longest_side - 1) >> plan->cell_shift >= GRID_CELLS)
        plan->cell_shift++;
}

SNAV_PRIVATE bool visit_cells(label_plan *plan, box area, bool takes) {
    const int32_t shift = plan->cell_shift;
    const int32_t left = clamp(area.left >> shift, 0, GRID_CELLS - 1);
    const int32_t right = clamp((area.right - 1) >> shift, left, GRID_CELLS - 1);
    const uint32_t columns = (2u << right) - (1u << left);
    uint32_t clashes = 0;
    for (int32_t row = most(area.top >> shift, 0);
         row <= least((area.bottom - 1) >> shift, GRID_CELLS - 1); row++) {
        clashes |= plan->taken[row] & columns;
        plan->taken[row] |= takes ? columns : 0;
    }
    return !clashes;
}

SNAV_PRIVATE void keep_clear(label_plan *plan, spot centre, int32_t pixels) {
    const int32_t x = centre.x >> PIXEL_SHIFT, y = centre.y >> PIXEL_SHIFT;
    visit_cells(plan, (box){x - pixels, y - pixels, x + pixels, y + pixels}, true);
}

SNAV_PRIVATE void keep_line_clear(label_plan *plan, spot a, spot b) {
    const spot ahead = direction_of(b.x - a.x, b.y - a.y);
    const int32_t length = hypotenuse(magnitude(b.x - a.x), magnitude(b.y - a.y));
    for (int32_t gone = 0; gone <= length; gone += 6 * PIXEL)
        keep_clear(plan, beside(a, ahead, gone, 0), 4);
}

SNAV_PRIVATE void offer_label(label_plan *plan, uint32_t name, spot place, int32_t merit) {
    int32_t at = 0;
    while (at < plan->count && plan->best[at].name != name)
        at++;
    if (at == plan->count && at < CANDIDATES)
        plan->best[plan->count++].merit = INT32_MIN;
    at = least(at, CANDIDATES - 1);
    if (merit <= plan->best[at].merit)
        return;
    for (; at && plan->best[at - 1].merit < merit; at--)
        plan->best[at] = plan->best[at - 1];
    plan->best[at] = (candidate){name, (int16_t)(place.x >> PIXEL_SHIFT),
                                 (int16_t)(place.y >> PIXEL_SHIFT), merit};
}

SNAV_PRIVATE void offer_road_label(label_plan *plan, uint32_t name, spot a, spot b) {
    const int32_t merit = magnitude(b.x - a.x) - (magnitude(b.y - a.y) * 3 >> 1);
    if (name && merit >= SHORTEST_NAMED_RUN)
        offer_label(plan, name, (spot){(a.x + b.x) >> 1, (a.y + b.y) >> 1}, merit);
}

SNAV_PRIVATE void add_halo(scene *all, box area) {
    add_box(all, (box){area.left - 3, area.top, area.right + 3, area.bottom + 1}, 0, INK_HALO);
}

SNAV_PRIVATE void add_haloed_text(scene *all, typeface type, const char *text, box area) {
    add_halo(all, area);
    add_text(all, type, text, area, ALIGN_CENTRE, INK_LABEL);
}

SNAV_PRIVATE bool place_label(label_plan *plan, scene *all, const candidate *one, typeface type,
                              const char *text, box map) {
    const int32_t width = text_width(type, text), height = faces[type.face].capital + 4;
    const int32_t top = one->y - (height >> 1), inset = 4;
    if (width > map.right - map.left - 2 * inset || top < map.top || top + height > map.bottom)
        return false;
    const int32_t shifts[3] = {width >> 1, width - 12, 12};
    for (int32_t attempt = 0; attempt < COUNT_OF(shifts); attempt++) {
        const int32_t left =
            clamp(one->x - shifts[attempt], map.left + inset, map.right - inset - width);
        const box area = {left, top, left + width, top + height};
        if (visit_cells(plan, area, false)) {
            visit_cells(plan, (box){left - 8, top - 8, area.right + 8, area.bottom + 8}, true);
            add_haloed_text(all, type, text, area);
            return true;
        }
    }
    return false;
}

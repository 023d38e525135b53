#include "land_lines.h"

#include "../paint/ground.h"

/* In pixels. Outlines are true only within the view, so that must hold every pixel. */
#define LAND_MARGIN 4
#define FAR_OFF (1 << 30)
#define NAME_INSET 10

SNAV_PRIVATE int begin_land(land_lines *land, snav_view *view, map_sheet *sheet, snav *engine) {
    const snav_box under = box_under(&sheet->eye, band_of(sheet), LAND_MARGIN);
    if (sheet->is_first_band)
        memset(land, 0, sizeof *land);
    sheet->awaits_edges = true;
    return snav_view_land(engine, view, &under, (uint32_t)sheet->eye.pixel_dm);
}

/* All that matters of an edge to the left of the map is which rows it crosses. */
static void add_left_edge(map_sheet *sheet, int32_t x, int32_t top, int32_t bottom,
                          uint32_t style) {
    line_list *list = &sheet->lines;
    if (top == bottom)
        return;
    /* An outline's next edge mostly goes on from the last, and then they make one. */
    if (list->count && style_of(list->lines + list->count - 1) == style) {
        const spot upper = unpack_spot(list->lines[list->count - 1].upper);
        const spot lower = unpack_spot(list->lines[list->count - 1].lower);
        const bool at_top = top == upper.y || top == lower.y;
        if (upper.x == x && lower.x == x && (at_top || bottom == upper.y || bottom == lower.y)) {
            int32_t *shared = at_top ? &top : &bottom;
            *shared = upper.y + lower.y - *shared;
            list->count--;
        }
    }
    keep_map_line(sheet, pack_line((spot){x, top}, (spot){x, bottom}, style));
}

/* An edge is cut the same way whichever way it runs, so that one given twice cancels itself. */
OUTLINE void add_edge(map_sheet *sheet, const spot *from, const spot *to, uint32_t style) {
    const box *map = &sheet->area;
    const spot *first = from->y < to->y ? from : to, *second = from->y < to->y ? to : from;
    spot a = {first->x, first->y}, b = {second->x, second->y};
    const bool crosses_a_row = ((a.y + HALF_PIXEL - 1) ^ (b.y + HALF_PIXEL - 1)) >> PIXEL_SHIFT;
    box limits = {-FAR_OFF, (map->top - 2) * PIXEL, FAR_OFF, (map->bottom + 2) * PIXEL};
    if (!crosses_a_row || b.y < limits.top || a.y > limits.bottom ||
        ((a.y < limits.top || b.y > limits.bottom) && !clip_line(&a, &b, &limits)))
        return;
    limits.left = (map->left - 2) * PIXEL;
    limits.right = (map->right + 2) * PIXEL;
    spot upper = {a.x, a.y}, lower = {b.x, b.y};
    if (clip_line(&upper, &lower, &limits))
        keep_map_line(sheet, pack_line(upper, lower, style));
    else
        upper.y = lower.y = b.y;
    if (a.x < limits.left)
        add_left_edge(sheet, limits.left, a.y, upper.y, style);
    if (b.x < limits.left)
        add_left_edge(sheet, limits.left, lower.y, b.y, style);
}

/* The nearer the middle of the map, the better. */
static void offer_water(land_lines *land, const box *map, uint32_t name, spot place) {
    const int32_t x = place.x >> PIXEL_SHIFT, y = place.y >> PIXEL_SHIFT;
    const int32_t merit =
        least(least(x - map->left, map->right - x), least(y - map->top, map->bottom - y));
    if (merit < NAME_INSET)
        return;
    candidate offered = {name, (int16_t)x, (int16_t)y, merit};
    for (candidate *one = land->waters; one < land->waters + WATER_CANDIDATES; one++)
        if (offered.merit > one->merit) {
            const candidate worse = *one;
            *one = offered;
            offered = worse;
        }
}

SNAV_FRAMED int read_land(land_lines *land, snav_view *view, map_sheet *sheet, snav *engine) {
    snav_piece piece;
    const int status = snav_next_land(engine, view, &piece);
    if (status == SNAV_END || (status == SNAV_OK && piece.land_kind >= SNAV_FIRST_LAND_LINE))
        sheet->awaits_edges = false;
    if (status != SNAV_OK)
        return status;
    const uint32_t kind = piece.land_kind;
    /* With one bit, more than water, rivers and railways would hide the roads. */
    if (sheet->strip.is_one_bit && (kind < SNAV_LAND_WATER || kind == SNAV_LAND_STREAM))
        return SNAV_OK;
    spot a;
    if (!project_piece(&sheet->eye, &piece, &land->last, &a))
        return SNAV_OK;
    spot b = land->last;
    if (kind - 1 < AREA_KINDS && sheet->awaits_edges)
        add_edge(sheet, &a, &b, STYLE_EDGE + kind - 1);
    else if (kind >= SNAV_LAND_STREAM && kind <= SNAV_LAND_RAILWAY)
        add_map_line(sheet, &a, &b, STYLE_STREAM + kind - SNAV_LAND_STREAM);
    else if (kind == SNAV_LAND_WATER_NAME && sheet->is_first_band)
        offer_water(land, &sheet->area, piece.name, a);
    return SNAV_OK;
}

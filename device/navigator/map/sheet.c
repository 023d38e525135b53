#include "sheet.h"

#include "../paint/ground.h"

static int32_t next_strip_bottom(const map_sheet *sheet, int32_t top) {
    return least(top + sheet->strip_rows, sheet->screen_height);
}

SNAV_PRIVATE void begin_sheet(map_sheet *sheet) {
    sheet->area = (box){0, 0, 0, 0};
    sheet->strip.top = sheet->band_bottom = 0;
    sheet->strip.bottom = next_strip_bottom(sheet, 0);
    sheet->is_first_band = true;
    sheet->is_strip_begun = sheet->has_crossings = sheet->awaits_edges = false;
}

SNAV_PRIVATE bool begin_next_strip(map_sheet *sheet) {
    sheet->strip.top = sheet->strip.bottom;
    sheet->strip.bottom = next_strip_bottom(sheet, sheet->strip.top);
    sheet->is_strip_begun = false;
    return sheet->strip.top < sheet->strip.bottom;
}

SNAV_PRIVATE bool begin_band(map_sheet *sheet) {
    if (!shows_rows(&sheet->strip, sheet->area.top, sheet->area.bottom) ||
        sheet->strip.top < sheet->band_bottom)
        return false;
    sheet->is_first_band = !sheet->band_bottom;
    sheet->lines.count = 0;
    sheet->band_bottom = sheet->screen_height;
    return true;
}

SNAV_PRIVATE box band_of(const map_sheet *sheet) {
    const box *map = &sheet->area;
    return sheet->is_first_band ? *map
                                : (box){map->left, sheet->strip.top, map->right,
                                        least(sheet->band_bottom, map->bottom)};
}

SNAV_PRIVATE void paint_map_lines(map_sheet *sheet) {
    canvas part = sheet->strip;
    part.top = most(part.top, sheet->area.top);
    part.bottom = least(part.bottom, sheet->area.bottom);
    if (part.top >= part.bottom)
        return;
    part.dabs = row_of(&sheet->strip, part.top);
    if (!sheet->is_strip_begun)
        fill_box(&part, sheet->area, INK_LAND);
    sheet->is_strip_begun = true;
    const packed_line *first = cross_edges(&part, &sheet->area, &sheet->lines);
    sheet->has_crossings |= first != sheet->lines.lines;
    if (sheet->has_crossings && !sheet->awaits_edges) {
        fill_between_crossings(&part, &sheet->area);
        sheet->has_crossings = false;
    }
    paint_lines(&part, &sheet->lines, first);
}

static void make_room_for_lines(map_sheet *sheet) {
    const int32_t top = sheet->strip.top;
    while (sheet->lines.count == sheet->lines.room && sheet->band_bottom > sheet->strip.bottom) {
        /* What is given up must be read again, so it is only an eighth, in whole strips. */
        const int32_t kept = sheet->band_bottom - 1 - ((sheet->band_bottom - top) >> 3);
        sheet->band_bottom = sheet->strip.bottom;
        while (next_strip_bottom(sheet, sheet->band_bottom) <= kept)
            sheet->band_bottom += sheet->strip_rows;
        keep_lines_within(&sheet->lines, top, sheet->band_bottom);
    }
    if (sheet->lines.count == sheet->lines.room) {
        paint_map_lines(sheet);
        sheet->lines.count = 0;
    }
}

SNAV_PRIVATE void keep_map_line(map_sheet *sheet, packed_line line) {
    if (!crosses_rows(&line, sheet->strip.top, sheet->band_bottom, sheet->lines.reach))
        return;
    if (sheet->lines.count == sheet->lines.room)
        make_room_for_lines(sheet);
    sheet->lines.lines[sheet->lines.count++] = line;
}

SNAV_PRIVATE bool add_map_line(map_sheet *sheet, spot *a, spot *b, uint32_t style) {
    const box *map = &sheet->area;
    const int32_t reach = sheet->lines.reach;
    const box limits = {map->left * PIXEL - reach, map->top * PIXEL - reach,
                        map->right * PIXEL + reach, map->bottom * PIXEL + reach};
    if (!clip_line(a, b, &limits))
        return false;
    keep_map_line(sheet, pack_line(*a, *b, style));
    return true;
}

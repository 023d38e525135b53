#include "scene.h"

#include "ground.h"

enum {
    ITEM_BOX,
    ITEM_LINE,
    ITEM_DART,
    ITEM_SKYLINE,
    ITEM_DRAWING,
    ITEM_MIRRORED,
    ITEM_WORDS,
    ITEM_NAME
};

/* `rows` gives the top and the bottom. What finds no room is left out. */
static void add_item(scene *all, int32_t kind, int32_t ink, box place, int32_t radius, spot rows,
                     const void *content) {
    if (all->count < SCENE_ITEMS)
        all->items[all->count++] = (item){content,
                                          (int16_t)place.left,
                                          (int16_t)place.top,
                                          (int16_t)place.right,
                                          (int16_t)place.bottom,
                                          (int16_t)rows.x,
                                          (int16_t)rows.y,
                                          (uint16_t)radius,
                                          (uint8_t)kind,
                                          (uint8_t)ink};
}

static spot rows_between(int32_t top, int32_t bottom, int32_t radius) {
    return (spot){(top - radius) >> PIXEL_SHIFT, ((bottom + radius) >> PIXEL_SHIFT) + 1};
}

SNAV_PRIVATE void add_box(scene *all, box area, int32_t corner_radius, int32_t ink) {
    add_item(all, ITEM_BOX, ink, area, corner_radius, (spot){area.top, area.bottom}, NULL);
}

SNAV_PRIVATE void add_line(scene *all, spot a, spot b, int32_t radius, int32_t ink) {
    add_item(all, ITEM_LINE, ink, (box){a.x, a.y, b.x, b.y}, radius,
             rows_between(least(a.y, b.y), most(a.y, b.y), radius), NULL);
}

SNAV_PRIVATE void add_disc(scene *all, spot centre, int32_t radius, int32_t ink) {
    add_line(all, centre, centre, radius, ink);
}

SNAV_PRIVATE void add_dart(scene *all, spot centre, int32_t bearing, int32_t size, int32_t radius,
                           int32_t ink) {
    add_item(all, ITEM_DART, ink, (box){centre.x, centre.y, bearing, size}, radius,
             rows_between(centre.y, centre.y, size + (size >> 3) + radius), NULL);
}

SNAV_PRIVATE void add_drawing(scene *all, const pen *tool, const uint16_t *moves, int32_t count) {
    add_item(all, tool->is_mirrored ? ITEM_MIRRORED : ITEM_DRAWING, tool->ink,
             (box){tool->origin.x, tool->origin.y, tool->scale, count}, tool->radius,
             rows_between(tool->origin.y - 48 * tool->scale, tool->origin.y + 4 * tool->scale,
                          tool->radius + PIXEL),
             moves);
}

SNAV_PRIVATE void add_skyline(scene *all, box area, const uint8_t *levels, int32_t count) {
    char *kept = all->text + all->text_bytes;
    if (all->text_bytes + count > SCENE_TEXT_BYTES)
        return;
    memcpy(kept, levels, (size_t)count);
    all->text_bytes += count;
    add_item(all, ITEM_SKYLINE, INK_ACCENT, area, count, (spot){area.top - 2, area.bottom + 2},
             kept);
}

SNAV_PRIVATE typeface for_words(uint32_t face) {
    return (typeface){NULL, face};
}

SNAV_PRIVATE typeface for_names(scene *all, uint32_t face) {
    return (typeface){&all->glyphs, face};
}

SNAV_PRIVATE int32_t add_text(scene *all, typeface type, const char *text, box area,
                              int32_t alignment, int32_t ink) {
    const struct face_metrics *metrics = faces + type.face;
    const int32_t room = area.right - area.left;
    char *kept = all->text + all->text_bytes;
    int32_t width =
        lay_out(type, text, room + metrics->gap, kept, SCENE_TEXT_BYTES - all->text_bytes);
    if (width < 0)
        return 0;
    width -= metrics->gap;
    const int32_t x = area.left + ((room - width) * alignment >> 1);
    const int32_t baseline = (area.top + area.bottom + metrics->capital) >> 1;
    all->text_bytes += length_of(kept) + 1;
    add_item(
        all, type.glyphs ? ITEM_NAME : ITEM_WORDS, ink, (box){x, baseline, 0, 0},
        (int32_t)type.face,
        (spot){baseline - metrics->capital - metrics->descent - 3, baseline + metrics->descent + 2},
        kept);
    return width;
}

SNAV_PRIVATE int32_t add_fitted_text(scene *all, typeface type, const char *text, box area,
                                     int32_t alignment, int32_t ink) {
    if (type.face && text_width(type, text) > area.right - area.left)
        type.face--;
    return add_text(all, type, text, area, alignment, ink);
}

static void paint_dart(const canvas *strip, const item *dart) {
    const spot centre = {dart->x, dart->y}, ahead = facing(dart->far_x);
    const int32_t size = dart->far_y, wing = size * 3 >> 2;
    for (int32_t side = -1; side <= 1; side += 2) {
        const spot corners[3] = {beside(centre, ahead, size, 0),
                                 beside(centre, ahead, -(size * 5 >> 4), 0),
                                 beside(centre, ahead, -wing, side * wing)};
        paint_triangle(strip, corners, dart->radius, dart->ink);
    }
}

static void paint_skyline(const canvas *strip, const item *hills) {
    const uint8_t *levels = hills->content;
    const uint32_t last = hills->radius - 1u, height = (uint32_t)(hills->far_y - hills->y - 1);
    spot from = {0, 0};
    for (uint32_t i = 0; i <= last; i++) {
        const spot to = {interpolate(hills->x * PIXEL, hills->far_x * PIXEL, i, last),
                         (hills->far_y - 1) * PIXEL - (int32_t)(levels[i] * height >> 4)};
        for (int32_t x = from.x >> PIXEL_SHIFT; i && x < to.x >> PIXEL_SHIFT; x++) {
            const int32_t top = interpolate(from.y, to.y, (uint32_t)most(x * PIXEL - from.x, 0),
                                            (uint32_t)(to.x - from.x));
            for (int32_t y = most(top >> PIXEL_SHIFT, strip->top);
                 y < least(hills->far_y, strip->bottom); y++)
                paint_pixel(strip, x, y, INK_HILL, FULL_COVER);
        }
        if (i)
            paint_line(strip, from, to, strip->is_one_bit ? HALF_PIXEL : PIXEL, hills->ink);
        from = to;
    }
}

static void paint_item(const canvas *strip, scene *all, const item *one) {
    const spot place = {one->x, one->y};
    const box area = {one->x, one->y, one->far_x, one->far_y};
    if (one->kind == ITEM_BOX && one->ink == INK_HALO) {
        paint_halo(strip, area);
    } else if (one->kind == ITEM_BOX && one->radius) {
        fill_rounded_box(strip, area, one->radius, one->ink);
    } else if (one->kind == ITEM_BOX) {
        fill_box(strip, area, one->ink);
    } else if (one->kind == ITEM_LINE) {
        paint_line(strip, place, (spot){one->far_x, one->far_y}, one->radius, one->ink);
    } else if (one->kind == ITEM_DART) {
        paint_dart(strip, one);
    } else if (one->kind == ITEM_SKYLINE) {
        paint_skyline(strip, one);
    } else if (one->kind <= ITEM_MIRRORED) {
        const pen tool = {place, one->far_x, one->radius, one->ink, 0, one->kind == ITEM_MIRRORED};
        paint_drawing(strip, &tool, one->content, one->far_y);
    } else {
        const typeface type = {one->kind == ITEM_NAME ? &all->glyphs : NULL, one->radius};
        paint_text(strip, type, one->content, place, one->ink);
    }
}

SNAV_PRIVATE void paint_scene(const canvas *strip, scene *all) {
    for (const item *one = all->items; one < all->items + all->count; one++)
        if (shows_rows(strip, one->top, one->bottom))
            paint_item(strip, all, one);
}

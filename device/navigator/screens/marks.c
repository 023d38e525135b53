#include "marks.h"

#include "words.h"

SNAV_PRIVATE int32_t mark_size(const page *out) {
    return (12 + 5 * out->sizes->size) * HALF_PIXEL;
}

/* Returns whether the position is in sight. */
static bool place_mark(map_sheet *sheet, const snav_position *position, spot *place) {
    const box *map = &sheet->area;
    *place = project(&sheet->eye, position);
    const int32_t x = place->x >> PIXEL_SHIFT, y = place->y >> PIXEL_SHIFT;
    if (x < map->left - 16 || x > map->right + 16 || y < map->top - 16 || y > map->bottom + 32)
        return false;
    keep_clear(&sheet->labels, *place, 12);
    return true;
}

SNAV_PRIVATE void add_traveller(page *out, map_sheet *sheet, const traveller *self,
                                snav_position position) {
    const int32_t size = mark_size(out), edge = (size >> 3) + PIXEL;
    const int32_t ink = has_fix(self) ? INK_TRAVELLER : INK_LOST_TRAVELLER;
    spot place;
    if (!place_mark(sheet, &position, &place))
        return;
    if (self->has_heading) {
        const int32_t bearing = self->heading - sheet->eye.heading;
        add_dart(&out->scene, place, bearing, size, HALF_PIXEL + edge, INK_TRAVELLER_EDGE);
        add_dart(&out->scene, place, bearing, size, HALF_PIXEL + 1, ink);
    } else {
        add_disc(&out->scene, place, (size * 5 >> 3) + edge, INK_TRAVELLER_EDGE);
        add_disc(&out->scene, place, size * 5 >> 3, ink);
    }
}

SNAV_PRIVATE void add_pin(page *out, map_sheet *sheet, const snav_position *position) {
    spot foot;
    if (!place_mark(sheet, position, &foot))
        return;
    const int32_t size = mark_size(out), head = size * 11 >> 4, stem = size >> 3;
    const spot top = {foot.x, foot.y - (size * 3 >> 1)};
    keep_clear(&sheet->labels, top, 8);
    add_line(&out->scene, foot, top, stem + PIXEL, INK_PIN_EDGE);
    add_disc(&out->scene, top, head + PIXEL + stem, INK_PIN_EDGE);
    add_line(&out->scene, foot, top, stem, INK_PIN);
    add_disc(&out->scene, top, head, INK_PIN);
    add_disc(&out->scene, top, size >> 2, INK_PIN_EYE);
}

SNAV_PRIVATE void add_north_mark(page *out, map_sheet *sheet) {
    const int32_t size = out->sizes->size, radius = 9 + size + (size == SIZE_FULL) * 5;
    const int32_t x = sheet->area.right - radius - size, y = sheet->area.top + radius + size;
    const spot centre = {x * PIXEL + HALF_PIXEL, y * PIXEL + HALF_PIXEL},
               north = facing(-sheet->eye.heading);
    const int32_t needle = radius * 6;
    keep_clear(&sheet->labels, centre, radius);
    add_disc(&out->scene, centre, radius * PIXEL, INK_PIN_EDGE);
    add_dart(&out->scene, beside(centre, north, radius * PIXEL - needle, 0), -sheet->eye.heading,
             needle, HALF_PIXEL + !out->is_one_bit, INK_PIN);
    const spot middle = beside(centre, north, -(radius * 6), 0);
    add_text(&out->scene, for_words(out->sizes->detail_face), "N",
             (box){(middle.x >> PIXEL_SHIFT) - 8, (middle.y >> PIXEL_SHIFT) - 8,
                   (middle.x >> PIXEL_SHIFT) + 9, (middle.y >> PIXEL_SHIFT) + 9},
             ALIGN_CENTRE, INK_TRAVELLER);
}

SNAV_FRAMED void add_speed(page *out, map_sheet *sheet, uint32_t cm_s) {
    const typeface type = for_words(out->sizes->detail_face);
    const int32_t right = sheet->area.right - out->sizes->margin,
                  bottom = sheet->area.bottom - out->sizes->size - 1;
    char text[FIGURE_BYTES];
    const char *unit = put_speed(out, text, cm_s);
    put_text(put_text(text + length_of(text), " "), unit);
    const box area = {right - text_width(type, text), bottom - faces[type.face].capital - 4, right,
                      bottom};
    if (visit_cells(&sheet->labels, area, true))
        add_haloed_text(&out->scene, type, text, area);
}

SNAV_FRAMED void add_scale_bar(page *out, map_sheet *sheet) {
    static const uint16_t feet_in_dm[] = {61, 152, 305, 610, 1524, 3219, 8047};
    const box *map = &sheet->area;
    const uint32_t pixel_dm = (uint32_t)sheet->eye.pixel_dm;
    const uint32_t shortest = (uint32_t)(8 + 8 * out->sizes->size) * pixel_dm;
    const bool in_miles = out->in_miles;
    uint32_t dm = 0;
    for (int32_t i = 0; in_miles && dm < shortest && i < COUNT_OF(feet_in_dm); i++)
        dm = feet_in_dm[i];
    for (uint32_t power = in_miles ? 16093 : 100; dm < shortest; power *= 10)
        dm = power >= shortest ? power : 2 * power >= shortest ? 2 * power : 5 * power;
    const int32_t length = (int32_t)rounded_quotient(dm, pixel_dm);
    const typeface type = for_words(out->sizes->detail_face);
    const int32_t left = map->left + out->sizes->margin, y = map->bottom - out->sizes->margin + 2;
    char text[FIGURE_BYTES];
    const char *unit = put_distance_figure(out, text, dm);
    const int32_t figures = length_of(text);
    put_text(put_text(text + figures - 2 * (figures == 3 && text[1] == '.' && text[2] == '0'), " "),
             unit);
    const box area = {left, y - faces[type.face].capital - 7, left + text_width(type, text), y - 3};
    if (length > map->right - left - 8)
        return;
    visit_cells(&sheet->labels, (box){left, area.top, most(area.right, left + length), y}, true);
    add_haloed_text(&out->scene, type, text, area);
    add_line(&out->scene, spot_at(left + 1, y - 1), spot_at(left + length - 1, y - 1), PIXEL,
             INK_LABEL);
}

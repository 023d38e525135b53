#include "guidance_panel.h"

#include "symbols.h"
#include "words.h"

/* On a tiny screen the arrow stands beside the map. */
#define SIDE_PANEL 46

/* A large number, and its unit on the same baseline. */
static void add_distance_to_go(page *out, uint32_t dm, box area, int32_t alignment) {
    const layout *sizes = out->sizes;
    char figure[FIGURE_BYTES];
    const char *unit = put_distance_figure(out, figure, dm);
    const typeface large = for_words(sizes->distance_face), small = for_words(sizes->text_face);
    const int32_t width = text_width(large, figure) + sizes->size + text_width(small, unit);
    area.left += most(area.right - area.left - width, 0) * alignment >> 1;
    area.left += add_text(&out->scene, large, figure, area, ALIGN_LEFT, INK_ON_BANNER);
    area.left += 2 * sizes->size + 2;
    area.top += faces[large.face].capital - faces[small.face].capital;
    add_text(&out->scene, small, unit, area, ALIGN_LEFT, INK_ON_BANNER);
}

static void add_next_manoeuvre(page *out, const model *state, spot corner, int32_t size) {
    const snav_point *next = &state->trip.progress.next;
    const arrow_sign sign = {next->manoeuvre, next->exit, state->map.keeps_left,
                             state->trip.exit_turn != NO_EXIT_TURN, state->trip.exit_turn};
    add_arrow(&out->scene, sign, corner, size);
}

/* The one that follows closely, at the right of an area. Returns the width that it takes. */
static int32_t add_manoeuvre_after(page *out, const model *state, box area) {
    const snav_progress *progress = &state->trip.progress;
    const typeface type = for_words(out->sizes->detail_face);
    const int32_t size = 12 + 9 * out->sizes->size - 3 * (out->sizes->size == SIZE_SMALL);
    const int32_t width =
        out->sizes->size == SIZE_TINY ? size : most(size, text_width(type, "then"));
    if (!progress->then_manoeuvre)
        return 0;
    area.left = area.right - width;
    add_arrow(&out->scene,
              (arrow_sign){progress->then_manoeuvre, progress->then_exit, state->map.keeps_left,
                           false, 0},
              (spot){area.left + ((width - size) >> 1), area.bottom - size}, size);
    area.bottom -= size;
    if (out->sizes->size != SIZE_TINY)
        add_text(&out->scene, type, "then", area, ALIGN_CENTRE, INK_ON_BANNER);
    return width + 2;
}

/* On a plate, as a sign has it. Returns the width that it takes. */
OUTLINE int32_t add_exit_number(page *out, model *state, box area) {
    const typeface type = for_names(&out->scene, out->sizes->text_face);
    const int32_t padding = out->sizes->size + 2, inset = out->sizes->size + 1;
    char text[SNAV_NAME_BYTES];
    read_trip_name(&state->trip, &state->map, state->trip.progress.next.exit_number, text);
    if (!text[0])
        return 0;
    const int32_t width =
        least(text_width(type, text), (area.right - area.left) >> 2) + 2 * padding;
    area.right = area.left + width;
    add_box(&out->scene, (box){area.left, area.top + inset, area.right, area.bottom - inset + 1},
            2 * out->sizes->size, INK_SELECTION);
    add_text(&out->scene, type, text, area, ALIGN_CENTRE, INK_ON_SELECTION);
    return width + padding;
}

/* What is signposted at the manoeuvre, or the street that it leads onto, or else what it is. */
OUTLINE void add_next_street(page *out, model *state, box area) {
    static const char actions[ARROWS][14] = {
        [AHEAD] = "Straight on", [SLIGHT] = "Bear ",     [TURN] = "Turn ", [SHARP] = "Sharp ",
        [BACK] = "Turn round",   [FORK] = "Keep ",       [RAMP] = "Exit ", [MERGE] = "Merge",
        [CIRCLE] = "Roundabout", [FLAG] = "Destination", [BOAT] = "Ferry"};
    const snav_point *next = &state->trip.progress.next;
    const uint32_t kind = arrow_kind(next->manoeuvre);
    typeface type = for_names(&out->scene, out->sizes->text_face);
    char text[SNAV_NAME_BYTES];
    if (kind == FLAG)
        put_text(text, name_of_leg(&state->trip));
    else
        read_trip_name(&state->trip, &state->map,
                       next->destination ? next->destination : next->name, text);
    area.left += add_exit_number(out, state, area);
    if (!text[0]) {
        char *end = put_text(
            text, kind == BOAT && next->by_train ? "Train" : actions[kind & ~(uint32_t)MIRRORED]);
        if (end[-1] == ' ')
            put_text(end, kind & MIRRORED ? "left" : "right");
        type.glyphs = NULL;
    }
    add_fitted_text(&out->scene, type, text, area, ALIGN_LEFT, INK_ON_BANNER);
}

static void add_guidance_beside(page *out, model *state, box *map) {
    const snav_progress *progress = &state->trip.progress;
    const layout *sizes = out->sizes;
    const int32_t bottom = out->height - sizes->text_row - 1;
    add_box(&out->scene, (box){0, 0, SIDE_PANEL, bottom}, 0, INK_BANNER);
    add_box(&out->scene, (box){0, bottom, out->width, out->height}, 0, INK_BANNER);
    add_box(&out->scene, (box){SIDE_PANEL - 1, 0, SIDE_PANEL, bottom}, 0, INK_RULE);
    add_box(&out->scene, (box){SIDE_PANEL - 1, bottom, out->width, bottom + 1}, 0, INK_RULE);
    add_next_manoeuvre(out, state, (spot){(SIDE_PANEL - sizes->arrow) / 2 - 1, 1}, sizes->arrow);
    add_distance_to_go(out, progress->to_next_dm,
                       (box){0, sizes->arrow + 3, SIDE_PANEL - 1, bottom}, ALIGN_CENTRE);
    box street = row_at(out, bottom + 1, sizes->text_row);
    street.right -= add_manoeuvre_after(out, state, street);
    add_next_street(out, state, street);
    map->left = SIDE_PANEL;
    map->bottom = bottom;
}

static void add_guidance_above(page *out, model *state, box *map) {
    const snav_progress *progress = &state->trip.progress;
    const layout *sizes = out->sizes;
    const int32_t top = sizes->size + 1, street = top + sizes->arrow;
    const int32_t height = street + sizes->text_row + 1;
    box area = row_at(out, top, sizes->arrow);
    add_banner(out, height, INK_BANNER);
    add_next_manoeuvre(out, state, (spot){area.left, top}, sizes->arrow);
    area.left += sizes->arrow + sizes->margin + 2;
    area.right -= add_manoeuvre_after(out, state, area);
    add_distance_to_go(out, progress->to_next_dm, area, ALIGN_LEFT);
    add_next_street(out, state, row_at(out, street - 1, sizes->text_row));
    map->top = height;
}

SNAV_PRIVATE void add_guidance(page *out, model *state, box *map) {
    if (out->sizes->size == SIZE_TINY)
        add_guidance_beside(out, state, map);
    else
        add_guidance_above(out, state, map);
}

SNAV_PRIVATE void add_guidance_in_row(page *out, model *state, box area) {
    const snav_progress *progress = &state->trip.progress;
    const int32_t size = area.bottom - area.top - 1 - 2 * out->sizes->size,
                  gap = out->sizes->margin + 2;
    char figure[FIGURE_BYTES];
    add_next_manoeuvre(out, state, (spot){area.left, area.top + out->sizes->size}, size);
    area.left += size + gap;
    put_distance(out, figure, progress->to_next_dm);
    area.left += add_text(&out->scene, for_words(out->sizes->text_face), figure, area, ALIGN_LEFT,
                          INK_ON_BANNER) +
                 gap;
    add_next_street(out, state, area);
}

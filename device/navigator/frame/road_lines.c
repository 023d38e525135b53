#include "road_lines.h"

SNAV_PRIVATE int begin_roads(road_lines *roads, map_sheet *sheet, snav *engine) {
    const box band = band_of(sheet);
    const snav_box under =
        box_under(&sheet->eye, band, (sheet->lines.radius[SNAV_CLASS_MOTORWAY] >> PIXEL_SHIFT) + 2);
    roads->is_counted = false;
    /* With one bit, only fewer roads can keep the route in sight at a far scale. */
    const uint32_t pixel_dm = (uint32_t)sheet->eye.pixel_dm;
    const bool is_sparse = sheet->strip.is_one_bit && pixel_dm > SNAV_DETAIL_DM;
    return snav_view_roads(engine, &roads->view, &under, pixel_dm << is_sparse);
}

static void offer_road_here(road_lines *roads, const map_sheet *sheet, uint32_t name, spot a,
                            spot b) {
    const int32_t distance = distance_to_line(sheet->eye.anchor, a, b) + 1;
    if (distance < roads->here_distance) {
        roads->here_distance = distance;
        roads->here = name;
        roads->is_on_a_road = true;
    }
}

SNAV_PRIVATE int read_road(road_lines *roads, map_sheet *sheet, snav *engine) {
    snav_piece piece;
    const int status = snav_next_road(engine, &roads->view, &piece);
    spot a;
    if (status != SNAV_OK || !project_piece(&sheet->eye, &piece, &roads->last, &a))
        return status;
    spot b = roads->last;
    const uint32_t style = piece.road_class < STYLE_ROUTE ? piece.road_class : SNAV_CLASS_STREET;
    if (add_map_line(sheet, &a, &b, style) && sheet->is_first_band) {
        roads->count += !piece.joins || !roads->is_counted;
        roads->is_counted = true;
        offer_road_label(&sheet->labels, piece.name, a, b);
        if (roads->here_distance)
            offer_road_here(roads, sheet, piece.name, a, b);
    } else {
        roads->is_counted &= piece.joins;
    }
    return SNAV_OK;
}

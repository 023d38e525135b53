#include "route_line.h"

/* Shorter pieces of the route are joined, since it is painted wide. */
#define SHORTEST_ROUTE_LINE (3 * PIXEL)

SNAV_PRIVATE int begin_route(route_line *line, const map_sheet *sheet, snav *engine,
                             bool is_course) {
    const snav_box under = box_under(&sheet->eye, sheet->area, WIDEST_REACH);
    line->is_course = is_course;
    line->is_open = line->has_route_ahead = false;
    return is_course ? snav_view_course(&line->course_view, &under)
                     : snav_view_route(engine, &line->route_view, &under);
}

static void end_route_line(route_line *line, map_sheet *sheet) {
    spot a = line->from, b = line->to;
    if (line->is_open && add_map_line(sheet, &a, &b, STYLE_ROUTE) && sheet->is_first_band)
        keep_line_clear(&sheet->labels, a, b);
    line->is_open = false;
}

static bool is_within(const snav_position *position, const snav_piece *piece) {
    const int32_t north = position->lat - piece->from.lat, rest = piece->to.lat - position->lat;
    const int32_t east = wrapped(position->lon - piece->from.lon);
    const int32_t rest_east = wrapped(piece->to.lon - position->lon);
    return magnitude(north) + magnitude(rest) <= magnitude(north + rest) + 2 &&
           magnitude(east) + magnitude(rest_east) <= magnitude(east + rest_east) + 2;
}

SNAV_PRIVATE int read_route(route_line *line, map_sheet *sheet, page *out, trip *journey,
                            snav *engine) {
    snav_piece piece;
    const bool is_course = line->is_course;
    const int status = is_course ? snav_next_of_course(&journey->course, &line->course_view, &piece)
                                 : snav_next_of_route(engine, &line->route_view, &piece);
    if (status == SNAV_END) {
        end_route_line(line, sheet);
        const bool has_way_back = is_course && journey->course_info.is_returning && engine;
        return has_way_back ? begin_route(line, sheet, engine, false) : SNAV_END;
    }
    const snav_progress *progress = &journey->progress;
    const uint32_t behind_dm =
        is_course ? journey->course_info.done_dm : distance_on_route(journey);
    if (status != SNAV_OK)
        return status;
    if (piece.distance_dm <= behind_dm || goes_round_the_back(&sheet->eye, &piece))
        return SNAV_OK;
    /* Only what lies ahead is drawn. */
    const bool is_underfoot = !line->has_route_ahead && is_within(&progress->position, &piece);
    line->has_route_ahead = true;
    const spot from = project(&sheet->eye, is_underfoot ? &progress->position : &piece.from);
    if (from.x != line->to.x || from.y != line->to.y)
        end_route_line(line, sheet);
    if (!line->is_open)
        line->from = from;
    line->to = project(&sheet->eye, &piece.to);
    line->is_open = true;
    if (sheet->is_first_band) {
        const uint32_t length_dm =
            decimetres_between(is_underfoot ? &progress->position : &piece.from, &piece.to);
        const uint32_t from_dm = piece.distance_dm > length_dm ? piece.distance_dm - length_dm : 0;
        add_route_marks(&line->marks, sheet, out, from, line->to, from_dm, piece.distance_dm);
    }
    if (magnitude(line->to.x - line->from.x) + magnitude(line->to.y - line->from.y) >=
        SHORTEST_ROUTE_LINE)
        end_route_line(line, sheet);
    return SNAV_OK;
}

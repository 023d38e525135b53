#include "whole_trip.h"

SNAV_PRIVATE int begin_whole_trip(display *ui, snav_route_view *view) {
    static const snav_box everywhere = {{-POLE, -HALF_TURN}, {POLE, HALF_TURN}};
    const model *state = ui->state;
    const trip *journey = &state->trip;
    extent *area = &ui->view.whole_trip;
    *area = (extent){whereabouts(state), {0, 0}, {0, 0}};
    for (int32_t i = 0; i < journey->plan.stop_count; i++)
        extend_to(area, &journey->plan.stops[i].position);
    if (!journey->plan.is_course) {
        extend_to(area, &journey->plan.destination);
    } else if (journey->course_info.block_count) {
        extend_to(area, &journey->course_info.box.south_west);
        extend_to(area, &journey->course_info.box.north_east);
    }
    const bool has_route = journey->state == SNAV_TRIP_GUIDING && is_under_way(journey) &&
                           state->map.engine &&
                           (!is_on_course(journey) || journey->course_info.is_returning);
    return has_route ? snav_view_route(state->map.engine, view, &everywhere) : SNAV_END;
}

SNAV_PRIVATE int measure_whole_trip(display *ui, snav_route_view *view) {
    snav_piece piece;
    const int status = snav_next_of_route(ui->state->map.engine, view, &piece);
    if (status == SNAV_OK && piece.distance_dm > distance_on_route(&ui->state->trip))
        extend_to(&ui->view.whole_trip, &piece.to);
    return status;
}

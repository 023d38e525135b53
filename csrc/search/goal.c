#include "goal.h"

#include "../engine/geometry.h"

void snav_goal_aim(snav *engine, uint32_t side) {
    const snav_parameters *map = &engine->map;
    const snav_position *goal = &engine->sides[!side].position;
    /* Any point serves as a goal, so one beyond the map's corner across longitude 180 may wrap. */
    engine->sides[side].goal_x = ((uint32_t)goal->lon - map->west) >> map->unit_shift;
    engine->sides[side].goal_y = ((uint32_t)goal->lat - map->south) >> map->unit_shift;
    if (engine->sides[side].goal_x > (uint32_t)SNAV_FULL_TURN >> map->unit_shift)
        engine->sides[side].goal_x = 0;
}

void snav_goal_admit(snav *engine, uint32_t side, uint32_t vertex, uint32_t cost) {
    const snav_page *page = snav_vertex_page(engine, vertex);
    uint32_t bound = page ? snav_goal_bound(engine, side, page, vertex) : 0;
    if (bound > cost)
        engine->sides[side].goal_slack += bound - cost;
}

uint32_t snav_goal_bound(const snav *engine, uint32_t side_id, const snav_page *page,
                         uint32_t vertex) {
    const snav_parameters *map = &engine->map;
    const snav_side *side = &engine->sides[side_id];
    uint32_t x, y;
    snav_vertex_xy(engine, page, vertex, &x, &y);
    x = snav_magnitude((int32_t)(x - side->goal_x));
    y = snav_magnitude((int32_t)(y - side->goal_y));
    uint32_t around = ((uint32_t)SNAV_FULL_TURN >> map->unit_shift) - x;
    if (x > around)
        x = around;
    /* Capping each distance keeps the products in range, and the bound consistent. */
    if (x > map->bound_limit)
        x = map->bound_limit;
    if (y > map->bound_limit)
        y = map->bound_limit;
    uint32_t wide = map->bound[0][0] * x + map->bound[0][1] * y;
    uint32_t tall = map->bound[1][0] * x + map->bound[1][1] * y;
    uint32_t bound = ((wide > tall ? wide : tall) & SNAV_MAX_COST) >> map->bound_shift;
    return bound > side->goal_slack ? bound - side->goal_slack : 0;
}

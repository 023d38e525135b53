#include "given_route.h"

#include "../atlas/boxes.h"
#include "../guidance/guide_sight.h"
#include "../guidance/turn_angles.h"
#include "../image/road.h"
#include "../route/unroll.h"
#include "../search/anchor.h"
#include "../search/settled.h"

/* Goes down the tree from one box. Returns the count of pages, which was `count` before. */
static int64_t list_pages_under(snav *engine, const snav_tree *tree, uint32_t level, uint32_t first,
                                const snav_box *wanted, desktop_page_number *rows, int64_t room,
                                int64_t count) {
    uint32_t stride = 1u << SNAV_TREE_SHIFT * level;
    for (uint32_t i = 0; i < 1u << SNAV_TREE_SHIFT && first + i * stride < tree->leaf_count; i++) {
        uint32_t leaf = first + i * stride;
        snav_box box;
        if (!snav_tree_box(engine, tree, level, leaf, &box) || !snav_boxes_touch(&box, wanted))
            continue;
        if (level)
            count = list_pages_under(engine, tree, level - 1, leaf, wanted, rows, room, count);
        else if (count++ < room)
            rows[count - 1].number = leaf;
    }
    return count;
}

int64_t desktop_list_pages_in(snav *engine, const snav_box *boxes, int64_t box_count,
                              desktop_page_number *rows, int64_t room) {
    int64_t count = 0;
    snav_tree tree;
    snav_check_pages(engine, 0, 0);
    snav_tree_of_graph(engine, &tree);
    for (int64_t i = 0; i < box_count; i++) {
        snav_box box;
        if (snav_box_take(&boxes[i], &box))
            count = list_pages_under(engine, &tree, tree.top_level, 0, &box, rows, room, count);
    }
    return engine->fault ? engine->fault : count;
}

/* The hops are kept as anchors, after one for the vertex at which the route starts. */
int desktop_give_route(snav *engine, const desktop_hop *hops, uint32_t count) {
    const snav_request request = {.flags = SNAV_INSTRUCTIONS};
    snav_route(engine, &request);
    for (uint32_t i = 0; i < count && !engine->fault; i++) {
        const desktop_hop *hop = &hops[i];
        snav_anchor anchor = {hop->tail, 0, 0, hop->record,
                              hop->is_reversed ? SNAV_ENTERS : SNAV_LEAVES};
        snav_edge edge;
        if (!i && snav_anchor_edge(engine, &anchor, &edge))
            snav_anchor_add_vertex(engine, SNAV_FORWARD, hop->is_reversed ? edge.other : hop->tail);
        snav_anchor_add(engine, SNAV_FORWARD, &anchor);
    }
    engine->start_link = SNAV_LINK_ANCHOR;
    engine->best = SNAV_NOWHERE;
    engine->phase = SNAV_FOUND;
    return engine->fault;
}

/* `walk->cost` counts the hops. */
bool snav_take_given_hop(snav *engine, snav_walk *walk, snav_hop *hop) {
    snav_edge edge;
    if (walk->cost + 1 >= engine->sides[SNAV_FORWARD].anchor_end)
        return false;
    const snav_anchor anchor = *snav_anchor_at(engine, ++walk->cost);
    bool is_reversed = anchor.ways == SNAV_ENTERS;
    if (!snav_anchor_edge(engine, &anchor, &edge))
        return false;
    hop->from = is_reversed ? edge.other : anchor.vertex;
    hop->to = is_reversed ? anchor.vertex : edge.other;
    hop->weight = edge.weight;
    hop->level = edge.level;
    return snav_road_open_owned(engine, snav_page_of(engine, anchor.vertex), anchor.record,
                                is_reversed, &hop->road);
}

int64_t desktop_list_rings(snav *engine, desktop_ring *rows, int64_t room) {
    int64_t count = 0;
    uint32_t entry_dm = 0;
    bool has_entered = false;
    int status = snav_rewind(engine);
    for (uint32_t number = 0; !status; number++) {
        snav_point point;
        bool is_on_ring = has_entered && engine->guide.announced &&
                          engine->cursor.style.flags & SNAV_ROAD_ROUNDABOUT;
        status = snav_next(engine, &point);
        if (!status && is_on_ring && count <= room)
            rows[count - 1].span_dm = point.distance_dm - entry_dm;
        if (status || !point.manoeuvre)
            continue;
        has_entered = point.exit;
        entry_dm = point.distance_dm;
        if (has_entered && count++ < room) {
            const desktop_ring ring = {number, 0,
                                       snav_turn(engine->guide.from.bearing, point.bearing)};
            rows[count - 1] = ring;
        }
    }
    return status < 0 ? status : count;
}

uint32_t desktop_turn_between(uint32_t from, uint32_t to) {
    int32_t turn = snav_turn(from, to);
    if (snav_magnitude(turn) <= SNAV_STRAIGHT_ON)
        return SNAV_STRAIGHT;
    return snav_magnitude(turn) >= SNAV_ABOUT_TURN ? SNAV_U_TURN : snav_turn_by_angle(turn);
}

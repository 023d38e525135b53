#include "snap.h"

#include "../engine/geometry.h"
#include "../image/road.h"
#include "../image/stream.h"
#include "anchor.h"

#define DEFAULT_RADIUS_M 2000u
#define MAX_HEADING_ERROR 70
#define WRONG_HEADING_PENALTY (40 * SNAV_UNITS_PER_METRE)
/* Few trips start or end on a motorway, and fewer in a tunnel or at sea. Such a road counts as this
 * much further off. One who is on it is near it, so twice the distance is added too, up to a limit.
 */
#define MOTORWAY_PENALTY (10 * SNAV_UNITS_PER_METRE)
#define HIDDEN_PENALTY (20 * SNAV_UNITS_PER_METRE)
#define MOST_ASIDE_PENALTY (30 * SNAV_UNITS_PER_METRE)
#define MOST_PENALTY (WRONG_HEADING_PENALTY + HIDDEN_PENALTY + MOST_ASIDE_PENALTY)

/* Most positions lie near a road, and a narrow search reads half the pages of a wide one. */
#define FIRST_DISTANCE (32 * SNAV_UNITS_PER_METRE)
#define WIDENING_SHIFT 4

/* A vertex that wins by one road may have copies that only roads with a penalty lead to. A second
 * pass over the pages gathers them. For one who turns at once, the heading only picks the point,
 * and a second pass gathers the roads through it in both directions. */
enum { CHOOSING, CHOOSING_AMONG_PENALTIES, GATHERING, GATHERING_BOTH_WAYS, SUBDIVIDING };

static const snav_position *wanted(const snav *engine, uint32_t side) {
    return side == SNAV_FORWARD ? &engine->request.from : &engine->request.to;
}

/* Level 0 has a box for each page of the graph. Returns the count at a level, and its first. */
static uint32_t boxes_at_level(const snav *engine, uint32_t level, uint32_t *first) {
    uint32_t count = engine->sections[SNAV_SECTION_GRAPH].page_count;
    for (*first = 0; level--; count = ((count - 1) >> SNAV_TREE_SHIFT) + 1)
        *first += count;
    return count;
}

/* snav_length rounds long vectors down a little, and a tie must never be passed over. */
static void narrow_search(snav *engine, uint32_t distance) {
    uint32_t radius = distance + (distance >> 10) + 2;
    if (radius < engine->ends.snapping.radius)
        engine->ends.snapping.radius = radius;
}

static uint32_t snap_radius(const snav *engine) {
    uint32_t radius = engine->request.snap_radius_m;
    return (radius ? radius : DEFAULT_RADIUS_M) * SNAV_UNITS_PER_METRE;
}

/* Starts from the top of the tree, for a point whose distance and penalty are at most `distance`.
 */
static void search_within(snav *engine, uint32_t distance) {
    snav_snapping *snapping = &engine->ends.snapping;
    snapping->distance = distance;
    snapping->pass = CHOOSING;
    snapping->radius = SNAV_NOWHERE;
    narrow_search(engine, distance < snap_radius(engine) ? distance : snap_radius(engine));
    snapping->visited[snapping->level] = 0;
}

void snav_snap_begin(snav *engine, uint32_t side, bool wants_road) {
    snav_snapping *snapping = &engine->ends.snapping;
    uint32_t first;
    snapping->cosine = snav_cosine(wanted(engine, side)->lat);
    snapping->node = 0;
    snapping->wants_road = wants_road;
    snapping->next_anchor = snav_first_anchor(engine, side);
    for (snapping->level = 0;
         boxes_at_level(engine, snapping->level, &first) > 1u << SNAV_TREE_SHIFT;)
        snapping->level++;
    snapping->top_level = snapping->level;
    search_within(engine, FIRST_DISTANCE);
}

/* How far a value lies outside a span, given its offset from the span's low end. */
static uint32_t outside(uint32_t offset, uint32_t span) {
    if ((int32_t)offset < 0)
        return 0u - offset;
    return offset > span ? offset - span : 0;
}

/* A lower bound on the distance to the next box of the stream; SNAV_NOWHERE if it is empty. */
static uint32_t distance_to_box(snav *engine, snav_stream *boxes, const snav_position *point) {
    const snav_parameters *map = &engine->map;
    uint64_t corner = snav_read_pair(engine, boxes, map->box_bits, map->box_bits);
    uint32_t west = (uint32_t)corner, south = (uint32_t)(corner >> 32);
    corner = snav_read_pair(engine, boxes, map->box_bits, map->box_bits);
    uint32_t east = (uint32_t)corner, north = (uint32_t)(corner >> 32);
    if (west > east)
        return SNAV_NOWHERE;
    uint32_t width = (east + 1 - west) << map->box_shift;
    uint32_t offset = (uint32_t)point->lon - map->west - (west << map->box_shift);
    uint32_t across = outside(offset, width);
    if (across) {
        uint32_t around = width + across < SNAV_FULL_TURN ? SNAV_FULL_TURN - width - across : 0;
        across = snav_portion(around < across ? around : across, engine->ends.snapping.cosine);
    }
    uint32_t along = outside((uint32_t)point->lat - map->south - (south << map->box_shift),
                             (north + 1 - south) << map->box_shift);
    return across > along ? across : along;
}

/* Whether `a`, give or take `slack`, and `b` both lie beyond the limit on the same side. */
static bool both_beyond(int32_t a, int32_t slack, int32_t b, int32_t limit) {
    return (a - slack > limit && b > limit) || (a + slack < -limit && b < -limit);
}

/* How far east a position lies at least, or west if that is negative. It spares a long product. */
SNAV_INLINE int32_t least_east(const snav *engine, const snav_position *point,
                               const snav_position *other) {
    int32_t east = snav_wrap(other->lon - point->lon);
    uint32_t apart = snav_magnitude(east);
    apart = apart >> 16 ? (apart >> 15) * (engine->ends.snapping.cosine >> 16)
                        : apart * (engine->ends.snapping.cosine >> 16) >> 15;
    return east < 0 ? -(int32_t)apart : (int32_t)apart;
}

/* Whether a line that starts within `slack` of `a` and ends at `b` can come near enough. */
static bool may_be_near(const snav *engine, const snav_position *point, const snav_position *a,
                        int32_t slack, const snav_position *b) {
    int32_t radius = (int32_t)engine->ends.snapping.radius;
    if (both_beyond(a->lat - point->lat, slack, b->lat - point->lat, radius))
        return false;
    return !both_beyond(least_east(engine, point, a), slack, least_east(engine, point, b), radius);
}

/* The ways of a piece that agree with the request's heading. */
static uint32_t ways_ahead(const snav *engine, const snav_position *a, const snav_position *b) {
    bool ascending = snav_precedes(a, b);
    uint32_t bearing = ascending ? snav_bearing(a, b) : snav_bearing(b, a);
    uint32_t error = snav_magnitude(snav_turn(engine->request.heading, bearing));
    uint32_t ways = error <= MAX_HEADING_ERROR         ? SNAV_LEAVES
                    : error >= 180 - MAX_HEADING_ERROR ? SNAV_ENTERS
                                                       : 0;
    return ascending ? ways : snav_ways_reversed(ways);
}

/* Stored coordinates are rounded, so a point this near to a vertex cannot be told from it. */
static void pull_to_vertex(const snav *engine, snav_position *point, const snav_position *ends) {
    uint32_t apart[2];
    for (uint32_t i = 0; i < 2; i++) {
        uint32_t north = snav_magnitude(ends[i].lat - point->lat);
        uint32_t east = snav_magnitude(ends[i].lon - point->lon);
        apart[i] = north > east ? north : east;
    }
    uint32_t nearer =
        apart[0] != apart[1] ? apart[1] < apart[0] : snav_precedes(&ends[1], &ends[0]);
    if (apart[nearer] <= 1u << engine->map.unit_shift)
        *point = ends[nearer];
}

/* Returns whether a point is as good as the best so far, which it replaces if it is better. */
static bool compete(snav *engine, uint32_t side_id, const snav_position *point, uint32_t distance) {
    snav_side *side = &engine->sides[side_id];
    if (distance > engine->ends.snapping.distance)
        return false;
    if (distance == engine->ends.snapping.distance &&
        side->anchor_end > snav_first_anchor(engine, side_id)) {
        if (snav_same_position(point, &side->position))
            return true;
        if (!snav_precedes(point, &side->position))
            return false;
    }
    snav_anchors_clear(engine, side_id);
    engine->ends.snapping.distance = distance;
    narrow_search(engine, distance);
    side->position = *point;
    return true;
}

/* An image without classes keeps the routes that it always gave. */
SNAV_OUTLINE static uint32_t kind_penalty(snav *engine, snav_road_list *list, snav_road *road,
                                          uint32_t distance) {
    snav_style style;
    if (!(engine->image_flags & SNAV_HAS_KINDS))
        return 0;
    snav_road_list_label(engine, list, road);
    snav_style_read(engine, road->style, &style);
    bool is_hidden = style.flags & (SNAV_ROAD_TUNNEL | SNAV_ROAD_FERRY);
    if (!is_hidden && style.road_class != SNAV_CLASS_MOTORWAY)
        return 0;
    return (is_hidden ? HIDDEN_PENALTY : MOTORWAY_PENALTY) +
           (2 * distance < MOST_ASIDE_PENALTY ? 2 * distance : MOST_ASIDE_PENALTY);
}

static void visit_road(snav *engine, uint32_t side, snav_road_list *list, snav_road *road) {
    const snav_position *point = wanted(engine, side);
    const snav_position ends[2] = {{road->at.lat, road->at.lon}, {road->end.lat, road->end.lon}};
    snav_snapping *snapping = &engine->ends.snapping;
    uint32_t cosine = snapping->cosine;
    /* The width of its deltas says how far a short road's bends can stray from its tail. */
    uint32_t delta_shift = road->delta_bits + engine->map.unit_shift;
    bool more =
        !road->bends || road->bends > 255 || delta_shift > 16 ||
        may_be_near(engine, point, &ends[0], (int32_t)(road->bends << delta_shift >> 1), &ends[1]);
    for (uint32_t piece = 0; more; piece++) {
        snav_position from = road->at;
        more = snav_road_advance(engine, road);
        if (!may_be_near(engine, point, &from, 0, &road->at))
            continue;
        snav_position nearest = snav_project(point, &from, &road->at, cosine);
        if (!snapping->wants_road)
            pull_to_vertex(engine, &nearest, ends);
        uint32_t distance = snav_length(snav_offset(point, &nearest, cosine));
        if (distance > snapping->distance || distance > snap_radius(engine))
            continue;
        bool at_tail = snav_same_position(&nearest, &ends[0]);
        bool at_head = snav_same_position(&nearest, &ends[1]);
        snav_anchor anchor = {list->tail, 0, (uint16_t)piece, list->edge.record, list->edge.ways};
        bool has_heading = side == SNAV_FORWARD && engine->request.flags & SNAV_HEADING;
        /* A join has no length, so it leads nowhere and is no road to block. */
        bool has_length = !snav_same_position(&from, &road->at);
        uint32_t ways =
            has_heading && has_length ? anchor.ways & ways_ahead(engine, &from, &road->at) : 0;
        if (snapping->wants_road) {
            if (!has_length || !compete(engine, side, &nearest, distance))
                continue;
            at_tail = at_head = false;
        } else if (snapping->pass == GATHERING_BOTH_WAYS) {
            if (!snav_same_position(&nearest, &engine->sides[side].position))
                continue;
        } else if (snapping->pass == GATHERING) {
            /* A heading that a road agrees with has picked the copies already. */
            if (!(at_tail || at_head) || (has_heading && distance == snapping->distance) ||
                !snav_same_position(&nearest, &engine->sides[side].position))
                continue;
        } else {
            /* One who is heading along a road is on it, whatever its kind. */
            uint32_t penalty = ways ? 0 : kind_penalty(engine, list, road, distance);
            if (penalty && (at_tail || at_head))
                snapping->pass = CHOOSING_AMONG_PENALTIES;
            if (ways)
                anchor.ways = (uint8_t)ways;
            else if (has_heading)
                penalty += WRONG_HEADING_PENALTY;
            if (!compete(engine, side, &nearest, distance + penalty))
                continue;
        }
        if (at_tail)
            snav_anchor_add_vertex(engine, side, list->tail);
        if (at_head)
            snav_anchor_add_vertex(engine, side, list->edge.other);
        if (!at_tail && !at_head)
            snav_anchor_add(engine, side, &anchor);
    }
}

SNAV_FLAT static void visit_page(snav *engine, uint32_t side, uint32_t page) {
    snav_road_list list;
    snav_road road;
    snav_road_list_open(engine, &list, page);
    while (snav_road_list_next(engine, &list) && snav_road_list_shape(engine, &list, false, &road))
        visit_road(engine, side, &list, &road);
}

/* The nearest box under the current node that is in range and not yet visited, or SNAV_NOWHERE. */
static uint32_t next_child(snav *engine, uint32_t side) {
    snav_snapping *snapping = &engine->ends.snapping;
    uint8_t *visited = &snapping->visited[snapping->level];
    uint32_t box_bits = 4 * engine->map.box_bits;
    uint32_t first;
    uint32_t count = boxes_at_level(engine, snapping->level, &first);
    uint32_t child = snapping->node << SNAV_TREE_SHIFT;
    uint32_t nearest = SNAV_NOWHERE;
    uint32_t nearest_bit = 0;
    uint32_t least = SNAV_NOWHERE;
    snav_stream boxes;
    snav_stream_open(&boxes, SNAV_SECTION_TREE, 0);
    for (uint32_t bit = 1; bit <= 0xFF && child < count; bit <<= 1, child++) {
        if (*visited & bit)
            continue;
        boxes.address = (first + child) * box_bits;
        uint32_t distance = distance_to_box(engine, &boxes, wanted(engine, side));
        if (distance > engine->ends.snapping.radius) {
            *visited |= (uint8_t)bit;
        } else if (distance < least) {
            least = distance;
            nearest = child;
            nearest_bit = bit;
        }
    }
    *visited |= (uint8_t)nearest_bit;
    return nearest;
}

static bool has_vertex_anchor(const snav *engine, uint32_t side) {
    for (uint32_t i = snav_first_anchor(engine, side); i < engine->sides[side].anchor_end; i++)
        if (snav_anchor_at(engine, i)->record == SNAV_NO_RECORD)
            return true;
    return false;
}

bool snav_snap_step(snav *engine, uint32_t side) {
    snav_snapping *snapping = &engine->ends.snapping;
    uint32_t child = next_child(engine, side);
    if (child != SNAV_NOWHERE && !snapping->level) {
        visit_page(engine, side, child);
    } else if (child != SNAV_NOWHERE) {
        snapping->node = child;
        snapping->visited[--snapping->level] = 0;
    } else if (snapping->level < snapping->top_level) {
        snapping->node >>= SNAV_TREE_SHIFT;
        snapping->level++;
    } else if (snapping->pass == CHOOSING_AMONG_PENALTIES && has_vertex_anchor(engine, side)) {
        snapping->pass = GATHERING;
        snapping->visited[snapping->level] = 0;
    } else if (snapping->pass < GATHERING && side == SNAV_FORWARD && engine->turns_at_once &&
               engine->sides[side].anchor_end && !has_vertex_anchor(engine, side)) {
        snav_anchors_clear(engine, side);
        snapping->pass = GATHERING_BOTH_WAYS;
        snapping->visited[snapping->level] = 0;
    } else if (snapping->next_anchor < engine->sides[side].anchor_end && !snapping->wants_road) {
        snapping->pass = SUBDIVIDING;
        /* One a step, since a long road may pass the position many times. */
        snav_anchor_subdivide(engine, snav_anchor_at(engine, snapping->next_anchor++),
                              &engine->sides[side].position);
    } else if (engine->sides[side].anchor_end > snav_first_anchor(engine, side)) {
        return false;
    } else if (snapping->distance < snap_radius(engine) + MOST_PENALTY &&
               snapping->pass < GATHERING) {
        search_within(engine, snapping->distance << WIDENING_SHIFT);
    } else {
        return snav_fail(engine, SNAV_NO_ROAD_NEARBY);
    }
    return true;
}

#include "guide_sight.h"

#include "../image/road.h"
#include "../route/unroll.h"
#include "../search/anchor.h"

/* Limits on the work for one point. */
#define MAX_CROSSING_HOPS 6
#define MAX_RING_HOPS 100
#define MAX_LINK_HOPS 8

#define LONGEST_STUB (50 * SNAV_UNITS_PER_METRE)
#define ON_THE_LINE 3 /* length units that projecting a point may move it by */

/* A copy of the cursor's place in the route, which runs ahead of it. */
typedef struct snav_scout {
    snav_walk walk;
    snav_hop hop;
    uint32_t flags;
} snav_scout;

uint32_t snav_roughly_apart(const snav *engine, const snav_position *a, const snav_position *b) {
    uint32_t north = snav_magnitude(a->lat - b->lat);
    uint32_t east = snav_magnitude(snav_wrap(a->lon - b->lon));
    east = east >> 16 ? snav_portion(east, engine->guide.cosine)
                      : (east * (engine->guide.cosine >> 16)) >> 15;
    return north > east ? north + (east >> 2) : east + (north >> 2);
}

uint32_t snav_sight_bearing(const snav *engine, const snav_position *origin,
                            const snav_position *near, snav_position far) {
    if (!snav_same_position(origin, near) && snav_roughly_apart(engine, origin, near) < SNAV_SIGHT)
        while (snav_roughly_apart(engine, origin, &far) > 2 * SNAV_SIGHT) {
            far.lat = near->lat + (far.lat - near->lat) / 2;
            far.lon = snav_wrap(near->lon + snav_wrap(far.lon - near->lon) / 2);
        }
    return snav_bearing(origin, &far);
}

static uint32_t flags_of_style(snav *engine, uint32_t style) {
    if (style == engine->cursor.hop.road.style)
        return engine->cursor.style.flags;
    snav_style read;
    snav_style_read(engine, style, &read);
    return read.flags;
}

/* Follows a road from road->at out of sight, or to its end. Returns how far that is. */
static uint32_t sight_along(snav *engine, snav_road *road, snav_street *street) {
    snav_position origin = road->at;
    snav_position near;
    uint32_t apart;
    bool more;
    do {
        near = road->at;
        more = snav_road_advance(engine, road);
        apart = snav_roughly_apart(engine, &origin, &road->at);
    } while (more && apart < SNAV_SIGHT);
    street->name = road->name;
    street->bearing = (uint16_t)snav_sight_bearing(engine, &origin, &near, road->at);
    return apart;
}

static void scout_begin(const snav *engine, snav_scout *scout) {
    scout->walk = engine->cursor.walk;
    scout->hop = engine->cursor.hop;
    scout->hop.road.at = engine->cursor.at; /* they differ where a route starts inside an edge */
    scout->flags = engine->cursor.style.flags;
}

static bool scout_next(snav *engine, snav_scout *scout) {
    if (!snav_walk_next(engine, &scout->walk, &scout->hop))
        return false;
    scout->flags = flags_of_style(engine, scout->hop.road.style);
    return true;
}

static uint32_t scout_sight(snav *engine, snav_scout *scout) {
    snav_street *onto = &engine->guide.onto;
    onto->flags = (uint8_t)scout->flags;
    onto->level = scout->hop.level;
    return sight_along(engine, &scout->hop.road, onto);
}

bool snav_goes_straight_on(const snav_guide *guide) {
    const snav_street *from = &guide->from;
    const snav_street *onto = &guide->onto;
    return onto->name && onto->name == from->name &&
           !((from->flags | onto->flags) & SNAV_FAST_ROAD) &&
           snav_magnitude(snav_turn(from->bearing, onto->bearing)) <= SNAV_STRAIGHT_ON;
}

uint32_t snav_look_ahead(snav *engine, uint32_t extent) {
    snav_guide *guide = &engine->guide;
    snav_scout scout;
    scout_begin(engine, &scout);
    for (guide->inner_hops = 0;; guide->inner_hops++) {
        uint32_t length = scout_sight(engine, &scout);
        if (length >= extent || scout.flags & (SNAV_ROAD_ROUNDABOUT | SNAV_ROAD_FERRY) ||
            (!guide->inner_hops && snav_goes_straight_on(guide)) ||
            guide->inner_hops == MAX_CROSSING_HOPS || !scout_next(engine, &scout))
            return length;
        extent -= length;
    }
}

/* Counts the roads that leave a vertex, or gives 0 for a two-way road, unless those count. */
static uint32_t one_way_exits(snav *engine, uint32_t vertex, bool both_ways_count) {
    const snav_page *page = snav_vertex_page(engine, vertex);
    uint32_t exits = 0;
    snav_edge edge;
    for (uint32_t record = page ? snav_first_record(engine, page, vertex) : SNAV_NO_RECORD;
         record != SNAV_NO_RECORD; exits += edge.ways & SNAV_LEAVES) {
        record = snav_edge_read(engine, page, vertex, record, &edge);
        if (edge.ways == (SNAV_LEAVES | SNAV_ENTERS) && !both_ways_count)
            return 0;
    }
    return exits;
}

/* Gives the far end and the weight of the hop's whole edge, which the last hop stops short of. */
static bool whole_edge(snav *engine, const snav_hop *hop, snav_edge *edge) {
    edge->other = hop->to;
    edge->weight = hop->weight;
    if (hop->to != SNAV_NOWHERE)
        return true;
    for (uint32_t i = snav_first_anchor(engine, SNAV_BACKWARD);
         i < engine->sides[SNAV_BACKWARD].anchor_end; i++) {
        const snav_anchor *anchor = snav_anchor_at(engine, i);
        if (anchor->record == SNAV_NO_RECORD || !snav_anchor_edge(engine, anchor, edge))
            continue;
        if (anchor->vertex == hop->from && edge->ways & SNAV_LEAVES)
            return true;
        if (edge->other == hop->from && edge->ways & SNAV_ENTERS) {
            edge->other = anchor->vertex;
            return true;
        }
    }
    return false;
}

/* The route may stand on a copy of a vertex, which lacks the exits that a restriction bans but
 * that a driver still sees. A copy has one-way roads only, and shares the hop's road with its
 * original, so that is found from the hop's other end. */
static uint32_t original_vertex(snav *engine, const snav_hop *hop, const snav_position *place) {
    uint32_t vertex = hop->from;
    uint32_t most = one_way_exits(engine, vertex, false);
    snav_edge own, edge;
    if (!most || !whole_edge(engine, hop, &own))
        return vertex;
    for (uint32_t i = 0; snav_edge_at(engine, own.other, i, &edge); i++) {
        snav_position position;
        if (edge.other == hop->from || edge.weight != own.weight || !(edge.ways & SNAV_ENTERS) ||
            !snav_vertex_position(engine, edge.other, &position) ||
            !snav_same_position(&position, place))
            continue;
        uint32_t exits = one_way_exits(engine, edge.other, true);
        if (exits >= most) {
            most = exits;
            vertex = edge.other;
        }
    }
    return vertex;
}

static bool is_hop(const snav_edge *edge, uint32_t other, uint32_t weight) {
    return edge->other == other && edge->weight == weight;
}

uint32_t snav_look_round(snav *engine) {
    uint32_t exits = 1;
    uint32_t minor_exits = 0;
    snav_scout scout;
    scout_begin(engine, &scout);
    for (uint32_t hops = 1; hops <= MAX_RING_HOPS; hops++) {
        uint32_t previous = scout.hop.from;
        engine->guide.inner_hops = (uint8_t)hops;
        if (!scout_next(engine, &scout))
            break;
        if (!(scout.flags & SNAV_ROAD_ROUNDABOUT)) {
            scout_sight(engine, &scout);
            /* Nobody counts driveways, unless they are looking for one. */
            exits += scout.flags & SNAV_ROAD_MINOR ? minor_exits : 0;
            return exits > UINT8_MAX ? UINT8_MAX : exits;
        }
        uint32_t vertex = original_vertex(engine, &scout.hop, &scout.hop.road.at);
        snav_edge edge;
        for (uint32_t i = 0; snav_edge_at(engine, vertex, i, &edge); i++) {
            snav_road road;
            if (!(edge.ways & SNAV_LEAVES) || is_hop(&edge, scout.hop.to, scout.hop.weight) ||
                edge.other == previous || !snav_road_open(engine, vertex, &edge, &road))
                continue;
            uint32_t flags = flags_of_style(engine, road.style);
            if (!(flags & SNAV_ROAD_ROUNDABOUT))
                ++*(flags & SNAV_ROAD_MINOR ? &minor_exits : &exits);
        }
    }
    return 0;
}

uint32_t snav_look_for_name(snav *engine) {
    uint32_t inner = engine->guide.inner_hops;
    snav_scout scout;
    scout_begin(engine, &scout);
    for (uint32_t hops = 1; hops <= inner + MAX_LINK_HOPS && scout_next(engine, &scout); hops++) {
        const snav_road *road = &scout.hop.road;
        if (hops < inner)
            continue;
        if (road->name || scout.flags & SNAV_ROAD_ROUNDABOUT)
            return road->name;
        if (!(scout.flags & SNAV_ROAD_RAMP) &&
            (hops > inner || snav_roughly_apart(engine, &road->at, &road->end) > LONGEST_STUB))
            break;
    }
    return 0;
}

static snav_position first_bend(snav *engine, const snav_road *road) {
    snav_road rest = *road;
    snav_road_advance(engine, &rest);
    return rest.at;
}

static bool lies_between(int32_t offset, int32_t span) {
    return snav_magnitude(offset) + snav_magnitude(span - offset) <=
           snav_magnitude(span) + 2 * ON_THE_LINE;
}

/* Whether the piece from the cursor to `bend` runs through the route's point `point`. */
static bool runs_through(const snav *engine, const snav_position *bend,
                         const snav_position *point) {
    const snav_position *at = &engine->cursor.at;
    if (!lies_between(point->lat - at->lat, bend->lat - at->lat) ||
        !lies_between(snav_wrap(point->lon - at->lon), snav_wrap(bend->lon - at->lon)))
        return false;
    snav_position nearest = snav_project(point, at, bend, engine->guide.cosine);
    return snav_same_position(bend, point) ||
           (!snav_same_position(&nearest, at) &&
            snav_roughly_apart(engine, &nearest, point) <= ON_THE_LINE);
}

void snav_look_around(snav *engine, int32_t turn, uint32_t least_level, snav_junction *junction) {
    const snav_guide *guide = &engine->guide;
    const snav_hop *hop = &engine->cursor.hop;
    uint32_t vertex = original_vertex(engine, hop, &engine->cursor.at);
    uint32_t nearest = SNAV_NO_TURN;
    snav_position next = first_bend(engine, &hop->road);
    junction->turns_back =
        runs_through(engine, &next, &guide->last) || runs_through(engine, &guide->last, &next);
    junction->arms = 0;
    junction->rival = guide->onto;
    junction->straightest = SNAV_NO_TURN;
    junction->rival_turn = SNAV_NO_TURN;
    snav_edge edge;
    for (uint32_t i = 0; snav_edge_at(engine, vertex, i, &edge); i++) {
        if (is_hop(&edge, hop->to, hop->weight) || is_hop(&edge, guide->tail, guide->weight))
            continue;
        if (least_level && (edge.level < least_level || !(edge.ways & SNAV_LEAVES))) {
            junction->arms++;
            continue;
        }
        snav_road road;
        if (!snav_road_open(engine, vertex, &edge, &road))
            return;
        snav_street street;
        street.flags = (uint8_t)flags_of_style(engine, road.style);
        street.level = edge.level;
        if (street.flags & ~guide->onto.flags & SNAV_ROAD_MINOR)
            continue;
        /* Copies, and ends inside an edge, hide the route's own roads from the test above. */
        snav_position bend = first_bend(engine, &road);
        if (runs_through(engine, &bend, &guide->last) || runs_through(engine, &bend, &next))
            continue;
        junction->arms++;
        if (!(edge.ways & SNAV_LEAVES))
            continue;
        sight_along(engine, &road, &street);
        int32_t other_turn = snav_turn(guide->from.bearing, street.bearing);
        if (snav_magnitude(other_turn) < junction->straightest)
            junction->straightest = snav_magnitude(other_turn);
        if (snav_magnitude(other_turn - turn) < nearest) {
            nearest = snav_magnitude(other_turn - turn);
            junction->rival_turn = other_turn;
            junction->rival = street;
        }
    }
}

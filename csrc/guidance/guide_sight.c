#include "guide_sight.h"

#include "../image/ids.h"
#include "../image/road.h"
#include "../image/signs.h"
#include "../image/stream.h"
#include "../route/unroll.h"
#include "../search/anchor.h"
#include "ring_notes.h"

/* Limits on the work for one point. */
#define MAX_CROSSING_HOPS 6
#define MAX_RING_HOPS 100
#define MAX_LINK_HOPS 8

#define PLAIN_GROUP 16u /* vertices, which have a bit each and one more between them */
#define LONGEST_STUB (50 * SNAV_UNITS_PER_METRE)
#define SIGHT_SLACK (2 * SNAV_UNITS_PER_METRE)
#define ON_THE_LINE 3 /* length units that projecting a point may move it by */

/* A copy of the cursor's place in the route, which runs ahead of it. */
typedef struct snav_scout {
    snav_walk walk;
    snav_hop hop;
    snav_street street; /* of the hop; it has a bearing once it has been sighted */
} snav_scout;

uint32_t snav_notes_on(snav *engine, uint32_t vertex) {
    if (!engine->guide.plain)
        return engine->image_flags & SNAV_HAS_KINDS ? SNAV_MAY_HAVE_SIGNS : 0;
    uint32_t index = (uint32_t)snav_vertex_id(engine, vertex);
    snav_stream stream;
    snav_stream_open(&stream, engine->guide.plain, (index / PLAIN_GROUP) * (PLAIN_GROUP + 1));
    uint32_t group = snav_read(engine, &stream, PLAIN_GROUP + 1);
    return (group >> (index % PLAIN_GROUP) & 1) | (group >> PLAIN_GROUP) * SNAV_MAY_HAVE_SIGNS;
}

void snav_look_for_sign(snav *engine, const snav_hop *hop, snav_point *point) {
    snav_sign sign;
    if (!(snav_notes_on(engine, hop->from) & SNAV_MAY_HAVE_SIGNS))
        return;
    snav_sign_read(engine, hop->from, hop->to, hop->road.style, &sign);
    /* Names are sorted, so those that start with a digit have low numbers. */
    point->exit_number = sign.exit <= UINT16_MAX ? (uint16_t)sign.exit : 0;
    point->destination = sign.destination;
}

void snav_street_of(const snav *engine, uint32_t name, const snav_style *style, uint32_t level,
                    snav_street *street) {
    street->name = name;
    street->flags = style->flags & (uint8_t)~SNAV_ROAD_TUNNEL;
    /* Where an image has no classes, the scope's levels are the best guess. */
    street->rank = engine->image_flags & SNAV_HAS_KINDS ? style->road_class
                                                        : (uint8_t)(SNAV_UNBOUNDED - level);
}

uint32_t snav_roughly_apart(const snav *engine, const snav_position *a, const snav_position *b) {
    uint32_t north = snav_magnitude(a->lat - b->lat);
    uint32_t east = snav_magnitude(snav_wrap(a->lon - b->lon));
    uint32_t cosine = engine->guide.cosine;
    east = east >> 16 ? (east >> 15) * cosine : (east * cosine) >> 15;
    return north > east ? north + (east >> 2) : east + (north >> 2);
}

uint32_t snav_sight_bearing(const snav *engine, const snav_position *origin, uint32_t passed,
                            snav_position near, snav_position far) {
    if (passed && passed < SNAV_SIGHT) {
        uint32_t left = SNAV_SIGHT - passed;
        /* By halving, since a Cortex-M0 cannot divide. */
        for (uint32_t span = snav_roughly_apart(engine, &near, &far); span > left + SIGHT_SLACK;) {
            snav_position middle;
            middle.lat = near.lat + (far.lat - near.lat) / 2;
            middle.lon = snav_wrap(near.lon + snav_wrap(far.lon - near.lon) / 2);
            span /= 2;
            if (span < left) {
                near = middle;
                left -= span;
            } else {
                far = middle;
            }
        }
    }
    return snav_bearing(origin, &far);
}

static void describe(snav *engine, const snav_road *road, uint32_t level, snav_street *street) {
    snav_style style = engine->cursor.style;
    if (road->style != engine->cursor.hop.road.style)
        snav_style_read(engine, road->style, &style);
    snav_street_of(engine, road->name, &style, level, street);
}

/* Follows a road from road->at out of sight, or to its end. Returns how far that is. */
static uint32_t sight_along(snav *engine, snav_road *road, snav_street *street) {
    snav_position origin = road->at;
    snav_position near;
    uint32_t passed, length = 0;
    bool more;
    do {
        near = road->at;
        passed = length;
        more = snav_road_advance(engine, road);
        length += snav_roughly_apart(engine, &near, &road->at);
    } while (more && length < SNAV_SIGHT);
    /* A small loop ends where it began, so its last bend must do. */
    bool is_back = length < SNAV_SIGHT + SIGHT_SLACK && snav_same_position(&origin, &road->at);
    street->bearing =
        (uint16_t)snav_sight_bearing(engine, &origin, passed, near, is_back ? near : road->at);
    return length;
}

/* Takes the next hop that is a road. A sound image never has two joins in a row. */
static bool scout_next(snav *engine, snav_scout *scout) {
    for (uint32_t hops = 2; hops-- && snav_walk_next(engine, &scout->walk, &scout->hop);) {
        describe(engine, &scout->hop.road, scout->hop.level, &scout->street);
        if (!(scout->street.flags & SNAV_ROAD_JOIN))
            return true;
    }
    return false;
}

static void scout_begin(snav *engine, snav_scout *scout) {
    scout->walk = engine->cursor.walk;
    scout->hop = engine->cursor.hop;
    scout->hop.road.at = engine->cursor.at; /* they differ where a route starts inside an edge */
    describe(engine, &scout->hop.road, scout->hop.level, &scout->street);
    if (scout->street.flags & SNAV_ROAD_JOIN)
        scout_next(engine, scout);
}

static uint32_t scout_sight(snav *engine, snav_scout *scout) {
    snav_street *onto = &engine->guide.onto;
    *onto = scout->street;
    return sight_along(engine, &scout->hop.road, onto);
}

uint32_t snav_angle(uint32_t from, uint32_t to) {
    return snav_magnitude(snav_turn(from, to));
}

static bool goes_straight_on(const snav_guide *guide) {
    return guide->onto.name && guide->onto.name == guide->from.name &&
           snav_angle(guide->from.bearing, guide->onto.bearing) <= SNAV_STRAIGHT_ON;
}

bool snav_is_u_turn(snav *engine) {
    const snav_guide *guide = &engine->guide;
    uint32_t vertex = guide->head;
    snav_edge edge;
    if (snav_angle(guide->from.bearing, guide->onto.bearing) < SNAV_ABOUT_TURN)
        return false;
    for (uint32_t i = 0; vertex != SNAV_NOWHERE && snav_edge_at(engine, vertex, i, &edge); i++)
        if (edge.other == guide->tail && edge.ways & SNAV_LEAVES)
            return false;
    return true;
}

uint32_t snav_look_ahead(snav *engine, uint32_t extent, uint32_t *beyond) {
    snav_guide *guide = &engine->guide;
    snav_street *onto = &guide->onto;
    snav_street first = *onto;
    uint32_t first_hops = 0, first_length = 0, length;
    bool is_straight = true;
    snav_scout scout;
    scout_begin(engine, &scout);
    for (guide->inner_hops = 0;; guide->inner_hops++, extent -= length) {
        length = scout_sight(engine, &scout);
        if (first_length < SNAV_LEAST_ROAD) {
            first = *onto;
            first_hops = guide->inner_hops;
            first_length = length;
        }
        is_straight &= snav_angle(first.bearing, onto->bearing) <= SNAV_STRAIGHT_ON;
        if (onto->flags & (SNAV_ROAD_ROUNDABOUT | SNAV_ROAD_FERRY))
            break;
        bool runs_on = !guide->inner_hops && length >= SNAV_LEAST_ROAD && goes_straight_on(guide);
        if (length >= extent || runs_on || guide->inner_hops == MAX_CROSSING_HOPS ||
            !scout_next(engine, &scout)) {
            if (guide->inner_hops > first_hops && snav_is_u_turn(engine))
                return length;
            if (is_straight)
                *beyond = onto->name;
            break;
        }
    }
    *onto = first;
    guide->inner_hops = (uint8_t)first_hops;
    return first_length;
}

/* Whether roads leave a vertex, and none of its roads is two-way. */
static bool may_be_copy(snav *engine, uint32_t vertex) {
    const snav_page *page = snav_vertex_page(engine, vertex);
    bool is_left = false;
    snav_edge edge;
    for (uint32_t record = page ? snav_first_record(engine, page, vertex) : SNAV_NO_RECORD;
         record != SNAV_NO_RECORD; is_left |= edge.ways == SNAV_LEAVES) {
        record = snav_edge_read(engine, page, vertex, record, &edge);
        if (edge.ways == (SNAV_LEAVES | SNAV_ENTERS))
            return false;
    }
    return is_left;
}

/* Counts the roads that leave a vertex, or the one that a join links it to. */
SNAV_OUTLINE static uint32_t junction_exits(snav *engine, uint32_t vertex) {
    uint32_t exits = 0, twin = SNAV_NOWHERE;
    snav_edge edge;
    snav_road road;
    snav_street street;
    for (uint32_t sides = 2; sides-- && vertex != SNAV_NOWHERE; vertex = twin)
        for (uint32_t i = 0;
             snav_edge_at(engine, vertex, i, &edge) && snav_road_open(engine, vertex, &edge, &road);
             i++) {
            describe(engine, &road, edge.level, &street);
            if (street.flags & SNAV_ROAD_JOIN)
                twin = edge.other;
            else
                exits += edge.ways & SNAV_LEAVES;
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
    uint32_t most = 0;
    snav_edge own, edge;
    if (!may_be_copy(engine, vertex) || !whole_edge(engine, hop, &own))
        return vertex;
    for (uint32_t i = 0; snav_edge_at(engine, own.other, i, &edge); i++) {
        snav_position position;
        if (edge.other == hop->from || edge.weight != own.weight || !(edge.ways & SNAV_ENTERS) ||
            !snav_vertex_position(engine, edge.other, &position) ||
            !snav_same_position(&position, place))
            continue;
        if (!most)
            most = junction_exits(engine, vertex);
        uint32_t exits = junction_exits(engine, edge.other);
        /* One with as many may be another copy, which lacks a choice that the route has. */
        if (exits > most || (exits == 1 && most == 1)) {
            most = exits;
            vertex = edge.other;
        }
    }
    return vertex;
}

static bool is_hop(const snav_edge *edge, uint32_t other, uint32_t weight) {
    return edge->other == other && edge->weight == weight;
}

/* Counts the roads but for driveways that lead off the ring where the scout's hop begins. */
static uint32_t count_exits(snav *engine, snav_scout *scout) {
    uint32_t vertex = original_vertex(engine, &scout->hop, &scout->hop.road.at);
    uint32_t exits = 0;
    snav_edge edge;
    snav_road road;
    for (uint32_t i = 0; snav_edge_at(engine, vertex, i, &edge); i++) {
        if (!(edge.ways & SNAV_LEAVES) || is_hop(&edge, scout->hop.to, scout->hop.weight) ||
            !snav_road_open(engine, vertex, &edge, &road))
            continue;
        describe(engine, &road, edge.level, &scout->street);
        exits += !(scout->street.flags & (SNAV_ROAD_ROUNDABOUT | SNAV_ROAD_MINOR | SNAV_ROAD_JOIN));
    }
    return exits;
}

/* Returns 1 if the scout's hop is the last exit at its vertex, 2 for the one before, and so on; or
 * 0 if nobody counts it. */
static uint32_t exit_rank(snav *engine, const snav_scout *scout, bool is_against_traffic) {
    snav_edge edge;
    uint32_t note = SNAV_NO_NOTE;
    if (whole_edge(engine, &scout->hop, &edge))
        note = snav_ring_note(engine, scout->hop.from, edge.other, true);
    if (note == SNAV_NO_NOTE)
        return !(scout->street.flags & SNAV_ROAD_MINOR);
    return is_against_traffic ? note >> 4 : note & 15;
}

void snav_look_round(snav *engine, snav_point *point) {
    uint32_t exits = 0;
    uint32_t notes = 0;
    snav_scout scout;
    scout_begin(engine, &scout);
    for (uint32_t hops = 1; hops <= MAX_RING_HOPS; hops++) {
        uint32_t note = snav_ring_note(engine, scout.hop.from, scout.hop.to, false);
        engine->guide.inner_hops = (uint8_t)hops;
        if (!scout_next(engine, &scout))
            return;
        notes |= note;
        exits += note & (SNAV_AGAINST_TRAFFIC - 1);
        if (scout.street.flags & SNAV_ROAD_ROUNDABOUT) {
            exits += note == SNAV_NO_NOTE ? count_exits(engine, &scout) : 0;
            continue;
        }
        exits += note == SNAV_NO_NOTE;
        uint32_t rank = exit_rank(engine, &scout, notes & SNAV_AGAINST_TRAFFIC);
        if (!rank || rank > exits || exits > UINT8_MAX) {
            /* It gets a manoeuvre of its own, where it leaves. */
            engine->guide.inner_hops = 0;
            return;
        }
        scout_sight(engine, &scout);
        snav_look_for_sign(engine, &scout.hop, point);
        point->exit = (uint8_t)(exits + 1 - rank);
        return;
    }
}

uint32_t snav_look_for_name(snav *engine) {
    uint32_t inner = engine->guide.inner_hops;
    snav_scout scout;
    scout_begin(engine, &scout);
    for (uint32_t hops = 1; hops <= inner + MAX_LINK_HOPS && scout_next(engine, &scout); hops++) {
        const snav_road *road = &scout.hop.road;
        if (hops < inner)
            continue;
        if (road->name || scout.street.flags & SNAV_ROAD_ROUNDABOUT)
            return road->name;
        if (!(scout.street.flags & SNAV_ROAD_RAMP) &&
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
    snav_position nearest = snav_project(point, at, bend, (uint32_t)engine->guide.cosine << 16);
    return snav_same_position(bend, point) ||
           (!snav_same_position(&nearest, at) &&
            snav_roughly_apart(engine, &nearest, point) <= ON_THE_LINE);
}

/* A direction, small enough to multiply. */
static snav_vector direction(const snav *engine, const snav_position *from,
                             const snav_position *to) {
    snav_vector way = {snav_wrap(to->lon - from->lon), to->lat - from->lat};
    while ((snav_magnitude(way.east) | snav_magnitude(way.north)) >> 14) {
        way.east /= 2;
        way.north /= 2;
    }
    way.east = way.east * (int32_t)engine->guide.cosine / 32768;
    return way;
}

bool snav_runs_on(snav *engine) {
    const snav_cursor *cursor = &engine->cursor;
    const snav_road *road = &cursor->hop.road;
    snav_position next = road->bends ? first_bend(engine, road) : road->end;
    snav_vector a = direction(engine, &engine->guide.last, &cursor->at);
    snav_vector b = direction(engine, &cursor->at, &next);
    return a.east * b.east + a.north * b.north >
           (int32_t)snav_magnitude(a.east * b.north - a.north * b.east);
}

bool snav_turns_back(snav *engine) {
    const snav_position *last = &engine->guide.last;
    snav_position next = first_bend(engine, &engine->cursor.hop.road);
    return runs_through(engine, &next, last) || runs_through(engine, last, &next);
}

void snav_survey_begin(snav *engine, snav_survey *survey) {
    survey->vertex = original_vertex(engine, &engine->cursor.hop, &engine->cursor.at);
    survey->ordinal = 0;
    survey->twin = SNAV_NOWHERE;
    survey->is_at_twin = false;
}

/* Steps through the edges of the junction's vertex, and then through those of its twin. */
static bool next_edge(snav *engine, snav_survey *survey, snav_edge *edge) {
    while (!snav_edge_at(engine, survey->vertex, survey->ordinal++, edge)) {
        if (survey->twin == SNAV_NOWHERE || survey->is_at_twin)
            return false;
        survey->vertex = survey->twin;
        survey->ordinal = 0;
        survey->is_at_twin = true;
    }
    return true;
}

bool snav_survey_next(snav *engine, snav_survey *survey) {
    const snav_guide *guide = &engine->guide;
    const snav_hop *hop = &engine->cursor.hop;
    snav_edge edge;
    snav_road road;
    while (next_edge(engine, survey, &edge)) {
        if (is_hop(&edge, hop->to, hop->weight) || is_hop(&edge, guide->tail, guide->weight) ||
            !(edge.ways & SNAV_LEAVES || survey->with_closed) ||
            !snav_road_open(engine, survey->vertex, &edge, &road))
            continue;
        describe(engine, &road, edge.level, &survey->arm);
        if (survey->arm.flags & SNAV_ROAD_JOIN) {
            survey->twin = edge.other;
            continue;
        }
        if (survey->arm.flags & SNAV_ROAD_MINOR && !survey->with_minor &&
            road.name != guide->from.name)
            continue;
        /* Copies, and ends inside an edge, hide the route's own roads from the test above. */
        snav_position bend = first_bend(engine, &road);
        if (runs_through(engine, &bend, &guide->last))
            continue;
        if (hop->to == SNAV_NOWHERE || snav_same_position(&road.end, &hop->road.end)) {
            snav_position next = first_bend(engine, &hop->road);
            if (runs_through(engine, &bend, &next))
                continue;
        }
        survey->is_open = edge.ways & SNAV_LEAVES;
        /* A loop is seen from one end only, and the other may lie on either side. */
        if (survey->is_open)
            survey->is_unclear = sight_along(engine, &road, &survey->arm) < SNAV_LEAST_ROAD ||
                                 (edge.other == survey->vertex && edge.ways & SNAV_ENTERS);
        return true;
    }
    return false;
}

#include "arms.h"

#include <string.h>

#include "../engine/geometry.h"
#include "../image/road.h"
#include "../image/turning.h"
#include "plan.h"

/* Degrees within which two bearings are one arm: in general, where one is a heading, and for the
 * two halves of a road that divides. */
#define SAME_ARM 5u
#define ROUGHLY_SAME_ARM 45u
#define SAME_DIVIDED_ROAD 60u

/* A private road weighs ten times its time. No public one weighs four times, plus its waits and
 * turns. */
#define PRIVATE_SHIFT 14
#define MOST_WAITING 250u

#define MOST_VERTICES 4u /* of one junction */
#define ENOUGH_STREETS 3u
#define NO_PLACE_TO_TURN (SNAV_ROAD_MOTORWAY | SNAV_ROAD_RAMP | SNAV_ROAD_ROUNDABOUT)

bool snav_next_arm(snav *engine, uint32_t vertex, uint32_t *rank, snav_edge *edge) {
    uint32_t least = SNAV_NOWHERE; /* whose low byte is no ordinal */
    for (uint32_t ordinal = 0; snav_edge_at(engine, vertex, ordinal, edge); ordinal++) {
        snav_position end;
        snav_vertex_position(engine, edge->other, &end);
        uint32_t own =
            (((uint32_t)end.lat << 10) + (uint32_t)end.lon + edge->weight) << 8 | ordinal;
        if (own >= *rank && own < least)
            least = own;
    }
    *rank = least + 1;
    return snav_edge_at(engine, vertex, least & 0xFF, edge);
}

static void pass_road(snav *engine, snav_road *road, const snav_position *start,
                      snav_passage *passage) {
    const snav_detour *detour = snav_detour_of(engine);
    snav_position last[2];
    passage->out = passage->back = SNAV_NO_BEARING;
    passage->blocked = passage->length = 0;
    for (bool more = true; more; start = NULL) {
        snav_position from = road->at;
        more = snav_road_advance(engine, road);
        if (snav_same_position(&from, &road->at))
            continue;
        if (passage->out == SNAV_NO_BEARING)
            passage->out = snav_bearing(&from, &road->at);
        if (detour)
            passage->blocked |= detour->bars(engine, &from, &road->at, start);
        passage->length += snav_distance(&from, &road->at);
        last[0] = from;
        last[1] = road->at;
    }
    if (passage->out != SNAV_NO_BEARING)
        passage->back = snav_bearing(&last[1], &last[0]);
}

void snav_pass_hop(snav *engine, snav_hop *hop, snav_passage *passage) {
    pass_road(engine, &hop->road,
              hop->from == SNAV_NOWHERE ? &engine->sides[SNAV_FORWARD].position : NULL, passage);
}

bool snav_pass_edge(snav *engine, uint32_t vertex, const snav_edge *edge, snav_passage *passage) {
    snav_road road;
    snav_style style;
    if (!snav_road_open(engine, vertex, edge, &road))
        return false;
    pass_road(engine, &road, NULL, passage);
    snav_style_read(engine, road.style, &style);
    passage->flags = style.flags;
    passage->kind = style.flags & SNAV_ROAD_MINOR ? SNAV_DRIVEWAY : 0;
    /* Only its weight tells a private road from a public dead end. */
    uint32_t most = (uint32_t)(snav_multiply(passage->length, style.pace) >> PRIVATE_SHIFT);
    /* Nobody takes a ferry in order to turn round either. */
    if ((!edge->level && edge->weight > most + MOST_WAITING) || style.flags & SNAV_ROAD_FERRY)
        passage->kind += SNAV_PRIVATE_ROAD;
    return true;
}

uint32_t snav_privacy_after(const snav *engine, uint32_t privacy, uint32_t level) {
    if (!level && engine->map.level_count && !engine->map.scope[0].nu)
        return privacy ? SNAV_GONE_IN : SNAV_YET_TO_LEAVE;
    return privacy == SNAV_GONE_IN ? SNAV_PASSED_THROUGH : SNAV_IN_THE_OPEN;
}

uint32_t snav_way_back_at_start(const snav *engine) {
    uint32_t heading = engine->request.heading;
    if (!snav_faces_a_way(engine) || engine->turns_at_once)
        return SNAV_NO_BEARING;
    return SNAV_ROUGH | (heading < 180 ? heading + 180 : heading - 180);
}

static bool lie_within(uint32_t one, uint32_t other, uint32_t degrees) {
    return snav_magnitude(snav_turn(one, other)) <= degrees;
}

bool snav_leads_back(uint32_t back, uint32_t bearing) {
    return back != SNAV_NO_BEARING && bearing != SNAV_NO_BEARING &&
           lie_within(back & ~SNAV_ROUGH, bearing, back & SNAV_ROUGH ? ROUGHLY_SAME_ARM : SAME_ARM);
}

/* What has been seen of a junction. */
typedef struct snav_arms {
    uint32_t vertex_count;
    uint32_t street_count;
    uint32_t flags;    /* of all its roads */
    uint32_t exits;    /* a bit for each kind */
    uint32_t own_kind; /* of the way back */
    bool is_one_way[ENOUGH_STREETS];
    uint16_t streets[ENOUGH_STREETS];
    uint32_t vertices[MOST_VERTICES];
} snav_arms;

static void add_vertex(snav_arms *arms, uint32_t vertex) {
    for (uint32_t i = 0; i < arms->vertex_count; i++)
        if (arms->vertices[i] == vertex)
            return;
    if (arms->vertex_count < MOST_VERTICES)
        arms->vertices[arms->vertex_count++] = vertex;
}

static void add_street(snav_arms *arms, uint32_t bearing, bool is_one_way) {
    uint32_t count = arms->street_count;
    for (uint32_t i = 0; i < count; i++)
        if (lie_within(arms->streets[i], bearing,
                       is_one_way && arms->is_one_way[i] ? SAME_DIVIDED_ROAD : SAME_ARM))
            return;
    if (count < ENOUGH_STREETS) {
        arms->streets[count] = (uint16_t)bearing;
        arms->is_one_way[count] = is_one_way;
        arms->street_count++;
    }
}

uint32_t snav_room_to_turn(snav *engine, uint32_t vertex, uint32_t back) {
    snav_arms arms;
    snav_edge edge;
    snav_passage passage;
    memset(&arms, 0, sizeof arms);
    arms.street_count = snav_plan_of(engine)->is_last_resort * ENOUGH_STREETS;
    arms.vertices[arms.vertex_count++] = vertex;
    for (uint32_t i = 0; i < arms.vertex_count; i++) {
        for (uint32_t rank = 0; snav_next_arm(engine, arms.vertices[i], &rank, &edge) &&
                                snav_pass_edge(engine, arms.vertices[i], &edge, &passage);) {
            if (passage.out == SNAV_NO_BEARING) {
                add_vertex(&arms, edge.other);
                continue;
            }
            arms.flags |= passage.flags;
            if (snav_leads_back(back, passage.out))
                arms.own_kind = passage.kind;
            else if (edge.ways & SNAV_LEAVES && !passage.blocked)
                arms.exits |= 1u << passage.kind;
            /* The mouth of a driveway is no place to turn. */
            if (!passage.kind)
                add_street(&arms, passage.out, edge.ways != (SNAV_LEAVES | SNAV_ENTERS));
        }
    }
    uint32_t worst = arms.own_kind;
    if (!(arms.exits & ((2u << worst) - 1)))
        worst |= SNAV_DRIVEWAY;
    if (!(arms.exits & ((2u << worst) - 1)))
        return SNAV_DEAD_END;
    if (arms.street_count == ENOUGH_STREETS && !(arms.flags & NO_PLACE_TO_TURN) &&
        !snav_bars_turning(engine, vertex))
        return worst | SNAV_ROOM_AT_JUNCTION;
    return worst;
}

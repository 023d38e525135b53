#include "journey.h"

#include <stdlib.h>
#include <string.h>

#include "desktop/desktop.h"

#define WORK 8
#define CALLS_A_STEP 400000
#define MOST_CALLS 1000000

static desktop_vertex any_vertex(snav *engine) {
    static desktop_vertex vertices[1 << 16];
    int64_t count = desktop_list_vertices(engine, vertices, COUNT(vertices));
    REQUIRE(count > 0 && count <= (int64_t)COUNT(vertices));
    return vertices[rig_below((uint32_t)count)];
}

bool plan_trip(rig *rig, trip *trip) {
    static snav_point points[MOST_ANSWERS];
    rig_allow(UINT64_MAX);
    desktop_vertex from = any_vertex(rig->engine);
    desktop_vertex to = any_vertex(rig->engine);
    desktop_vertex astray = any_vertex(rig->engine);
    *trip = (struct trip){.request = {.from_vertex = from.id, .to_vertex = to.id}};
    trip->request.from = (snav_position){from.lat + 70, from.lon};
    trip->request.to = (snav_position){to.lat - 90, to.lon};
    trip->request.flags = rig_below(8) | SNAV_INSTRUCTIONS;
    trip->request.heading = (uint16_t)rig_below(360);
    uint32_t count;
    if (snav_route(rig->engine, &trip->request) || snav_step(rig->engine, UINT32_MAX) ||
        desktop_next_points(rig->engine, points, NULL, MOST_ANSWERS, &count) != SNAV_END ||
        count < 6)
        return false;
    for (uint32_t i = 0; i < 12; i++)
        trip->fixes[trip->fix_count++].position =
            i < 5 ? points[i].position : (snav_position){astray.lat, astray.lon};
    return true;
}

static void note(journal *journal, const void *answer, size_t size) {
    uint64_t hash = size;
    for (const uint8_t *byte = answer; size--; byte++)
        hash = (hash ^ *byte) * 0x100000001B3u;
    REQUIRE(journal->count < MOST_ANSWERS);
    journal->answers[journal->count++] = hash;
}

typedef struct traveller {
    snav *engine;
    journal *journal;
    uint32_t cancel_at;
} traveller;

static void before_call(const traveller *self, enum stage stage) {
    rig_allow(CALLS_A_STEP);
    self->journal->stage = stage;
    REQUIRE(++self->journal->calls < MOST_CALLS);
    if (self->journal->calls == self->cancel_at)
        snav_cancel(self->engine);
}

static int search(const traveller *self, const trip *trip) {
    uint32_t cost;
    int status = snav_route(self->engine, &trip->request);
    REQUIRE(status == SNAV_OK);
    do {
        before_call(self, SEARCHING);
        status = snav_step(self->engine, WORK);
    } while (status == SNAV_BUSY);
    REQUIRE(snav_cost(self->engine, &cost) == status);
    if (status == SNAV_OK)
        note(self->journal, &cost, sizeof cost);
    return status;
}

static int read_name(const traveller *self, uint32_t name) {
    char text[SNAV_NAME_BYTES];
    self->journal->stage = NAMING;
    int length = snav_name(self->engine, name, text, sizeof text);
    if (length < 0) {
        /* The query outlives the failure, so a second try may carry the journey on. */
        uint32_t cost;
        REQUIRE(!text[0] && snav_cost(self->engine, &cost) == SNAV_OK);
        self->journal->aside_status = length;
        self->journal->aside_stage = NAMING;
        length = snav_name(self->engine, name, text, sizeof text);
    }
    if (length < 0)
        return length;
    note(self->journal, text, (size_t)length + 1);
    return SNAV_OK;
}

static int unroll(const traveller *self) {
    for (;;) {
        snav_point point;
        before_call(self, UNROLLING);
        int status = snav_next(self->engine, &point);
        if (status != SNAV_OK)
            return status == SNAV_END ? SNAV_OK : status;
        snav_climb climb;
        snav_get_climb(self->engine, &climb);
        note(self->journal, &point, sizeof point);
        note(self->journal, &climb, sizeof climb);
        if (point.name && (status = read_name(self, point.name)))
            return status;
    }
}

static int follow(const traveller *self, const snav_fix *fix) {
    snav_progress progress;
    before_call(self, FOLLOWING);
    int status = snav_feed(self->engine, fix);
    if (status != SNAV_OK)
        return status;
    do {
        before_call(self, FOLLOWING);
        status = snav_follow(self->engine, WORK, &progress);
    } while (status == SNAV_BUSY);
    if (status == SNAV_OK) {
        note(self->journal, &progress, sizeof progress);
        self->journal->reroutes = progress.reroutes;
    }
    return status;
}

/* Notes what `next` gives, as far as `most` answers. */
#define NOTE_EACH(status, next, answer, most)                                                      \
    for (uint32_t left = most; left && (status == SNAV_OK || status == SNAV_BUSY);) {              \
        rig_allow(CALLS_A_STEP);                                                                   \
        if ((status = next) == SNAV_OK && left--)                                                  \
            note(self->journal, &answer, sizeof answer);                                           \
    }

static int look_round(const traveller *self, snav_position here) {
    snav *engine = self->engine;
    const snav_box box = {{here.lat - 300, here.lon - 300}, {here.lat + 300, here.lon + 300}};
    snav_route_view route = {0};
    snav_view view;
    snav_search search;
    snav_piece piece;
    snav_result result;
    uint32_t letter;
    int status = SNAV_OK;
    for (uint32_t use = 0; use < 6 && status >= 0; use++) {
        rig_allow(CALLS_A_STEP);
        if (use < 2) {
            status = snav_view_roads(engine, &view, &box, use ? 1000 : 0);
            NOTE_EACH(status, snav_next_road(engine, &view, &piece), piece, 3);
        } else if (use == 2) {
            status = snav_view_route(engine, &route, &box);
            NOTE_EACH(status, snav_next_of_route(engine, &route, &piece), piece, 3);
        } else if (use < 5) {
            status = use == 3 ? snav_locate(engine, &search, &here, 0)
                              : snav_find(engine, &search, "h\xC3\xADgh s", 0, 0, &here);
            NOTE_EACH(status, snav_next_result(engine, &search, &result), result, 1);
        } else {
            status = snav_find(engine, &search, "mill ", 0, 0, &here);
            NOTE_EACH(status, snav_next_letter(engine, &search, &letter), letter, 1);
        }
    }
    return status >= 0 || status == SNAV_NOT_IN_IMAGE ? SNAV_OK : status;
}

/* As with a name, the query outlives a failure, so a second try may carry the journey on. */
static int browse_between_fixes(const traveller *self, snav_position here) {
    uint32_t noted = self->journal->count;
    uint32_t cost;
    self->journal->stage = BROWSING;
    int status = look_round(self, here);
    if (status == SNAV_OK)
        return status;
    REQUIRE(snav_cost(self->engine, &cost) == SNAV_OK);
    self->journal->aside_status = status;
    self->journal->aside_stage = BROWSING;
    self->journal->count = noted;
    return look_round(self, here);
}

static void check_failure_is_sticky(snav *engine, int status) {
    snav_point point;
    snav_progress progress;
    uint32_t cost;
    REQUIRE(snav_step(engine, 1) == status && snav_next(engine, &point) == status);
    REQUIRE(snav_rewind(engine) == status && snav_cost(engine, &cost) == status);
    REQUIRE(snav_follow(engine, 1, &progress) == status);
}

void travel(rig *rig, const trip *trip, uint32_t cancel_at, journal *journal) {
    journal->count = journal->calls = journal->reroutes = 0;
    journal->aside_status = SNAV_OK;
    journal->stage = OPENING;
    rig_watch();
    rig_allow(CALLS_A_STEP);
    if (!rig->engine && (journal->status = rig_open(rig)))
        return;
    const traveller self = {rig->engine, journal, cancel_at};
    int status = search(&self, trip);
    if (!status)
        status = unroll(&self);
    for (uint32_t i = 0; !status && i < trip->fix_count; i++) {
        status = follow(&self, &trip->fixes[i]);
        if (!status && i == 2 && trip->browses)
            status = browse_between_fixes(&self, trip->fixes[i].position);
    }
    if (status && journal->stage != NAMING && journal->stage != BROWSING)
        check_failure_is_sticky(rig->engine, status);
    journal->status = status;
    snav_stats stats;
    snav_get_stats(rig->engine, &stats);
    REQUIRE(stats.peak_ram <= rig->block_bytes);
}

bool agrees(const journal *part, const journal *whole) {
    return (part->status ? part->count <= whole->count : part->count == whole->count) &&
           !memcmp(part->answers, whole->answers, part->count * sizeof *part->answers);
}

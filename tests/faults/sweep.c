/* Repeats journeys under one kind of fault, and holds each against the same journey without:
 *
 *     sweep reads|ram|cancel|order|damage TRIPS IMAGE OTHER_IMAGE DAMAGED_IMAGES_A_TRIP
 *
 * Prints how many ended in each way, as lines of stage, status and count. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "journey.h"

#define ROOMY 49152
#define SMALL_IMAGE 16384
#define STATUS_COUNT (1 - SNAV_BAD_CALL)

static rig_file image, other_image;
static uint32_t images_a_trip;
static trip planned;
static journal right, found;
static uint32_t endings[STAGE_COUNT][STATUS_COUNT];

static int attempt(rig *rig, uint32_t cancel_at) {
    travel(rig, &planned, cancel_at, &found);
    REQUIRE(agrees(&found, &right));
    int status = found.aside_status ? found.aside_status : found.status;
    endings[found.aside_status ? found.aside_stage : found.stage][-status]++;
    return status;
}

static void check_usable(rig *rig) {
    travel(rig, &planned, 0, &found);
    REQUIRE(found.status == SNAV_OK && agrees(&found, &right));
}

/* The least RAM for the trip, where nearly every page that is used must be read again. */
static uint32_t least_ram(void) {
    uint32_t low = 0, high = ROOMY;
    while (low < high) {
        rig rig;
        uint32_t middle = (low + high) / 2;
        rig_begin(&rig, image.bytes, image.size, middle, 0);
        travel(&rig, &planned, 0, &found);
        rig_end(&rig);
        if (found.status)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

static void check_next_fix_recovers(snav *engine) {
    snav_progress progress;
    rig_allow(UINT64_MAX);
    REQUIRE(snav_feed(engine, &planned.fixes[planned.fix_count - 1]) == SNAV_OK);
    int status = snav_follow(engine, UINT32_MAX, &progress);
    /* It starts a route of its own, which may not fit in RAM that was cut to the trip's size. */
    REQUIRE(status == SNAV_OK || status == SNAV_OUT_OF_MEMORY || status == SNAV_NO_ROUTE);
}

static void fail_each_read_in(uint32_t ram) {
    for (uint32_t read = 1;; read++) {
        rig rig;
        rig_begin(&rig, image.bytes, image.size, ram, 0);
        rig.failing_read = read;
        int status = attempt(&rig, 0);
        REQUIRE(status == (rig.reads < read ? SNAV_OK : SNAV_IO_ERROR));
        REQUIRE(found.aside_status ? found.status == SNAV_OK : rig.reads <= read);
        rig.failing_read = 0;
        if (found.status && found.stage == FOLLOWING)
            check_next_fix_recovers(rig.engine);
        check_usable(&rig);
        rig_end(&rig);
        if (!status)
            return;
    }
}

static void fail_each_read(void) {
    fail_each_read_in(least_ram());
    fail_each_read_in(ROOMY);
}

static void raise_the_ram(void) {
    uint32_t least = least_ram();
    for (uint32_t ram = 0; ram < least + 1024; ram += ram < least - 16 ? 1 + rig_below(24) : 1) {
        rig rig;
        uint32_t skew = rig_below(8);
        rig_begin(&rig, image.bytes, image.size, ram, skew);
        int status = ram >= least + (8 - skew) % 8 ? SNAV_OK : SNAV_OUT_OF_MEMORY;
        REQUIRE(attempt(&rig, 0) == status);
        /* Running out leaves nothing behind: the engine gets exactly as far again. */
        uint32_t answers = found.count;
        travel(&rig, &planned, 0, &found);
        REQUIRE(found.status == status && found.count == answers && agrees(&found, &right));
        rig_end(&rig);
        ram += ram > least + 16 ? rig_below(64) : 0;
    }
}

static void cancel_at_each_call(void) {
    rig rig;
    rig_begin(&rig, image.bytes, image.size, least_ram(), 0);
    for (uint32_t call = 1; call <= right.calls; call++) {
        REQUIRE(attempt(&rig, call) == SNAV_CANCELLED && found.calls == call);
        check_usable(&rig);
    }
    rig_end(&rig);
}

/* What the header's contracts say of an engine after any series of calls. */
typedef struct model {
    enum { IDLE, BUSY, FOUND, REFUSED, CANCELLED } state;
    uint32_t points_read;
} model;

static int status_without_route(const model *model) {
    return model->state == CANCELLED ? SNAV_CANCELLED : SNAV_BAD_CALL;
}

static void call_at_random(snav *engine, model *model, const snav_point *points, uint32_t count) {
    const int has_route = model->state == FOUND ? SNAV_OK : status_without_route(model);
    const snav_request off_the_earth = {.from = {90000001, 0}};
    const snav_fix bad_fix = {.heading = 360, .has_heading = 1};
    snav_point point;
    snav_progress progress;
    uint32_t cost;
    char text[8];
    int status;
    switch (rig_below(model->state == BUSY || model->state == FOUND ? 60 : 12)) {
    case 0:
        REQUIRE(snav_route(engine, &planned.request) == SNAV_OK);
        *model = (struct model){BUSY, 0};
        break;
    case 1:
        REQUIRE(snav_route(engine, &off_the_earth) == SNAV_BAD_CALL);
        model->state = REFUSED;
        break;
    case 2:
        snav_cancel(engine);
        model->state = CANCELLED;
        break;
    case 3:
        REQUIRE(snav_check_pages(engine, 0, 2) == SNAV_OK);
        model->state = IDLE;
        break;
    case 4:
        REQUIRE(snav_rewind(engine) == has_route);
        model->points_read = 0;
        break;
    case 5:
        REQUIRE(snav_cost(engine, &cost) == has_route);
        break;
    case 6:
        REQUIRE(snav_check_pages(engine, 1, UINT32_MAX) == SNAV_BAD_CALL);
        REQUIRE(snav_name(engine, UINT32_MAX, text, sizeof text) == SNAV_BAD_CALL);
        REQUIRE(snav_name(engine, 0, NULL, 0) == SNAV_BAD_CALL);
        REQUIRE(snav_name(engine, points[0].name, text, sizeof text) >= 0);
        break;
    case 7:
        REQUIRE(snav_feed(engine, &bad_fix) == status_without_route(model));
        REQUIRE(snav_follow(engine, 1, &progress) == status_without_route(model));
        break;
    default:
        if (rig_below(2)) {
            status = snav_step(engine, rig_below(200));
            REQUIRE(model->state == BUSY ? status == SNAV_OK || status == SNAV_BUSY
                                         : status == has_route);
            model->state = status == SNAV_OK ? FOUND : model->state;
        } else if (has_route != SNAV_OK || model->points_read == count) {
            REQUIRE(snav_next(engine, &point) == (has_route ? has_route : SNAV_END));
        } else {
            REQUIRE(snav_next(engine, &point) == SNAV_OK);
            REQUIRE(!memcmp(&point, &points[model->points_read++], sizeof point));
        }
    }
    endings[model->state == FOUND ? UNROLLING : SEARCHING][-has_route]++;
}

static void call_out_of_order(void) {
    static snav_point points[MOST_ANSWERS];
    uint32_t count = 0;
    rig rig;
    rig_begin(&rig, image.bytes, image.size, least_ram(), 0);
    rig_allow(UINT64_MAX);
    REQUIRE(!rig_open(&rig) && !snav_route(rig.engine, &planned.request));
    REQUIRE(snav_step(rig.engine, UINT32_MAX) == SNAV_OK);
    while (snav_next(rig.engine, &points[count]) == SNAV_OK)
        count++;
    REQUIRE(!rig_open(&rig));
    model model = {IDLE, 0};
    for (uint32_t calls = 3000; calls--;)
        call_at_random(rig.engine, &model, points, count);
    check_usable(&rig);
    rig_end(&rig);
}

/* Returns the size that is left. */
static uint32_t damage(uint8_t *bytes, uint32_t page_bytes) {
    uint32_t pages = image.size / page_bytes;
    uint32_t at = rig_below(pages) * page_bytes;
    uint32_t elsewhere = (at + (1 + rig_below(pages - 1)) * page_bytes) % image.size;
    uint32_t shared = image.size < other_image.size ? image.size : other_image.size;
    uint32_t cut = rig_below(shared);
    switch (rig_below(8)) {
    case 0:
        return rig_below(image.size);
    case 1:
        memset(bytes + at, rig_below(2) ? 0xFF : 0, page_bytes);
        break;
    case 2:
        memcpy(bytes + at, image.bytes + elsewhere, page_bytes);
        memcpy(bytes + elsewhere, image.bytes + at, page_bytes);
        break;
    case 3:
        cut -= cut % page_bytes;
        memcpy(bytes + cut, other_image.bytes + cut, page_bytes);
        break;
    case 4: /* a copy over the other image, or over erased flash, that broke off */
        cut += cut < page_bytes ? page_bytes : 0;
        memset(bytes + cut, 0xFF, image.size - cut);
        if (rig_below(2))
            memcpy(bytes + cut, other_image.bytes + cut, shared - cut);
        break;
    case 5:
        for (uint32_t flips = 2 + rig_below(7); flips--;)
            bytes[at + rig_below(page_bytes)] ^= (uint8_t)(1 << rig_below(8));
        break;
    default:
        bytes[rig_below(image.size)] ^= (uint8_t)(1 << rig_below(8));
    }
    return image.size;
}

static void damage_images(void) {
    snav_identity identity;
    uint32_t least = least_ram();
    uint8_t *bytes = malloc(image.size);
    REQUIRE(snav_identify(image.bytes, &identity) == SNAV_OK);
    for (uint32_t left = images_a_trip; left;) {
        uint32_t size = damage(memcpy(bytes, image.bytes, image.size), identity.page_bytes);
        if (size == image.size && !memcmp(bytes, image.bytes, size))
            continue;
        left--;
        rig rig;
        rig_begin(&rig, bytes, size, least + 8 + rig_below(4096), rig_below(8));
        int status = attempt(&rig, 0);
        int named = size < image.size          ? SNAV_IO_ERROR
                    : memcmp(bytes, "SNAV", 4) ? SNAV_NOT_AN_IMAGE
                                               : SNAV_CORRUPT_IMAGE;
        REQUIRE(status == SNAV_OK || status == named);
        rig_allow(UINT64_MAX);
        if (rig.engine)
            REQUIRE(snav_check_pages(rig.engine, 0, identity.page_count) == named);
        /* The same engine serves once the storage reads right again. */
        rig.image = image.bytes;
        rig.image_bytes = image.size;
        if (!rig_below(8))
            check_usable(&rig);
        rig_end(&rig);
    }
    free(bytes);
}

static void plan_a_whole_journey(bool browses) {
    rig rig;
    rig_begin(&rig, image.bytes, image.size, ROOMY, 0);
    rig_allow(UINT64_MAX);
    REQUIRE(rig_open(&rig) == SNAV_OK);
    right.reroutes = 0;
    for (uint32_t tries = 0; right.status || !right.reroutes; tries++) {
        REQUIRE(tries < 1000);
        bool is_planned = plan_trip(&rig, &planned);
        planned.browses = browses;
        if (is_planned)
            travel(&rig, &planned, 0, &right);
    }
    rig_end(&rig);
}

int main(int count, char **arguments) {
    static const char *const stages[] = {"opening", "searching", "unrolling",
                                         "naming",  "browsing",  "following"};
    static const struct {
        const char *name;
        void (*run)(void);
    } sweeps[] = {{"reads", fail_each_read},
                  {"ram", raise_the_ram},
                  {"cancel", cancel_at_each_call},
                  {"order", call_out_of_order},
                  {"damage", damage_images}};
    REQUIRE(count == 6);
    image = rig_load(arguments[3]);
    other_image = rig_load(arguments[4]);
    images_a_trip = (uint32_t)atoi(arguments[5]);
    uint32_t chosen = 0;
    while (strcmp(sweeps[chosen].name, arguments[1]))
        REQUIRE(++chosen < COUNT(sweeps));
    for (int trips = atoi(arguments[2]); trips--;) {
        /* A sweep's time grows with the square of a journey's reads. */
        plan_a_whole_journey(trips % 2 == 0 && image.size <= SMALL_IMAGE);
        sweeps[chosen].run();
    }
    for (int stage = 0; stage < STAGE_COUNT; stage++)
        for (int status = 0; status < STATUS_COUNT; status++)
            if (endings[stage][status])
                printf("%s %d %u\n", stages[stage], -status, endings[stage][status]);
    return 0;
}

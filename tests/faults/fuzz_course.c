/* Fuzzes the reader and the follower of courses with forged files, whose checksums are repaired.
 * An input is a plain course, whose id also seeds the ride. FUZZ_MAP gives the ways back. */
#include <stdlib.h>
#include <string.h>

#include "image/checksum.h"
#include "rig.h"

#define BLOCK SNAV_COURSE_BLOCK_BYTES
#define CALLS_A_UNIT 200000
#define MOST_STEPS 20000
#define MOST_PIECES 8192
#define FIXES 60
#define COURSE_ID_AT 8

size_t LLVMFuzzerMutate(uint8_t *data, size_t size, size_t max_size);

typedef struct source {
    const uint8_t *bytes;
    size_t size;
    uint32_t failures; /* one read in so many fails; 0 for none */
    bool is_short;     /* whether the core has asked for more than there is */
} source;

static snav_position line[MOST_PIECES];
static uint32_t line_length;

static int read_source(void *context, uint32_t offset, void *buffer, uint32_t size) {
    source *from = context;
    REQUIRE(size == BLOCK && offset % BLOCK == 0);
    memset(buffer, 0xA5, size);
    from->is_short = offset > from->size || size > from->size - offset;
    if (from->is_short || (from->failures && !rig_below(from->failures)))
        return 1;
    memcpy(buffer, from->bytes + offset, size);
    return 0;
}

static int named(int status) {
    REQUIRE(status >= SNAV_NO_DETOUR && status <= SNAV_END);
    return status;
}

#define BOUNDED(call) (rig_allow(CALLS_A_UNIT), named(call))

/* A read that failed by chance is tried again. */
static bool goes_on(const source *from, int status) {
    return status == SNAV_BUSY || (status == SNAV_COURSE_UNREAD && !from->is_short);
}

static void view(snav_course *course, const source *from, const snav_box *box, bool keeps_line) {
    snav_course_view view;
    snav_piece piece;
    if (BOUNDED(snav_view_course(&view, box)))
        return;
    for (uint32_t steps = 0;; steps++) {
        REQUIRE(steps < MOST_STEPS);
        int status = BOUNDED(snav_next_of_course(course, &view, &piece));
        if (goes_on(from, status))
            continue;
        if (status)
            return;
        REQUIRE(rig_on_earth(piece.from) && rig_on_earth(piece.to));
        if (keeps_line && line_length < MOST_PIECES)
            line[line_length++] = piece.to;
    }
}

static void read_name(snav_course *course, snav *engine, uint32_t name) {
    /* Of the exact size, so that writing one byte too far is seen. */
    uint32_t size = rig_below(2) ? SNAV_NAME_BYTES : 1 + rig_below(8);
    char *text = malloc(size);
    rig_allow(CALLS_A_UNIT);
    int length = snav_course_name(course, engine, name, text, size);
    REQUIRE(length < 0 ? named(length) : (uint32_t)length < size && !text[length]);
    free(text);
}

static void read_waypoint(snav_course *course, uint32_t from_dm) {
    uint32_t size = rig_below(2) ? SNAV_NAME_BYTES : 1 + rig_below(8);
    char *name = malloc(size);
    snav_waypoint waypoint;
    snav_course_info info;
    snav_course_describe(course, &info);
    if (!BOUNDED(snav_course_waypoint(course, from_dm, &waypoint, name, size))) {
        REQUIRE(rig_on_earth(waypoint.position) && memchr(name, 0, size));
        REQUIRE(waypoint.distance_dm >= from_dm && waypoint.distance_dm <= info.distance_dm);
        REQUIRE(waypoint.distance_dm + waypoint.left_dm == info.distance_dm);
    }
    free(name);
}

static snav_position near(snav_position position, uint32_t spread) {
    position.lat += (int32_t)rig_below(2 * spread + 1) - (int32_t)spread;
    position.lon += (int32_t)rig_below(2 * spread + 1) - (int32_t)spread;
    return position;
}

static void take_fix(snav_course *course, const source *from, snav *engine, const snav_fix *fix) {
    snav_progress progress;
    snav_course_info info;
    int status = BOUNDED(snav_course_feed(course, fix));
    REQUIRE(status == (rig_on_earth(fix->position) ? SNAV_OK : SNAV_BAD_CALL));
    /* Now and then the next fix comes before this one is done with. */
    uint32_t patience = rig_below(8) ? MOST_STEPS + 1 : rig_below(20);
    uint32_t steps = 0;
    do {
        REQUIRE(steps < MOST_STEPS);
        status = BOUNDED(snav_course_follow(course, engine, 1, &progress));
    } while (goes_on(from, status) && ++steps < patience);
    if (status)
        return;
    snav_course_describe(course, &info);
    REQUIRE(progress.state <= SNAV_ARRIVED && rig_on_earth(progress.position));
    REQUIRE(progress.next.manoeuvre && progress.next.manoeuvre <= SNAV_LEAVE_FERRY);
    REQUIRE(progress.next.bearing < 360 && rig_on_earth(progress.next.position));
    REQUIRE(info.done_dm <= info.distance_dm);
    REQUIRE(info.is_returning || info.is_approaching ||
            progress.distance_left_dm == info.distance_dm - info.done_dm);
    REQUIRE(!info.is_approaching || (progress.state != SNAV_ARRIVED && !info.is_returning &&
                                     progress.distance_left_dm >= info.distance_dm));
    int32_t height_dm;
    uint8_t glyph[200];
    BOUNDED(snav_course_glyphs(course, rig_below(1u << rig_below(32)), glyph, sizeof glyph));
    BOUNDED(snav_course_height(course, rig_below(info.distance_dm + 2), &height_dm));
    read_waypoint(course, rig_below(2) ? info.done_dm : rig_below(info.distance_dm + 2));
    read_name(course, engine, progress.next.name);
    read_name(course, engine, rig_below(2) ? progress.next.destination : rig_below(600));
}

/* Along the line, with noise, leaps, and stretches beside it. */
static void ride(snav_course *course, const source *from, snav *engine) {
    uint32_t at = rig_below(2) ? 0 : rig_below(line_length);
    snav_position aside = {0, 0};
    static snav_blocks blocks;
    blocks = (snav_blocks){.at = {line[rig_below(line_length)]}, .count = !rig_below(4)};
    if (blocks.count && engine)
        snav_course_heed_blocks(course, engine, &blocks);
    for (uint32_t i = 0; i < FIXES; i++) {
        if (!rig_below(10))
            aside = near((snav_position){0, 0}, rig_below(2) ? 0 : 1u << (8 + rig_below(5)));
        at = rig_below(30) ? (at + rig_below(2)) % line_length : rig_below(line_length);
        snav_fix fix = {near(line[at], 1u << rig_below(rig_below(20) ? 7 : 28)),
                        (uint16_t)rig_below(360),
                        !rig_below(4),
                        {0}};
        fix.position.lat += aside.lat;
        fix.position.lon += aside.lon;
        take_fix(course, from, rig_below(50) ? engine : NULL, &fix);
        if (!rig_below(60))
            BOUNDED(snav_course_block_ahead(course, engine, &blocks));
        if (!rig_below(40)) {
            const snav_box box = {near(line[at], 2000), near(line[at], 2000)};
            view(course, from, &box, false);
            snav_cancel(engine);
        }
    }
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    static rig_file map;
    const snav_box world = {{-90000000, -180000000}, {90000000, 180000000}};
    uint32_t id = 0;
    rig rig;
    if (!map.bytes)
        map = rig_load(getenv("FUZZ_MAP"));
    if (size >= BLOCK)
        memcpy(&id, data + COURSE_ID_AT, sizeof id);
    rig_seed(id);
    rig_watch();
    source from = {data, size, 0, false};
    snav_course *course = malloc(sizeof *course);
    const snav_fix anywhere = {{0, 0}, 0, 0, {0}};
    if (BOUNDED(rig_below(3) ? snav_course_open(course, read_source, &from)
                             : snav_course_open_reversed(course, read_source, &from))) {
        REQUIRE(snav_course_resume(course, 0) == SNAV_BAD_CALL);
        read_waypoint(course, 0);
        REQUIRE(snav_course_feed(course, &anywhere) == SNAV_BAD_CALL);
        view(course, &from, &world, false);
    } else {
        from.failures = rig_below(2) ? 0 : 5;
        line[0] = anywhere.position;
        line_length = 0;
        view(course, &from, &world, true);
        line_length += !line_length;
        if (!rig_below(4))
            BOUNDED(snav_course_resume(course, rig_below(1u << rig_below(20))));
        rig_begin(&rig, map.bytes, map.size, rig_below(4) ? 16384 : 3000 + rig_below(3000), 0);
        rig_allow(CALLS_A_UNIT);
        if (!rig_open(&rig))
            ride(course, &from, rig.engine);
        rig_end(&rig);
    }
    free(course);
    return 0;
}

size_t LLVMFuzzerCustomMutator(uint8_t *data, size_t size, size_t max_size, unsigned seed) {
    uint32_t words[BLOCK / 4], id = 0;
    rig_seed(seed);
    /* Most changes keep to one block, since moving bytes would spoil all that follow. */
    if (size >= BLOCK && rig_below(8))
        LLVMFuzzerMutate(data + BLOCK * rig_below((uint32_t)size / BLOCK), BLOCK, BLOCK);
    else
        size = LLVMFuzzerMutate(data, size, max_size);
    if (size >= BLOCK && !rig_below(4))
        data[COURSE_ID_AT + rig_below(4)] = (uint8_t)rig_below(256);
    if (!rig_below(50))
        return size;
    for (uint32_t number = 0; (number + 1) * BLOCK <= size; number++) {
        memcpy(words, data + number * BLOCK, BLOCK);
        id = number ? id : words[COURSE_ID_AT / 4];
        words[BLOCK / 4 - 1] = snav_checksum(words, BLOCK / 4 - 1, id + number);
        memcpy(data + number * BLOCK, words, BLOCK);
    }
    return size;
}

/* Fuzzes the core with forged images: the checksums are repaired, so the decoder gets every byte.
 * An input is a plain image, whose id also seeds the choice of RAM and queries. */
#include <stdlib.h>
#include <string.h>

#include "browse.h"
#include "desktop/desktop.h"

#define CALLS_A_UNIT 200000
#define CALLS_A_LISTING 20000000
/* A forged route may be long, so long as it is given bit by bit; a search of a small image may not.
 */
#define MOST_POINTS 300
#define MOST_STEPS 100000
#define MOST_ROWS 512
#define SMALLEST_PAGE 128

size_t LLVMFuzzerMutate(uint8_t *data, size_t size, size_t max_size);

static desktop_vertex vertices[MOST_ROWS];
static uint32_t vertex_count;
static snav_position trail[MOST_POINTS];
static uint32_t trail_length;

static int named(int status) {
    REQUIRE((status >= SNAV_BAD_CALL && status <= SNAV_END) || status == SNAV_NO_DETOUR);
    return status;
}

#define BOUNDED(call) (rig_allow(CALLS_A_UNIT), named(call))

static void list_vertices(snav *engine) {
    memset(vertices, 0, sizeof vertices);
    rig_allow(CALLS_A_LISTING);
    desktop_list_vertices(engine, vertices, MOST_ROWS);
    /* The rows before a fault serve too. */
    for (vertex_count = 1; vertex_count < MOST_ROWS && vertices[vertex_count].handle;)
        vertex_count++;
}

static void list_the_rest(snav *engine) {
    static desktop_edge edges[MOST_ROWS];
    static desktop_road_point roads[MOST_ROWS];
    uint32_t side = rig_below(2);
    rig_allow(CALLS_A_LISTING);
    desktop_list_edges(engine, side, edges, MOST_ROWS);
    desktop_list_boundary_edges(engine, side, edges, MOST_ROWS);
    desktop_list_roads(engine, roads, MOST_ROWS);
    named(desktop_check_paths(engine));
    named(snav_check_pages(engine, rig_below(40), rig_below(4)));
}

static snav_position near(snav_position position) {
    uint32_t spread = rig_below(4) ? 1u << rig_below(12) : 0;
    position.lat += (int32_t)rig_below(2 * spread + 1) - (int32_t)spread;
    position.lon += (int32_t)rig_below(2 * spread + 1) - (int32_t)spread;
    return position;
}

static snav_position near_a_vertex(void) {
    const desktop_vertex *vertex = &vertices[rig_below(vertex_count)];
    return near((snav_position){vertex->lat, vertex->lon});
}

static void read_name(snav *engine, uint32_t name) {
    uint32_t size = 1 + rig_below(SNAV_NAME_BYTES);
    char *text = malloc(size);
    rig_allow(CALLS_A_UNIT);
    int length = snav_name(engine, name, text, size);
    REQUIRE(length < (int)size && text[length < 0 ? 0 : length] == 0);
    free(text);
}

static void check_point(snav *engine, const snav_point *point) {
    REQUIRE(rig_on_earth(point->position));
    REQUIRE(point->manoeuvre <= SNAV_LEAVE_FERRY && point->bearing < 360);
    if (point->name)
        read_name(engine, point->name);
}

static void look_inside(snav *engine) {
    desktop_anchor anchors[8];
    uint32_t handle = vertices[rig_below(vertex_count)].handle;
    uint8_t sides;
    rig_allow(CALLS_A_UNIT);
    desktop_settled(engine, &handle, 1, &sides);
    desktop_anchors(engine, anchors, COUNT(anchors));
}

static snav_blocks blocks;

/* Mostly on the last route, which is then asked for again. */
static void block_roads(snav *engine) {
    memset(&blocks, 0, sizeof blocks);
    blocks.count = rig_below(SNAV_MAX_BLOCKS + 2);
    for (uint32_t i = 0; i < SNAV_MAX_BLOCKS; i++)
        blocks.at[i] = trail_length ? near(trail[rig_below(trail_length)]) : near_a_vertex();
    snav_heed_blocks(engine, &blocks);
}

static void route(rig *rig, const snav_request *request) {
    snav *engine = rig->engine;
    int status = BOUNDED(snav_route(engine, request));
    for (uint32_t steps = 0; status >= 0 && (status = BOUNDED(snav_step(engine, 1))) == SNAV_BUSY;)
        REQUIRE(++steps < MOST_STEPS);
    snav_point point;
    for (trail_length = 0; trail_length < MOST_POINTS && !BOUNDED(snav_next(engine, &point));) {
        REQUIRE(status == SNAV_OK);
        check_point(engine, &point);
        trail[trail_length++] = point.position;
    }
    snav_stats stats;
    snav_get_stats(engine, &stats);
    REQUIRE(stats.peak_ram <= rig->block_bytes);
    look_inside(engine);
}

/* What else a caller may do with a route while it is followed. */
static void meddle(snav *engine) {
    snav_point point;
    if (!rig_below(4))
        BOUNDED(snav_rewind(engine));
    if (BOUNDED(snav_next(engine, &point)) == SNAV_OK)
        check_point(engine, &point);
}

/* Mostly along the last route, with leaps and strays. */
static void follow(snav *engine) {
    uint32_t place = 0;
    for (uint32_t fixes = rig_below(10); fixes--; place += rig_below(4)) {
        snav_fix fix = {.heading = (uint16_t)rig_below(360), .has_heading = !rig_below(3)};
        fix.position = place < trail_length && rig_below(4) ? near(trail[place]) : near_a_vertex();
        snav_progress progress;
        int status = BOUNDED(snav_feed(engine, &fix));
        for (uint32_t units = 0; status >= 0 && units < 4 * MOST_POINTS; units++) {
            if (!rig_below(32))
                meddle(engine);
            if (!rig_below(512))
                browse(engine, fix.position);
            status = BOUNDED(snav_follow(engine, 1, &progress));
            if (status == SNAV_OK) {
                REQUIRE(rig_on_earth(progress.position) && progress.state <= SNAV_ARRIVED);
                check_point(engine, &progress.next);
                if (!rig_below(8))
                    BOUNDED(snav_block_ahead(engine, &blocks));
                break;
            }
        }
    }
}

static void explore(rig *rig) {
    list_vertices(rig->engine);
    blocks.count = trail_length = 0;
    for (uint32_t queries = 3; queries--;) {
        snav_request request = {.from_vertex = vertices[rig_below(vertex_count)].id};
        request.to_vertex = vertices[rig_below(vertex_count)].id + !rig_below(32);
        request.from = near_a_vertex();
        request.to = near_a_vertex();
        request.flags = rig_below(SNAV_FROM_FIX) | (rig_below(16) ? 0 : SNAV_FROM_FIX);
        request.heading = (uint16_t)rig_below(360);
        request.snap_radius_m = rig_below(4) ? 0 : (uint16_t)rig_below(65536);
        route(rig, &request);
        if (!rig_below(6)) {
            block_roads(rig->engine);
            route(rig, &request);
            blocks.count = 0;
        }
        if (!rig_below(3))
            browse(rig->engine, request.from);
        if (!queries)
            follow(rig->engine);
    }
    read_name(rig->engine, rig_below(40));
    snav_ram_bound(rig->engine);
    BOUNDED(snav_keeps_left(rig->engine));
    if (!rig_below(4))
        list_the_rest(rig->engine);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    if (size < SNAV_PREFIX_BYTES)
        return 0;
    rig_watch();
    rig_allow(CALLS_A_LISTING);
    uint8_t *image = rig_forge(data, size);
    rig rig;
    uint32_t ram = 2500 + rig_below(rig_below(2) ? 4000 : 40000);
    rig_begin(&rig, image, (uint32_t)size, ram, rig_below(8));
    if (BOUNDED(rig_open(&rig)) == SNAV_OK)
        explore(&rig);
    rig_end(&rig);
    free(image);
    return 0;
}

/* Inserting or removing a byte would shift every later page, so mutations stay in one. */
size_t LLVMFuzzerCustomMutator(uint8_t *data, size_t size, size_t max_size, unsigned seed) {
    uint32_t pages = (uint32_t)size / SMALLEST_PAGE;
    rig_seed(seed);
    if (!pages || !rig_below(64))
        return LLVMFuzzerMutate(data, size, max_size);
    uint8_t *page = data + rig_below(pages) * SMALLEST_PAGE;
    /* Headers come first in a page, and padding last. */
    uint32_t at = rig_below(1 + rig_below(SMALLEST_PAGE));
    switch (rig_below(8)) {
    case 0:
        data[IMAGE_ID_AT + rig_below(4)] = (uint8_t)rig_below(256);
        break;
    case 1:
        memmove(page, data + rig_below(pages) * SMALLEST_PAGE, SMALLEST_PAGE);
        break;
    case 2: /* a width, or a count, in the section table or the parameters */
        data[rig_below(pages < 4 ? 1 : SMALLEST_PAGE) * 4] = (uint8_t)rig_below(34);
        break;
    case 3:
        memset(page + at, rig_below(2) ? 0xFF : 0, rig_below(SMALLEST_PAGE - at + 1));
        break;
    case 4:
        LLVMFuzzerMutate(page + at, SMALLEST_PAGE - at, SMALLEST_PAGE - at);
        break;
    default:
        page[at] ^= (uint8_t)(1 << rig_below(8));
    }
    return size;
}

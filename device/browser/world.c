/* What the page knows of the world beside the navigator: the map to drag the traveller on, and the
 * way that they ride. It has an engine of its own, so the navigator's figures stay true. */
#include "page.h"
#include "scopenav.h"

FROM_PAGE(piece)
void page_piece(int32_t lat, int32_t lon, int32_t to_lat, int32_t to_lon, uint32_t kind);
FROM_PAGE(moment)
void page_moment(int32_t lat, int32_t lon, uint32_t distance_dm, uint32_t duration_ds);

#define ROOMY_RAM (16u << 20)

int __real_snav_open(snav **opened, const snav_config *config);

static snav *engine;
static snav_blocks blocks;

static int read_file(void *file, uint32_t offset, void *buffer, uint32_t size) {
    return page_read((uintptr_t)file, offset, buffer, size);
}

/* Returns the map's south, west, north and east, or NULL if it does not open. */
TO_PAGE const snav_box *open_world(void) {
    static snav_box box;
    const snav_config config = {.read = read_file,
                                .context = (void *)PAGE_MAP_UNCOUNTED,
                                .ram = page_allocate(ROOMY_RAM),
                                .ram_bytes = ROOMY_RAM};
    if (!config.ram || __real_snav_open(&engine, &config) != SNAV_OK)
        return NULL;
    return snav_map_box(engine, &box) == SNAV_OK ? &box : NULL;
}

/* Gives the page each piece of the roads with its class, or of the land with its kind. */
TO_PAGE void view(uint32_t of_land, int32_t south, int32_t west, int32_t north, int32_t east,
                  uint32_t pixel_dm) {
    const snav_box box = {{south, west}, {north, east}};
    snav_view seen = {0};
    snav_piece piece = {0};
    int status = (of_land ? snav_view_land : snav_view_roads)(engine, &seen, &box, pixel_dm);
    while (status == SNAV_OK || status == SNAV_BUSY)
        if ((status = (of_land ? snav_next_land : snav_next_road)(engine, &seen, &piece)) ==
            SNAV_OK)
            page_piece(piece.from.lat, piece.from.lon, piece.to.lat, piece.to.lon,
                       of_land ? piece.land_kind : piece.road_class);
}

/* Sets one of the roads that the next `route` avoids, and forgets any later ones. */
TO_PAGE void block(uint32_t index, int32_t lat, int32_t lon) {
    if (index < SNAV_MAX_BLOCKS) {
        blocks.at[index] = (snav_position){lat, lon};
        blocks.count = index + 1;
    }
}

/* Gives the page each point of a route. A heading of -1 is none. */
TO_PAGE void route(int32_t lat, int32_t lon, int32_t heading, int32_t to_lat, int32_t to_lon) {
    const snav_request request = {.from = {lat, lon},
                                  .to = {to_lat, to_lon},
                                  .flags = heading < 0 ? 0 : SNAV_HEADING,
                                  .heading = (uint16_t)(heading < 0 ? 0 : heading)};
    snav_point point;
    snav_heed_blocks(engine, &blocks);
    int status = snav_route(engine, &request);
    while (status >= SNAV_OK && (status = snav_step(engine, 1u << 16)) == SNAV_BUSY) {
    }
    while (status == SNAV_OK && (status = snav_next(engine, &point)) == SNAV_OK)
        page_moment(point.position.lat, point.position.lon, point.distance_dm, point.duration_ds);
    blocks.count = 0;
}

/* The same for the course, at its mean speed. */
TO_PAGE void course(uint32_t is_reversed) {
    static snav_course opened;
    snav_course_info info;
    snav_course_view seen;
    snav_piece piece;
    int status = (is_reversed ? snav_course_open_reversed : snav_course_open)(
        &opened, read_file, (void *)PAGE_COURSE_UNCOUNTED);
    if (status != SNAV_OK)
        return;
    snav_course_describe(&opened, &info);
    snav_view_course(&seen, &info.box);
    for (int is_first = 1; status == SNAV_OK || status == SNAV_BUSY;) {
        if ((status = snav_next_of_course(&opened, &seen, &piece)) != SNAV_OK)
            continue;
        if (is_first)
            page_moment(piece.from.lat, piece.from.lon, 0, 0);
        is_first = 0;
        const uint64_t product = (uint64_t)piece.distance_dm * info.duration_ds;
        page_moment(piece.to.lat, piece.to.lon, piece.distance_dm,
                    (uint32_t)(product / (info.distance_dm ? info.distance_dm : 1)));
    }
}

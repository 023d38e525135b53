/* Fuzzes the land, through views and through the navigator that paints them. Images are forged as
 * for fuzz_image.c, but nearly all mutations fall in that section. */
#include <stdlib.h>
#include <string.h>

#include "../../device/navigator/scopenav_navigator.h"
#include "rig.h"
#include "small_pages.h"

#define CALLS_A_UNIT 200000
/* A forged section may hold much, so long as it is given bit by bit. */
#define MOST_CALLS 1500
#define HALF_TURN 180000000

static snav_box box_round(snav_position spot) {
    const int32_t half = 1 << (6 + rig_below(rig_below(4) ? 10 : 22));
    const int32_t south = spot.lat - half, north = spot.lat + half;
    const int32_t west = spot.lon - half, east = spot.lon + half;
    return (snav_box){{south < -HALF_TURN / 2 ? -HALF_TURN / 2 : south,
                       west < -HALF_TURN ? west + 2 * HALF_TURN : west},
                      {north > HALF_TURN / 2 ? HALF_TURN / 2 : north,
                       east > HALF_TURN ? east - 2 * HALF_TURN : east}};
}

static void view_land(snav *engine, snav_position spot) {
    snav_view view;
    snav_piece piece;
    snav_position last = spot;
    char name[SNAV_NAME_BYTES];
    const snav_box box = box_round(spot);
    rig_allow(CALLS_A_UNIT);
    int status = snav_view_land(engine, &view, &box, 1u << rig_below(14));
    for (uint32_t left = MOST_CALLS; (status == SNAV_OK || status == SNAV_BUSY) && left--;) {
        rig_allow(CALLS_A_UNIT);
        status = snav_next_land(engine, &view, &piece);
        if (status != SNAV_OK)
            continue;
        REQUIRE(rig_on_earth(piece.from) && rig_on_earth(piece.to) && piece.land_kind < 16);
        REQUIRE(!piece.joins || !memcmp(&piece.from, &last, sizeof last));
        REQUIRE(!piece.name || snav_name(engine, piece.name, name, sizeof name) != SNAV_BAD_CALL);
        last = piece.to;
    }
    /* A forged header may claim more pages than there are to read. */
    REQUIRE(status >= SNAV_OK || status == SNAV_CORRUPT_IMAGE || status == SNAV_IO_ERROR);
    if (status == SNAV_END || status < 0)
        REQUIRE(snav_next_land(engine, &view, &piece) == (status < 0 ? SNAV_BAD_CALL : SNAV_END));
}

static int read_image(void *context, uint32_t offset, void *buffer, uint32_t size) {
    const rig *from = context;
    if (offset > from->image_bytes || size > from->image_bytes - offset)
        return 1;
    memcpy(buffer, from->image + offset, size);
    return 0;
}

static void draw(rig *from, snav_position spot) {
    snav_navigator_config config = {
        .core = {.read = read_image, .context = from, .ram = malloc(8192), .ram_bytes = 8192},
        .width = (uint16_t)(SNAV_LEAST_WIDTH + rig_below(9)),
        .height = (uint16_t)(SNAV_LEAST_HEIGHT + 64 * rig_below(2)),
        .format = (uint8_t)rig_below(4),
    };
    config.ram_bytes = snav_navigator_least_ram(&config) + 4000 * rig_below(2);
    config.ram = malloc(config.ram_bytes);
    const snav_fix fix = {spot, (uint16_t)rig_below(360), (uint8_t)rig_below(2), {0}};
    snav_navigator *navigator;
    snav_strip strip;
    rig_allow(CALLS_A_UNIT);
    REQUIRE(snav_navigator_open(&navigator, &config) == SNAV_OK);
    snav_navigator_zoom(navigator, 1u << rig_below(rig_below(4) ? 10 : 21));
    snav_navigator_fix(navigator, &fix);
    for (uint32_t left = MOST_CALLS;
         left-- && snav_navigator_work(navigator, 0, &strip) == SNAV_BUSY;)
        rig_allow(10 * CALLS_A_UNIT);
    free(config.ram);
    free(config.core.ram);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    if (size < SNAV_PREFIX_BYTES)
        return 0;
    rig_watch();
    rig_allow(20000000);
    uint8_t *image = rig_forge(data, size);
    rig rig;
    snav_box box;
    rig_begin(&rig, image, (uint32_t)size, rig_below(4) ? 32768 : 3200, rig_below(8));
    if (rig_open(&rig) == SNAV_OK && snav_map_box(rig.engine, &box) == SNAV_OK) {
        const snav_position spot = rig_below(2) ? box.south_west : box.north_east;
        view_land(rig.engine, spot);
        view_land(rig.engine, spot);
        if (!rig_below(3))
            draw(&rig, spot);
    }
    rig_end(&rig);
    free(image);
    return 0;
}

/* The layers' heads fill the first few pages. */
static uint8_t *land_page(uint8_t *data, size_t size, bool is_head) {
    uint32_t page = rig_below((uint32_t)size / PAGE);
    for (uint32_t i = header_word(data, size, SECTION_COUNT_AT) & 255; i-- && rig_below(512);) {
        const uint32_t at = SNAV_PREFIX_BYTES + 12 * i, tag = header_word(data, size, at);
        if (!memcmp(&tag, "LAND", 4))
            page = header_word(data, size, at + 4) +
                   rig_below(is_head ? 3 : header_word(data, size, at + 8));
    }
    return data + page % (size / PAGE) * PAGE;
}

size_t LLVMFuzzerCustomMutator(uint8_t *data, size_t size, size_t max_size, unsigned seed) {
    (void)max_size;
    rig_seed(seed);
    if (size < PAGE)
        return size;
    const uint32_t choice = rig_below(10), at = rig_below(PAYLOAD);
    const uint32_t word = rig_below(2) ? rig_below(34) : ~0u >> rig_below(32);
    uint8_t *page = land_page(data, size, choice < 2);
    if (choice == 0) /* a width, a count or an address */
        memcpy(page + (at & ~3u), &word, sizeof word);
    else if (choice == 2 || choice == 3) /* which seeds the views */
        data[IMAGE_ID_AT + rig_below(4)] = (uint8_t)rig_below(256);
    else if (choice == 4)
        memset(page + at, rig_below(2) ? 0xFF : 0, rig_below(1 + rig_below(PAYLOAD - at + 1)));
    else if (choice == 5)
        memmove(page, land_page(data, size, false), PAGE);
    else
        page[at] ^= (uint8_t)(1 << rig_below(8));
    return size;
}

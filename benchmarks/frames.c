/* Takes the place of the firmware's application, and times the navigator for frames.py.
 *
 * A request is five words: a heading or GO, a position, the time, and a new scale or 0. The reply
 * is the ticks that the navigator took until it was idle, the bytes that it read, and the CRC of
 * its strips. */
#include "app.h"
#include "crc32.h"
#include "scopenav_navigator.h"

#define GO 0xFFFFu

static map_store store;
static uint32_t bytes_read;
static uint64_t core_ram[CORE_BYTES / 8], own_ram[OWN_BYTES / 8];

static int read_map(void *context, uint32_t offset, void *buffer, uint32_t size) {
    bytes_read += size;
    return store_read_map(context, offset, buffer, size);
}

static uint32_t receive_word(void) {
    uint32_t word = 0;
    for (int shift = 0; shift < 32;) {
        const int byte = board_serial_read();
        if (byte >= 0) {
            word |= (uint32_t)byte << shift;
            shift += 8;
        }
    }
    return word;
}

static void send_word(uint32_t word) {
    for (int shift = 0; shift < 32; shift += 8)
        board_serial_write((uint8_t)(word >> shift));
}

static void serve(snav_navigator *navigator) {
    const uint32_t heading = receive_word();
    snav_fix fix = {.heading = (uint16_t)heading, .has_heading = heading < 360};
    fix.position.lat = (int32_t)receive_word();
    fix.position.lon = (int32_t)receive_word();
    const uint32_t now_ms = receive_word();
    const uint32_t pixel_dm = receive_word();
    uint32_t ticks = 0, crc = 0;
    bytes_read = 0;
    if (pixel_dm)
        snav_navigator_zoom(navigator, pixel_dm);
    if (heading == GO)
        snav_navigator_go(navigator, &fix.position, "");
    else
        snav_navigator_fix(navigator, &fix);
    for (int status = heading == GO ? SNAV_OK : SNAV_BUSY; status == SNAV_BUSY;) {
        snav_strip strip;
        const uint32_t start = board_ticks();
        status = snav_navigator_work(navigator, now_ms, &strip);
        ticks += board_ticks() - start;
        if (strip.rows)
            crc = crc32_extend(strip.top ? crc : 0, strip.pixels, strip.bytes);
    }
    send_word(ticks);
    send_word(bytes_read);
    send_word(crc);
}

void __wrap_app_start(void) {
    const snav_navigator_config config = {
        .core = {.read = read_map,
                 .context = &store.active,
                 .ram = core_ram,
                 .ram_bytes = CORE_BYTES},
        .ram = own_ram,
        .ram_bytes = OWN_BYTES,
        .width = 240,
        .height = 240,
        .frame_ms = FRAME_MS,
    };
    snav_navigator *navigator;
    store_mount(&store);
    snav_navigator_open(&navigator, &config);
    for (;;)
        serve(navigator);
}

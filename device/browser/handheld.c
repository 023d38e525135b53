/* The navigator, with its RAM and its journal. */
#include "../journal/scopenav_journal.h"
#include "../navigator/scopenav_navigator.h"
#include "page.h"

FROM_PAGE(show) void page_show(const void *pixels, uint32_t top, uint32_t rows);

#define JOURNAL_BLOCK_BYTES 4096

static snav_navigator *navigator;
static snav *engine;
static snav_journal journal;
static uint32_t own_bytes;
static char text[SNAV_NAME_BYTES];

/* The linker sends the navigator's snav_open here, so that its engine's RAM can be shown. */
int __real_snav_open(snav **opened, const snav_config *config);
int __wrap_snav_open(snav **opened, const snav_config *config) {
    const int status = __real_snav_open(opened, config);
    engine = status == SNAV_OK ? *opened : NULL;
    return status;
}

static int read_map(void *context, uint32_t offset, void *buffer, uint32_t size) {
    (void)context;
    return page_read(PAGE_MAP, offset, buffer, size);
}

static int read_course(void *context, uint32_t offset, void *buffer, uint32_t size) {
    (void)context;
    return page_read(PAGE_COURSE, offset, buffer, size);
}

static int read_journal(void *context, uint32_t offset, void *buffer, uint32_t size) {
    (void)context;
    return page_read(PAGE_JOURNAL, offset, buffer, size);
}

static int list(void *context, uint32_t kind, uint32_t index, char *name, uint32_t size) {
    (void)context;
    return index == 0 && page_name(kind, name, size) ? SNAV_OK : SNAV_END;
}

static int choose(void *context, uint32_t kind, uint32_t index) {
    char name[1];
    return list(context, kind, index, name, sizeof name);
}

TO_PAGE int power_on(uint32_t width, uint32_t height, uint32_t is_one_bit, uint32_t settings,
                     uint32_t core_bytes, uint32_t line_bytes, uint32_t journal_bytes) {
    snav_navigator_config config = {
        .core = {.read = read_map, .ram = page_allocate(core_bytes), .ram_bytes = core_bytes},
        .list = list,
        .choose = choose,
        .read_course = read_course,
        .width = (uint16_t)width,
        .height = (uint16_t)height,
        .format = is_one_bit ? SNAV_ONE_BIT_ROWS : SNAV_RGB565,
        .settings = (uint8_t)settings,
    };
    const snav_journal_config flash = {.read = read_journal,
                                       .write = page_write,
                                       .erase = page_erase,
                                       .block_bytes = JOURNAL_BLOCK_BYTES,
                                       .bytes = journal_bytes};
    own_bytes = config.ram_bytes = snav_navigator_least_ram(&config) + line_bytes;
    config.ram = page_allocate(own_bytes);
    if (!config.ram || !config.core.ram)
        return SNAV_OUT_OF_MEMORY;
    int status = snav_navigator_open(&navigator, &config);
    if (status == SNAV_OK && (status = snav_journal_open(&journal, &flash)) == SNAV_OK)
        snav_navigator_keep_journal(navigator, &journal);
    return status;
}

TO_PAGE void flush_journal(void) {
    snav_journal_flush(&journal);
}

TO_PAGE void press(uint32_t key) {
    snav_navigator_key(navigator, key);
}

/* A heading of -1 is none. */
TO_PAGE void fix(int32_t lat, int32_t lon, int32_t heading, uint32_t speed_cm_s, uint32_t time_s) {
    const snav_reading reading = {
        .fix = {{lat, lon}, (uint16_t)(heading < 0 ? 0 : heading), heading >= 0, {0}},
        .time_s = time_s,
        .speed_cm_s = (uint16_t)speed_cm_s,
        .has_speed = 1,
    };
    snav_navigator_read(navigator, &reading);
}

/* Where the page puts the name for `go`. */
TO_PAGE char *name_buffer(void) {
    return text;
}

TO_PAGE void go(int32_t lat, int32_t lon) {
    const snav_position destination = {lat, lon};
    snav_navigator_go(navigator, &destination, text);
}

TO_PAGE void go_along(void) {
    snav_navigator_go_along(navigator, 0);
}

TO_PAGE void zoom(uint32_t pixel_dm) {
    snav_navigator_zoom(navigator, pixel_dm);
}

/* Works until the screen is up to date. */
TO_PAGE void work(uint32_t now_ms) {
    snav_strip strip;
    while (snav_navigator_work(navigator, now_ms, &strip) == SNAV_BUSY)
        if (strip.rows)
            page_show(strip.pixels, strip.top, strip.rows);
}

TO_PAGE uint32_t next_cue(void) {
    return snav_navigator_next_cue(navigator);
}

TO_PAGE int32_t cue_pitch(uint32_t cue, uint32_t ms) {
    return snav_cue_pitch(cue, ms);
}

/* In the order of FIGURES in machine.js. The blocked roads' positions follow. */
TO_PAGE const int32_t *figures(void) {
    static int32_t out[32];
    snav_navigator_status status;
    snav_trip_plan plan;
    snav_stats stats = {0};
    snav_navigator_get_status(navigator, &status);
    snav_navigator_get_plan(navigator, &plan);
    if (engine)
        snav_get_stats(engine, &stats);
    const snav_position target = plan.stop_count ? plan.stops[0] : status.destination;
    int32_t *next = out;
    *next++ = status.trip;
    *next++ = status.trip == SNAV_TRIP_GUIDING && status.progress.state == SNAV_ARRIVED;
    *next++ = status.is_dimmed;
    *next++ = (int32_t)status.frames;
    *next++ = (int32_t)own_bytes;
    *next++ = (int32_t)(stats.ram_state + stats.ram_queues + stats.ram_settled + stats.ram_cache);
    *next++ = (int32_t)stats.peak_ram;
    *next++ = target.lat;
    *next++ = target.lon;
    *next++ = status.is_course && !plan.stop_count;
    *next++ = plan.is_reversed;
    *next++ = (int32_t)plan.course_done_dm;
    *next++ = status.progress.reroutes;
    *next++ = plan.block_count;
    for (uint32_t i = 0; i < plan.block_count; i++) {
        *next++ = plan.blocks[i].lat;
        *next++ = plan.blocks[i].lon;
    }
    return out;
}

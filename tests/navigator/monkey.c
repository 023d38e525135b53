/* Does anything to a navigator, at any moment: monkey FIRST LAST IMAGE... COURSE
 *
 * Each seed has its own screen and memory. Strips must come in order, and work must end. */
#include <assert.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "../../device/journal/scopenav_journal.c"
#include "scopenav_navigator.h"

#define MOST_FILES 32
#define BLOCK_BYTES 4096
#define MOST_STEPS 2000000

typedef struct file {
    uint8_t *bytes;
    uint32_t size;
    snav_box box;
} file;

static file files[MOST_FILES], course;
static uint32_t file_count, chosen, reads_until_failure, next_top, frames, guided;
static uint64_t state;

static uint32_t below(uint32_t limit) {
    state = state * 6364136223846793005u + 1442695040888963407u;
    return (uint32_t)((state >> 32) * limit >> 32);
}

static int read_file(const file *map, uint32_t offset, void *buffer, uint32_t size) {
    if ((reads_until_failure && !--reads_until_failure) || (uint64_t)offset + size > map->size)
        return -1;
    memcpy(buffer, map->bytes + offset, size);
    return 0;
}

static int read_map(void *context, uint32_t offset, void *buffer, uint32_t size) {
    (void)context;
    return read_file(files + chosen, offset, buffer, size);
}

static int read_course(void *context, uint32_t offset, void *buffer, uint32_t size) {
    (void)context;
    return read_file(&course, offset, buffer, size);
}

static int read_flash(void *context, uint32_t offset, void *buffer, uint32_t size) {
    memcpy(buffer, (uint8_t *)context + offset, size);
    return !below(20000);
}

static int write_flash(void *context, uint32_t offset, const void *data, uint32_t size) {
    for (uint32_t i = 0; i < size; i++)
        ((uint8_t *)context)[offset + i] &= ((const uint8_t *)data)[i];
    return !below(300);
}

static int erase_flash(void *context, uint32_t offset) {
    memset((uint8_t *)context + offset, 0xFF, BLOCK_BYTES);
    return 0;
}

/* The flash outlasts a seed, so each takes up what the last one left. Some get a forged value. */
static snav_journal *open_journal(void) {
    static uint8_t flash[4 * BLOCK_BYTES];
    static snav_journal journal;
    const snav_journal_config config = {read_flash, write_flash, erase_flash,
                                        flash,      BLOCK_BYTES, sizeof flash};
    uint8_t value[SNAV_JOURNAL_VALUE_BYTES];
    if (snav_journal_open(&journal, &config))
        return NULL;
    const uint32_t key = below(2) ? below(5) : below(36);
    const int size = snav_journal_get(&journal, key, value, sizeof value);
    for (int changes = 0; size > 0 && changes < 3; changes++)
        value[below((uint32_t)size)] = (uint8_t)below(below(2) ? 4 : 256);
    if (size > 0 && below(2))
        snav_journal_put(&journal, key, value, (uint32_t)size);
    return &journal;
}

static void garble(char *text, uint32_t size) {
    const uint32_t length = below(size);
    for (uint32_t i = 0; i < length; i++)
        text[i] = (char)(1 + below(below(2) ? 127 : 255));
    text[length] = 0;
}

static int list(void *context, uint32_t kind, uint32_t index, char *name, uint32_t size) {
    (void)context, (void)kind;
    garble(name, size);
    return index >= file_count ? SNAV_END : below(100) ? SNAV_OK : SNAV_IO_ERROR;
}

static int choose(void *context, uint32_t kind, uint32_t index) {
    (void)context;
    if (index >= file_count)
        return SNAV_END;
    chosen = kind == SNAV_MAP_FILE ? index : chosen;
    return SNAV_OK;
}

static snav_position somewhere(void) {
    const snav_box *box = &files[chosen].box;
    if (!below(30))
        return (snav_position){((int32_t)below(5) - 2) * 45000000,
                               ((int32_t)below(5) - 2) * 90000000};
    const int64_t east = (int64_t)box->north_east.lon - box->south_west.lon;
    const int64_t lon =
        box->south_west.lon + (int64_t)below((uint32_t)(east + 360000000 * (east < 0)));
    return (snav_position){
        box->south_west.lat + (int32_t)below((uint32_t)(box->north_east.lat - box->south_west.lat)),
        (int32_t)(lon > 180000000 ? lon - 360000000 : lon)};
}

static void meddle(snav_navigator *navigator) {
    static snav_fix fix;
    const snav_position place = somewhere();
    const uint32_t dice = below(100);
    char text[200];
    garble(text, sizeof text);
    if (dice < 55) {
        snav_navigator_key(navigator, below(3) ? below(8) : SNAV_KEY_SELECT);
    } else if (dice < 85) {
        fix.position = below(4) && dice > 55 ? fix.position : place;
        fix.position.lat += (int32_t)below(200) - 100;
        fix.heading = (uint16_t)below(360);
        fix.has_heading = (uint8_t)below(2);
        const snav_reading reading = {fix,
                                      below(2) * below(UINT32_MAX),
                                      (int32_t)below(UINT32_MAX) >> below(32),
                                      (uint16_t)below(1u << below(17)),
                                      (uint8_t)below(2),
                                      (uint8_t)below(2)};
        snav_navigator_read(navigator, below(10) ? &reading : NULL);
    } else if (dice < 87) {
        snav_navigator_go_along(navigator, below(file_count + 1));
    } else if (dice < 91) {
        snav_navigator_go(navigator, below(8) ? &place : NULL, text);
    } else if (dice < 94) {
        snav_navigator_zoom(navigator, 1 + below(1u << below(22)));
    } else if (dice < 96) {
        for (const char *at = below(2) ? "$" : "$GPRMC,235959,A,4800,N,01100,E,"; *at; at++)
            snav_navigator_receive(navigator, (uint8_t)*at);
        for (const char *at = text; *at; at++)
            snav_navigator_receive(navigator, (uint8_t)*at);
    } else if (dice < 98) {
        reads_until_failure = 1 + below(40);
    } else {
        snav_navigator_reload(navigator);
    }
}

static void check_strip(const snav_navigator_config *config, const snav_strip *strip) {
    const uint32_t width = config->width, rows = strip->rows;
    const uint32_t bytes[] = {2 * width * rows, 2 * width * rows, (width + 7) / 8 * rows,
                              (rows + 7) / 8 * width};
    assert(!strip->top || strip->top == next_top);
    assert(strip->bytes == bytes[config->format] && (uintptr_t)strip->pixels % 4 == 0);
    next_top = strip->top + rows;
    assert(next_top <= config->height);
    frames += next_top == config->height;
}

static void play(void) {
    const uint32_t spread = below(12) ? 200 : 833, misalignment = below(8);
    snav_navigator_config config = {
        .core = {.read = read_map, .ram_bytes = 3000 + below(30000)},
        .list = list,
        .choose = choose,
        .read_course = read_course,
        .width = (uint16_t)(SNAV_LEAST_WIDTH + below(spread)),
        .height = (uint16_t)(SNAV_LEAST_HEIGHT + below(spread)),
        .format = (uint8_t)below(4),
        .strip_rows = (uint8_t)(8 * below(5)),
        .settings = (uint8_t)below(32),
        .first_map = (uint8_t)below(file_count + 1),
    };
    config.ram_bytes = snav_navigator_least_ram(&config) + below(1u << below(15));
    uint8_t *own = malloc(config.ram_bytes + misalignment);
    config.ram = own + misalignment;
    config.core.ram = malloc(config.core.ram_bytes);
    snav_navigator *navigator;
    assert(snav_navigator_open(&navigator, &config) == SNAV_OK);
    if (below(4))
        snav_navigator_keep_journal(navigator, open_journal());
    uint32_t now_ms = 0u - below(50000);
    for (int turn = 0; turn < 80; turn++, now_ms += below(below(20) ? 1500 : 40000)) {
        snav_navigator_status status;
        snav_strip strip;
        uint32_t steps = below(4) ? MOST_STEPS : below(40), done = 0;
        meddle(navigator);
        for (; done < steps && snav_navigator_work(navigator, now_ms, &strip) == SNAV_BUSY; done++)
            if (strip.rows)
                check_strip(&config, &strip);
        assert(done < MOST_STEPS);
        snav_navigator_get_status(navigator, &status);
        assert(snav_navigator_next_cue(navigator) <= SNAV_CUE_WAYPOINT);
        guided += status.trip == SNAV_TRIP_GUIDING;
    }
    free(own);
    free(config.core.ram);
}

static void load(const char *path) {
    static uint64_t ram[4096];
    const snav_config config = {.read = read_map, .ram = ram, .ram_bytes = sizeof ram};
    FILE *stream = fopen(path, "rb");
    file *map = files + (chosen = file_count++);
    snav *engine;
    fseek(stream, 0, SEEK_END);
    map->size = (uint32_t)ftell(stream);
    map->bytes = malloc(map->size);
    rewind(stream);
    assert(fread(map->bytes, 1, map->size, stream) == map->size);
    fclose(stream);
    if (snav_open(&engine, &config) || snav_map_box(engine, &map->box))
        map->box = files[0].box;
}

int main(int count, char **arguments) {
    for (int i = 3; i < count && i - 3 < MOST_FILES; i++)
        load(arguments[i]);
    course = files[--file_count];
    chosen = 0;
    for (int seed = atoi(arguments[1]); seed <= atoi(arguments[2]); seed++) {
        state = (uint64_t)seed * 0x9E3779B97F4A7C15u;
        reads_until_failure = 0;
        fprintf(stderr, "seed %d\n", seed);
        play();
    }
    printf("%u %u\n", frames, guided);
    return 0;
}

/* one_frame IMAGE LAT LON LAT LON NAME [COURSE]: writes the bits of a frame of 128 x 64, for a
 * traveller who heads east and either goes to a named place or follows the course. */
#include <stdio.h>
#include <stdlib.h>

#include "scopenav_navigator.h"

static int read_file(FILE *file, uint32_t offset, void *buffer, uint32_t size) {
    return fseek(file, (long)offset, SEEK_SET) || fread(buffer, 1, size, file) != size;
}

static int read_map(void *files, uint32_t offset, void *buffer, uint32_t size) {
    return read_file(((FILE **)files)[0], offset, buffer, size);
}

static int read_course(void *files, uint32_t offset, void *buffer, uint32_t size) {
    return read_file(((FILE **)files)[1], offset, buffer, size);
}

static int list(void *files, uint32_t kind, uint32_t index, char *name, uint32_t size) {
    (void)files, (void)kind, (void)size;
    name[0] = 0;
    return index ? SNAV_END : SNAV_OK;
}

static int choose(void *files, uint32_t kind, uint32_t index) {
    (void)files, (void)kind;
    return index ? SNAV_END : SNAV_OK;
}

int main(int count, char **arguments) {
    static uint64_t core_ram[2048], own_ram[4096];
    static uint8_t pixels[64][16];
    FILE *files[2] = {fopen(arguments[1], "rb"), count > 7 ? fopen(arguments[7], "rb") : NULL};
    const snav_navigator_config config = {.core = {read_map, files, core_ram, sizeof core_ram},
                                          .list = list,
                                          .choose = choose,
                                          .read_course = read_course,
                                          .ram = own_ram,
                                          .ram_bytes = sizeof own_ram,
                                          .width = 128,
                                          .height = 64,
                                          .format = SNAV_ONE_BIT_ROWS};
    const snav_fix fix = {{atoi(arguments[2]), atoi(arguments[3])}, 90, 1};
    const snav_position destination = {atoi(arguments[4]), atoi(arguments[5])};
    snav_navigator *navigator;
    if (snav_navigator_open(&navigator, &config) || snav_navigator_fix(navigator, &fix) ||
        (files[1] ? snav_navigator_go_along(navigator, 0)
                  : snav_navigator_go(navigator, &destination, arguments[6])))
        return 1;
    snav_strip strip;
    while (snav_navigator_work(navigator, 0, &strip) == SNAV_BUSY)
        for (uint32_t i = 0; strip.rows && i < strip.bytes; i++)
            pixels[strip.top + i / 16][i % 16] = ((const uint8_t *)strip.pixels)[i];
    return fwrite(pixels, sizeof pixels, 1, stdout) != 1;
}

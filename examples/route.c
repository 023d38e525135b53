/* Prints a route and its cost: route IMAGE LAT LON LAT LON, in microdegrees. */
#include <stdio.h>
#include <stdlib.h>

#include "scopenav.h"

static uint64_t ram[32 * 1024 / 8]; /* all the working memory, aligned to 8 */

/* In firmware, this reads from a flash chip or a card. */
static int read_image(void *file, uint32_t offset, void *buffer, uint32_t size) {
    return fseek(file, (long)offset, SEEK_SET) || fread(buffer, size, 1, file) != 1;
}

int main(int argc, char **argv) {
    FILE *file = argc == 6 ? fopen(argv[1], "rb") : NULL;
    if (!file) {
        fputs("usage: route IMAGE LAT LON LAT LON, with a readable image\n", stderr);
        return 2;
    }
    snav_config config = {.read = read_image, .context = file, .ram = ram, .ram_bytes = sizeof ram};
    snav_request request = {.from = {atoi(argv[2]), atoi(argv[3])},
                            .to = {atoi(argv[4]), atoi(argv[5])}};
    snav *engine;
    snav_point point;
    uint32_t cost;

    int status = snav_open(&engine, &config);
    if (status == SNAV_OK)
        status = snav_route(engine, &request);
    if (status == SNAV_OK)
        while ((status = snav_step(engine, 100)) == SNAV_BUSY)
            continue; /* a main loop does its other work here */
    while (status == SNAV_OK && (status = snav_next(engine, &point)) == SNAV_OK)
        printf("%ld,%ld\n", (long)point.position.lat, (long)point.position.lon);
    if (status == SNAV_END && (status = snav_cost(engine, &cost)) == SNAV_OK)
        printf("cost %lu\n", (unsigned long)cost);
    else
        fprintf(stderr, "failed with snav_status %d\n", status);
    fclose(file);
    return status != SNAV_OK;
}

/* least_ram IMAGE < pairs: for each pair of positions, prints the status, the cost and the least
 * RAM in which the route is found and read, and then followed. It uses only the first release's
 * API. */
#include <stdio.h>
#include <string.h>

#include "scopenav.h"

static uint8_t image[1 << 22];
static uint64_t ram[1 << 14];

static int read_image(void *context, uint32_t offset, void *buffer, uint32_t size) {
    memcpy(buffer, (uint8_t *)context + offset, size);
    return 0;
}

static int journey(const snav_request *request, uint32_t ram_bytes, int follows, uint32_t *cost) {
    snav_config config = {.read = read_image, .context = image, .ram = ram, .ram_bytes = ram_bytes};
    snav_fix fix = {.position = request->from};
    snav_progress progress;
    snav_point point;
    snav *engine;
    int status = snav_open(&engine, &config);
    if (status || (status = snav_route(engine, request)) || (status = snav_step(engine, 1u << 30)))
        return status;
    snav_cost(engine, cost);
    while (!(status = snav_next(engine, &point)))
        continue;
    if (status != SNAV_END)
        return status;
    return follows && !snav_feed(engine, &fix) ? snav_follow(engine, 1u << 30, &progress) : SNAV_OK;
}

int main(int count, char **arguments) {
    FILE *file = count == 2 ? fopen(arguments[1], "rb") : NULL;
    if (!file || !fread(image, 1, sizeof image, file))
        return 2;
    snav_request request = {.flags = SNAV_INSTRUCTIONS, .snap_radius_m = 65535};
    while (scanf("%d %d %d %d", &request.from.lat, &request.from.lon, &request.to.lat,
                 &request.to.lon) == 4) {
        uint32_t cost = 0;
        int status = journey(&request, sizeof ram, 0, &cost);
        printf("%d %u", status, cost);
        for (int follows = 0; follows < 2; follows++) {
            uint32_t enough = sizeof ram;
            for (uint32_t step = enough / 2; step >= 4; step /= 2)
                if (journey(&request, enough - step, follows, &cost) != SNAV_OUT_OF_MEMORY)
                    enough -= step;
            printf(" %u", enough);
        }
        printf("\n");
    }
    return 0;
}

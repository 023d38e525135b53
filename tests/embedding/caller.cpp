// Routes from an image in memory, as C++ firmware would: caller IMAGE LAT LON LAT LON.
#include "scopenav.h" // first, to show that it needs no other header

#include <cstdio>
#include <cstdlib>
#include <cstring>

static unsigned char image[1 << 20];
alignas(8) static unsigned char ram[32 * 1024];

int main(int, char **argv) {
    if (!std::fread(image, 1, sizeof image, std::fopen(argv[1], "rb")))
        return 2;
    snav_config config{};
    config.read = [](void *, uint32_t offset, void *buffer, uint32_t size) {
        std::memcpy(buffer, image + offset, size);
        return 0;
    };
    config.ram = ram;
    config.ram_bytes = sizeof ram;
    snav_request request{};
    request.from = {std::atoi(argv[2]), std::atoi(argv[3])};
    request.to = {std::atoi(argv[4]), std::atoi(argv[5])};

    snav *engine;
    uint32_t cost;
    if (snav_open(&engine, &config) || snav_route(engine, &request) ||
        snav_step(engine, UINT32_MAX) || snav_cost(engine, &cost))
        return 1;
    std::printf("cost %lu\n", static_cast<unsigned long>(cost));
}

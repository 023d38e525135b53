/* Routes on RV32 with no C library, under qemu-riscv32. In: the image's size and the image, then
 * for each query its RAM and its snav_request. Out: a `summary`, and that many snav_points. */
#include <string.h>

#include "scopenav.h"

enum { LINUX_READ = 63, LINUX_WRITE = 64, LINUX_EXIT = 93 };

static uint8_t image[4 << 20];
static uint64_t ram[(256 << 10) / 8];
static snav_point points[1 << 14];

void *memcpy(void *to, const void *from, size_t size) {
    for (size_t at = 0; at < size; at++)
        ((volatile uint8_t *)to)[at] = ((const uint8_t *)from)[at];
    return to;
}

void *memset(void *to, int value, size_t size) {
    for (size_t at = 0; at < size; at++)
        ((volatile uint8_t *)to)[at] = (uint8_t)value;
    return to;
}

static long system_call(long number, long file, void *buffer, size_t size) {
    register long a0 __asm__("a0") = file;
    register void *a1 __asm__("a1") = buffer;
    register size_t a2 __asm__("a2") = size;
    register long a7 __asm__("a7") = number;
    __asm__ volatile("ecall" : "+r"(a0) : "r"(a1), "r"(a2), "r"(a7) : "memory");
    return a0;
}

/* The end of the input ends the program. */
static void transfer(long call, void *buffer, size_t size) {
    for (size_t done = 0; done < size;) {
        const long count =
            system_call(call, call == LINUX_WRITE, (uint8_t *)buffer + done, size - done);
        if (count <= 0)
            system_call(LINUX_EXIT, count < 0, NULL, 0);
        done += (size_t)count;
    }
}

static int read_image(void *context, uint32_t offset, void *buffer, uint32_t size) {
    memcpy(buffer, (const uint8_t *)context + offset, size);
    return 0;
}

void _start(void) {
    uint32_t image_bytes;
    transfer(LINUX_READ, &image_bytes, sizeof image_bytes);
    transfer(LINUX_READ, image, image_bytes);
    for (;;) {
        snav_config config = {.read = read_image, .context = image, .ram = ram};
        snav_request request;
        struct {
            int32_t status;
            uint32_t cost, point_count;
            snav_stats stats;
        } summary = {0};
        snav *engine;
        transfer(LINUX_READ, &config.ram_bytes, sizeof config.ram_bytes);
        transfer(LINUX_READ, &request, sizeof request);
        if (snav_open(&engine, &config) || snav_route(engine, &request))
            system_call(LINUX_EXIT, 2, NULL, 0);
        while ((summary.status = snav_step(engine, 100)) == SNAV_BUSY)
            continue;
        while (summary.status == SNAV_OK &&
               (summary.status = snav_next(engine, &points[summary.point_count])) == SNAV_OK)
            summary.point_count++;
        if (summary.status == SNAV_END)
            summary.status = snav_cost(engine, &summary.cost);
        else
            summary.point_count = 0;
        snav_get_stats(engine, &summary.stats);
        transfer(LINUX_WRITE, &summary, sizeof summary);
        transfer(LINUX_WRITE, points, summary.point_count * sizeof *points);
    }
}

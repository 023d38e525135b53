#include "rig.h"

#include <sanitizer/asan_interface.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/time.h>

#include "engine/format.h"
#include "image/checksum.h"

#define GUARD_BYTES 64
#define GUARD 0xA5
#define WATCH_SECONDS 20

static uint64_t chance;
static uint64_t calls_left = UINT64_MAX;

void rig_fail(const char *file, int line, const char *condition) {
    fprintf(stderr, "%s:%d: failed: %s\n", file, line, condition);
    __sanitizer_print_stack_trace();
    abort();
}

void rig_seed(uint64_t seed) {
    chance = seed;
}

uint32_t rig_below(uint32_t limit) {
    chance = chance * 6364136223846793005u + 1442695040888963407u;
    return (uint32_t)((chance >> 32) * limit >> 32);
}

void rig_allow(uint64_t calls) {
    calls_left = calls;
}

void __cyg_profile_func_enter_bare(void) {
    if (!calls_left--)
        rig_fail(__FILE__, __LINE__, "one call does a bounded amount of work");
}

static void on_timer(int signal) {
    (void)signal;
    rig_fail(__FILE__, __LINE__, "every loop ends");
}

void rig_watch(void) {
    struct itimerval timer = {.it_value = {.tv_sec = WATCH_SECONDS}};
    signal(SIGVTALRM, on_timer);
    setitimer(ITIMER_VIRTUAL, &timer, NULL);
}

rig_file rig_load(const char *path) {
    FILE *stream = fopen(path, "rb");
    REQUIRE(stream && !fseek(stream, 0, SEEK_END));
    rig_file file = {NULL, (uint32_t)ftell(stream)};
    file.bytes = malloc(file.size);
    rewind(stream);
    REQUIRE(fread(file.bytes, 1, file.size, stream) == file.size && !fclose(stream));
    return file;
}

static int read_image(void *context, uint32_t offset, void *buffer, uint32_t size) {
    rig *rig = context;
    REQUIRE((uintptr_t)buffer % 4 == 0);
    REQUIRE(size == SNAV_PREFIX_BYTES ? !offset : size >= 128 && offset % size == 0);
    if (++rig->reads == rig->failing_read || (uint64_t)offset + size > rig->image_bytes) {
        memset(buffer, (int)rig->reads, size / 2); /* a transfer that broke off */
        return rig->reads % 2 ? -1 : 1;
    }
    memcpy(buffer, rig->image + offset, size);
    return 0;
}

void rig_begin(rig *rig, const uint8_t *image, uint32_t image_bytes, uint32_t ram, uint32_t skew) {
    size_t whole = GUARD_BYTES + skew + ram + GUARD_BYTES;
    *rig = (struct rig){.image = image, .image_bytes = image_bytes, .block_bytes = ram};
    rig->allocation = malloc(whole);
    REQUIRE(rig->allocation);
    rig->block = rig->allocation + GUARD_BYTES + skew;
    memset(rig->allocation, GUARD, whole);
    memset(rig->block, (int)rig_below(256), ram);
    ASAN_POISON_MEMORY_REGION(rig->allocation, GUARD_BYTES);
    ASAN_POISON_MEMORY_REGION(rig->block + ram, GUARD_BYTES);
}

int rig_open(rig *rig) {
    snav_config config = {
        .read = read_image, .context = rig, .ram = rig->block, .ram_bytes = rig->block_bytes};
    int status = snav_open(&rig->engine, &config);
    REQUIRE((status == SNAV_OK) == (rig->engine != NULL));
    return status;
}

void rig_end(rig *rig) {
    uint8_t *end = rig->block + rig->block_bytes;
    ASAN_UNPOISON_MEMORY_REGION(rig->allocation, (size_t)(end + GUARD_BYTES - rig->allocation));
    for (const uint8_t *byte = rig->allocation; byte < rig->block; byte++)
        REQUIRE(*byte == GUARD);
    for (const uint8_t *byte = end; byte < end + GUARD_BYTES; byte++)
        REQUIRE(*byte == GUARD);
    free(rig->allocation);
}

static void seal(uint8_t *bytes, uint32_t size, uint32_t seed) {
    uint32_t words[1 << SNAV_MAX_PAGE_SHIFT >> 2];
    memcpy(words, bytes, size);
    uint32_t checksum = snav_checksum(words, size / 4 - 1, seed);
    memcpy(bytes + size - 4, &checksum, 4);
}

static void seal_image(uint8_t *image, size_t size) {
    snav_identity identity;
    if (size < SNAV_PREFIX_BYTES)
        return;
    seal(image, SNAV_PREFIX_BYTES, 0);
    if (snav_identify(image, &identity) != SNAV_OK)
        return;
    for (uint32_t page = 0; page < size / identity.page_bytes; page++)
        seal(image + page * identity.page_bytes, identity.page_bytes, identity.image_id + page);
}

uint8_t *rig_forge(const uint8_t *data, size_t size) {
    uint8_t *image = malloc(size);
    uint32_t image_id;
    memcpy(image, data, size);
    memcpy(&image_id, image + IMAGE_ID_AT, sizeof image_id);
    seal_image(image, size);
    rig_seed(image_id);
    return image;
}

bool rig_on_earth(snav_position position) {
    return llabs(position.lat) <= 90000000 && llabs(position.lon) <= 180000000;
}

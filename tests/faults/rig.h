/* What the harnesses share: checks, seeded choices, a guarded block and storage that can fail. */
#ifndef RIG_H
#define RIG_H

#include <stdbool.h>
#include <stddef.h>

#include "scopenav.h"

#define IMAGE_ID_AT 12

#define REQUIRE(condition) ((condition) ? (void)0 : rig_fail(__FILE__, __LINE__, #condition))
#define COUNT(array) (sizeof(array) / sizeof *(array))

__attribute__((noreturn)) void rig_fail(const char *file, int line, const char *condition);

void rig_seed(uint64_t seed);
uint32_t rig_below(uint32_t limit);

/* The product is compiled to count its function calls, which tell a hang on any machine. From now
 * on it may make `calls` more. A timer on CPU time catches a loop that makes none. */
void rig_allow(uint64_t calls);
void rig_watch(void);

typedef struct rig_file {
    uint8_t *bytes;
    uint32_t size;
} rig_file;

rig_file rig_load(const char *path);

typedef struct rig {
    const uint8_t *image;
    uint32_t image_bytes;
    uint32_t reads;
    uint32_t failing_read; /* counted from 1; 0 for none */
    uint8_t *allocation;
    uint8_t *block;
    uint32_t block_bytes;
    snav *engine;
} rig;

/* The block starts `skew` bytes past a multiple of 8. It is full of rubbish, between guards. */
void rig_begin(rig *rig, const uint8_t *image, uint32_t image_bytes, uint32_t ram, uint32_t skew);
int rig_open(rig *rig);
/* Checks the guards, and frees the block. */
void rig_end(rig *rig);

/* Copies an image of SNAV_PREFIX_BYTES or more, repairs every checksum as a forger would, and seeds
 * the choices with its id. The caller frees the copy. */
uint8_t *rig_forge(const uint8_t *data, size_t size);

bool rig_on_earth(snav_position position);

#endif

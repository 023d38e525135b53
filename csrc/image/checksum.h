/* XXH32, which costs a Cortex-M0 a quarter of a CRC and needs no table. */
#ifndef SNAV_CHECKSUM_H
#define SNAV_CHECKSUM_H

#include <stdint.h>

/* Turns little-endian words, as stored, into this CPU's. */
SNAV_PRIVATE void snav_words_from_image(uint32_t *words, uint32_t count);

/* Hashes at least four words. */
SNAV_PRIVATE uint32_t snav_checksum(const uint32_t *words, uint32_t count, uint32_t seed);

#endif

#ifndef CRC32_H
#define CRC32_H

#include <stdint.h>

/* Extends `crc`, which starts at 0, as zlib's crc32 does. */
uint32_t crc32_extend(uint32_t crc, const void *data, uint32_t size);

#endif

/* Code that does not fit below a board's maps is stored packed, and runs from RAM.
 *
 * The stream is raw LZMA with lc = lp = pb = 1, of Thumb code whose calls were first made absolute.
 * host/scopenav/devices/boards/packing.py writes it. */
#ifndef UNPACK_H
#define UNPACK_H

#include <stdint.h>

/* `scratch` is 10 KiB, aligned to 4. */
void unpack_code(const uint8_t *packed, uint8_t *code, uint32_t size, void *scratch);

#endif

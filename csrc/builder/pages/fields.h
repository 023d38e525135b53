/* Bit fields for the image's streamed sections. */
#ifndef SCOPENAV_BUILDER_FIELDS_H
#define SCOPENAV_BUILDER_FIELDS_H

#include <stdint.h>

/* Sets each value at its bit address in zeroed words. */
void fields_put(uint32_t *words, int64_t count, const int64_t *at, const uint64_t *values);

#endif

#include "fields.h"

#include "private/bit_fields.h"

void fields_put(uint32_t *words, int64_t count, const int64_t *at, const uint64_t *values) {
    for (int64_t i = 0; i < count; i++)
        put_field(words, (uint64_t)at[i], values[i]);
}

#if !defined(_WIN32) && !defined(_POSIX_C_SOURCE)
#define _POSIX_C_SOURCE 200809L
#endif

#include "file_cache.h"

#include <errno.h>
#include <string.h>

#ifdef _WIN32
static int64_t read_block(int descriptor, void *block, uint32_t size, uint32_t offset) {
    (void)descriptor, (void)block, (void)size, (void)offset;
    return -1;
}
#else
#include <unistd.h>

static int64_t read_block(int descriptor, void *block, uint32_t size, uint32_t offset) {
    int64_t length;
    do
        length = pread(descriptor, block, size, (off_t)offset);
    while (length < 0 && errno == EINTR);
    return length;
}
#endif

int file_cache_read(void *context, uint32_t offset, void *buffer, uint32_t size) {
    file_cache *cache = context;
    const uint32_t block_size = sizeof *cache->blocks;
    const uint32_t slot_count = sizeof cache->number / sizeof *cache->number;
    for (uint8_t *to = buffer; size;) {
        uint32_t number = offset / block_size, slot = number % slot_count, at = offset % block_size;
        uint32_t piece = size < block_size - at ? size : block_size - at;
        if (cache->number[slot] != number + 1 || cache->length[slot] < at + piece) {
            int64_t length =
                read_block(cache->descriptor, cache->blocks[slot], block_size, offset - at);
            cache->number[slot] = number + 1;
            cache->length[slot] = length < 0 ? 0 : (uint32_t)length;
            if (length < at + piece)
                return -1;
        }
        /* GCC would turn memcpy into a string instruction, which is slow for one page. */
        memmove(to, cache->blocks[slot] + at, piece);
        to += piece;
        offset += piece;
        size -= piece;
    }
    return 0;
}

/* Reads an open file through a cache, so that a large image is never read whole. Unlike a mapping,
 * it turns a file that shrinks into a failed read, and not into a crash. */
#ifndef SCOPENAV_DESKTOP_FILE_CACHE_H
#define SCOPENAV_DESKTOP_FILE_CACHE_H

#include <stdint.h>

typedef struct file_cache {
    int descriptor;
    uint32_t number[1024]; /* of the block in each slot, plus one; or 0 */
    uint32_t length[1024];
    uint8_t (*blocks)[4096]; /* one for each slot */
} file_cache;

/* Takes a file_cache. It always fails on Windows, where an open file could not be replaced. */
int file_cache_read(void *context, uint32_t offset, void *buffer, uint32_t size);

#endif

/* The navigator as a WebAssembly module, for host/scopenav/output/navigator_page/.
 *
 * The page holds the files and the journal's flash, as a board's storage would. Numbers go out
 * through arrays of int32_t, so that its script knows no struct. */
#ifndef PAGE_H
#define PAGE_H

#include <stddef.h>
#include <stdint.h>

#define FROM_PAGE(name) __attribute__((import_module("page"), import_name(#name)))
#define TO_PAGE __attribute__((visibility("default")))

/* The first two are the snav_file_kind. The page counts the navigator's reads only. */
enum page_file { PAGE_MAP, PAGE_COURSE, PAGE_JOURNAL, PAGE_MAP_UNCOUNTED, PAGE_COURSE_UNCOUNTED };

FROM_PAGE(read) int page_read(uint32_t file, uint32_t offset, void *buffer, uint32_t size);
FROM_PAGE(name) int page_name(uint32_t file, char *name, uint32_t size);
FROM_PAGE(write) int page_write(void *unused, uint32_t offset, const void *data, uint32_t size);
FROM_PAGE(erase) int page_erase(void *unused, uint32_t offset);

/* Returns fresh memory that is never freed, or NULL. */
static inline void *page_allocate(uint32_t bytes) {
    const size_t first = __builtin_wasm_memory_grow(0, (bytes >> 16) + 1);
    return first == (size_t)-1 ? NULL : (void *)(first << 16);
}

#endif

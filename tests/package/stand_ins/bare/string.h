/* All of a C library that the core and the navigator need, for compilers that come without one. */
#include <stddef.h>

void *memcpy(void *to, const void *from, size_t size);
void *memset(void *to, int value, size_t size);

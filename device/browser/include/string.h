/* All that the core and the navigator need of a C library. WebAssembly has an instruction for each.
 */
#ifndef STRING_H
#define STRING_H

#include <stddef.h>

#define memcpy __builtin_memcpy
#define memset __builtin_memset

#endif

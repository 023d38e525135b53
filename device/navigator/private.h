/* What every part of the navigator includes. */
#ifndef NAVIGATOR_PRIVATE_H
#define NAVIGATOR_PRIVATE_H

#include <stdbool.h>
#include <string.h>

#include "scopenav_navigator.h"

/* What one part offers the others. A test compiles the parts apart, by defining this as nothing. */
#ifndef SNAV_PRIVATE
#define SNAV_PRIVATE static
#endif

/* Inner loops are worth their size, and need a Cortex-M0's few registers to themselves. A function
 * with large locals stays apart too, or they would be piled onto its caller's stack. SNAV_FRAMED is
 * such a function that other parts call. */
#ifdef __GNUC__
#define INLINE static inline __attribute__((always_inline))
#define OUTLINE static __attribute__((noinline))
#define SNAV_FRAMED SNAV_PRIVATE __attribute__((noinline))
#else
#define INLINE static inline
#define OUTLINE static
#define SNAV_FRAMED SNAV_PRIVATE
#endif

#endif

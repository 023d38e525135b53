/* What the two ways to anti-S-reach share. */
#ifndef SCOPENAV_BUILDER_S_REACH_RULES_H
#define SCOPENAV_BUILDER_S_REACH_RULES_H

#include <stdbool.h>

#include "../s_reach.h"

#define UNREACHED (INT64_MAX / 4) /* two of these still add up */

static inline bool admits(unsigned admitted, int level) {
    return (admitted | 1u << S_REACH_UNBOUNDED) >> level & 1;
}

static inline void raise_to(uint32_t *value, int64_t least) {
    if (least > *value)
        *value = least < UINT32_MAX ? (uint32_t)least : UINT32_MAX;
}

#endif

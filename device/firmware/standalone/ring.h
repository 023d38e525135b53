/* A queue between the tick and the main loop. One of them alone moves `in`, and the other `out`. */
#ifndef RING_H
#define RING_H

#include <stdint.h>

/* Its size is a power of two, up to 32,768. */
#define RING(type, size)                                                                           \
    volatile struct {                                                                              \
        uint16_t in, out;                                                                          \
        type items[size];                                                                          \
    }

#define RING_SIZE(ring) (sizeof(ring).items / sizeof *(ring).items)
#define RING_IS_EMPTY(ring) ((ring).in == (ring).out)
#define RING_IS_FULL(ring) ((uint16_t)((ring).in - (ring).out) == RING_SIZE(ring))
/* The place for the next item, and the oldest one. Move `in` or `out` on after using them. */
#define RING_BACK(ring) (ring).items[(ring).in % RING_SIZE(ring)]
#define RING_FRONT(ring) (ring).items[(ring).out % RING_SIZE(ring)]

#endif

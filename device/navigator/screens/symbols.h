/* The arrows of manoeuvres, and a pen for any symbol. Each is in a square of 48 units. */
#ifndef NAVIGATOR_SYMBOLS_H
#define NAVIGATOR_SYMBOLS_H

#include "../paint/scene.h"

#define SYMBOL_UNITS 48
#define RING(x, y, r)                                                                              \
    AT(x, (y) - (r)), H((x) + (r), y), V(x, (y) + (r)), H((x) - (r), y), V(x, (y) - (r))

enum { AHEAD, SLIGHT, TURN, SHARP, BACK, FORK, RAMP, MERGE, CIRCLE, FLAG, BOAT, ARROWS };
#define MIRRORED 0x80

/* A pen for a symbol of `size` pixels, with its top left corner there. */
SNAV_PRIVATE pen symbol_pen(spot corner, int32_t size, int32_t radius, int32_t ink,
                            bool is_mirrored);

SNAV_PRIVATE uint32_t arrow_kind(uint32_t manoeuvre);
SNAV_PRIVATE void add_arrow(scene *all, uint32_t manoeuvre, const char *exit, spot corner,
                            int32_t size);

#endif

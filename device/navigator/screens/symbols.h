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

typedef struct arrow_sign {
    uint8_t manoeuvre;
    uint8_t exit;    /* of a roundabout; 0 if it has no number */
    bool keeps_left; /* the traffic does */
    bool has_turn;
    int16_t turn; /* of a roundabout's exit, in degrees to the right */
} arrow_sign;

/* In a square of `size` pixels, with its top left corner there. */
SNAV_PRIVATE void add_arrow(scene *all, arrow_sign sign, spot corner, int32_t size);

#endif

/* Drawings made of lines and quarter circles, at any size: letters, arrows and icons. */
#ifndef NAVIGATOR_PEN_H
#define NAVIGATOR_PEN_H

#include "canvas.h"

/* A drawing is a list of moves, which ends with 0 or with its array. x runs right from 0 to 63, and
 * y up from -16 to 47. */
enum { PEN_END, PEN_JUMP, PEN_LINE, PEN_LEVEL_ARC, PEN_UPRIGHT_ARC, PEN_HEAD };
#define PEN_MOVE(kind, x, y) ((kind) << 12 | (x) << 6 | ((y) + 16))
#define AT(x, y) PEN_MOVE(PEN_JUMP, x, y)
#define TO(x, y) PEN_MOVE(PEN_LINE, x, y)
#define DOT(x, y) AT(x, y), TO(x, y)
/* A quarter of an ellipse that sets out horizontally, and one that sets out vertically. */
#define H(x, y) PEN_MOVE(PEN_LEVEL_ARC, x, y)
#define V(x, y) PEN_MOVE(PEN_UPRIGHT_ARC, x, y)
/* An arrow's head, from where the pen is to its tip. */
#define TIP(x, y) PEN_MOVE(PEN_HEAD, x, y)

typedef struct pen {
    spot origin;
    int32_t scale; /* sixteenths of a pixel for a unit */
    int32_t radius;
    int32_t ink;
    int32_t width; /* in units; upright strokes at this x are made sharp too */
    bool is_mirrored;
} pen;

SNAV_PRIVATE int32_t whole_pixels(int32_t length);
SNAV_PRIVATE void paint_drawing(const canvas *strip, const pen *tool, const uint16_t *moves,
                                int32_t count);

#endif

/* Painting the land. Areas are filled by the crossings of their edges, which may come in any order
 * and need no RAM but the strip's: each edge flips its kind's bit where it crosses a row, and a
 * sweep from the left then turns those bits into inks. */
#ifndef NAVIGATOR_GROUND_H
#define NAVIGATOR_GROUND_H

#include "canvas.h"

/* Of snav_land_kind, from the first. */
#define AREA_KINDS 4

/* `area` holds only INK_LAND and earlier crossings. `a` is the upper end; `kind` counts from 0. */
SNAV_FRAMED void cross_rows(const canvas *strip, const box *area, spot a, spot b, uint32_t kind);

SNAV_FRAMED void fill_between_crossings(const canvas *strip, const box *area);

/* Clears the lines out of an area, so that a name can be read there. In colour the land shows
 * through, since a patch of another colour would look like an island. */
SNAV_FRAMED void paint_halo(const canvas *strip, box area);

/* A hairline with sleepers, or else a dotted one. `a` is the upper end. */
SNAV_FRAMED void paint_pattern(const canvas *strip, spot a, spot b, bool is_railway);

#endif

/* What is drawn over the map: the traveller, pins, north, the speed and the scale. Labels keep off
 * them. */
#ifndef NAVIGATOR_MARKS_H
#define NAVIGATOR_MARKS_H

#include "../map/sheet.h"
#include "../model/traveller.h"
#include "page.h"

/* The size of marks, in sixteenths. */
SNAV_PRIVATE int32_t mark_size(const page *out);

SNAV_PRIVATE void add_traveller(page *out, map_sheet *sheet, const traveller *self,
                                snav_position position);
SNAV_PRIVATE void add_pin(page *out, map_sheet *sheet, const snav_position *position);

/* An N with a needle, in the upper right corner. */
SNAV_PRIVATE void add_north_mark(page *out, map_sheet *sheet);

/* In the lower right corner, which the route seldom crosses, if that is free. */
SNAV_FRAMED void add_speed(page *out, map_sheet *sheet, uint32_t cm_s);

/* A bar of a round length, in the lower left corner. */
SNAV_FRAMED void add_scale_bar(page *out, map_sheet *sheet);

#endif

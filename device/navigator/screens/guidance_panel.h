/* The next manoeuvre, above the map or beside it. It takes its room from the map's area. */
#ifndef NAVIGATOR_GUIDANCE_PANEL_H
#define NAVIGATOR_GUIDANCE_PANEL_H

#include "../model/model.h"
#include "page.h"

SNAV_PRIVATE void add_guidance(page *out, model *state, box *map);

/* The arrow, the distance and the street, side by side. */
SNAV_PRIVATE void add_guidance_in_row(page *out, model *state, box area);

#endif

/* The map's part of a frame: where the camera looks, and the lines that have been read.
 *
 * The lines are read for a band of strips, at first the whole map. When they overflow, the band is
 * shortened; when it is a single strip, they are painted at once to make room. */
#ifndef NAVIGATOR_SHEET_H
#define NAVIGATOR_SHEET_H

#include "camera.h"
#include "labels.h"
#include "lines.h"

typedef struct map_sheet {
    camera eye;
    box area; /* on the screen; empty if that shows no map */
    line_list lines;
    label_plan labels;
    canvas strip; /* the one that is being painted */
    int32_t strip_rows;
    int32_t screen_height;
    int32_t band_bottom; /* the lines are those from the strip's top to here */
    bool is_first_band;
    bool is_strip_begun;
    bool has_crossings; /* in the strip, between which it is not yet filled */
    bool awaits_edges;  /* of the land's areas */
} map_sheet;

/* Starts a frame, at its first strip and without a map. */
SNAV_PRIVATE void begin_sheet(map_sheet *sheet);

/* Returns false after the last. */
SNAV_PRIVATE bool begin_next_strip(map_sheet *sheet);

/* Starts a band if the strip needs one, and returns whether it did. */
SNAV_PRIVATE bool begin_band(map_sheet *sheet);

/* The part of the map that the lines are read for. */
SNAV_PRIVATE box band_of(const map_sheet *sheet);

SNAV_PRIVATE void paint_map_lines(map_sheet *sheet);

/* Takes a line that is already cut down to the map. */
SNAV_PRIVATE void keep_map_line(map_sheet *sheet, packed_line line);

/* Cuts the line down to the map. Returns whether anything was left. */
SNAV_PRIVATE bool add_map_line(map_sheet *sheet, spot *a, spot *b, uint32_t style);

#endif

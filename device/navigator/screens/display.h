/* What the screens work on, and what each screen has to supply. */
#ifndef NAVIGATOR_DISPLAY_H
#define NAVIGATOR_DISPLAY_H

#include "../map/sheet.h"
#include "../model/model.h"
#include "list.h"

enum screen_id {
    SCREEN_MAP,
    SCREEN_POINT,
    SCREEN_MENU,
    SCREEN_FIND,
    SCREEN_KINDS,
    SCREEN_NEARBY,
    SCREEN_MAPS,
    SCREEN_COURSES
};

/* What the user has made of the map. */
typedef struct map_view {
    int32_t pixel_dm;
    snav_position pointer;
    bool shows_whole_trip;
} map_view;

typedef struct display {
    model *state;
    page page;
    map_sheet sheet;
    map_view view;
    list_cursor list;
    int32_t row_count; /* of the kinds or the files, and why there are no more */
    int list_status;
    box road_footer; /* for the name of the road here, which is known only once the roads are read
                      */
    uint8_t screen;  /* screen_id */
    uint8_t menu_entry; /* the last that was chosen */
    uint8_t kind;       /* of place, likewise */
} display;

typedef struct screen {
    /* Called when it takes over from screen `from`, with the list at its top. May be NULL. */
    void (*enter)(display *ui, uint8_t from);
    /* Returns the screen to show next, which may be itself. */
    uint8_t (*press)(display *ui, uint32_t key);
    void (*compose)(display *ui);
    bool follows_fixes; /* it is drawn again for each */
    bool needs_map;     /* it gives way to the map's screen when the map is closed */
} screen;

/* Sets out for a place that the user has chosen, or ends the trip if that is NULL. Returns the
 * screen to show next. */
SNAV_PRIVATE uint8_t go_to(display *ui, const snav_position *position, const char *name);

/* The same for a course. */
SNAV_PRIVATE uint8_t go_along(display *ui, uint32_t index);

#endif

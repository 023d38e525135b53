/* What the screens work on, and what each screen has to supply. */
#ifndef NAVIGATOR_DISPLAY_H
#define NAVIGATOR_DISPLAY_H

#include "../map/sheet.h"
#include "../model/model.h"
#include "../model/places.h"
#include "list.h"

enum screen_id {
    SCREEN_MAP,
    SCREEN_POINT,
    SCREEN_MENU,
    SCREEN_FIND,
    SCREEN_KINDS,
    SCREEN_NEARBY,
    SCREEN_MAPS,
    SCREEN_COURSES,
    SCREEN_PLACES,
    SCREEN_OFFER,
    SCREEN_FIGURES,
    SCREEN_SETTINGS,
    SCREEN_ZONE
};

/* What the user has made of the map. */
typedef struct map_view {
    int32_t pixel_dm;
    snav_position pointer;
    extent whole_trip; /* the frame measures it before it composes */
    bool shows_whole_trip;
} map_view;

/* A trip that the user has chosen, and is shown before it starts. */
typedef struct offer {
    kept_place place; /* of a course, only the name */
    estimate course;  /* is_done for a course */
    uint8_t course_index;
    uint8_t key;     /* the store_key that the place came from, or 0 */
    uint8_t from;    /* the screen_id to go back to */
    uint8_t choices; /* a bit for each that is listed */
    bool has_reverse;
    bool ends_the_day; /* it is Home or the start, so hardly meant as a stop */
    list_cursor list;  /* as it was there */
} offer;

typedef struct display {
    model *state;
    page page;
    map_sheet sheet;
    map_view view;
    offer offer;
    const char *note; /* shown on the map for a few seconds; NULL if there is none */
    list_cursor list;
    uint32_t choices;  /* a bit for each entry that the menu offers */
    int32_t row_count; /* of the kinds or the files, and why there are no more */
    int list_status;
    box road_footer; /* for the name of the road here, which is known only once the roads are read
                      */
    uint8_t screen;  /* screen_id */
    uint8_t menu_entry; /* the last that was chosen */
    uint8_t place_keys[MOST_PLACES];
    bool has_new_note;
    uint8_t kind;          /* of place, likewise */
    uint8_t kinds_put_off; /* from the start of the list to its end */
} display;

typedef struct screen {
    /* Called when it takes over from screen `from`, with the list at its top. May be NULL. */
    void (*enter)(display *ui, uint8_t from);
    /* Returns the screen to show next, which may be itself. */
    uint8_t (*press)(display *ui, uint32_t key);
    /* Called between steps, to ask the model for what the screen will show. May be NULL. */
    void (*tend)(display *ui);
    void (*compose)(display *ui);
    /* Returns the screen to show once the keys have been left alone. With NULL, that is the map. */
    uint8_t (*expire)(display *ui);
    bool shows_guidance; /* so it never expires */
    bool follows_fixes;  /* it is drawn again for each */
    bool needs_map;      /* it gives way to the map's screen when the map is closed */
} screen;

/* Offers the trip to a place that the user has chosen. The name may be NULL. Like the next three,
 * it returns the screen to show next. */
SNAV_PRIVATE uint8_t go_to(display *ui, const snav_position *position, const char *name);

/* The same for one in the journal, by its store_key. */
SNAV_FRAMED uint8_t go_to_kept(display *ui, uint32_t key);

/* Replaces the trip at once, or ends it if the position is NULL. */
SNAV_PRIVATE uint8_t set_out(display *ui, const snav_position *position, const char *name);

SNAV_PRIVATE uint8_t set_out_along(display *ui, uint32_t index, bool is_reversed);

/* `text` must last. */
SNAV_PRIVATE void show_note(display *ui, const char *text);

#endif

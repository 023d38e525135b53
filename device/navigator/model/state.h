/* All that the navigator knows: the start of its memory. The glyphs, the strip and the lines
 * follow. */
#ifndef NAVIGATOR_STATE_H
#define NAVIGATOR_STATE_H

#include "../map/labels.h"
#include "../map/lines.h"
#include "../scopenav_navigator.h"

/* The same on every CPU, so that a desktop reads a view in the bands that a board would. */
#define STATE_BYTES 10752u

#define QUEUED_KEYS 16
#define LONGEST_SENTENCE 120
#define TYPED_BYTES 48
#define MOST_LETTERS 96
#define MOST_RESULTS 32

enum screen {
    SCREEN_MAP,
    SCREEN_POINT,
    SCREEN_MENU,
    SCREEN_FIND,
    SCREEN_KINDS,
    SCREEN_NEARBY,
    SCREEN_MAPS,
    SCREEN_COURSES
};

enum { MAP_SETTLED, MAP_TO_OPEN, MAP_SEEKING };

typedef struct map_choice {
    snav *engine; /* NULL unless the status is SNAV_OK */
    int status;
    snav_box box;
    uint32_t index;
    uint32_t sought; /* the next to try, while seeking one that holds the traveller */
    uint32_t opened_ms;
    snav_position sought_at;
    uint8_t task;
    bool may_seek;
    bool is_users_choice;
} map_choice;

typedef struct receiver {
    snav_nmea nmea;
    snav_fix fix;
    bool has_spoken; /* these two since the navigator last looked */
    bool has_new_fix;
    uint8_t length;
    char line[LONGEST_SENTENCE];
} receiver;

enum { RECEIVER_SILENT, RECEIVER_SEARCHING, RECEIVER_FIXED };

typedef struct traveller {
    snav_fix fix;
    snav_position trail; /* where the heading was last judged */
    uint32_t fixed_ms;
    uint32_t heard_ms;
    int32_t heading;
    uint8_t reception;
    bool has_heading;
    bool is_placed; /* there has been a fix */
} traveller;

typedef struct trip {
    snav_course course;
    snav_course_info course_info; /* as of the last progress */
    uint32_t course_index;
    snav_progress progress;
    snav_position destination;
    int status;
    uint8_t state; /* snav_trip_state */
    bool is_begun; /* the engine has been given it */
    bool is_busy;
    bool is_in_mid_step; /* the last fix has been begun on */
    bool is_course;
    bool is_course_open;
    char name[SNAV_NAME_BYTES];
} trip;

typedef struct found {
    snav_position position;
    uint32_t distance_dm;
    uint32_t name;
    uint32_t town;
    uint8_t kind;
} found;

enum { FINDER_DONE, FINDER_SPELLING, FINDER_LISTING };

typedef struct finder {
    snav_search search; /* a map on the screen borrows it */
    found results[MOST_RESULTS];
    uint32_t letters[MOST_LETTERS];
    int32_t result_count;
    int32_t letter_count;
    int32_t letter; /* the one in the middle of the wheel */
    int status;
    uint32_t kind;
    uint8_t task;
    char typed[TYPED_BYTES];
} finder;

/* The parts of a screen, in pixels, for its size. */
typedef struct layout {
    uint8_t size;
    uint8_t text_face;
    uint8_t detail_face;
    uint8_t distance_face;
    uint8_t margin;
    uint8_t arrow;
    uint8_t text_row;
    uint8_t detail_row;
    uint8_t menu_row;
    uint8_t result_row;
    uint8_t pixel_dm; /* the usual scale */
} layout;

enum {
    FRAME_DONE,
    FRAME_LOCATING,
    FRAME_COURSE,
    FRAME_ROUTE,
    FRAME_ROADS,
    FRAME_TOWNS,
    FRAME_STRIPS
};

typedef struct frame {
    camera eye;
    box map; /* empty if the screen shows none */
    snav_view view;
    snav_route_view route_view;
    snav_course_view course_view;
    spot route_from; /* the route's pieces since the last line */
    spot route_to;
    line_list lines;
    label_plan labels;
    canvas strip;
    int32_t band_bottom; /* the lines are those from the strip's top to here */
    uint32_t begun_ms;
    uint32_t stale_ms;
    uint32_t count;
    uint32_t roads;
    uint32_t road_here;         /* its name */
    int32_t road_here_distance; /* on the screen, while it is sought among the lines; else 0 */
    box footer;
    uint8_t stage;
    bool is_stale;
    bool is_first_band;
    bool is_strip_begun;
    bool is_on_a_road;
    bool is_line_open; /* the last piece of the route is still to be added, or a road was counted */
    bool has_route_ahead;
} frame;

struct snav_navigator {
    snav_navigator_config config;
    const layout *layout;
    uint32_t now_ms;
    uint8_t keys[QUEUED_KEYS];
    uint8_t keys_in; /* these two count round */
    uint8_t keys_out;
    uint8_t screen;
    uint8_t settings;
    bool shows_whole_trip;
    int32_t pixel_dm;
    snav_position pointer;
    int32_t row; /* of a list; -1 for the wheel of letters */
    int32_t first_row;
    int32_t row_count;
    int list_status;
    map_choice map;
    receiver receiver;
    traveller traveller;
    trip trip;
    finder finder;
    frame frame;
    scene scene;
};

typedef char state_fits[sizeof(snav_navigator) <= STATE_BYTES ? 1 : -1];

static void redraw(snav_navigator *nav) {
    if (!nav->frame.is_stale)
        nav->frame.stale_ms = nav->now_ms;
    nav->frame.is_stale = true;
}

#endif

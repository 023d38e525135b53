/* A navigator for any small screen: fixes and keys go in, and pixels come out in strips.
 *
 *     snav_navigator_open, then for ever:
 *         snav_navigator_receive for each byte from the receiver, snav_navigator_key for each key
 *         snav_navigator_work, and send each strip that it gives to the screen
 *         snav_navigator_next_cue, and sound it
 *
 * Like the core, it keeps all its state in the caller's memory and serves one thread at a time.
 * Zero a struct before you fill it in. */
#ifndef SCOPENAV_NAVIGATOR_H
#define SCOPENAV_NAVIGATOR_H

#include "scopenav.h"

#ifdef __cplusplus
extern "C" {
#endif

#define SNAV_LEAST_WIDTH 128
#define SNAV_LEAST_HEIGHT 64
#define SNAV_LONGEST_SIDE 960
#define SNAV_FARTHEST_PIXEL_DM 2000000

enum { SNAV_MAX_STOPS = 3 };

typedef struct snav_navigator snav_navigator;

/* With one bit, a set bit is ink: lines and letters. */
enum snav_pixel_format {
    SNAV_RGB565 = 0, /* a uint16_t for each pixel, row by row */
    SNAV_RGB565_SWAPPED =
        1,                 /* its bytes swapped, so that a little-endian CPU can send them to SPI */
    SNAV_ONE_BIT_ROWS = 2, /* each row in whole bytes, with the leftmost pixel in the top bit */
    SNAV_ONE_BIT_PAGES = 3 /* a byte for each column of 8 rows, the top one in bit 0: SSD1306 */
};

enum snav_navigator_setting {
    SNAV_NIGHT = 1,
    SNAV_NORTH_UP = 2,
    SNAV_MILES = 4,
    SNAV_SILENT = 8,
    SNAV_NEVER_DIM = 16
};

enum snav_file_kind { SNAV_MAP_FILE = 0, SNAV_COURSE_FILE = 1 };

typedef struct snav_navigator_config {
    /* For the engine, which the navigator opens. `read` reads the map that was last chosen. */
    snav_config core;
    /* Both may be NULL if there is just one map. They get `core.context` and a snav_file_kind.
     * `list` copies a file's name as zero-terminated UTF-8. They return SNAV_OK, SNAV_END if there
     * are not so many files, or a negative status. */
    int (*list)(void *context, uint32_t kind, uint32_t index, char *name, uint32_t size);
    int (*choose)(void *context, uint32_t kind, uint32_t index);
    /* As `core.read`, for the course that was last chosen. NULL if there are no courses. */
    int (*read_course)(void *context, uint32_t offset, void *buffer, uint32_t size);
    /* The navigator's own memory, beside the core's; see snav_navigator_least_ram. */
    void *ram;
    uint32_t ram_bytes;
    uint16_t width; /* in pixels */
    uint16_t height;
    uint16_t frame_ms;  /* the least time from the start of one frame to that of the next */
    uint8_t format;     /* snav_pixel_format */
    uint8_t strip_rows; /* a multiple of 8; 0 means 16. It is 8 if the RAM holds no more */
    uint8_t settings;   /* snav_navigator_setting, to begin with */
    uint8_t first_map;  /* its index; another is sought if the traveller is not on it */
    uint8_t reserved[14];
} snav_navigator_config;

/* The least `ram_bytes` for the screen that `config` describes. Whatever there is beyond holds the
 * lines of a view, 8 bytes each. A view with more is read in bands: slower, but the same pixels. */
uint32_t snav_navigator_least_ram(const snav_navigator_config *config);

/* Reads nothing yet, and succeeds without a map, which the screen will say. */
int snav_navigator_open(snav_navigator **navigator, const snav_navigator_config *config);

/* Lets it remember the settings, the trip and places, and record rides. Call it once, straight
 * after opening, with an open journal from scopenav_journal.h; what that holds replaces the
 * config's settings, and its trip goes on. With NULL, the screen says that nothing will be kept. */
struct snav_journal;
void snav_navigator_keep_journal(snav_navigator *navigator, struct snav_journal *journal);

/* Sets the snav_navigator_setting flags, as the menu does. */
void snav_navigator_set(snav_navigator *navigator, uint32_t settings);

/* ---- What goes in ---- */

/* The first five are enough for all but zooming while pointing at the map. */
enum snav_key {
    SNAV_KEY_UP = 0,
    SNAV_KEY_DOWN = 1,
    SNAV_KEY_LEFT = 2,
    SNAV_KEY_RIGHT = 3,
    SNAV_KEY_SELECT = 4,
    SNAV_KEY_BACK = 5,
    SNAV_KEY_ZOOM_IN = 6,
    SNAV_KEY_ZOOM_OUT = 7
};

/* Queues one press. Returns SNAV_BUSY, and drops it, if 16 are waiting. */
int snav_navigator_key(snav_navigator *navigator, uint32_t key);

/* Takes one byte of a receiver's NMEA. Returns SNAV_OK if that ends a sound sentence, and otherwise
 * SNAV_BUSY. */
int snav_navigator_receive(snav_navigator *navigator, uint8_t byte);

/* Takes a fix from any other source, or NULL if that has none. A fix lasts for 5 seconds. */
int snav_navigator_fix(snav_navigator *navigator, const snav_fix *fix);

/* A fix with what else its source knows. */
typedef struct snav_reading {
    snav_fix fix;
    uint32_t time_s;   /* from 1970, UTC; 0 if unknown */
    int32_t height_dm; /* above the sea */
    uint16_t speed_cm_s;
    uint8_t has_height;
    uint8_t has_speed;
    uint32_t reserved;
} snav_reading;

/* As snav_navigator_fix. Without a speed, it is worked out from the positions. */
int snav_navigator_read(snav_navigator *navigator, const snav_reading *reading);

/* Returns 1 while a fix waits for snav_navigator_work. The next would take its place, so a caller
 * with a backlog of bytes holds them back until this is 0. */
int snav_navigator_has_unread_fix(const snav_navigator *navigator);

/* Guides to a destination, whose name may be NULL. A NULL destination ends the trip. */
int snav_navigator_go(snav_navigator *navigator, const snav_position *destination,
                      const char *name);

/* Guides along a course, given by its index in `list`. */
int snav_navigator_go_along(snav_navigator *navigator, uint32_t index);

/* Sets how many decimetres a pixel is, from 1 to SNAV_FARTHEST_PIXEL_DM. */
int snav_navigator_zoom(snav_navigator *navigator, uint32_t pixel_dm);

/* Opens the map anew. Call it when the files have changed. A trip goes on. */
void snav_navigator_reload(snav_navigator *navigator);

/* ---- What comes out ---- */

/* Whole rows of the screen. A frame's strips come from the top down. */
typedef struct snav_strip {
    const void *pixels; /* aligned to 4; they last until the next snav_navigator_work */
    uint32_t bytes;
    uint16_t top;
    uint16_t rows; /* 0 if there is no strip */
} snav_strip;

/* Does one short step, of which some give a strip. Returns SNAV_BUSY if it did anything, and
 * otherwise SNAV_OK: call again after the next input, or within some 100 ms. `now_ms` may wrap. */
int snav_navigator_work(snav_navigator *navigator, uint32_t now_ms, snav_strip *strip);

/* Each manoeuvre gets SNAV_CUE_SOON some 20 seconds ahead, and one of the next three some 5 seconds
 * ahead. At a standstill, none of those four comes. */
enum snav_cue {
    SNAV_NO_CUE = 0,
    SNAV_CUE_SOON = 1,
    SNAV_CUE_LEFT = 2,
    SNAV_CUE_RIGHT = 3,
    SNAV_CUE_AHEAD = 4, /* a manoeuvre without a side */
    SNAV_CUE_OFF_ROUTE = 5,
    SNAV_CUE_ARRIVED = 6,
    SNAV_CUE_WAYPOINT = 7 /* a stop is reached, or a course's waypoint is near */
};

/* Takes the oldest snav_cue that waits. Only the last four are kept. */
uint32_t snav_navigator_next_cue(snav_navigator *navigator);

/* A tune for each cue: returns the hertz to play so long after its start, 0 for a rest, or -1 once
 * it is over. It touches no state, so an interrupt may call it. */
int32_t snav_cue_pitch(uint32_t cue, uint32_t ms);

enum snav_trip_state {
    SNAV_NO_TRIP = 0,
    SNAV_TRIP_WAITING = 1, /* for a fix, a map or the search */
    SNAV_TRIP_GUIDING = 2,
    SNAV_TRIP_FAILED = 3 /* the next fix tries again */
};

/* For a buzzer, a backlight or a log. */
typedef struct snav_navigator_status {
    snav_progress progress;    /* while guiding: to the next stop, if there is one */
    snav_position destination; /* unless the trip is a course */
    int32_t map_status;        /* SNAV_OK; SNAV_END without a map; or why it cannot be used */
    int32_t trip_status;       /* why the trip failed */
    uint32_t frames;
    uint32_t roads;  /* in the last frame */
    uint32_t letter; /* the code point that SNAV_KEY_SELECT would type, or 0 */
    uint8_t trip;    /* snav_trip_state */
    uint8_t has_fix;
    uint8_t is_on_map; /* the last fix is */
    uint8_t is_course;
    uint8_t settings;
    uint8_t is_dimmed;   /* 1 while the backlight should be low */
    uint16_t speed_cm_s; /* 0 at a standstill */
    uint32_t ridden_dm;  /* these two are of the ride, and leave out standstills */
    uint32_t ridden_s;
} snav_navigator_status;

void snav_navigator_get_status(const snav_navigator *navigator, snav_navigator_status *status);

/* What the user has made of the trip with the keys, or what the journal held of it. */
typedef struct snav_trip_plan {
    snav_position stops[SNAV_MAX_STOPS]; /* the next first */
    snav_position blocks[4];
    uint32_t course_index;
    uint32_t course_done_dm;
    uint8_t stop_count;
    uint8_t block_count;
    uint8_t is_reversed;
    uint8_t is_offered; /* 1 while the screen shows a trip that SNAV_KEY_SELECT would take */
    uint32_t reserved[3];
    char name[128]; /* of the destination or the course */
} snav_trip_plan;

void snav_navigator_get_plan(const snav_navigator *navigator, snav_trip_plan *plan);

#ifdef __cplusplus
}
#endif

#endif

/* scopenav: exact routes from a flash image, in the working memory that the caller gives.
 *
 *     snav_open -> snav_route -> snav_step until it is not SNAV_BUSY -> snav_next until SNAV_END
 *
 * Every call returns a negative snav_status on failure, which ends the query but leaves the engine
 * ready for the next one. Engines share nothing; one engine serves one thread at a time.
 *
 * Zero a struct before you fill it in: zero is every field's default, and later versions give
 * meaning to the reserved fields. */
#ifndef SCOPENAV_H
#define SCOPENAV_H

#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

/* The newest image format that this core reads. */
#define SNAV_FORMAT 1
/* The bytes at the start of an image that snav_identify needs. */
#define SNAV_PREFIX_BYTES 32
/* A buffer of this size holds any name and its terminating zero. */
#define SNAV_NAME_BYTES 128
/* The same for a house number. */
#define SNAV_NUMBER_BYTES 24

enum snav_status {
    SNAV_OK = 0,
    SNAV_BUSY = 1, /* call again */
    SNAV_END = 2,  /* the route has no more points */
    SNAV_NO_ROUTE = -1,
    SNAV_OUT_OF_MEMORY = -2,
    SNAV_NO_ROAD_NEARBY = -3,
    SNAV_CORRUPT_IMAGE = -4,
    SNAV_IO_ERROR = -5,
    SNAV_NOT_AN_IMAGE = -6,
    SNAV_NEWER_FORMAT = -7,
    SNAV_NO_SUCH_VERTEX = -8,
    SNAV_COST_OVERFLOW = -9, /* any route would cost 2^31 or more */
    SNAV_CANCELLED = -10,
    SNAV_BAD_CALL = -11,      /* an argument out of range, or a call out of order */
    SNAV_NOT_IN_IMAGE = -12,  /* the image was built without what the call needs */
    SNAV_BAD_COURSE = -13,    /* the file is no course, or is damaged */
    SNAV_COURSE_UNREAD = -14, /* its `read` has failed */
    SNAV_NO_DETOUR = -15      /* no way round a blocked road was found */
};

/* The engine. It lives inside the working memory. */
typedef struct snav snav;

/* ---- Opening an image ---- */

typedef struct snav_config {
    /* Copies `size` bytes of the image, from `offset`, to `buffer`. Returns 0, or anything else on
     * failure. It is asked for the prefix once, and otherwise for one whole aligned page. `buffer`
     * is aligned to 4. */
    int (*read)(void *context, uint32_t offset, void *buffer, uint32_t size);
    void *context;
    /* All the working memory. Up to 7 bytes are lost if it is not aligned to 8. The caller must
     * leave it alone for as long as the engine is used. */
    void *ram;
    uint32_t ram_bytes;
    uint32_t reserved[3];
} snav_config;

enum snav_image_flag {
    SNAV_HAS_SHAPES = 1,
    SNAV_HAS_NAMES = 2,
    SNAV_HAS_S_REACH = 4, /* routes are not guaranteed exact */
    SNAV_HAS_HEIGHTS = 8
};

typedef struct snav_identity {
    uint32_t format;
    uint32_t flags;    /* snav_image_flag */
    uint32_t image_id; /* a hash of the content */
    uint32_t page_bytes;
    uint32_t page_count; /* the image is page_count * page_bytes long */
    uint32_t reserved[3];
} snav_identity;

/* Reads the first SNAV_PREFIX_BYTES of an image, at any alignment, without an engine. On
 * SNAV_NEWER_FORMAT, only identity->format is set. */
int snav_identify(const void *prefix, snav_identity *identity);

/* Opens the image. There is nothing to close: stop using the working memory. */
int snav_open(snav **engine, const snav_config *config);

/* The bytes of RAM in which every query on this image fits, with instructions and following, as
 * `scopenav build --ram` proved it. Returns 0 if the image has no proof or cannot be read. */
uint32_t snav_ram_bound(snav *engine);

/* Checks the checksums of `count` pages, from page `first`. This drops any query. */
int snav_check_pages(snav *engine, uint32_t first, uint32_t count);

/* ---- Finding a route ---- */

typedef struct snav_position {
    int32_t lat; /* microdegrees */
    int32_t lon;
} snav_position;

enum snav_request_flag {
    SNAV_FROM_VERTEX = 1,  /* start at from_vertex, not at the road nearest to `from` */
    SNAV_TO_VERTEX = 2,    /* the same for the target */
    SNAV_HEADING = 4,      /* the traveller faces `heading`, and turns round only where they may */
    SNAV_INSTRUCTIONS = 8, /* fill in each point's manoeuvre */
    SNAV_TO_VIA = 16,      /* another leg follows: end with SNAV_VIA, not SNAV_ARRIVE */
    SNAV_FROM_FIX = 32     /* start at the first fix that snav_feed gets; see "Following" */
};

typedef struct snav_request {
    uint64_t from_vertex; /* ids as `scopenav export` prints them */
    uint64_t to_vertex;
    snav_position from;
    snav_position to;
    uint32_t flags;         /* snav_request_flag */
    uint16_t heading;       /* degrees clockwise from north, below 360 */
    uint16_t snap_radius_m; /* how far a road may be from a position; 0 means 2000 */
    uint32_t reserved[2];
} snav_request;

/* Starts a query with a cold cache, dropping the previous one. Reads nothing yet. */
int snav_route(snav *engine, const snav_request *request);

/* Does at most `work` units of the query; a unit is about one vertex. A page while snapping counts
 * as up to 8. Returns SNAV_BUSY until the route is found, then SNAV_OK. */
int snav_step(snav *engine, uint32_t work);

/* Ends the query. Until the next snav_route, snav_step and snav_next return SNAV_CANCELLED. */
void snav_cancel(snav *engine);

/* Gives the cost of the route that was found, in the image's weight units. */
int snav_cost(const snav *engine, uint32_t *cost);

/* ---- Reading the route ---- */

enum snav_manoeuvre {
    SNAV_NONE = 0,
    SNAV_DEPART = 1,
    SNAV_ARRIVE = 2,
    SNAV_VIA = 3,
    SNAV_STRAIGHT = 4,
    SNAV_SLIGHT_LEFT = 5,
    SNAV_LEFT = 6,
    SNAV_SHARP_LEFT = 7,
    SNAV_SLIGHT_RIGHT = 8,
    SNAV_RIGHT = 9,
    SNAV_SHARP_RIGHT = 10,
    SNAV_U_TURN = 11,
    SNAV_KEEP_LEFT = 12,
    SNAV_KEEP_RIGHT = 13,
    SNAV_RAMP_LEFT = 14,
    SNAV_RAMP_RIGHT = 15,
    SNAV_MERGE = 16,
    SNAV_ROUNDABOUT = 17,
    SNAV_BOARD_FERRY = 18,
    SNAV_LEAVE_FERRY = 19
};

typedef struct snav_point {
    uint64_t vertex; /* the id, if is_vertex */
    snav_position position;
    uint32_t distance_dm; /* from the start, in decimetres */
    uint32_t duration_ds; /* from the start, in tenths of a second */
    uint32_t name;        /* of the road that the manoeuvre leads onto, for snav_name; 0 if none */
    uint16_t bearing;     /* of that road, in degrees clockwise from north */
    uint8_t is_vertex;    /* 0 for a bend, and for an end of the route inside an edge */
    uint8_t manoeuvre;    /* snav_manoeuvre; name, bearing and what follows are set only with one */
    uint8_t exit;         /* for SNAV_ROUNDABOUT, counted from 1; 0 if the exit has no number */
    uint8_t by_train;     /* 1 if the ferry that is boarded or left is a car train */
    uint16_t exit_number; /* of a motorway's exit, such as "12a", for snav_name; 0 if none */
    uint32_t destination; /* what the sign says, such as "A1: Lisboa", likewise */
} snav_point;

/* Gives the route's next point and returns SNAV_OK, or returns SNAV_END after the last. The route
 * is unrolled as it is read, so its length needs no RAM. */
int snav_next(snav *engine, snav_point *point);

typedef struct snav_climb {
    int32_t height_dm;  /* above the sea */
    uint32_t ascent_dm; /* from the start, like the descent */
    uint32_t descent_dm;
    uint32_t reserved;
} snav_climb;

/* Describes the point that snav_next last gave; after the last, the whole route. Reads nothing.
 * Without SNAV_HAS_HEIGHTS, all is 0. */
void snav_get_climb(const snav *engine, snav_climb *climb);

/* Makes snav_next start again from the first point. */
int snav_rewind(snav *engine);

/* Copies a name as zero-terminated UTF-8, cut between characters if `size` is too small. Returns
 * its length. A failure here does not end the query. */
int snav_name(snav *engine, uint32_t name, char *text, uint32_t size);

/* ---- Following a route ----
 *
 *     snav_route -> for each fix: snav_feed -> snav_follow until it is not SNAV_BUSY
 *
 * snav_follow does the search too, and searches again once the fixes have left the route. Whenever
 * it has returned SNAV_OK, snav_cost, snav_rewind and snav_next give the route that is followed. */

typedef struct snav_fix {
    snav_position position;
    uint16_t heading;    /* of travel, in degrees clockwise from north, below 360 */
    uint8_t has_heading; /* leave it 0 at a standstill, where a receiver's course is noise */
    uint8_t reserved[5];
} snav_fix;

enum snav_follow_state {
    SNAV_ON_ROUTE = 0,
    SNAV_OFF_ROUTE =
        1,           /* the fix is away from the route; the rest tells of the last that was not */
    SNAV_ARRIVED = 2 /* and stays so until the next snav_route */
};

typedef struct snav_progress {
    snav_point next;        /* the next manoeuvre; a roundabout is that until it is left */
    snav_position position; /* the traveller's, on the route */
    uint32_t to_next_dm;
    uint32_t distance_left_dm;
    uint32_t duration_left_ds;
    uint16_t reroutes; /* since snav_route */
    uint8_t state;     /* snav_follow_state */
    /* The manoeuvre after `next`, if it comes within 100 m or 10 s of it, or within 25 s of a
     * traveller who is on a roundabout; otherwise all 0. */
    uint8_t then_manoeuvre;
    uint16_t then_dm; /* from `next` */
    uint8_t then_exit;
    /* Where a roundabout's exit leads, in steps of 2 degrees to the right of the road into it. */
    int8_t exit_turn;
    uint32_t ascent_left_dm; /* 0 without SNAV_HAS_HEIGHTS */
} snav_progress;

/* Takes a fix, in place of any that snav_follow has not begun on. Reads nothing yet. After a failed
 * query, this tries again from the fix. */
int snav_feed(snav *engine, const snav_fix *fix);

/* Does at most `work` units, as snav_step counts them or one for a point of the route. Returns
 * SNAV_BUSY until it has caught up with the last fix, then fills in `progress`. */
int snav_follow(snav *engine, uint32_t work, snav_progress *progress);

/* Returns 1 if traffic keeps left on this map, so that a U-turn swings to the right. Returns 0 if
 * it keeps right, or if the image does not tell. */
int snav_keeps_left(snav *engine);

/* ---- Blocked roads ---- */

#define SNAV_MAX_BLOCKS 4

/* Each position closes the road nearest to it, from junction to junction and both ways. Zero the
 * struct once; `at` and `count` may then be read or set at any time, and the next search uses them.
 */
typedef struct snav_blocks {
    snav_position at[4]; /* SNAV_MAX_BLOCKS */
    uint32_t count;
    uint32_t reserved;
    uint64_t state[26];
} snav_blocks;

/* Keeps all later routes and reroutes off these roads, or fails them with SNAV_NO_DETOUR. The
 * engine uses the struct until it is given another, or NULL. A search that is under way starts
 * again. */
void snav_heed_blocks(snav *engine, snav_blocks *blocks);

/* For a traveller who is following a route: adds the road ahead to the blocks, heeds them, and has
 * snav_follow find a new route. SNAV_BAD_CALL if there is no progress yet, or no room for a block.
 */
int snav_block_ahead(snav *engine, snav_blocks *blocks);

/* ---- Fixes from a receiver ---- */

#define SNAV_NO_TIME 0xFFFFFFFFu

/* What is known of one stream of NMEA 0183 sentences. Zero it to begin. */
typedef struct snav_nmea {
    uint32_t time_ms;  /* of the latest moment, from midnight UTC, or SNAV_NO_TIME */
    uint8_t has_fixed; /* this and the rest are the reader's own */
    uint8_t has_checksums;
    uint8_t seen;    /* a bit for each kind of sentence that the moment has had, */
    uint8_t awaited; /* and that its fix waits for */
    uint16_t course; /* plus 1; 0 for none */
    uint8_t marks;
    uint8_t is_void;
    uint8_t moments;     /* counts round */
    uint8_t never_waits; /* for the desktop, which holds each fix until the next moment */
    uint8_t reserved[2];
} snav_nmea;

enum snav_nmea_result {
    SNAV_NMEA_FIX = 0,
    SNAV_NMEA_NO_FIX = 1, /* the receiver says that it has no position, or simulates one */
    SNAV_NMEA_OTHER = 2,  /* a sentence without a position, or one more about the same moment */
    SNAV_NMEA_DAMAGED = 3
};

/* Reads one sentence, from its `$`; what follows the checksum is ignored. Takes RMC, GGA, GNS and
 * GLL from any talker. Returns a snav_nmea_result, and sets `fix` only with SNAV_NMEA_FIX. A moment
 * gives one fix, once the kinds that the moment before had have all come and none disowns it. */
int snav_nmea_read(snav_nmea *reader, const char *line, uint32_t size, snav_fix *fix);

/* ---- Drawing and searching the map ----
 *
 * These keep their place in a struct of the caller's, and use only the page cache. So they may be
 * called at any time, between any other calls, and their failures do not end the query. Each call
 * reads at most a few dozen pages. */

/* Up to this many decimetres a pixel, a view has every road on any map. */
#define SNAV_DETAIL_DM 60

/* From the greatest road to the least, and then what carries a traveller. */
enum snav_road_class {
    SNAV_CLASS_MOTORWAY,
    SNAV_CLASS_TRUNK,
    SNAV_CLASS_PRIMARY,
    SNAV_CLASS_SECONDARY,
    SNAV_CLASS_TERTIARY,
    SNAV_CLASS_STREET,
    SNAV_CLASS_SERVICE,
    SNAV_CLASS_PEDESTRIAN,
    SNAV_CLASS_TRACK,
    SNAV_CLASS_CYCLEWAY,
    SNAV_CLASS_PATH,
    SNAV_CLASS_FOOTWAY,
    SNAV_CLASS_STEPS,
    SNAV_CLASS_FERRY,
    SNAV_CLASS_TRAIN
};

/* West is greater than east in a box that lies across longitude 180. */
typedef struct snav_box {
    snav_position south_west;
    snav_position north_east;
} snav_box;

/* Kinds below SNAV_FIRST_LAND_LINE are areas, each painted over those before it. Later versions may
 * add kinds, so pass over any that you do not know. */
enum snav_land_kind {
    SNAV_LAND_BUILT_UP = 1,
    SNAV_LAND_PARK = 2,
    SNAV_LAND_WOOD = 3,
    SNAV_LAND_WATER = 4,
    SNAV_FIRST_LAND_LINE = 8,
    SNAV_LAND_STREAM = 8,
    SNAV_LAND_RIVER = 9,  /* or a canal */
    SNAV_LAND_SHORE = 10, /* of a water whose side the map does not tell */
    SNAV_LAND_RAILWAY = 11,
    SNAV_LAND_WATER_NAME = 15 /* a piece of no length, where the name may be written */
};

/* A straight piece of a road, of the route or of the land. */
typedef struct snav_piece {
    snav_position from;
    snav_position to;
    uint32_t distance_dm; /* on a route, from its start to `to` */
    uint32_t name;        /* of a road or a water, for snav_name; 0 if none */
    uint8_t road_class;   /* on a road, its snav_road_class */
    uint8_t joins;        /* 1 if it goes on from the last piece, on the same line */
    uint8_t land_kind;    /* on the land, its snav_land_kind */
    uint8_t reserved[5];
} snav_piece;

typedef struct snav_view {
    uint32_t state[72];
} snav_view;

/* Where the parts of a route lie. Zero it once and keep it from frame to frame; it notices a
 * new route by itself. */
typedef struct snav_route_view {
    uint64_t state[288];
} snav_route_view;

/* Gives a box round all the roads. */
int snav_map_box(snav *engine, snav_box *box);

/* Begins on the roads in a box, for a screen on which a pixel is `pixel_dm` decimetres. At far
 * scales they are the greater ones, simplified. */
int snav_view_roads(snav *engine, snav_view *view, const snav_box *box, uint32_t pixel_dm);

/* Gives the next piece whose own box touches the view's, unclipped and in no order of class, and
 * returns SNAV_OK; or returns SNAV_BUSY without one, or SNAV_END. */
int snav_next_road(snav *engine, snav_view *view, snav_piece *piece);

/* The same two for the land; an image without land has no pieces. The edges of all areas come
 * first, then lines, then names. The edges of each kind form closed rings, in no order, so some lie
 * outside the box. A point in the box belongs to a kind if a ray from it crosses an odd number of
 * that kind's edges. A caller can therefore fill a strip of the screen as the edges come. */
int snav_view_land(snav *engine, snav_view *view, const snav_box *box, uint32_t pixel_dm);
int snav_next_land(snav *engine, snav_view *view, snav_piece *piece);

/* The same two for the route that was found, in the order of travel. Only the first view of a
 * route unrolls all of it. Both return SNAV_BAD_CALL while there is no route. */
int snav_view_route(snav *engine, snav_route_view *view, const snav_box *box);
int snav_next_of_route(snav *engine, snav_route_view *view, snav_piece *piece);

enum snav_kind {
    SNAV_ANY_KIND = 0,
    SNAV_STREET = 1,
    SNAV_TOWN = 2 /* the profile's kinds of places follow */
};

enum snav_search_flag {
    SNAV_WHOLE_NAME = 1, /* the text is all of the name, or of a road's number */
    SNAV_BEST_FIRST = 2  /* whole names come first, and of those the greatest towns */
};

/* What became of a house number in the text. */
enum snav_number_fit {
    SNAV_NO_NUMBER = 0,
    SNAV_AT_HOUSE = 1,
    SNAV_BETWEEN_HOUSES = 2, /* the map lacks it, but has its neighbours */
    SNAV_STREET_ONLY = 3
};

typedef struct snav_result {
    snav_position position; /* of a street, its nearest point; of a house, where it faces that */
    uint32_t distance_dm;
    uint32_t name; /* these two are for snav_name; 0 if none */
    uint32_t town;
    uint8_t kind;       /* snav_kind */
    uint8_t number_fit; /* snav_number_fit */
    uint8_t town_size;  /* of a town: 1 hamlet, 2 quarter, 3 village, 4 town, 5 city; or 0 */
    uint8_t reserved[5];
    uint32_t houses; /* for snav_list_houses; 0 if it has none */
} snav_result;

typedef struct snav_search {
    uint32_t state[384];
} snav_search;

/* Begins a search for what has `text`, in UTF-8, at the start of a word of its name, whatever the
 * case and accents. Looser matches follow, and of equal ones the nearest come first. The text may
 * hold a house number and a town. An empty text finds all of a kind. SNAV_NOT_IN_IMAGE without an
 * index. */
int snav_find(snav *engine, snav_search *search, const char *text, uint32_t kind, uint32_t flags,
              const snav_position *near);

/* Begins a search for the houses of another search's result, in the order of their numbers. */
int snav_list_houses(snav *engine, snav_search *search, uint32_t houses, const snav_position *near);

/* Gives the number of the last result, or an empty text unless that was SNAV_AT_HOUSE. `text` has
 * room for SNAV_NUMBER_BYTES. Returns its length. */
int snav_house_number(snav *engine, const snav_search *search, char *text);

/* Begins a search for the one nearest road within `radius_m`, or 2000 if that is 0. It needs no
 * index. */
int snav_locate(snav *engine, snav_search *search, const snav_position *near, uint32_t radius_m);

/* Gives the next result, and returns SNAV_OK; or SNAV_BUSY, or SNAV_END. */
int snav_next_result(snav *engine, snav_search *search, snav_result *result);

/* After snav_find, and in place of snav_next_result: gives the next of the code points, ascending,
 * with which the text can go on and still find something of any kind. They are small letters
 * without accents, digits, or a space. Returns SNAV_OK, SNAV_BUSY or SNAV_END. */
int snav_next_letter(snav *engine, snav_search *search, uint32_t *letter);

/* Returns the name of a kind, for snav_name, or 0 if there are not so many. */
int snav_kind_name(snav *engine, uint32_t kind);

/* Copies bytes of the optional section whose tag is these four letters. SNAV_NOT_IN_IMAGE if there
 * is none. The section must tell its own length. */
int snav_read_section(snav *engine, const char *tag, uint32_t offset, void *buffer, uint32_t size);

/* ---- Following a course ----
 *
 *     snav_course_open -> for each fix: snav_course_feed -> snav_course_follow until not SNAV_BUSY
 *
 * A course is a file from `scopenav course`. It holds its own line, manoeuvres and names, so the
 * engine serves only to find a way back to it. No failure ends a course: after SNAV_COURSE_UNREAD,
 * the same call takes up where it stopped. */

#define SNAV_COURSE_BLOCK_BYTES 128

typedef struct snav_course {
    uint64_t state[96];
} snav_course;

typedef struct snav_course_info {
    uint32_t id; /* a hash of the content */
    uint32_t block_count;
    uint32_t flags; /* SNAV_HAS_HEIGHTS, or 0 */
    uint32_t distance_dm;
    uint32_t duration_ds;
    uint32_t ascent_dm;
    snav_box box;         /* round all of it */
    uint32_t done_dm;     /* up to the traveller's place, or to where their way back joins it */
    uint8_t is_returning; /* 1 while the engine's route is that way back */
    /* 1 while the traveller follows a loop's last part to its start. All of it is then left. */
    uint8_t is_approaching;
    uint8_t is_reversed; /* 1 after snav_course_open_reversed */
    uint8_t has_reverse; /* 1 if the file holds the other direction too */
    uint32_t waypoint_count;
    uint8_t reserved[4];
} snav_course_info;

/* A named place that a course passes, such as a summit or a fountain. */
typedef struct snav_waypoint {
    snav_position position; /* its own, which may lie beside the course */
    uint32_t distance_dm;   /* from the course's start; no two have the same */
    uint32_t left_dm; /* to its end. The progress's distance_left_dm less this is still to go */
    uint32_t reserved[2];
} snav_waypoint;

typedef struct snav_course_view {
    uint32_t state[16];
} snav_course_view;

/* Opens a course, or starts it again. `read` is as in snav_config, and is asked for one aligned
 * block at a time. */
int snav_course_open(snav_course *course,
                     int (*read)(void *context, uint32_t offset, void *buffer, uint32_t size),
                     void *context);

/* The same, from its end to its start, with that direction's own manoeuvres and climb. Returns
 * SNAV_NOT_IN_IMAGE for a file that holds only one direction, as those of version 0.2 do. */
int snav_course_open_reversed(snav_course *course,
                              int (*read)(void *context, uint32_t offset, void *buffer,
                                          uint32_t size),
                              void *context);

/* Between opening and the first fix: goes on from the done_dm of an earlier ride, so that the right
 * lap is joined, and a loop's last part ends it. Reads nothing yet. */
int snav_course_resume(snav_course *course, uint32_t done_dm);

/* Gives the first waypoint that lies `from_dm` or more from the start, and copies its name as
 * snav_name does. Returns SNAV_OK, or SNAV_END if there is none. It may be called at any time. */
int snav_course_waypoint(snav_course *course, uint32_t from_dm, snav_waypoint *waypoint, char *name,
                         uint32_t size);

/* Gives the height above the sea at a distance from the start, at any time. Returns SNAV_END beyond
 * the end, and SNAV_NOT_IN_IMAGE for a course without heights. */
int snav_course_height(snav_course *course, uint32_t at_dm, int32_t *height_dm);

/* Copies bytes of the pictures of a course's names, at any time. They are laid out as an image's
 * FORM section. Returns SNAV_NOT_IN_IMAGE for a course that needs none. */
int snav_course_glyphs(snav_course *course, uint32_t offset, void *buffer, uint32_t size);

/* Reads nothing. */
void snav_course_describe(const snav_course *course, snav_course_info *info);

/* These three are as snav_feed, snav_follow and snav_name. A way back replaces the engine's query,
 * and counts in progress->reroutes. Without one, or with an engine of NULL, a traveller who is away
 * from the course is SNAV_OFF_ROUTE. The names are those of the last progress. */
int snav_course_feed(snav_course *course, const snav_fix *fix);
int snav_course_follow(snav_course *course, snav *engine, uint32_t work, snav_progress *progress);
int snav_course_name(snav_course *course, snav *engine, uint32_t name, char *text, uint32_t size);

/* These two are as snav_heed_blocks and snav_block_ahead. Shortly before a block, the traveller is
 * led off the course, and back to it beyond the block. */
void snav_course_heed_blocks(snav_course *course, snav *engine, snav_blocks *blocks);
int snav_course_block_ahead(snav_course *course, snav *engine, snav_blocks *blocks);

/* These two are as snav_view_route and snav_next_of_route, and may be called at any time. */
int snav_view_course(snav_course_view *view, const snav_box *box);
int snav_next_of_course(snav_course *course, snav_course_view *view, snav_piece *piece);

/* ---- Statistics ---- */

/* Counts since snav_route. They are the same on every CPU, given the same image and RAM. */
typedef struct snav_stats {
    uint32_t peak_ram; /* the most bytes of RAM in use at once, cached pages included */
    uint32_t scanned_cellular;
    uint32_t scanned_boundary;
    uint32_t max_queue_cellular; /* labels, in one direction */
    uint32_t max_queue_boundary;
    uint32_t cells_touched;
    uint32_t page_reads;
    uint32_t bytes_read;
    /* What the query could not do without, in bytes. The rest of its RAM is spare cache. */
    uint32_t ram_state;
    uint32_t ram_queues;
    uint32_t ram_settled;
    uint32_t ram_cache;
    uint32_t reserved[4];
} snav_stats;

void snav_get_stats(const snav *engine, snav_stats *stats);

#ifdef __cplusplus
}
#endif

#endif

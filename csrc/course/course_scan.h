/* A course that is being followed, and the scans of its line that a fix calls for. Lengths are in
 * decimetres. */
#ifndef SNAV_COURSE_SCAN_H
#define SNAV_COURSE_SCAN_H

#include "../guidance/follow_track.h"
#include "course_file.h"

#define SNAV_LOOP_GAP SNAV_METRES(200)

enum snav_ride_stage {
    SNAV_RIDE_WAITING,
    SNAV_RIDE_GUIDING,   /* reading the next cues */
    SNAV_RIDE_RETURNING, /* the engine follows the way back */
    SNAV_RIDE_WATCHING,  /* for a blocked road on the course ahead */
    /* The scans. */
    SNAV_RIDE_TRACKING, /* for the fix's place, near the last one */
    SNAV_RIDE_JOINING,  /* for a place that the traveller is on and goes along, anywhere */
    SNAV_RIDE_AIMING,   /* for the place to head for, */
    SNAV_RIDE_LEADING,  /* and for the one a little beyond it */
    SNAV_RIDE_RESUMING  /* for the place at which an earlier ride stopped */
};

typedef struct snav_ride {
    snav_course_file file;
    uint8_t stage;
    uint8_t unread; /* fixes since the last that was looked at */
    bool has_fix;
    bool has_joined;
    bool is_on;        /* whether the tracker has the traveller's place */
    bool was_on;       /* at the fix before */
    bool is_returning; /* and then the tracker is at the way back's target */
    bool is_new_way;
    bool has_left_way;   /* whether the new way back is for one who left the last */
    bool keeps_to_way;   /* back, as of the last fix */
    bool is_guessed;     /* whether the pass was chosen before the direction of travel was known */
    bool is_approaching; /* the start of a loop, by its last stretch, which the tracker is on */
    bool has_tried;      /* to find a way back, from `tried_at` */
    bool shows_map_names;
    uint8_t overshoots; /* of the ways back that were tried for this fix */
    bool has_direction;
    bool best_is_drawn;
    bool seeks_block;      /* and has read up to `block` for its place */
    uint16_t direction;    /* of travel */
    uint16_t best_bearing; /* of the course, at the way back's target */
    uint16_t ways_back;
    uint32_t block;      /* the next to scan, */
    uint32_t base_block; /* and the first that tracking needs */
    uint32_t cost;       /* of `best`; SNAV_NOWHERE until a scan has found one */
    uint32_t best_block;
    snav_place best;
    snav_place anchor;   /* the last place of the traveller's that is beyond doubt */
    uint32_t settled_at; /* from here on, the tracker's are */
    uint32_t begun_at;   /* the ride has begun once the anchor is here; SNAV_NOWHERE at first */
    uint32_t cue;        /* the next to read; while it is being sought, the least, */
    uint32_t last_cue;   /* and the greatest that it can be */
    /* These are for blocked roads, and stay 0 without them; see detour/course_blocks.c. */
    int (*watch)(struct snav_ride *ride, snav *engine);
    uint32_t closed_from; /* the stretch before a block, which is not joined */
    uint32_t closed_for;
    snav_position tried_at;
    snav_position approach; /* the way back's last point before its end */
    snav_position trail[2];
    snav_fix fix; /* the latest */
    snav_tracker tracker;
} snav_ride;

typedef char snav_ride_fits[sizeof(snav_ride) <= sizeof(snav_course) ? 1 : -1];

/* Starts a scan for the tracker's fix. That for SNAV_RIDE_LEADING goes on from `best`. */
SNAV_PRIVATE void snav_scan_begin(snav_ride *ride, uint32_t stage);

/* Scans one block, or skips some. Returns SNAV_BUSY, then SNAV_OK; or a failure. */
SNAV_FRAMED int snav_scan_step(snav_ride *ride);

/* Whether a place lies so near the end that the ride should not begin there, nor skip to it. That
 * holds on a loop, which is any course whose ends are less than `gap` apart. */
SNAV_PRIVATE bool snav_is_last_stretch(const snav_ride *ride, uint32_t distance, uint32_t gap);

static inline bool snav_has_begun(const snav_ride *ride) {
    return ride->anchor.distance >= ride->begun_at;
}

/* Whether a place lies between the anchor and a little beyond where the tracker is. */
SNAV_PRIVATE bool snav_is_expected(const snav_ride *ride, uint32_t distance);

#endif

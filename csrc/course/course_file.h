/* A course's file, block by block (docs/courses.md). Each function that returns a status reads at
 * most one block, and changes nothing of the caller's if that fails. */
#ifndef SNAV_COURSE_FILE_H
#define SNAV_COURSE_FILE_H

#include "../guidance/follow_track.h"

/* Word for word as stored. */
typedef struct snav_course_header {
    uint32_t magic;
    uint32_t format;
    uint32_t id;
    uint32_t flags;
    uint32_t block_count;
    uint32_t line_blocks;
    uint32_t cue_count;
    uint32_t distance;
    uint32_t duration;
    uint32_t ascent;
    snav_position start;
    snav_position end;
    snav_box box;
    uint32_t credit;
    uint32_t waypoint_count; /* these three are 0 in the files of version 0.2 */
    uint32_t first_waypoint_block;
    uint32_t reverse_block; /* the other direction's header */
} snav_course_header;

/* A snav_course begins with this. */
typedef struct snav_course_file {
    int (*read)(void *context, uint32_t offset, void *buffer, uint32_t size);
    void *context;
    uint32_t origin; /* the header's block, from which all others are counted */
    uint32_t loaded; /* the number of the block in `words`, or SNAV_NOWHERE */
    snav_course_header header;
    uint32_t words[SNAV_COURSE_BLOCK_BYTES / 4];
} snav_course_file;

/* A place in one block of the line. */
typedef struct snav_line {
    snav_place place;
    uint32_t height; /* signed */
    uint8_t at;      /* the next byte */
    uint8_t left;    /* pieces */
    bool is_drawn;   /* whether the piece that led to `place` has no road under it */
} snav_line;

/* The caller has set `read`, `context` and `origin`. On failure, header.line_blocks is 0. */
SNAV_PRIVATE int snav_course_file_open(snav_course_file *file);

/* Goes to the first point of a block of the line, counted from 0. */
SNAV_FRAMED int snav_line_open(snav_course_file *file, uint32_t block, snav_line *line);

/* Just after that: how many blocks from this one on keep within `distance` of its first point. */
SNAV_PRIVATE uint32_t snav_line_blocks_within(const snav_course_file *file, uint32_t distance);

/* Moves to the block's next point, or returns SNAV_END. */
SNAV_FRAMED int snav_line_next(snav_course_file *file, uint32_t block, snav_line *line);

/* A cue is a point that has a manoeuvre. */
SNAV_FRAMED int snav_cue_read(snav_course_file *file, uint32_t index, snav_point *point,
                              snav_ring *ring);

/* Gives the number of its name too. */
SNAV_PRIVATE int snav_waypoint_read(snav_course_file *file, uint32_t index, snav_place *place,
                                    uint32_t *name);

/* As snav_name. */
SNAV_PRIVATE int snav_course_text(snav_course_file *file, uint32_t name, char *text, uint32_t size);

#endif

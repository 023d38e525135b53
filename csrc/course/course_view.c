/* The pieces of a course in a box. */
#include <string.h>

#include "../atlas/aside.h"
#include "../atlas/boxes.h"
#include "../engine/geometry.h"
#include "course_file.h"

typedef struct snav_line_view {
    snav_box box;
    snav_line line; /* with no pieces left, `block` is the next to open */
    uint32_t block;
    bool was_in_view;
} snav_line_view;

typedef char line_view_fits[sizeof(snav_line_view) <= sizeof(snav_course_view) ? 1 : -1];

int snav_view_course(snav_course_view *view, const snav_box *box) {
    snav_line_view *own = SNAV_STATE_OF(snav_line_view, view);
    memset(own, 0, sizeof *own);
    if (snav_box_take(box, &own->box))
        return SNAV_OK;
    own->block = SNAV_NOWHERE;
    return SNAV_BAD_CALL;
}

static int open_block_in_view(snav_course_file *file, snav_line_view *view) {
    snav_line *line = &view->line;
    if (view->block >= file->header.line_blocks)
        return SNAV_END;
    int status = snav_line_open(file, view->block, line);
    if (status)
        return status;
    /* A unit of length is a little over a decimetre, which errs on the safe side. */
    uint32_t away = snav_box_distance(&view->box, &line->place.position);
    uint32_t skipped = line->left ? snav_line_blocks_within(file, away) : 1;
    if (skipped) {
        view->block += skipped;
        view->was_in_view = false;
        line->left = 0;
    }
    return SNAV_BUSY;
}

static int try_piece_of_course(snav_course_file *file, snav_line_view *view, snav_piece *piece) {
    snav_line *line = &view->line;
    memset(piece, 0, sizeof *piece);
    piece->from = line->place.position;
    int status = snav_line_next(file, view->block, line);
    if (status)
        return status;
    view->block += !line->left;
    piece->to = line->place.position;
    piece->distance_dm = line->place.distance;
    piece->joins = view->was_in_view;
    view->was_in_view = snav_piece_touches(piece, &view->box);
    return view->was_in_view ? SNAV_OK : SNAV_BUSY;
}

int snav_next_of_course(snav_course *course, snav_course_view *view, snav_piece *piece) {
    snav_course_file *file = SNAV_STATE_OF(snav_course_file, course);
    snav_line_view *own = SNAV_STATE_OF(snav_line_view, view);
    int status = SNAV_BUSY;
    for (uint32_t left = SNAV_STEPS_PER_CALL; status == SNAV_BUSY && left; left--)
        status =
            own->line.left ? try_piece_of_course(file, own, piece) : open_block_in_view(file, own);
    return status;
}

/* The height of a course at any distance from its start. */
#include "../atlas/aside.h"
#include "../engine/geometry.h"
#include "course_file.h"

int snav_course_height(snav_course *course, uint32_t at_dm, int32_t *height_dm) {
    snav_course_file *file = SNAV_STATE_OF(snav_course_file, course);
    uint32_t block = 0, end = file->header.line_blocks;
    snav_line line, before;
    if (!(file->header.flags & SNAV_HAS_HEIGHTS))
        return SNAV_NOT_IN_IMAGE;
    if (at_dm > file->header.distance)
        return SNAV_END;
    for (;;) {
        uint32_t middle = (block + end) >> 1;
        int status = snav_line_open(file, middle, &line);
        if (status)
            return status;
        if (middle == block)
            break;
        *(line.place.distance <= at_dm ? &block : &end) = middle;
    }
    do {
        before = line;
        int status = snav_line_next(file, block, &line);
        if (status)
            return status < 0 ? status : SNAV_BAD_COURSE;
    } while (line.place.distance < at_dm);
    uint32_t from = before.place.distance;
    uint32_t share = snav_fraction(snav_excess(at_dm, from), line.place.distance - from);
    int32_t rise = (int32_t)(line.height - before.height);
    uint32_t part = snav_portion(snav_magnitude(rise), share);
    *height_dm = (int32_t)(rise < 0 ? before.height - part : before.height + part);
    return SNAV_OK;
}

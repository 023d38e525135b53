/* The waypoints of a course, which lie in the order in which it passes them. */
#include <string.h>

#include "../atlas/aside.h"
#include "course_file.h"

int snav_course_waypoint(snav_course *course, uint32_t from_dm, snav_waypoint *waypoint, char *name,
                         uint32_t size) {
    snav_course_file *file = SNAV_STATE_OF(snav_course_file, course);
    uint32_t first = 0, end = file->header.waypoint_count, text = 0;
    memset(waypoint, 0, sizeof *waypoint);
    while (first < end) {
        uint32_t middle = (first + end) >> 1, its_text;
        snav_place place;
        int status = snav_waypoint_read(file, middle, &place, &its_text);
        if (status)
            return status;
        if (place.distance < from_dm) {
            first = middle + 1;
            continue;
        }
        end = middle;
        text = its_text;
        waypoint->position = place.position;
        waypoint->distance_dm = place.distance;
        waypoint->left_dm = file->header.distance - place.distance;
    }
    int length = snav_course_text(file, text, name, size);
    return length < 0 ? length : first < file->header.waypoint_count ? SNAV_OK : SNAV_END;
}

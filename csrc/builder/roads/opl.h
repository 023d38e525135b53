/* Reading OPL, the line-per-object text in which libosmium hands over OpenStreetMap data. */
#ifndef SCOPENAV_BUILDER_OPL_H
#define SCOPENAV_BUILDER_OPL_H

#include <stdint.h>

/* In place of a coordinate, for a node that the file lacks. */
#define OPL_NOWHERE 2147483647

typedef struct {
    int64_t kind; /* 'n', 'w' or 'r' */
    int64_t id, version, is_visible;
    int64_t tags, tags_end;       /* places in the text */
    int64_t members, members_end; /* likewise, of a relation */
    int64_t point_count;          /* of a way */
    int64_t lat, lon;             /* of a node */
} opl_object;

/* Reads `count` whole lines. The points of all ways go in turn to `node`, `lat` and `lon`, which
 * like all coordinates are in units of 1e-7 degrees. Returns how many, or -1 if a line is malformed
 * or they would be more than `most_points`. */
int64_t opl_read(const char *text, int64_t count, opl_object *objects, int64_t most_points,
                 int64_t *node, int32_t *lat, int32_t *lon);

/* Writes a line for each object, of those of its tags that begin with one of the `prefixes`, each
 * after a comma. Returns the bytes written, which are no more than the objects' own lines hold. */
int64_t opl_pick_tags(const char *text, int64_t count, const opl_object *objects,
                      int32_t prefix_count, char *const *prefixes, char *picked);

#endif

#include "shapes.h"

#include <stdbool.h>

#define MAX_MISSES 3 /* farther points tried after one that is out of reach */
#define MAX_SKIP 256 /* keeps a very long, straight line from taking quadratic time */

typedef struct {
    const int32_t *lat, *lon, *rounded_lat, *rounded_lon;
    double cosine, tolerance;
} polyline;

static double eastward(const polyline *line, int32_t from, int32_t to) {
    double degrees = (double)to - from;
    if (degrees > 180e6)
        degrees -= 360e6;
    else if (degrees < -180e6)
        degrees += 360e6;
    return degrees * line->cosine;
}

static bool can_skip(const polyline *line, int64_t from, int64_t to) {
    double east = eastward(line, line->rounded_lon[from], line->rounded_lon[to]);
    double north = (double)line->rounded_lat[to] - line->rounded_lat[from];
    double square = east * east + north * north;
    for (int64_t i = from + 1; i < to; i++) {
        double x = eastward(line, line->rounded_lon[from], line->lon[i]);
        double y = (double)line->lat[i] - line->rounded_lat[from];
        double along = square > 0 ? (x * east + y * north) / square : 0;
        along = along < 0 ? 0 : along > 1 ? 1 : along;
        x -= along * east;
        y -= along * north;
        if (x * x + y * y > line->tolerance * line->tolerance)
            return false;
    }
    return true;
}

void shapes_thin(int32_t line_count, const int64_t *first, const double *cosine, const int32_t *lat,
                 const int32_t *lon, const int32_t *rounded_lat, const int32_t *rounded_lon,
                 double tolerance, uint8_t *keep) {
    for (int32_t i = 0; i < line_count; i++) {
        polyline line = {lat, lon, rounded_lat, rounded_lon, cosine[i], tolerance};
        int64_t last = first[i + 1] - 1;
        for (int64_t from = first[i]; from < last;) {
            int64_t reached = from + 1;
            for (int64_t to = from + 2;
                 to <= last && to <= reached + 1 + MAX_MISSES && to <= from + MAX_SKIP; to++)
                if (can_skip(&line, from, to))
                    reached = to;
            keep[reached] = reached < last;
            from = reached;
        }
    }
}

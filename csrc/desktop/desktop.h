/* What the Python package needs beside the core's API: an image in memory, whole routes in one
 * call, and the image's content as the core decodes it. Firmware needs none of this. */
#ifndef SCOPENAV_DESKTOP_H
#define SCOPENAV_DESKTOP_H

#include "../scopenav.h"

/* The context of desktop_read. */
typedef struct desktop_storage {
    const uint8_t *bytes;
    uint32_t size;
    uint32_t reads;
    uint32_t failing_read; /* counted from 1; 0 for none */
    uint32_t *offsets;     /* if not NULL, gets the offsets of the first `offset_room` reads */
    uint32_t offset_room;
    /* If not NULL, it is read instead of `bytes`. */
    int (*read)(void *context, uint32_t offset, void *buffer, uint32_t size);
    void *context;
} desktop_storage;

int desktop_read(void *context, uint32_t offset, void *buffer, uint32_t size);

/* Calls snav_next until it does not return SNAV_OK, or `room` points are filled. Returns its last
 * status. `climbs` may be NULL. */
int desktop_next_points(snav *engine, snav_point *points, snav_climb *climbs, uint32_t room,
                        uint32_t *count);

/* Each desktop_list function drops any query, fills at most `room` rows, and returns how many there
 * are, or a negative status. A vertex is given by its handle: its page, then its slot. */

typedef struct desktop_vertex {
    uint64_t id;
    uint32_t handle;
    int32_t lat;
    int32_t lon;
    int32_t cell;        /* -1 for a boundary vertex */
    uint32_t s_reach[3]; /* forward, backward and anti, if the image has them */
    uint32_t reach;      /* of a boundary vertex, */
    uint32_t node;       /* and its node in the hierarchy */
} desktop_vertex;

int64_t desktop_list_vertices(snav *engine, desktop_vertex *rows, int64_t room);

typedef struct desktop_edge {
    uint32_t tail;
    uint32_t head;
    uint32_t weight;
    uint32_t level;
} desktop_edge;

/* The edges as one side of the search finds them: 0 from their tails, 1 from their heads. */
int64_t desktop_list_edges(snav *engine, uint32_t side, desktop_edge *rows, int64_t room);
int64_t desktop_list_boundary_edges(snav *engine, uint32_t side, desktop_edge *rows, int64_t room);

/* The shortcuts by which one side climbs. The lower end is a handle, and the higher one a node. */
int64_t desktop_list_shortcuts(snav *engine, uint32_t side, desktop_edge *rows, int64_t room);

/* Unrolls such shortcuts, with handles at both ends, and checks where they lead and at what cost.
 */
int desktop_check_shortcuts(snav *engine, uint32_t side, const desktop_edge *rows, int64_t count);

/* A point of a road's shape. Each road runs from a row with is_first to the row before the next. */
typedef struct desktop_road_point {
    int32_t lat;
    int32_t lon;
    uint32_t tail;
    uint32_t head;
    uint32_t weight;
    uint32_t name;
    uint8_t level;
    uint8_t ways;  /* 1 from tail to head, 2 the other way, 3 both */
    uint8_t flags; /* as RoadFlag */
    uint8_t is_first;
    uint8_t record; /* in the tail's page */
    uint8_t road_class;
} desktop_road_point;

int64_t desktop_list_roads(snav *engine, desktop_road_point *rows, int64_t room);

typedef struct desktop_page {
    int32_t lat; /* of its first vertex */
    int32_t lon;
    int32_t cell;    /* -1 for a page of boundary vertices */
    uint32_t on_top; /* whether it has vertices on `inf` roads */
} desktop_page;

int64_t desktop_list_pages(snav *engine, desktop_page *rows, int64_t room);

/* The vertices of some pages, and those of the roads they own that have at least some level. */
int64_t desktop_list_page_vertices(snav *engine, const uint32_t *pages, int64_t page_count,
                                   desktop_vertex *rows, int64_t room);
int64_t desktop_list_page_roads(snav *engine, const uint32_t *pages, int64_t page_count,
                                uint32_t least_level, desktop_road_point *rows, int64_t room);

/* Unrolls every boundary edge, and checks that its roads add up to its weight. */
int desktop_check_paths(snav *engine);

/* After a query, and without dropping it: sets bit `side` for each side that settled a vertex. */
void desktop_settled(const snav *engine, const uint32_t *handles, int64_t count, uint8_t *sides);

typedef struct desktop_anchor {
    uint64_t tail; /* ids; both the same for an anchor at a vertex, whose weight is 0 */
    uint64_t head;
    uint32_t side;
    uint32_t weight;
    uint32_t offset;
    uint32_t level;
    uint32_t ways;
    uint32_t road; /* the same for two anchors on one road */
} desktop_anchor;

/* After a query, and without dropping it: where its ends lie in the graph. */
int64_t desktop_anchors(snav *engine, desktop_anchor *rows, int64_t room);

typedef struct desktop_lead_in {
    uint32_t is_used;
    uint32_t hops; /* whole edges */
    uint32_t weight;
    uint32_t penalty; /* which a route without a lead-in may pay too */
} desktop_lead_in;

/* Of the route that was found. */
desktop_lead_in desktop_lead_in_of(const snav *engine);

#endif

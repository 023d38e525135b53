/* Runs one side of the search alone, from starts that the caller makes up, to bound its needs. */
#ifndef SCOPENAV_DESKTOP_TRIALS_H
#define SCOPENAV_DESKTOP_TRIALS_H

#include "../scopenav.h"

/* A vertex, or one record of a road. Those that lie on each other make up a site. */
typedef struct trial_member {
    uint32_t vertex; /* the handle of the vertex, or of the record's tail */
    uint32_t head;
    uint32_t weight; /* 0 for a vertex */
    uint8_t record;
    uint8_t ways;
    uint8_t is_reversed; /* against the direction of its site */
} trial_member;

typedef struct trial_start {
    uint32_t first_member;
    uint32_t member_count;
    uint32_t step; /* the start lies step / step_count of the way along the site */
    uint32_t step_count;
    uint8_t side;
    uint8_t ways; /* that a heading allows, in the site's direction */
} trial_start;

/* The first three are in bytes. */
typedef struct trial_need {
    uint32_t anchors;
    uint32_t kept; /* while the other side runs, and the route is linked and read */
    uint32_t peak; /* that, or what it has kept so far with its queues */
    uint32_t queue_cellular;
    uint32_t queue_boundary;
    uint32_t scanned_cellular;
    uint32_t scanned_boundary;
    uint32_t climbed; /* nodes of the hierarchy */
} trial_need;

/* Needs an image with a hierarchy. `hubs` are the inner vertices with more than
 * trial_roads_in_a_mark() roads. Drops any query, and returns a status. */
int trial_run(snav *engine, const trial_member *members, const uint32_t *hubs, uint32_t hub_count,
              const trial_start *starts, uint32_t count, trial_need *needs);

uint32_t trial_roads_in_a_mark(void);

/* What every query needs beside its two sides, and what following adds once they are done. */
uint32_t trial_fixed_bytes(const snav *engine);
uint32_t trial_follower_bytes(void);

/* What turning round keeps beside a search, and what its tree takes between two searches on a map
 * of so many edges. */
uint32_t trial_lead_in_bytes(void);
uint32_t trial_tree_bytes(uint32_t edges);

#endif

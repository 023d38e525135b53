/* What is kept while a lead-in is sought. Only a query with a heading or with blocks has it. */
#ifndef SNAV_PLAN_H
#define SNAV_PLAN_H

#include "../search/anchor.h"

#define SNAV_NO_LABEL 0xFFFFu

/* A vertex that the tree has reached, by one road. */
typedef struct snav_branch {
    uint32_t vertex;
    uint32_t key;    /* its cost, plus a guess at the cost from there to the aim */
    uint16_t parent; /* of a root, its seed */
    uint16_t back;   /* the bearing of the way back; see arms.h */
    uint8_t record;  /* in the parent's page; SNAV_NO_RECORD for a root */
    uint8_t privacy; /* see arms.h */
    bool has_turned;
    bool is_settled;
} snav_branch;

/* A vertex of the last route, from which the rest of it breaks no rule. */
typedef struct snav_rejoin {
    uint32_t vertex;
    uint32_t rest;    /* the cost from there on */
    uint32_t bearing; /* in which the route leaves */
} snav_rejoin;

/* How far a tree looks. All are counts, so that RAM never changes a route. */
typedef struct snav_extent {
    uint16_t entries; /* branches and rejoins together */
    /* A car comes back through the junctions that it has passed. So among the first so many labels,
     * a vertex has one for each road into it. */
    uint16_t by_road;
    uint8_t most_hops; /* from the root, or 0 for any number */
    /* After entries / 2^thinning labels it keeps to greater roads; after twice that, to `inf`. */
    uint8_t thinning;
    uint8_t aim; /* the rejoin towards which it grows */
    uint8_t probes;
} snav_extent;

/* What the last search was for. */
enum { SNAV_FIRST_TRY, SNAV_PROBE, SNAV_BEST_TRY };

/* It follows the anchors, and the lead-in's path follows it. */
typedef struct snav_plan {
    uint8_t purpose;
    uint8_t heeded;  /* a bit for each block that the tree is to get round */
    bool is_faulty;  /* the route that is being checked has broken a rule */
    uint8_t privacy; /* of its roads so far; see arms.h */
    uint8_t sectors; /* a bit for each direction that has been probed */
    uint8_t retries;
    bool is_last_resort; /* in which a car needs no room to turn, but must still be allowed to */
    snav_extent extent;
    uint16_t best_label;
    uint16_t spoiled_label; /* a best one whose own route has broken a rule */
    uint16_t probe_label;
    uint16_t back;       /* the way back from the hop last checked */
    uint32_t rules;      /* see image/turning.h */
    uint32_t best;       /* the least cost of a legal route that is known */
    uint32_t fixed_hops; /* of the lead-in, up to the root; 0 if the tree grows from the start */
    uint32_t own_hops;   /* checked since the lead-in's end */
    uint32_t probe_guess;
    uint32_t pace;      /* weight for a unit of length towards the aim, as a fraction */
    uint32_t crow_pace; /* the same in a straight line to the target */
    snav_position aim;
} snav_plan;

/* The bytes that turning round takes beside a search, and those that it takes between two. The
 * first is the least margin of any stored bound, which a search from a vertex has no use for. */
#define SNAV_LEAD_IN_BYTES 128u
#define SNAV_TURNING_ENTRIES 208u

/* The part of snav_blocks that the query sees. It reaches the rest through these two pointers, so
 * that firmware which heeds no blocks links none of their code. */
typedef struct snav_detour {
    /* Does one step of the phase SNAV_DETOURING. */
    void (*advance)(snav *engine);
    /* Returns a bit for each block on a piece of road, of which only the part from `start` is
     * travelled if that is given. */
    uint32_t (*bars)(snav *engine, const snav_position *from, const snav_position *to,
                     const snav_position *start);
    uint8_t stage;
    uint8_t count;
    /* It counts only while the plan has fixed hops. */
    snav_branch root; /* with its cost for a key */
    /* The root's. Until the blocks are snapped, it keeps the request's target instead. */
    snav_position position;
} snav_detour;

enum { SNAV_DETOUR_AT_ENDS, SNAV_DETOUR_AT_ROUTE, SNAV_DETOUR_AT_LOSS, SNAV_DETOUR_OWN_STAGES };

SNAV_FRAMED snav_plan *snav_plan_of(const snav *engine);

/* NULL unless this query has blocks. */
SNAV_FRAMED snav_detour *snav_detour_of(const snav *engine);

/* Whether the start is a position with a heading. */
SNAV_FRAMED bool snav_faces_a_way(const snav *engine);

#endif

/* The engine's state: the fixed part at the start of the caller's block.
 *
 * Two conventions hold throughout the core.
 *
 * Faults are sticky. The first failure is kept in `fault`; from then on no page is read, page
 * look-ups give NULL and stream reads give 0. So a loop needs only to end on those, and a public
 * function to check `fault` before it reports anything.
 *
 * A page pointer lasts until the next call that may read a page or grow a region. */
#ifndef SNAV_ENGINE_H
#define SNAV_ENGINE_H

#include <stdbool.h>
#include <stddef.h>

#include "../scopenav.h"
#include "format.h"

/* A 64-bit processor guesses branches, and has room for code. A few inner loops have a form of
 * their own for it, with the same results. */
#define SNAV_ON_DESKTOP (UINTPTR_MAX > 0xFFFFFFFFu)

/* Firmware is built for size, so the search's innermost steps say what is worth inlining, and
 * which loops need a Cortex-M0's few registers to themselves. */
#ifdef __GNUC__
#define SNAV_INLINE static inline __attribute__((always_inline))
#define SNAV_OUTLINE __attribute__((noinline))
#else
#define SNAV_INLINE static inline
#define SNAV_OUTLINE
#endif

/* What one part offers the others. A test compiles the parts apart, by defining this as nothing. */
#ifndef SNAV_PRIVATE
#define SNAV_PRIVATE static
#endif

/* The same, for a function whose frame must not be piled onto its caller's on a board. */
#if SNAV_ON_DESKTOP
#define SNAV_FRAMED SNAV_PRIVATE
#else
#define SNAV_FRAMED SNAV_PRIVATE SNAV_OUTLINE
#endif

/* For a step that needs a Cortex-M0's registers to itself. */
#if SNAV_ON_DESKTOP
#define SNAV_APART SNAV_INLINE
#else
#define SNAV_APART static SNAV_OUTLINE
#endif

/* A desktop has room to inline all that such a function calls, but for what is SNAV_OUTLINE. */
#if defined(__GNUC__) && SNAV_ON_DESKTOP
#define SNAV_FLAT __attribute__((flatten))
#else
#define SNAV_FLAT
#endif

/* The same on every CPU, so that a desktop runs out of memory exactly where a board would. */
#define SNAV_STATE_BYTES 1216u
#define SNAV_FOLLOWER_BYTES 1024u /* what following takes once the queues are done with */

/* In image_flags, where no image has it: the styles are those of KIND, not STYL. */
#define SNAV_HAS_KINDS 0x80000000u

#define SNAV_NOWHERE 0xFFFFFFFFu  /* no vertex, no page */
#define SNAV_NO_PAGE 0xFFFFFFFEu  /* unlike any page, and unlike that of a stream that has none */
#define SNAV_MAX_COST 0x7FFFFFFFu /* so that a cost plus a bound fits in 32 bits */

/* The search from the start, and the one from the target on the reversed graph. */
enum { SNAV_FORWARD, SNAV_BACKWARD };

/* The parts of the block that grow with a query, in the order in which they lie. */
enum snav_region_id {
    SNAV_ANCHORS,
    SNAV_SETTLED,
    SNAV_CELLS,
    SNAV_CLIMB,
    SNAV_QUEUES,
    SNAV_REGION_COUNT = SNAV_QUEUES + 2
};

enum snav_phase {
    SNAV_IDLE,
    SNAV_AWAITING_FIX,
    SNAV_LOCATING,
    SNAV_SNAPPING,
    SNAV_SEARCHING,
    SNAV_LINKING,
    SNAV_CHECKING, /* these three are for a lead-in; see query/lead_in.h */
    SNAV_GROWING,
    SNAV_DETOURING,
    SNAV_FOUND
};

typedef struct snav_region {
    uint8_t *start;
    uint32_t used;
    uint32_t capacity;
} snav_region;

typedef struct snav_section {
    uint32_t first_page;
    uint32_t page_count;
} snav_section;

/* A place in a section that is read as one run of bits. Move `address` freely. */
typedef struct snav_stream {
    uint32_t address;
    uint32_t page;         /* the page last read, */
    uint32_t page_address; /* and the address of its first bit */
    uint32_t section;
} snav_stream;

typedef struct snav_cache {
    /* The page that a stream last used, and the graph's page last used with its number there. A
     * fault or an eviction sets both numbers to SNAV_NO_PAGE. */
    struct snav_page *recent;
    struct snav_page *graph_page;
    uint32_t recent_number;
    uint32_t graph_number;
    uint16_t *buckets;
    uint8_t *top; /* slots count from 1, downward from here */
    uint32_t bucket_mask;
    uint32_t slot_bytes;
    uint32_t index_offset; /* within a slot */
    uint16_t slot_count;
    uint16_t clock_hand;
} snav_cache;

#define SNAV_LABEL_FIXED_WORDS 4u /* before its budget */

/* Where one bounded level lies in a label's packed budget. */
typedef struct snav_level {
    uint32_t mask;
    uint8_t word;
    uint8_t shift;
} snav_level;

/* One direction of the search. */
typedef struct snav_side {
    uint32_t unsaturated;  /* of the queued labels */
    uint32_t cellular;     /* of the queued labels: unsaturated, or inside a cell */
    uint32_t on_boundary;  /* the other queued labels */
    uint32_t entered_cell; /* the `cell` of the page last settled in, plus one */
    uint32_t goal_x;       /* the other end of the route, in map units */
    uint32_t goal_y;
    uint32_t goal_slack;
    uint32_t last_join; /* the highest cost at which a road led onto the boundary graph */
    uint32_t farthest_seed;
    uint8_t by_open_cell[32]; /* a Bloom filter of the boundary vertices of its open cells */
    /* A search that starts again keeps the rest. */
    uint32_t anchor_end;
    uint32_t meeting_link;
    snav_position position; /* this end of the route, on its road */
} snav_side;

#define SNAV_MAX_TREE_LEVELS 10

typedef struct snav_snapping {
    uint32_t distance; /* of the best point so far */
    uint32_t radius;   /* beyond which no point can be as good */
    uint32_t cosine;
    uint32_t level;
    uint32_t top_level;
    uint32_t node;
    uint32_t next_anchor;                  /* to subdivide, once the tree is done */
    uint8_t visited[SNAV_MAX_TREE_LEVELS]; /* one bit a child, for each node on the way down */
    uint8_t pass;
    bool wants_road; /* the nearest of any kind, and never a vertex */
} snav_snapping;

/* The roads from the start to the vertex at which the search began. */
typedef struct snav_lead_in {
    uint32_t weight;
    uint32_t penalty; /* for turning round, which the cost has and no road does */
    uint32_t end;
    uint32_t hops;    /* whole edges, */
    uint32_t path_at; /* and where their records lie in the anchors' region, a byte each */
    uint32_t seed;    /* by which it leaves the start; see search/scan.h */
    bool is_used;
    bool turns_first; /* the traveller turns round on the spot, with or without a lead-in */
} snav_lead_in;

/* A snav_stats without its reserved words. */
typedef struct snav_counts {
    uint32_t peak_ram;
    uint32_t scanned_cellular;
    uint32_t scanned_boundary;
    uint32_t max_queue_cellular;
    uint32_t max_queue_boundary;
    uint32_t cells_touched;
    uint32_t page_reads;
    uint32_t bytes_read;
    uint32_t ram_state;
    uint32_t ram_queues;
    uint32_t ram_settled;
    uint32_t ram_cache;
} snav_counts;

/* How far the route has been unrolled into edges. A copy is an independent look-ahead. */
typedef struct snav_walk {
    uint32_t vertex;
    uint32_t previous;
    uint32_t cost;
    uint32_t crossing_end;   /* while on a boundary edge: where it leads, */
    uint32_t crossing_steps; /* how many edges it has taken, */
    snav_stream choices;     /* and its turns */
    uint32_t node;           /* while in the hierarchy: where the shortcut leads, */
    uint32_t cost_at_node;
    uint32_t shortcut_at; /* and the address of its next choice */
    uint8_t stage;
    bool turns_first; /* the first point is yet to be given again, for a U-turn on the spot */
    uint16_t anchor;  /* of the start, and from the last hop on of the target */
} snav_walk;

/* A road as it is travelled, bend by bend. */
typedef struct snav_road {
    uint32_t name;
    uint32_t style;
    snav_position at; /* the start, then the bend last read */
    snav_position end;
    snav_position last_bend;
    uint32_t bends; /* left to read */
    snav_stream deltas;
    uint8_t delta_bits;
    bool reversed;
    bool at_head;
} snav_road;

/* One edge of the route, or the part of one at either end. */
typedef struct snav_hop {
    uint32_t from; /* SNAV_NOWHERE inside an edge */
    uint32_t to;
    uint32_t weight;
    uint8_t level;
    uint8_t record; /* in the page of `from`; set only for a whole edge */
    uint16_t share; /* of its edge's weight, times 2^15; set only for a part of one */
    snav_road road;
} snav_hop;

typedef struct snav_style {
    uint8_t flags;              /* snav_road_flag */
    uint8_t road_class;         /* snav_road_class */
    uint16_t wait;              /* deciseconds for a whole edge, unless its weight tells them */
    uint32_t pace;              /* deciseconds a length unit, times 2^16 */
    uint32_t length_per_weight; /* times 2^16; 0 where the weight is not needed */
} snav_style;

/* Heights are as in image/heights.h. */
typedef struct snav_slope {
    uint32_t height;
    uint32_t ascent;
    uint32_t descent;
    uint32_t grade; /* of the hop: a quarter of its rise over its run, as a fraction */
    int16_t extra_pace;
    bool descends;
} snav_slope;

/* How far the route has been unrolled into points. A copy is an independent look-ahead. */
typedef struct snav_cursor {
    uint64_t length; /* both times 2^16 */
    uint64_t duration;
    snav_position at;
    snav_walk walk;
    snav_hop hop; /* the one that leads on from `at` */
    snav_style style;
    snav_slope slope;
    uint16_t due; /* the low bits of the duration at which the hop's weight says it ends */
    bool started;
    bool arrived;
} snav_cursor;

/* A road as guidance tells it from others. */
typedef struct snav_street {
    uint32_t name;
    uint16_t bearing;
    uint8_t flags; /* snav_road_flag */
    uint8_t rank;  /* the lower, the greater the road */
} snav_street;

/* What guidance remembers of the route up to the engine's cursor. */
typedef struct snav_guide {
    snav_street from;   /* the road into the last crossing, */
    snav_street onto;   /* the one out of it, */
    uint8_t inner_hops; /* and the hops still to come between them */
    bool announced;     /* whether that crossing has had its manoeuvre */
    uint16_t cosine;    /* the top bits of one */
    uint32_t name;      /* the last that was travelled or announced */
    uint32_t plain;     /* the section of plain vertices, or 0 */
    uint32_t tail;      /* of the hop that the last point lay on */
    uint32_t head;
    uint32_t weight;
    snav_position last; /* that point */
    snav_position far;  /* the piece of the hop from which its end is first in sight */
    snav_position near;
} snav_guide;

/* The part of following that outlasts a route. */
typedef struct snav_following {
    snav_fix fix;           /* the latest */
    snav_position trail[2]; /* earlier ones, a stride apart, for the direction of travel */
    uint16_t routes;
    uint16_t pace; /* if the route starts at a believed fix; see guidance/follow_trust.h */
    uint8_t stage;
    bool has_fix;
    uint8_t unread; /* fixes since the last that was looked at */
    bool starts_at_fix;
} snav_following;

struct snav {
    /* A Cortex-M0 reaches the first 128 bytes in one instruction, so the busiest come first. */
    int32_t fault;
    uint8_t phase;
    uint8_t node_bits; /* widths in the hierarchy */
    uint8_t shortcut_address_bits;
    uint32_t image_flags;
    uint32_t payload_bits;
    uint32_t label_words;
    uint32_t best;
    uint32_t *table_buckets;
    uint32_t table_shift;
    uint32_t slot_mask;
    uint32_t first_inner_vertex;
    uint32_t hierarchy; /* its section, or 0 */
    /* These three are the query's, and snav_route clears them. */
    uint32_t side;
    uint32_t queued[2];
    uint32_t vacant_queue; /* the one whose top has been taken, plus one; or 0 */
    uint32_t page_shift;
    snav_cache cache;
    snav_parameters map;

    snav_region regions[SNAV_REGION_COUNT];
    snav_level levels[SNAV_UNBOUNDED];
    snav_section sections[SNAV_SECTION_COUNT];
    int (*read)(void *context, uint32_t offset, void *buffer, uint32_t size);
    void *context;
    struct snav_detour *detour; /* of the blocks that are heeded, or NULL */
    uint32_t page_count;
    uint32_t image_id;

    /* Everything from here on is cleared for each query. */
    snav_request request;
    snav_side sides[2];
    snav_counts stats;
    uint32_t meeting;    /* the vertex of the best route; SNAV_NOWHERE if it keeps to one edge */
    uint32_t linked;     /* while searching, the vertex that a flood is for; then the one linked, */
    uint32_t start_link; /* and its link to the start */
    uint16_t burst_left;
    uint16_t burst;
    bool overflowed;
    bool uses_s_reach;
    bool turns_at_once; /* a start may leave its road either way, whatever its heading */
    union {
        snav_snapping snapping; /* until both ends are known */
        snav_lead_in lead_in;
    } ends;
    snav_cursor cursor;
    snav_guide guide;
    snav_following following;
};

/* Records a failure, unless there is one already. Returns false, for the caller to pass on. */
SNAV_PRIVATE bool snav_fail(snav *engine, int status);
SNAV_PRIVATE bool snav_corrupt(snav *engine);

SNAV_INLINE void snav_forget_recent_pages(snav *engine) {
    engine->cache.recent_number = engine->cache.graph_number = SNAV_NO_PAGE;
}

/* SNAV_OK if there is a route to read. */
static inline int snav_route_status(const snav *engine) {
    if (engine->fault)
        return engine->fault;
    return engine->phase == SNAV_FOUND ? SNAV_OK : SNAV_BAD_CALL;
}

/* A vertex is known by its page in the graph section and its slot in that page. */
SNAV_INLINE uint32_t snav_page_of(const snav *engine, uint32_t vertex) {
    return vertex >> engine->map.slot_bits;
}

SNAV_INLINE uint32_t snav_slot_of(const snav *engine, uint32_t vertex) {
    return vertex & engine->slot_mask;
}

SNAV_INLINE bool snav_is_boundary(const snav *engine, uint32_t vertex) {
    return vertex < engine->first_inner_vertex;
}

#endif

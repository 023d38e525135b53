/* The constants of the image format, which docs/format.md describes. */
#ifndef SNAV_FORMAT_H
#define SNAV_FORMAT_H

#include <stdint.h>

#define SNAV_TAG(a, b, c, d) ((uint32_t)(a) | (b) << 8 | (c) << 16 | (uint32_t)(d) << 24)
#define SNAV_MAGIC SNAV_TAG('S', 'N', 'A', 'V')

#define SNAV_MIN_PAGE_SHIFT 7
#define SNAV_MAX_PAGE_SHIFT 12
#define SNAV_REQUIRED_FLAGS 0xFFFF0000u /* a reader must know each of these that is set */

#define SNAV_MAX_SECTIONS 255u
#define SNAV_SECTION_COUNT_ADDRESS (24u * 8)

#define SNAV_MAX_WEIGHT 0x3FFFFFFFu
#define SNAV_UNBOUNDED 7      /* the level `inf` */
#define SNAV_VERTEX_BITS 29   /* of page and slot together */
#define SNAV_TREE_SHIFT 3     /* a node of the spatial index has 8 children */
#define SNAV_NAME_RUN_SHIFT 4 /* names are coded in runs of 16 */

enum snav_section_id {
    SNAV_SECTION_PARAMETERS,
    SNAV_SECTION_GRAPH,
    SNAV_SECTION_CELLS,
    SNAV_SECTION_BOUNDARY,
    SNAV_SECTION_PATHS,
    SNAV_SECTION_TREE,
    SNAV_SECTION_ROADS,
    SNAV_SECTION_STYLES,
    SNAV_SECTION_NAMES,
    SNAV_SECTION_IDS,
    SNAV_SECTION_COUNT,
    /* Any other section is known by this plus its first page. */
    SNAV_SECTION_AT_PAGE_0 = SNAV_SECTION_COUNT
};

#define SNAV_HIERARCHY_TAG SNAV_TAG('H', 'I', 'E', 'R')
#define SNAV_HIERARCHY_HEAD_BITS 16u /* two widths */
#define SNAV_PROOF_TAG SNAV_TAG('N', 'E', 'E', 'D')
/* A bound for the core of version 0.2, which needed more RAM. So it holds for this one too. */
#define SNAV_WIDER_PROOF_TAG SNAV_TAG('P', 'R', 'O', 'F')

enum snav_road_flag {
    SNAV_ROAD_RAMP = 1,
    SNAV_ROAD_ROUNDABOUT = 2,
    SNAV_ROAD_FERRY = 4,
    SNAV_ROAD_MOTORWAY = 8,
    SNAV_ROAD_MINOR = 16,
    SNAV_ROAD_TUNNEL = 32,
    SNAV_ROAD_JOIN = 64,           /* no road, but the link between two vertices of one junction */
    SNAV_ROAD_WAIT_IN_WEIGHT = 128 /* the same for all styles of an image */
};

/* The parameters section, word for word. */
typedef struct snav_parameters {
    /* Widths of fields, each at most 32. */
    uint32_t slot_bits;
    uint32_t page_bits;
    uint32_t near_bits;
    uint32_t index_bits;
    uint32_t cell_bits;
    uint32_t x_bits;
    uint32_t y_bits;
    uint32_t boundary_vertex_bits;
    uint32_t boundary_address_bits;
    uint32_t path_address_bits;
    uint32_t cell_address_bits;
    uint32_t road_address_bits;
    uint32_t name_address_bits;
    uint32_t style_bits;
    uint32_t name_bits;
    uint32_t box_bits;
    uint32_t id_low_bits;
    uint32_t id_high_bits;
    /* Shifts, each below 32. */
    uint32_t unit_shift;
    uint32_t box_shift;
    uint32_t bound_shift;
    uint32_t weight_precision;

    uint32_t boundary_pages;
    uint32_t level_count;
    uint32_t vertex_count;
    uint32_t name_count;
    uint32_t index_bytes;
    uint32_t south;
    uint32_t west;
    uint32_t bound_limit;
    uint32_t bound[2][2];
    struct {
        uint32_t nu;
        uint32_t kappa;
    } scope[SNAV_UNBOUNDED];
} snav_parameters;

#endif

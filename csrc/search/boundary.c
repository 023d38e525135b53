#include "boundary.h"

#include "../image/graph.h"
#include "../image/stream.h"

#define REACH_GROUP 7
#define EDGE_COUNT_GROUP 4
#define PATH_LENGTH_GROUP 4

bool snav_boundary_open(snav *engine, uint32_t side, uint32_t vertex, snav_boundary_edges *edges) {
    const snav_page *page = snav_vertex_fields(engine, vertex);
    if (!page || !snav_is_boundary(engine, vertex))
        return snav_corrupt(engine);
    snav_stream *stream = &edges->stream;
    snav_stream_open(stream, SNAV_SECTION_BOUNDARY, snav_boundary_address(engine, page, vertex));
    /* Stored plus one, so that "unknown" is the shortest code. */
    edges->reach = snav_read_number(engine, stream, REACH_GROUP) - 1;
    edges->paths_address = snav_read(engine, stream, engine->map.path_address_bits);
    edges->weight_bits = snav_read(engine, stream, 5);
    edges->left = snav_read_number(engine, stream, EDGE_COUNT_GROUP);
    if (side == SNAV_BACKWARD) {
        stream->address += edges->left * (engine->map.boundary_vertex_bits + edges->weight_bits);
        edges->left = snav_read_number(engine, stream, EDGE_COUNT_GROUP);
    }
    if (edges->left > engine->map.vertex_count)
        snav_corrupt(engine);
    return !engine->fault;
}

bool snav_boundary_next(snav *engine, snav_boundary_edges *edges) {
    if (!edges->left)
        return false;
    edges->left--;
    uint64_t both = snav_read_pair(engine, &edges->stream, engine->map.boundary_vertex_bits,
                                   edges->weight_bits);
    edges->other = (uint32_t)both;
    edges->weight = (uint32_t)(both >> 32);
    if (!edges->weight || !snav_is_boundary(engine, edges->other))
        snav_corrupt(engine);
    return !engine->fault;
}

bool snav_boundary_path(snav *engine, snav_walk *walk, uint32_t to) {
    snav_boundary_edges edges;
    snav_stream *choices = &walk->choices;
    uint32_t before = SNAV_NOWHERE;
    if (!snav_boundary_open(engine, SNAV_FORWARD, walk->vertex, &edges))
        return false;
    if (to == SNAV_NOWHERE) {
        snav_stream_open(choices, engine->hierarchy, walk->shortcut_at);
        before = snav_read(engine, choices, snav_bits_for(edges.left));
        walk->shortcut_at = choices->address;
    }
    snav_stream_open(choices, SNAV_SECTION_PATHS, edges.paths_address);
    while (snav_boundary_next(engine, &edges)) {
        uint32_t bits = snav_read_number(engine, choices, PATH_LENGTH_GROUP);
        if (edges.other == to || !before--) {
            walk->crossing_end = edges.other;
            walk->crossing_steps = 0;
            walk->previous = SNAV_NOWHERE;
            return !engine->fault;
        }
        choices->address += bits;
    }
    return snav_corrupt(engine);
}

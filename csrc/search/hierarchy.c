#include "hierarchy.h"

#include "../image/graph.h"

#define SHORTCUT_COUNT_GROUP 2
#define SHORTCUT_LENGTH_GROUP 3

uint32_t snav_node_of(snav *engine, uint32_t boundary_vertex) {
    const snav_page *page = snav_vertex_fields(engine, boundary_vertex);
    uint32_t index = page ? page->first_index + snav_slot_of(engine, boundary_vertex) : 0;
    snav_stream stream;
    snav_stream_open(&stream, engine->hierarchy,
                     SNAV_HIERARCHY_HEAD_BITS + index * engine->node_bits);
    return snav_read(engine, &stream, engine->node_bits);
}

void snav_shortcuts_open(snav *engine, uint32_t node, snav_shortcuts *shortcuts) {
    snav_stream *stream = &shortcuts->stream;
    snav_stream_open(stream, engine->hierarchy, node << 3);
    uint32_t count = 0;
    for (uint32_t kind = 0; kind < 3; kind++) {
        uint32_t more = snav_read_number(engine, stream, SHORTCUT_COUNT_GROUP);
        if (more > engine->map.vertex_count)
            more = snav_corrupt(engine);
        shortcuts->ends[kind] = count += more;
    }
    shortcuts->weight_bits = snav_read(engine, stream, 5) + 1;
    shortcuts->paths_address = stream->address;
    shortcuts->first_address = stream->address += engine->shortcut_address_bits;
}

uint32_t snav_shortcuts_seek(const snav *engine, snav_shortcuts *shortcuts, uint32_t side) {
    uint32_t first = side == SNAV_FORWARD ? shortcuts->ends[0] : 0;
    shortcuts->stream.address =
        shortcuts->first_address + first * (engine->node_bits + shortcuts->weight_bits);
    return shortcuts->ends[side == SNAV_FORWARD ? 2 : 1] - first;
}

bool snav_shortcuts_next(snav *engine, snav_shortcuts *shortcuts) {
    uint64_t both =
        snav_read_pair(engine, &shortcuts->stream, engine->node_bits, shortcuts->weight_bits);
    shortcuts->node = (uint32_t)both;
    shortcuts->weight = (uint32_t)(both >> 32);
    if (shortcuts->weight - 1 > SNAV_MAX_COST)
        snav_corrupt(engine);
    return !engine->fault;
}

void snav_shortcut_path(snav *engine, uint32_t side, uint32_t lower, uint32_t higher,
                        snav_walk *walk) {
    snav_shortcuts shortcuts;
    snav_stream *stream = &shortcuts.stream;
    snav_shortcuts_open(engine, lower, &shortcuts);
    /* The paths of those that lead down come first, then those of the ones that lead up. */
    uint32_t before = side == SNAV_FORWARD ? shortcuts.ends[1] : 0;
    uint32_t left = snav_shortcuts_seek(engine, &shortcuts, side);
    for (; left && snav_shortcuts_next(engine, &shortcuts) && shortcuts.node != higher; left--)
        before++;
    if (!left || engine->fault) {
        snav_corrupt(engine);
        return;
    }
    walk->cost_at_node = walk->cost + shortcuts.weight;
    stream->address = shortcuts.paths_address;
    stream->address = snav_read(engine, stream, engine->shortcut_address_bits);
    for (uint32_t bits = 0; before + 1 && !engine->fault; before--) {
        stream->address += bits;
        bits = snav_read_number(engine, stream, SHORTCUT_LENGTH_GROUP);
    }
    walk->shortcut_at = stream->address;
}

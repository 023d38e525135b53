#include "ids.h"

#include "graph.h"
#include "stream.h"

static bool has_own_ids(const snav *engine) {
    return engine->sections[SNAV_SECTION_IDS].page_count;
}

static uint32_t id_bits(const snav *engine) {
    return engine->map.id_low_bits + engine->map.id_high_bits;
}

static uint64_t id_at(snav *engine, uint32_t index) {
    if (!has_own_ids(engine))
        return index;
    snav_stream stream;
    snav_stream_open(&stream, SNAV_SECTION_IDS, index * id_bits(engine));
    uint32_t low = snav_read(engine, &stream, engine->map.id_low_bits);
    return (uint64_t)snav_read(engine, &stream, engine->map.id_high_bits) << 32 | low;
}

/* The index of the vertex whose id has the given rank. */
static uint32_t index_at_rank(snav *engine, uint32_t rank) {
    if (!has_own_ids(engine))
        return rank;
    const snav_parameters *map = &engine->map;
    snav_stream stream;
    snav_stream_open(&stream, SNAV_SECTION_IDS,
                     map->vertex_count * id_bits(engine) + rank * map->index_bits);
    return snav_read(engine, &stream, map->index_bits);
}

uint64_t snav_vertex_id(snav *engine, uint32_t vertex) {
    const snav_page *page = snav_vertex_fields(engine, vertex);
    return page ? id_at(engine, page->first_index + snav_slot_of(engine, vertex)) : 0;
}

static bool vertex_at_index(snav *engine, uint32_t index, uint32_t *vertex) {
    uint32_t low = 0;
    uint32_t high = engine->sections[SNAV_SECTION_GRAPH].page_count;
    while (low < high) {
        uint32_t middle = (low + high) >> 1;
        const snav_page *page = snav_graph_page_at(engine, middle, SNAV_LAID_OUT);
        if (!page)
            break;
        if (index < page->first_index) {
            high = middle;
        } else if (index - page->first_index >= page->vertex_count) {
            low = middle + 1;
        } else {
            *vertex = middle << engine->map.slot_bits | (index - page->first_index);
            return true;
        }
    }
    return snav_corrupt(engine);
}

bool snav_vertex_with_id(snav *engine, uint64_t id, uint32_t *vertex) {
    uint32_t low = 0;
    for (uint32_t high = engine->map.vertex_count; low < high;) {
        uint32_t middle = (low + high) >> 1;
        uint32_t index = index_at_rank(engine, middle);
        uint64_t found = id_at(engine, index);
        if (found == id)
            return vertex_at_index(engine, index, vertex);
        if (found < id)
            low = middle + 1;
        else
            high = middle;
    }
    return snav_fail(engine, SNAV_NO_SUCH_VERTEX);
}

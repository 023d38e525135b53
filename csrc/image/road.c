#include "road.h"

#include "../engine/geometry.h"
#include "stream.h"

#define PALETTE_COUNT_GROUP 3
#define BEND_COUNT_GROUP 2
#define DELTA_WIDTH_BITS 5
#define STYLE_ENTRY_BITS 72u
#define KIND_ENTRY_BITS 96u
#define STOP_SHIFT 2 /* every fourth entry can be reached directly */
#define STOP_COUNT_BITS 6
#define STOP_WIDTH_BITS 5
#define MAX_BENDS 0xFFFFu

static uint32_t palette_entry_bits(const snav *engine) {
    return engine->map.style_bits + engine->map.name_bits;
}

void snav_road_list_open(snav *engine, snav_road_list *list, uint32_t page) {
    list->page = page;
    list->next_record = 0;
    list->palette_bits = 0;
    list->palette_address = 0;
    list->stops_address = list->stop_bits = 0;
    snav_stream_open(&list->stream, SNAV_SECTION_ROADS, 0);
    if (!engine->sections[SNAV_SECTION_ROADS].page_count)
        return;
    snav_stream_open_item(engine, &list->stream, SNAV_SECTION_ROADS, page,
                          engine->map.road_address_bits);
    uint32_t entries = snav_read_number(engine, &list->stream, PALETTE_COUNT_GROUP);
    if (entries > SNAV_NO_RECORD) {
        snav_corrupt(engine);
        return;
    }
    list->palette_bits = (uint8_t)snav_bits_for(entries);
    list->palette_address = list->stream.address;
    list->stream.address += entries * palette_entry_bits(engine);
    if (engine->image_flags & SNAV_HAS_SHAPES) {
        uint32_t stops = snav_read(engine, &list->stream, STOP_WIDTH_BITS + STOP_COUNT_BITS);
        list->stop_bits = (uint8_t)snav_low_bits(stops, STOP_WIDTH_BITS);
        list->stops_address = list->stream.address;
        list->stream.address += (stops >> STOP_WIDTH_BITS) * list->stop_bits;
    }
}

static void read_entry(snav *engine, snav_road_list *list) {
    uint32_t shape_bit = engine->image_flags & SNAV_HAS_SHAPES ? 1 : 0;
    uint32_t entry = snav_read(engine, &list->stream, shape_bit + list->palette_bits);
    list->palette_entry = entry >> shape_bit;
    list->bends = 0;
    list->delta_bits = 0;
    if (entry & shape_bit) {
        list->delta_bits = snav_read(engine, &list->stream, DELTA_WIDTH_BITS);
        list->bends = snav_read_number(engine, &list->stream, BEND_COUNT_GROUP) + 1;
        if (list->bends > MAX_BENDS || !list->delta_bits) {
            list->bends = 0;
            snav_corrupt(engine);
        }
    }
    list->bends_address = list->stream.address;
    list->stream.address += 2 * list->bends * list->delta_bits;
}

bool snav_road_list_next(snav *engine, snav_road_list *list) {
    const snav_page *page = snav_graph_page(engine, list->page);
    while (page && list->next_record < page->record_count) {
        uint32_t record = list->next_record++;
        const uint8_t *tails = snav_index_tails(engine, page);
        if (tails[page->record_count + record] == SNAV_NOT_OWNED)
            continue;
        list->tail = list->page << engine->map.slot_bits | tails[record];
        snav_edge_read(engine, page, list->tail, record, &list->edge);
        read_entry(engine, list);
        return !engine->fault;
    }
    return false;
}

static uint32_t microdegrees(const snav *engine, uint32_t zigzag) {
    return (zigzag >> 1 ^ (0u - (zigzag & 1))) << engine->map.unit_shift;
}

/* Applies the next pair of deltas to road->at, or takes it back. */
static void move_by_deltas(snav *engine, snav_road *road, bool back) {
    uint64_t deltas = snav_read_pair(engine, &road->deltas, road->delta_bits, road->delta_bits);
    uint32_t east = microdegrees(engine, (uint32_t)deltas);
    uint32_t north = microdegrees(engine, (uint32_t)(deltas >> 32));
    snav_position moved;
    moved.lon = snav_wrap((int32_t)((uint32_t)road->at.lon + (back ? 0u - east : east)));
    moved.lat = (int32_t)((uint32_t)road->at.lat + (back ? 0u - north : north));
    if (snav_on_earth(&moved))
        road->at = moved;
    else
        snav_corrupt(engine);
}

bool snav_road_advance(snav *engine, snav_road *road) {
    if (!road->bends || engine->fault) {
        road->at = road->end;
        return false;
    }
    uint32_t pair_bits = 2u * road->delta_bits;
    if (!road->reversed) {
        move_by_deltas(engine, road, false);
    } else if (road->at_head) {
        road->at = road->last_bend;
        road->at_head = false;
    } else {
        road->deltas.address -= pair_bits;
        move_by_deltas(engine, road, true);
        road->deltas.address -= pair_bits;
    }
    road->bends--;
    return true;
}

bool snav_road_list_shape(snav *engine, const snav_road_list *list, bool reversed,
                          snav_road *road) {
    road->bends = list->bends;
    road->deltas = list->stream;
    road->deltas.address = list->bends_address;
    road->delta_bits = (uint8_t)list->delta_bits;
    road->reversed = road->at_head = false;
    snav_vertex_position(engine, list->tail, &road->at);
    snav_vertex_position(engine, list->edge.other, &road->end);
    if (reversed) {
        /* The deltas lead from the tail, so the last bend is found by adding them all up. */
        snav_position tail = road->at;
        while (road->bends && snav_road_advance(engine, road))
            continue;
        road->last_bend = road->at;
        road->at = road->end;
        road->end = tail;
        road->bends = list->bends;
        road->reversed = road->at_head = true;
    }
    return !engine->fault;
}

void snav_road_list_label(snav *engine, snav_road_list *list, snav_road *road) {
    uint32_t resume = list->stream.address;
    list->stream.address = list->palette_address + list->palette_entry * palette_entry_bits(engine);
    road->style = snav_read(engine, &list->stream, engine->map.style_bits);
    road->name = snav_read(engine, &list->stream, engine->map.name_bits);
    list->stream.address = resume;
}

static void skip_entries(snav *engine, snav_road_list *list, uint32_t count) {
    snav_stream *stream = &list->stream;
    uint32_t first = stream->address;
    uint32_t stops = count >> STOP_SHIFT;
    if (!(engine->image_flags & SNAV_HAS_SHAPES)) {
        stream->address += count * list->palette_bits;
        return;
    }
    if (stops) {
        stream->address = list->stops_address + (stops - 1) * list->stop_bits;
        stream->address = first + snav_read(engine, stream, list->stop_bits);
    }
    for (count -= stops << STOP_SHIFT; count--;)
        read_entry(engine, list);
}

/* Steps to a record without decoding those before it, but for whether the page owns them. */
static bool seek_record(snav *engine, snav_road_list *list, uint32_t record) {
    const snav_page *page = snav_graph_page(engine, list->page);
    if (!page)
        return false;
    skip_entries(engine, list, snav_owned_before(engine, page, record));
    list->next_record = (uint8_t)record;
    return (snav_road_list_next(engine, list) && list->edge.record == record) ||
           snav_corrupt(engine);
}

SNAV_FLAT SNAV_OUTLINE bool snav_road_open_owned(snav *engine, uint32_t page, uint32_t record,
                                                 bool reversed, snav_road *road) {
    snav_road_list list;
    snav_road_list_open(engine, &list, page);
    if (!seek_record(engine, &list, record))
        return false;
    snav_road_list_label(engine, &list, road);
    return snav_road_list_shape(engine, &list, reversed, road);
}

bool snav_road_open(snav *engine, uint32_t vertex, const snav_edge *edge, snav_road *road) {
    uint32_t number = snav_page_of(engine, vertex);
    if (snav_page_of(engine, edge->other) > number) {
        uint32_t ordinal;
        snav_edge twin;
        return snav_twin(engine, vertex, edge, &ordinal) &&
               snav_edge_at(engine, edge->other, ordinal, &twin) &&
               snav_road_open_owned(engine, snav_page_of(engine, edge->other), twin.record, true,
                                    road);
    }
    const snav_page *page = snav_vertex_page(engine, vertex);
    return page && snav_road_open_owned(engine, number, edge->record,
                                        snav_index_tails(engine, page)[edge->record] !=
                                            snav_slot_of(engine, vertex),
                                        road);
}

/* An image without classes has only its flags to go by. */
static uint8_t class_by_flags(uint32_t flags) {
    if (flags & SNAV_ROAD_FERRY)
        return SNAV_CLASS_FERRY;
    if (flags & SNAV_ROAD_MOTORWAY)
        return SNAV_CLASS_MOTORWAY;
    return flags & SNAV_ROAD_MINOR ? SNAV_CLASS_SERVICE : SNAV_CLASS_STREET;
}

void snav_style_read(snav *engine, uint32_t style, snav_style *read) {
    bool has_kinds = engine->image_flags & SNAV_HAS_KINDS;
    snav_stream stream;
    snav_stream_open(&stream, SNAV_SECTION_STYLES,
                     style * (has_kinds ? KIND_ENTRY_BITS : STYLE_ENTRY_BITS));
    uint32_t head = snav_read(engine, &stream, has_kinds ? 32 : 8);
    read->flags = (uint8_t)head;
    read->road_class = has_kinds ? head >> 8 & 15 : class_by_flags(head);
    read->wait = (uint16_t)(head >> 16);
    read->pace = snav_read(engine, &stream, 32);
    read->length_per_weight = snav_read(engine, &stream, 32);
}

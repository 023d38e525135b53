#include "heights.h"

#include "stream.h"

#define HEIGHT_HEAD_BITS 16u
#define PACE_BITS 16u
#define LOWEST_BITS 16u
#define HEIGHT_WIDTH_BITS 5u

/* Returns the width of an address, and above it the number of paces, which the stream is at. */
static uint32_t open_heights(snav *engine, snav_stream *stream) {
    snav_stream_open(stream, snav_optional_section(engine, SNAV_TAG('H', 'G', 'H', 'T')), 0);
    uint32_t head = snav_read(engine, stream, HEIGHT_HEAD_BITS);
    return stream->section && (head & 0xFF) <= 32 ? head : snav_corrupt(engine);
}

uint32_t snav_vertex_height(snav *engine, uint32_t vertex) {
    snav_stream stream;
    uint32_t head = open_heights(engine, &stream);
    uint32_t address_bits = head & 0xFF;
    stream.address += (head >> 8) * PACE_BITS + snav_page_of(engine, vertex) * address_bits;
    stream.address = snav_read(engine, &stream, address_bits);
    uint32_t page = snav_read(engine, &stream, LOWEST_BITS + HEIGHT_WIDTH_BITS);
    uint32_t width = page >> LOWEST_BITS;
    stream.address += snav_slot_of(engine, vertex) * width;
    /* The image counts in steps of two decimetres. */
    return ((uint16_t)page + snav_read(engine, &stream, width)) << (SNAV_HEIGHT_SHIFT + 1);
}

int32_t snav_extra_pace(snav *engine, uint32_t steepness, bool descends) {
    snav_stream stream;
    uint32_t flat = open_heights(engine, &stream) >> 9;
    if (steepness > flat)
        steepness = flat;
    if (!steepness)
        return 0;
    stream.address += (descends ? flat - steepness : flat + steepness) * PACE_BITS;
    return (int32_t)(snav_read(engine, &stream, PACE_BITS) ^ 0x8000) - 0x8000;
}

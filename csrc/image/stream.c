#include "stream.h"

#include "pager.h"

void snav_stream_open(snav_stream *stream, uint32_t section, uint32_t address) {
    stream->section = section;
    stream->address = address;
    stream->page = SNAV_NOWHERE;
    stream->page_address = 0;
}

/* A page carries 2^shift - 1 words, and dividing by that takes only shifts and sums. */
static bool find_page(snav *engine, snav_stream *stream) {
    snav_section section;
    if (stream->section < SNAV_SECTION_COUNT) {
        section = engine->sections[stream->section];
    } else {
        section.first_page = stream->section - SNAV_SECTION_AT_PAGE_0;
        section.page_count = engine->page_count - section.first_page;
    }
    uint32_t shift = engine->page_shift - 2;
    uint32_t payload_words = engine->payload_bits >> 5;
    uint32_t words = stream->address >> 5;
    uint32_t page = 0;
    while (words > payload_words) {
        page += words >> shift;
        words = (words >> shift) + (words & payload_words);
    }
    page += words == payload_words;
    if (page >= section.page_count)
        return snav_corrupt(engine);
    stream->page = section.first_page + page;
    stream->page_address = page * engine->payload_bits;
    return true;
}

SNAV_OUTLINE static uint32_t read_across_pages(snav *engine, snav_stream *stream, uint32_t count) {
    uint32_t value = 0;
    for (uint32_t done = 0; done < count;) {
        if (engine->fault)
            return 0;
        uint32_t at = stream->address - stream->page_address;
        if (at >= engine->payload_bits || stream->page == SNAV_NOWHERE) {
            if (!find_page(engine, stream))
                return 0;
            at = stream->address - stream->page_address;
        }
        const snav_page *page = snav_page_find(engine, stream->page);
        if (!page)
            return 0;
        uint32_t take = engine->payload_bits - at;
        if (take > count - done)
            take = count - done;
        value |= snav_page_bits(page, at, take) << done;
        stream->address += take;
        done += take;
    }
    return value;
}

/* Returns the stream's page if it is the one last read from and holds the next `count` bits. */
SNAV_INLINE const snav_page *page_holding(snav *engine, const snav_stream *stream, uint32_t at,
                                          uint32_t count) {
    const snav_page *page = engine->cache.recent;
    if (at > engine->payload_bits - count || engine->fault)
        return NULL;
    if (page && page->number == stream->page)
        return page;
    return stream->page == SNAV_NOWHERE ? NULL : snav_page_find(engine, stream->page);
}

uint32_t snav_read(snav *engine, snav_stream *stream, uint32_t count) {
    uint32_t at = stream->address - stream->page_address;
    const snav_page *page = page_holding(engine, stream, at, count);
    if (!page || count == 32)
        return read_across_pages(engine, stream, count);
    stream->address += count;
    return snav_low_bits(snav_page_word(page, at), count);
}

uint32_t snav_read_number(snav *engine, snav_stream *stream, uint32_t group_bits) {
    uint32_t more = 1u << group_bits;
    uint32_t value = 0;
    for (uint32_t shift = 0; shift < 32; shift += group_bits) {
        uint32_t group = snav_read(engine, stream, group_bits + 1);
        value |= (group & ~more) << shift;
        if (!(group & more))
            return value;
    }
    snav_corrupt(engine);
    return 0;
}

void snav_stream_open_item(snav *engine, snav_stream *stream, uint32_t section, uint32_t index,
                           uint32_t address_bits) {
    snav_stream_open(stream, section, index * address_bits);
    stream->address = snav_read(engine, stream, address_bits);
}

uint32_t snav_optional_section(snav *engine, uint32_t tag) {
    snav_stream table;
    snav_stream_open(&table, SNAV_SECTION_AT_PAGE_0, SNAV_SECTION_COUNT_ADDRESS);
    uint32_t count = snav_read(engine, &table, 32) & SNAV_MAX_SECTIONS;
    for (table.address = SNAV_PREFIX_BYTES * 8; count--;) {
        if (snav_read(engine, &table, 32) != tag) {
            table.address += 64;
            continue;
        }
        uint32_t first_page = snav_read(engine, &table, 32);
        if (first_page > engine->page_count)
            return snav_corrupt(engine);
        return snav_read(engine, &table, 32) ? SNAV_SECTION_AT_PAGE_0 + first_page : 0;
    }
    return 0;
}

uint32_t snav_bits_for(uint32_t count) {
    uint32_t bits = 0;
    for (uint32_t highest = count ? count - 1 : 0; highest; highest >>= 1)
        bits++;
    return bits;
}

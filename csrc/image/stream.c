#include "stream.h"

#include "pager.h"

void snav_stream_open(snav_stream *stream, uint32_t section, uint32_t address) {
    stream->section = section;
    stream->address = address;
    stream->page = SNAV_NOWHERE;
    stream->page_address = 0;
}

static bool find_page(snav *engine, snav_stream *stream) {
    snav_section section;
    if (stream->section < SNAV_SECTION_COUNT) {
        section = engine->sections[stream->section];
    } else {
        section.first_page = stream->section - SNAV_SECTION_AT_PAGE_0;
        section.page_count = engine->page_count - section.first_page;
    }
#if SNAV_ON_DESKTOP
    uint32_t page = stream->address / engine->payload_bits;
#else
    /* A page carries 2^shift - 1 words, and dividing by that takes only shifts and sums. */
    uint32_t shift = engine->page_shift - 2;
    uint32_t payload_words = engine->payload_bits >> 5;
    uint32_t words = stream->address >> 5;
    uint32_t page = 0;
    while (words > payload_words) {
        page += words >> shift;
        words = (words >> shift) + (words & payload_words);
    }
    page += words == payload_words;
#endif
    if (page >= section.page_count)
        return snav_corrupt(engine);
    stream->page = section.first_page + page;
    stream->page_address = page * engine->payload_bits;
    return true;
}

/* Returns the page that holds the stream's next bit, or NULL. */
static const snav_page *stream_page(snav *engine, snav_stream *stream) {
    if (engine->fault || ((stream->address - stream->page_address >= engine->payload_bits ||
                           stream->page == SNAV_NOWHERE) &&
                          !find_page(engine, stream)))
        return NULL;
    snav_page *page = snav_page_find(engine, stream->page);
    if (page) {
        engine->cache.recent = page;
        engine->cache.recent_number = stream->page;
    }
    return page;
}

SNAV_OUTLINE static uint32_t read_from_any_page(snav *engine, snav_stream *stream, uint32_t count) {
    const snav_page *page = count ? stream_page(engine, stream) : NULL;
    if (!page)
        return 0;
    uint32_t at = stream->address - stream->page_address;
    uint32_t value = snav_page_word(page, at);
    uint32_t room = engine->payload_bits - at;
    if (room < count) {
        stream->address += room;
        page = stream_page(engine, stream);
        if (!page)
            return 0;
        value = snav_low_bits(value, room) | page->words[0] << room;
        stream->address -= room;
    }
    stream->address += count;
    return value << (32 - count) >> (32 - count);
}

uint32_t snav_read(snav *engine, snav_stream *stream, uint32_t count) {
    uint32_t address = stream->address;
    uint32_t at = address - stream->page_address;
    /* A fault forgets the recent page, so it need not be tested for. */
    if (stream->page != engine->cache.recent_number || at > engine->payload_bits - count || !count)
        return read_from_any_page(engine, stream, count);
    stream->address = address + count;
    return snav_page_word(engine->cache.recent, at) << (32 - count) >> (32 - count);
}

uint64_t snav_read_pair(snav *engine, snav_stream *stream, uint32_t first_bits,
                        uint32_t second_bits) {
    uint32_t first, second;
    if (first_bits + second_bits < 32) {
        second = snav_read(engine, stream, first_bits + second_bits);
        first = snav_low_bits(second, first_bits);
        second >>= first_bits;
    } else {
        first = snav_read(engine, stream, first_bits);
        second = snav_read(engine, stream, second_bits);
    }
    return (uint64_t)second << 32 | first;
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

uint32_t snav_stored_bound(snav *engine) {
    snav_stream proof;
    uint32_t section = snav_optional_section(engine, SNAV_PROOF_TAG);
    if (!section)
        section = snav_optional_section(engine, SNAV_WIDER_PROOF_TAG);
    snav_stream_open(&proof, section, 0);
    return section ? snav_read(engine, &proof, 32) : 0;
}

uint32_t snav_bits_for(uint32_t count) {
    uint32_t bits = 0;
    for (uint32_t highest = count ? count - 1 : 0; highest; highest >>= 1)
        bits++;
    return bits;
}

/* Making a graph page ready for use: its header checked, and its records indexed. */
#include <string.h>

#include "graph.h"
#include "stream.h"

#define MAX_WEIGHT_BITS 30

static uint32_t take(const snav_page *page, uint32_t *at, uint32_t count) {
    *at += count;
    return snav_page_bits(page, *at - count, count);
}

/* The header fits in the smallest page at any widths. Returns whether the tables after it do. */
static bool read_layout(const snav *engine, snav_page *page, uint32_t number) {
    const snav_parameters *map = &engine->map;
    uint32_t at = 0;
    uint32_t count_bits = map->slot_bits < 8 ? map->slot_bits + 1 : 8;
    uint32_t vertices = take(page, &at, count_bits);
    uint32_t records = take(page, &at, count_bits);
    uint32_t ghosts = take(page, &at, count_bits);
    count_bits = snav_bits_for(ghosts + 1);
    page->early_ghosts = (uint8_t)take(page, &at, count_bits);
    page->near_ghosts = (uint8_t)take(page, &at, count_bits);
    uint32_t widths = take(page, &at, engine->image_flags & SNAV_HAS_S_REACH ? 22 : 17);
    page->x_bits = widths & 31;
    page->y_bits = widths >> 5 & 31;
    page->weight_bits = widths >> 10 & 31;
    page->level_bits = widths >> 15 & 3;
    page->s_reach_bits = (uint8_t)(widths >> 17);
    page->first_index = take(page, &at, map->index_bits);
    page->cell = take(page, &at, map->cell_bits);
    page->x = take(page, &at, map->x_bits);
    page->y = take(page, &at, map->y_bits);

    uint32_t address_bits = number < map->boundary_pages ? map->boundary_address_bits : 0;
    page->vertex_count = (uint8_t)vertices;
    page->record_count = (uint8_t)records;
    page->ghost_count = (uint8_t)ghosts;
    page->vertex_bits =
        (uint8_t)(page->x_bits + page->y_bits + 3u * page->s_reach_bits + address_bits);
    page->head_bits = (uint8_t)snav_bits_for(vertices + ghosts);
    page->record_bits =
        (uint8_t)(SNAV_WAYS_BITS + page->level_bits + page->head_bits + page->weight_bits);

    uint32_t vertices_at = at + vertices + records;
    uint32_t ghosts_at = vertices_at + vertices * page->vertex_bits;
    uint32_t records_at = ghosts_at + ghosts * (map->page_bits + map->slot_bits) -
                          page->near_ghosts * (map->page_bits - map->near_bits);
    page->vertices_at = (uint16_t)vertices_at;
    page->ghosts_at = (uint16_t)ghosts_at;
    page->records_at = (uint16_t)records_at;
    return page->early_ghosts + page->near_ghosts <= ghosts &&
           records_at + records * page->record_bits <= engine->payload_bits &&
           vertices + 2 * records <= map->index_bytes && vertices <= 1u << map->slot_bits &&
           records != SNAV_NO_RECORD && page->weight_bits <= MAX_WEIGHT_BITS;
}

/* Each vertex has a run of ones, one for each record whose tail it is, closed by a zero. */
SNAV_OUTLINE static bool read_runs(const snav_page *page, uint8_t *tail) {
    const uint8_t *end = tail + page->record_count;
    uint32_t at = (uint32_t)page->vertices_at - page->vertex_count - page->record_count;
    uint32_t slot = 0;
    if (tail == end)
        return true;
    for (; at < page->vertices_at; at += 31) {
        /* The top bit marks where the word runs out. */
        uint32_t bits = snav_page_word(page, at) | 1u << 31;
        do {
#if SNAV_ON_DESKTOP
            /* Written at every step to spare a blind branch; a later step mends a wrong guess. */
            *tail = (uint8_t)slot;
            slot += ~bits & 1;
            if ((tail += bits & 1) == end)
                return slot < page->vertex_count;
#else
            if (bits << 31) {
                *tail = (uint8_t)slot;
                if (++tail == end)
                    return slot < page->vertex_count;
            } else {
                slot++;
            }
#endif
        } while ((bits >>= 1) != 1);
    }
    return false;
}

/* Ghosts are sorted, so one search finds the first of a later page. */
static uint32_t first_later_ghost(const snav *engine, const snav_page *page, uint32_t number) {
    uint32_t low = page->early_ghosts;
    for (uint32_t high = low + page->near_ghosts; low < high;) {
        uint32_t middle = (low + high) >> 1;
        if (snav_page_of(engine, snav_ghost_vertex(engine, page, number, middle)) < number)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

/* A record is stored once, with its tail. Linking it to its head lets that find it too. Heads from
 * `later` on are in later pages. */
SNAV_OUTLINE static bool link_heads(const snav_page *page, uint8_t *first, uint32_t later) {
    uint32_t vertices = page->vertex_count;
    const uint8_t *tails = first + vertices;
    uint8_t *successors = first + vertices + page->record_count;
    uint32_t heads = vertices + page->ghost_count;
    uint32_t mask = (1u << page->head_bits) - 1;
    uint32_t at = snav_record_at(page, page->record_count) + SNAV_WAYS_BITS + page->level_bits;
    for (int32_t record = page->record_count; --record >= 0;) {
        at -= page->record_bits;
        uint32_t head = snav_page_short(page, at) & mask;
        uint32_t tail = tails[record];
#if SNAV_ON_DESKTOP
        /* As below, but whether a head is a ghost is a coin toss, so it picks by a mask. */
        if ((head < tail) | (head >= heads))
            return false;
        uint32_t is_own = 0u - (head < vertices);
        uint32_t for_ghost = head < later ? SNAV_NO_RECORD : SNAV_NOT_OWNED;
        uint8_t *list = first + ((head & is_own) | (tail & ~is_own));
        successors[record] = (uint8_t)((*list & is_own) | (for_ghost & ~is_own));
        *list = (uint8_t)record;
#else
        if (head < vertices) {
            if (head < tail)
                return false;
            /* A head comes after its tail, so its own records are in its list by now. */
            successors[record] = first[head];
            first[head] = (uint8_t)record;
        } else {
            if (head >= heads)
                return false;
            successors[record] = head < later ? SNAV_NO_RECORD : SNAV_NOT_OWNED;
        }
#endif
        first[tail] = (uint8_t)record;
    }
    return true;
}

static bool build_index(const snav *engine, snav_page *page, uint32_t number) {
    uint8_t *first = (uint8_t *)snav_index_first(engine, page);
    memset(first, SNAV_NO_RECORD, page->vertex_count);
    return read_runs(page, first + page->vertex_count) &&
           link_heads(page, first, page->vertex_count + first_later_ghost(engine, page, number));
}

SNAV_OUTLINE static bool make_ready(snav *engine, snav_page *page, uint32_t number,
                                    uint32_t readiness) {
    for (; page->readiness < readiness; page->readiness++)
        if (page->readiness ? !build_index(engine, page, number)
                            : !read_layout(engine, page, number))
            return snav_corrupt(engine);
    return true;
}

SNAV_OUTLINE const snav_page *snav_graph_page_prepare(snav *engine, uint32_t number,
                                                      uint32_t readiness) {
    const snav_section *graph = &engine->sections[SNAV_SECTION_GRAPH];
    if (number >= graph->page_count)
        snav_corrupt(engine);
    snav_page *page = engine->fault ? NULL : snav_page_find(engine, graph->first_page + number);
    if (!page || (page->readiness < readiness && !make_ready(engine, page, number, readiness)))
        return NULL;
    if (page->readiness == SNAV_INDEXED) {
        engine->cache.graph_page = page;
        engine->cache.graph_number = number;
    }
    return page;
}

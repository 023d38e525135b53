#include "settled.h"

#include <string.h>

#include "../image/pager.h"

/* An entry is its key, the offset of the next entry's content in its bucket, and its content. */
enum { ENTRY_KEY, ENTRY_NEXT, ENTRY_WORDS };

SNAV_INLINE uint32_t milestone_key(uint32_t side, uint32_t vertex) {
    return vertex << 2 | side;
}

SNAV_INLINE uint32_t marks_key(const snav *engine, uint32_t side, uint32_t vertex) {
    return snav_page_of(engine, vertex) << 2 | 2 | side;
}

SNAV_INLINE uint32_t *bucket_of(const snav *engine, uint32_t key) {
    return &engine->table_buckets[key * 0x9E3779B1u >> engine->table_shift];
}

SNAV_INLINE void *find_entry(const snav *engine, uint32_t key) {
    uint32_t *table = (uint32_t *)engine->regions[SNAV_SETTLED].start;
    for (uint32_t offset = *bucket_of(engine, key); offset;) {
        uint32_t *entry = table + offset - ENTRY_WORDS;
        if (entry[ENTRY_KEY] == key)
            return entry + ENTRY_WORDS;
        offset = entry[ENTRY_NEXT];
    }
    return NULL;
}

static void *add_entry(snav *engine, uint32_t key, uint32_t bytes) {
    uint32_t *entry = snav_append(engine, SNAV_SETTLED, ENTRY_WORDS * 4 + bytes);
    if (!entry)
        return NULL;
    uint32_t *bucket = bucket_of(engine, key);
    uint32_t *content = entry + ENTRY_WORDS;
    entry[ENTRY_KEY] = key;
    entry[ENTRY_NEXT] = *bucket;
    *bucket = (uint32_t)(content - (uint32_t *)engine->regions[SNAV_SETTLED].start);
    memset(content, 0, bytes);
    return content;
}

/* Boundary vertices are reached together with their neighbours, so four share an entry. */
SNAV_INLINE uint32_t group_mask(const snav *engine, uint32_t vertex) {
    return snav_is_boundary(engine, vertex) ? 3 : 0;
}

snav_milestone *snav_milestone_find(const snav *engine, uint32_t side, uint32_t vertex) {
    uint32_t place = vertex & group_mask(engine, vertex);
    snav_milestone *group = find_entry(engine, milestone_key(side, vertex - place));
    return group && group[place].reached ? group + place : NULL;
}

snav_milestone *snav_milestone_add(snav *engine, uint32_t side, uint32_t vertex) {
    uint32_t mask = group_mask(engine, vertex);
    uint32_t key = milestone_key(side, vertex & ~mask);
    snav_milestone *group = find_entry(engine, key);
    if (!group)
        group = add_entry(engine, key, (mask + 1) * (uint32_t)sizeof *group);
    if (!group)
        return NULL;
    group[vertex & mask].reached = 1;
    return &group[vertex & mask];
}

SNAV_INLINE uint32_t node_key(uint32_t side, uint32_t node) {
    return 1u << 31 | node << 2 | side;
}

snav_milestone *snav_node_find(const snav *engine, uint32_t side, uint32_t node) {
    return find_entry(engine, node_key(side, node));
}

snav_milestone *snav_node_add(snav *engine, uint32_t side, uint32_t node) {
    return add_entry(engine, node_key(side, node), sizeof(snav_milestone));
}

uint32_t snav_node_with(const snav_milestone *milestone) {
    return ((const uint32_t *)milestone - ENTRY_WORDS)[ENTRY_KEY] >> 2 & SNAV_LINK_VALUE;
}

uint8_t *snav_marks_find(const snav *engine, uint32_t side, uint32_t vertex) {
    return find_entry(engine, marks_key(engine, side, vertex));
}

uint8_t *snav_marks_add(snav *engine, uint32_t side, uint32_t vertex, uint32_t vertex_count) {
    uint32_t bytes = 1 + ((vertex_count + 1) >> 1);
    uint8_t *marks = add_entry(engine, marks_key(engine, side, vertex), (bytes + 3) & ~3u);
    if (marks)
        marks[0] = (uint8_t)vertex_count;
    return marks;
}

uint32_t snav_mark_of(const snav *engine, uint32_t side, uint32_t vertex) {
    return snav_mark(snav_marks_find(engine, side, vertex), snav_slot_of(engine, vertex));
}

uint32_t snav_settle(snav *engine, uint32_t side, uint32_t vertex, uint32_t cost, uint32_t link) {
    uint32_t hops = SNAV_MILESTONE_HOPS;
    if ((link & SNAV_LINK_KIND) == SNAV_LINK_ROAD) {
        hops = (link & ~SNAV_LINK_FLOODED) / SNAV_LINK_HOP;
        link &= SNAV_LINK_ORDINAL;
    }
    if (!snav_is_boundary(engine, vertex)) {
        uint8_t *marks = snav_marks_find(engine, side, vertex);
        uint32_t slot = snav_slot_of(engine, vertex);
        if (!marks)
            return snav_corrupt(engine);
        if (hops < SNAV_MILESTONE_HOPS && SNAV_FIRST_ROAD_MARK + link < SNAV_MILESTONE_MARK) {
            snav_set_mark(marks, slot, SNAV_FIRST_ROAD_MARK + link);
            return hops;
        }
        snav_set_mark(marks, slot, SNAV_MILESTONE_MARK);
    }
    snav_milestone *milestone = snav_milestone_add(engine, side, vertex);
    if (milestone) {
        milestone->cost = cost & SNAV_MAX_COST;
        milestone->link = link & (SNAV_LINK_KIND | SNAV_LINK_VALUE);
        milestone->settled = 1;
    }
    return 0;
}

uint32_t snav_link_of(snav *engine, uint32_t side, uint32_t vertex,
                      const snav_milestone **milestone) {
    uint32_t mark = SNAV_MILESTONE_MARK;
    const snav_milestone *found = NULL;
    if (vertex & SNAV_NODE)
        found = snav_node_find(engine, side, vertex & SNAV_LINK_VALUE);
    else if (snav_is_boundary(engine, vertex) ||
             (mark = snav_mark_of(engine, side, vertex)) == SNAV_MILESTONE_MARK)
        found = snav_milestone_find(engine, side, vertex);
    if (milestone)
        *milestone = found;
    if (found)
        return found->link;
    if (mark < SNAV_FIRST_ROAD_MARK || mark == SNAV_MILESTONE_MARK)
        return snav_corrupt(engine);
    return mark - SNAV_FIRST_ROAD_MARK;
}

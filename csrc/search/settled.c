#include "settled.h"

#include "../image/pager.h"

/* An entry is its key, the offset of the next entry's content in its bucket, and its content. */
enum { ENTRY_KEY, ENTRY_NEXT, ENTRY_WORDS };
#define MILESTONE_WORDS ((uint32_t)sizeof(snav_milestone) / 4)
#define KEY_OF_MARKS 2u

SNAV_INLINE uint32_t milestone_key(uint32_t side, uint32_t vertex) {
    return vertex << 2 | side;
}

SNAV_INLINE uint32_t marks_key(const snav *engine, uint32_t side, uint32_t vertex) {
    return snav_page_of(engine, vertex) << 2 | KEY_OF_MARKS | side;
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

/* Returns the entry's content, which is left as it lies. */
static uint32_t *link_entry(snav *engine, uint32_t *entry, uint32_t key) {
    uint32_t *bucket = bucket_of(engine, key);
    uint32_t *content = entry + ENTRY_WORDS;
    entry[ENTRY_KEY] = key;
    entry[ENTRY_NEXT] = *bucket;
    *bucket = (uint32_t)(content - (uint32_t *)engine->regions[SNAV_SETTLED].start);
    return content;
}

static void *add_entry(snav *engine, uint32_t key, uint32_t words) {
    uint32_t *entry = snav_append(engine, SNAV_SETTLED, 4 * (ENTRY_WORDS + words));
    if (!entry)
        return NULL;
    while (words--)
        entry[ENTRY_WORDS + words] = 0;
    return link_entry(engine, entry, key);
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
        group = add_entry(engine, key, (mask + 1) * MILESTONE_WORDS);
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
    return add_entry(engine, node_key(side, node), MILESTONE_WORDS);
}

uint32_t snav_node_with(const snav_milestone *milestone) {
    return ((const uint32_t *)milestone - ENTRY_WORDS)[ENTRY_KEY] >> 2 & SNAV_LINK_VALUE;
}

uint8_t *snav_marks_find(const snav *engine, uint32_t side, uint32_t vertex) {
    return find_entry(engine, marks_key(engine, side, vertex));
}

/* A byte for the count, and half of one for each vertex. */
SNAV_INLINE uint32_t words_of_marks(uint32_t vertex_count) {
    return (vertex_count + 9) >> 3;
}

uint8_t *snav_marks_add(snav *engine, uint32_t side, uint32_t vertex, uint32_t vertex_count) {
    uint8_t *marks =
        add_entry(engine, marks_key(engine, side, vertex), words_of_marks(vertex_count));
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
        if (link == SNAV_LINK_OF_FLOOD)
            return 0;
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

void snav_settled_prune(snav *engine) {
    snav_region *region = &engine->regions[SNAV_SETTLED];
    uint32_t *kept = (uint32_t *)(void *)region->start;
    const uint32_t *end = kept + (region->used >> 2);
    snav_pager_forget_table(engine);
    for (uint32_t *entry = kept; entry < end;) {
        uint32_t key = entry[ENTRY_KEY];
        uint32_t *content = entry + ENTRY_WORDS;
        uint32_t is_needed = key & KEY_OF_MARKS;
        if (is_needed) {
            entry = content + words_of_marks(*(const uint8_t *)content);
        } else {
            /* A node's key is never that of a boundary vertex, so its entry has one milestone. */
            snav_milestone *milestone = (snav_milestone *)content;
            for (uint32_t left = group_mask(engine, key >> 2) + 1; left--; milestone++)
                is_needed |= milestone->reached =
                    milestone->settled && milestone->link != SNAV_LINK_OF_FLOOD;
            entry = (uint32_t *)milestone;
        }
        if (!is_needed)
            continue;
        for (kept = link_entry(engine, kept, key); content < entry;)
            *kept++ = *content++;
    }
    region->used = (uint32_t)((uint8_t *)kept - region->start);
}

#include "ranking.h"

#include "../engine/geometry.h"
#include "grade.h"
#include "pinpoint.h"
#include "sources.h"

/* How far a house may lie outside the box of its entry, which may be a village's centre. */
#define HOUSE_MARGIN (6000 * SNAV_UNITS_PER_METRE)

bool snav_ranks_before(const snav_rank *a, const snav_rank *b) {
    return a->distance != b->distance ? a->distance < b->distance : a->number < b->number;
}

static void clear_shortlist(snav_shortlist *list) {
    list->count = 0;
    list->horizon.distance = SNAV_NOWHERE;
}

/* Apart, or the compiler would turn the loops round it into calls of memmove. */
SNAV_OUTLINE static void copy_candidate(snav_candidate *to, const snav_candidate *from) {
    *to = *from;
}

/* Offering a block again adds to its entries. */
static void offer(snav_shortlist *list, const snav_candidate *candidate) {
    snav_candidate *place = list->items;
    snav_candidate *end = place + list->count;
    if (!snav_ranks_before(&candidate->rank, &list->horizon))
        return;
    for (; place < end && !snav_ranks_before(&candidate->rank, &place->rank); place++) {
        if (place->rank.number == candidate->rank.number) {
            place->position.lat |= candidate->position.lat;
            return;
        }
    }
    if (list->count < SNAV_SHORTLIST_ITEMS) {
        list->count++;
    } else if (place == end) {
        list->horizon = candidate->rank;
        return;
    } else {
        list->horizon = (--end)->rank;
    }
    for (; end > place; end--)
        copy_candidate(end, end - 1);
    copy_candidate(place, candidate);
}

static void drop_first(snav_shortlist *list) {
    for (uint32_t i = 1; i < list->count; i++)
        copy_candidate(&list->items[i - 1], &list->items[i]);
    list->count--;
}

/* A distance leaves room for the grade above it, whatever an image says. */
static uint32_t capped(uint32_t distance) {
    uint32_t most = (1u << SNAV_GRADE_SHIFT) - SNAV_MOST_PENALTY - 1;
    return distance < most ? distance : most;
}

/* A lower bound for a box, or SNAV_NOWHERE if with that handicap all of it has been given. */
static uint32_t distance_if_unspent(const snav_seeker *seeker, const snav_box *box,
                                    uint32_t handicap) {
    uint32_t distance = capped(snav_box_distance(box, &seeker->near));
    /* Height counts thrice, since the length of a degree of longitude changes with it. */
    uint32_t height = (uint32_t)box->north_east.lat - (uint32_t)box->south_west.lat;
    uint32_t width = (uint32_t)box->north_east.lon - (uint32_t)box->south_west.lon;
    uint32_t farthest = capped(distance + (distance >> 6) + width + 3 * height + 16) + handicap;
    if (seeker->wording.in_numbers)
        farthest += HOUSE_MARGIN + SNAV_MOST_PENALTY;
    return farthest < seeker->as.ranking.next_result.distance ? SNAV_NOWHERE : distance;
}

/* No entry that is still to be given has a smaller handicap. */
static uint32_t least_handicap(const snav_seeker *seeker) {
    return seeker->as.ranking.next_result.distance >> SNAV_GRADE_SHIFT << SNAV_GRADE_SHIFT;
}

static bool is_in_round(const snav_seeker *seeker, uint32_t handicap) {
    return handicap >= least_handicap(seeker) && handicap >> SNAV_GRADE_SHIFT <= seeker->last_grade;
}

SNAV_OUTLINE static void begin_scan(snav_seeker *seeker) {
    snav_ranking *ranking = &seeker->as.ranking;
    snav_sources_rewind(seeker);
    seeker->stage = SNAV_SCANNING;
    ranking->last_block = SNAV_NOWHERE;
    ranking->last_distance = ranking->skipped_shift = 0;
    clear_shortlist(&seeker->lists.nearest.blocks);
}

void snav_ranking_begin(snav_seeker *seeker) {
    snav_ranking *ranking = &seeker->as.ranking;
    ranking->next_block.distance = ranking->next_block.number = 0;
    clear_shortlist(&seeker->lists.nearest.entries);
    begin_scan(seeker);
}

/* Goes down the tree, from where the way to this block parts from the way to the last. */
static void measure_block(snav *engine, snav_seeker *seeker, uint32_t block) {
    snav_ranking *ranking = &seeker->as.ranking;
    const snav_tree *tree = &seeker->index.blocks;
    uint32_t change = block ^ ranking->last_block;
    if (!(change >> ranking->skipped_shift))
        return;
    ranking->last_block = block;
    for (uint32_t level = tree->top_level + 1; level--;) {
        snav_box box;
        ranking->skipped_shift = SNAV_TREE_SHIFT * level;
        if (!(change >> ranking->skipped_shift))
            continue;
        snav_tree_box(engine, tree, level, block, &box);
        ranking->last_distance =
            distance_if_unspent(seeker, &box, (uint32_t)seeker->last_grade << SNAV_GRADE_SHIFT);
        if (ranking->last_distance == SNAV_NOWHERE ||
            least_handicap(seeker) + ranking->last_distance - (ranking->last_distance >> 10) >
                seeker->lists.nearest.blocks.horizon.distance) {
            ranking->last_distance = SNAV_NOWHERE;
            return;
        }
    }
}

/* Reads an entry, and returns a lower bound of its rank that is not below `least`; or SNAV_NOWHERE
 * if it is not for this round. Only a careful scan looks at its names. */
static uint32_t bound_entry(snav *engine, snav_seeker *seeker, uint32_t number, uint32_t least) {
    const snav_entry *entry = &seeker->entry;
    uint32_t handicap = least_handicap(seeker);
    snav_entry_read(engine, &seeker->index, number, &seeker->entry);
    if (engine->fault || (seeker->kind && seeker->kind != entry->kind))
        return SNAV_NOWHERE;
    if (seeker->misses == SNAV_CAREFUL)
        handicap = snav_grade(engine, seeker);
    if (!is_in_round(seeker, handicap))
        return SNAV_NOWHERE;
    uint32_t distance = distance_if_unspent(seeker, &entry->box, handicap);
    return distance == SNAV_NOWHERE ? distance : handicap + (distance > least ? distance : least);
}

bool snav_ranking_scan(snav *engine, snav_seeker *seeker) {
    snav_ranking *ranking = &seeker->as.ranking;
    if (!snav_postings_next(engine, &seeker->index, &seeker->postings)) {
        if (!snav_sources_open_next(engine, seeker))
            seeker->stage = SNAV_RANKING;
        return false;
    }
    uint32_t entry = seeker->postings.entry;
    measure_block(engine, seeker, entry >> SNAV_BLOCK_SHIFT);
    if (ranking->last_distance == SNAV_NOWHERE)
        return true;
    bool is_careful = seeker->misses == SNAV_CAREFUL;
    uint32_t place = is_careful ? 0 : snav_low_bits(entry, SNAV_BLOCK_SHIFT);
    snav_candidate block = {{least_handicap(seeker) + ranking->last_distance, entry - place},
                            {1 << place, 0}};
    if (is_careful)
        block.rank.distance = bound_entry(engine, seeker, entry, ranking->last_distance);
    if (block.rank.distance != SNAV_NOWHERE &&
        !snav_ranks_before(&block.rank, &ranking->next_block))
        offer(&seeker->lists.nearest.blocks, &block);
    return !is_careful;
}

static void note_miss(snav_seeker *seeker) {
    if (seeker->misses != SNAV_CAREFUL && ++seeker->misses == SNAV_CAREFUL)
        snav_ranking_begin(seeker);
}

/* Moves one entry from the nearest block to the shortlist of entries. */
static void open_block(snav *engine, snav_seeker *seeker) {
    snav_candidate *block = seeker->lists.nearest.blocks.items;
    snav_candidate entry = {block->rank, {SNAV_UNMEASURED, 0}};
    int32_t bit = 1;
    for (; !(block->position.lat & bit); bit <<= 1)
        entry.rank.number++;
    block->position.lat -= bit;
    if (!block->position.lat)
        drop_first(&seeker->lists.nearest.blocks);
    if (seeker->misses != SNAV_CAREFUL)
        entry.rank.distance = bound_entry(engine, seeker, entry.rank.number,
                                          entry.rank.distance - least_handicap(seeker));
    if (entry.rank.distance != SNAV_NOWHERE)
        offer(&seeker->lists.nearest.entries, &entry);
    else if (seeker->kind && seeker->kind != seeker->entry.kind)
        note_miss(seeker);
}

void snav_ranking_settle(snav_seeker *seeker) {
    snav_ranking *ranking = &seeker->as.ranking;
    snav_candidate entry = {seeker->lists.nearest.entries.items->rank, seeker->position};
    uint32_t measured = ranking->handicap + capped(seeker->distance);
    if (measured > entry.rank.distance)
        entry.rank.distance = measured;
    drop_first(&seeker->lists.nearest.entries);
    if (seeker->distance != SNAV_NOWHERE && !snav_ranks_before(&entry.rank, &ranking->next_result))
        offer(&seeker->lists.nearest.entries, &entry);
    seeker->stage = SNAV_RANKING;
}

void snav_ranking_measure(snav *engine, snav_seeker *seeker) {
    uint32_t handicap = seeker->as.ranking.handicap = snav_grade(engine, seeker);
    if (is_in_round(seeker, handicap))
        snav_pinpoint_begin(engine, seeker);
    else
        drop_first(&seeker->lists.nearest.entries);
    if (handicap != least_handicap(seeker))
        note_miss(seeker);
}

bool snav_ranking_take(snav *engine, snav_seeker *seeker) {
    snav_ranking *ranking = &seeker->as.ranking;
    const snav_candidate *first = seeker->lists.nearest.entries.items;
    const snav_entry *entry = &seeker->entry;
    bool is_repeat = entry->kind > SNAV_TOWN && entry->name + 1 == seeker->given_name &&
                     snav_same_position(&first->position, &seeker->given_position);
    ranking->next_result.distance = first->rank.distance;
    ranking->next_result.number = first->rank.number + 1;
    seeker->position = seeker->given_position = first->position;
    seeker->name = entry->name;
    seeker->given_name = entry->name + 1;
    /* Only a house number makes a handicap more than a grade. */
    seeker->distance =
        first->rank.distance -
        (seeker->wording.in_numbers ? snav_grade(engine, seeker) : least_handicap(seeker));
    if (snav_has_house_position(seeker))
        seeker->distance = snav_distance(&seeker->near, &seeker->position);
    seeker->has_near_house |=
        seeker->house.fit == SNAV_AT_HOUSE && seeker->distance < SNAV_MOST_PENALTY;
    drop_first(&seeker->lists.nearest.entries);
    return !is_repeat;
}

int snav_ranking_step(snav *engine, snav_seeker *seeker) {
    snav_ranking *ranking = &seeker->as.ranking;
    snav_shortlist *blocks = &seeker->lists.nearest.blocks;
    snav_shortlist *entries = &seeker->lists.nearest.entries;
    const snav_candidate *first = entries->items;
    uint32_t unopened = blocks->count ? blocks->items->rank.distance : blocks->horizon.distance;
    bool is_measured = first->position.lat != SNAV_UNMEASURED;
    /* A full list is about to lose entries. Its first is measured, so that the pass gives one. */
    if (entries->count && (first->rank.distance < unopened ||
                           (entries->count == SNAV_SHORTLIST_ITEMS && !is_measured))) {
        snav_entry_read(engine, &seeker->index, first->rank.number, &seeker->entry);
        if (is_measured)
            return snav_ranking_take(engine, seeker) ? SNAV_OK : SNAV_BUSY;
        if (!engine->fault)
            snav_ranking_measure(engine, seeker);
        return SNAV_BUSY;
    }
    if (unopened > entries->horizon.distance) {
        snav_ranking_begin(seeker);
    } else if (blocks->count) {
        open_block(engine, seeker);
    } else if (unopened != SNAV_NOWHERE) {
        ranking->next_block = blocks->horizon;
        begin_scan(seeker);
    } else {
        return SNAV_END;
    }
    return SNAV_BUSY;
}

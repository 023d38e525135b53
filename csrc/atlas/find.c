/* Finding entries, nearest first, in fixed memory.
 *
 * Distances are refined only as far as the order needs: a block's box, then an entry's, then a
 * street's roads. A scan of the postings shortlists the nearest blocks, whose entries go onto a
 * second shortlist. When a list runs out at its horizon, the work is done again from there. */
#include <string.h>

#include "../engine/geometry.h"
#include "aside.h"
#include "seeker.h"

/* A kind's entries are listed under a word of this byte, and then KIND_BASE plus the kind. */
#define KIND_MARK 1
#define KIND_BASE ' '
#define MAX_KIND 127u

static bool ranks_before(const snav_rank *a, const snav_rank *b) {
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
    if (!ranks_before(&candidate->rank, &list->horizon))
        return;
    for (; place < end && !ranks_before(&candidate->rank, &place->rank); place++) {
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

/* A lower bound for a box, or SNAV_NOWHERE if all of it is nearer than the results given. */
static uint32_t distance_if_unspent(const snav_seeker *seeker, const snav_box *box) {
    uint32_t distance = snav_box_distance(box, &seeker->near);
    /* Height counts thrice, since the length of a degree of longitude changes with it. */
    uint32_t height = (uint32_t)box->north_east.lat - (uint32_t)box->south_west.lat;
    uint32_t width = (uint32_t)box->north_east.lon - (uint32_t)box->south_west.lon;
    uint32_t farthest = distance + (distance >> 6) + width + 3 * height + 16;
    return farthest < seeker->as.ranking.next_result.distance ? SNAV_NOWHERE : distance;
}

SNAV_OUTLINE static void begin_scan(snav_seeker *seeker) {
    snav_ranking *ranking = &seeker->as.ranking;
    seeker->postings = seeker->rarest;
    seeker->stage = SNAV_SCANNING;
    ranking->last_block = SNAV_NOWHERE;
    ranking->last_distance = ranking->skipped_shift = 0;
    clear_shortlist(&seeker->lists.nearest.blocks);
}

static void begin_pass(snav_seeker *seeker) {
    snav_ranking *ranking = &seeker->as.ranking;
    ranking->next_block.distance = ranking->next_block.number = 0;
    clear_shortlist(&seeker->lists.nearest.entries);
    begin_scan(seeker);
}

static void choose_word(snav *engine, snav_seeker *seeker) {
    snav_phrase *phrase = &seeker->phrase;
    seeker->checks_names |= seeker->word && seeker->word < phrase->length;
    if (snav_seeker_next_word(engine, seeker))
        return;
    if (phrase->last_word < phrase->length)
        snav_seeker_try_word(engine, seeker, phrase->bytes + phrase->last_word,
                             phrase->length - phrase->last_word);
    if (seeker->kind || !phrase->length) {
        uint8_t key[2] = {KIND_MARK, (uint8_t)(KIND_BASE + seeker->kind)};
        uint32_t size = snav_postings_size(&seeker->rarest);
        snav_seeker_try_word(engine, seeker, key, seeker->kind ? 2 : 1);
        seeker->checks_names |= phrase->length && snav_postings_size(&seeker->rarest) < size;
    }
    begin_pass(seeker);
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
        ranking->last_distance = distance_if_unspent(seeker, &box);
        if (ranking->last_distance == SNAV_NOWHERE ||
            ranking->last_distance - (ranking->last_distance >> 10) >
                seeker->lists.nearest.blocks.horizon.distance) {
            ranking->last_distance = SNAV_NOWHERE;
            return;
        }
    }
}

static void scan_posting(snav *engine, snav_seeker *seeker) {
    snav_ranking *ranking = &seeker->as.ranking;
    if (!snav_postings_next(engine, &seeker->index, &seeker->postings)) {
        seeker->stage = SNAV_RANKING;
        return;
    }
    uint32_t entry = seeker->postings.entry;
    measure_block(engine, seeker, entry >> SNAV_BLOCK_SHIFT);
    snav_candidate block = {{ranking->last_distance, entry >> SNAV_BLOCK_SHIFT},
                            {1 << snav_low_bits(entry, SNAV_BLOCK_SHIFT), 0}};
    if (block.rank.distance != SNAV_NOWHERE && !ranks_before(&block.rank, &ranking->next_block))
        offer(&seeker->lists.nearest.blocks, &block);
}

/* Moves one entry from the nearest block to the shortlist of entries. */
static void open_block(snav *engine, snav_seeker *seeker) {
    snav_candidate *block = seeker->lists.nearest.blocks.items;
    snav_candidate entry = {{0, block->rank.number << SNAV_BLOCK_SHIFT}, {SNAV_UNMEASURED, 0}};
    int32_t bit = 1;
    for (; !(block->position.lat & bit); bit <<= 1)
        entry.rank.number++;
    snav_entry_read(engine, &seeker->index, entry.rank.number, &seeker->entry);
    entry.rank.distance = distance_if_unspent(seeker, &seeker->entry.box);
    if (entry.rank.distance < block->rank.distance)
        entry.rank.distance = block->rank.distance;
    if (entry.rank.distance != SNAV_NOWHERE &&
        (!seeker->kind || seeker->kind == seeker->entry.kind))
        offer(&seeker->lists.nearest.entries, &entry);
    block->position.lat -= bit;
    if (!block->position.lat)
        drop_first(&seeker->lists.nearest.blocks);
}

SNAV_OUTLINE static bool name_matches(snav *engine, const snav_seeker *seeker) {
    uint8_t folded[SNAV_FOLDED_BYTES];
    const uint8_t *start = folded;
    snav_fold_name(engine, &seeker->index, seeker->entry.name, folded);
    for (const uint8_t *end; (end = snav_phrase_match(&seeker->phrase, &start));)
        if (!seeker->wants_whole_name || (start[-1] == SNAV_PARTING && end[-1] == SNAV_PARTING))
            return true;
    return false;
}

/* Puts the first entry back in its true place. */
static void settle_entry(snav_seeker *seeker) {
    snav_ranking *ranking = &seeker->as.ranking;
    snav_candidate entry = {seeker->lists.nearest.entries.items->rank, seeker->position};
    if (seeker->distance > entry.rank.distance)
        entry.rank.distance = seeker->distance;
    drop_first(&seeker->lists.nearest.entries);
    if (seeker->distance != SNAV_NOWHERE && !ranks_before(&entry.rank, &ranking->next_result))
        offer(&seeker->lists.nearest.entries, &entry);
    seeker->stage = SNAV_RANKING;
}

static void measure_entry(snav *engine, snav_seeker *seeker) {
    const snav_entry *entry = &seeker->entry;
    seeker->distance = SNAV_NOWHERE;
    if (engine->fault || (seeker->checks_names && !name_matches(engine, seeker))) {
        settle_entry(seeker);
    } else if (entry->kind != SNAV_STREET) {
        seeker->position = entry->box.south_west;
        seeker->distance = snav_distance(&seeker->near, &seeker->position);
        settle_entry(seeker);
    } else {
        snav_ranking *ranking = &seeker->as.ranking;
        seeker->sweep.box = entry->box;
        snav_sweep_graph(engine, &seeker->sweep);
        seeker->sweep.leaf = ranking->nearest_page_distance = SNAV_NOWHERE;
        ranking->page_turn = entry->page_count == 1;
        ranking->nearest_page = entry->first_page;
        seeker->stage = SNAV_MEASURING_STREET;
    }
}

/* Goes through a street's pages to find the one whose box is nearest, sweeps that, and goes through
 * them again for any other that may come nearer. */
SNAV_OUTLINE static void measure_street(snav *engine, snav_seeker *seeker) {
    snav_ranking *ranking = &seeker->as.ranking;
    const snav_entry *entry = &seeker->entry;
    uint32_t count = entry->page_count;
    if (snav_seeker_sweep(engine, seeker))
        return;
    uint32_t turn = ranking->page_turn++;
    uint32_t page = ranking->nearest_page;
    if (turn > 2 * count) {
        settle_entry(seeker);
        return;
    }
    if (turn != count) {
        snav_box box;
        page = snav_entry_page(engine, entry, turn < count ? turn : turn - count - 1);
        if (turn > count && page == ranking->nearest_page)
            return;
        snav_tree_box(engine, &seeker->sweep.tree, 0, page, &box);
        uint32_t distance = snav_box_distance(&box, &seeker->near);
        if (turn < count && distance < ranking->nearest_page_distance) {
            ranking->nearest_page = page;
            ranking->nearest_page_distance = distance;
        }
        if (turn < count || distance >= seeker->distance)
            return;
    }
    snav_sweep_page(engine, &seeker->sweep, page, entry->name);
}

static int rank_entries(snav *engine, snav_seeker *seeker) {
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
        if (!is_measured) {
            measure_entry(engine, seeker);
            return SNAV_BUSY;
        }
        seeker->distance = ranking->next_result.distance = first->rank.distance;
        ranking->next_result.number = first->rank.number + 1;
        seeker->position = first->position;
        seeker->name = seeker->entry.name;
        drop_first(entries);
        return SNAV_OK;
    }
    if (unopened > entries->horizon.distance) {
        begin_pass(seeker);
    } else if (blocks->count) {
        open_block(engine, seeker);
    } else if (unopened != SNAV_NOWHERE) {
        ranking->next_block = blocks->horizon;
        begin_scan(seeker);
    } else {
        seeker->stage = SNAV_SOUGHT;
    }
    return SNAV_BUSY;
}

int snav_find(snav *engine, snav_search *search, const char *text, uint32_t kind, uint32_t flags,
              const snav_position *near) {
    snav_seeker *seeker = SNAV_STATE_OF(snav_seeker, search);
    snav_phrase *phrase = &seeker->phrase;
    uint32_t size = 0;
    while (size < SNAV_NAME_BYTES && text[size])
        size++;
    if (!snav_seeker_begin(seeker, near) || size == SNAV_NAME_BYTES || kind > MAX_KIND ||
        flags > SNAV_WHOLE_NAME)
        return SNAV_BAD_CALL;
    int32_t query_fault = snav_set_query_aside(engine);
    snav_index_open(engine, &seeker->index);
    snav_phrase_read(engine, &seeker->index, text, phrase);
    seeker->kind = (uint8_t)kind;
    seeker->stage = size && !phrase->length ? SNAV_SOUGHT : SNAV_CHOOSING_WORD;
    if (flags && phrase->last_word < phrase->length) {
        phrase->bytes[phrase->length++] = ' ';
        phrase->last_word = phrase->length;
    }
    seeker->wants_whole_name = seeker->checks_names = flags;
    return snav_seeker_pause(engine, seeker, query_fault, SNAV_OK);
}

int snav_next_result(snav *engine, snav_search *search, snav_result *result) {
    snav_seeker *seeker = SNAV_STATE_OF(snav_seeker, search);
    if (seeker->stage == SNAV_NOT_SEEKING || seeker->is_spelling)
        return SNAV_BAD_CALL;
    int32_t query_fault = snav_set_query_aside(engine);
    uint32_t stage = seeker->stage;
    int status = stage == SNAV_SOUGHT ? SNAV_END : SNAV_BUSY;
    if (stage == SNAV_CHOOSING_WORD)
        choose_word(engine, seeker);
    else if (stage == SNAV_RANKING)
        status = rank_entries(engine, seeker);
    for (uint32_t left = SNAV_STEPS_PER_CALL; left && !engine->fault; left--) {
        if (seeker->stage == SNAV_SCANNING)
            scan_posting(engine, seeker);
        else if (seeker->stage == SNAV_MEASURING_STREET)
            measure_street(engine, seeker);
        else if (seeker->stage == SNAV_WIDENING)
            status = snav_seeker_widen(engine, seeker);
        else
            break;
    }
    if (status == SNAV_OK && seeker->entry.kind - 1 >= MAX_KIND)
        snav_corrupt(engine);
    if (status == SNAV_OK) {
        memset(result, 0, sizeof *result);
        result->position = seeker->position;
        result->distance_dm =
            (uint32_t)(snav_multiply(seeker->distance, SNAV_DECIMETRES_PER_UNIT) >> 16);
        result->name = seeker->name;
        result->town = seeker->entry.town;
        result->kind = (uint8_t)seeker->entry.kind;
    }
    return snav_seeker_pause(engine, seeker, query_fault, status);
}

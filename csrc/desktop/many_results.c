#include "many_results.h"

#include <stdlib.h>

#include "../atlas/aside.h"
#include "../atlas/find.h"
#include "../atlas/grade.h"
#include "../atlas/pinpoint.h"
#include "../atlas/ranking.h"
#include "../engine/geometry.h"

#define RESULTS_ONE_BY_ONE 40u
#define FIRST_RING (1000 * SNAV_UNITS_PER_METRE)
#define STEPS_BETWEEN_PAUSES 100000u

static int compare_candidates(const void *a, const void *b) {
    const snav_rank *one = &((const snav_candidate *)a)->rank;
    const snav_rank *other = &((const snav_candidate *)b)->rank;
    return snav_ranks_before(other, one) - snav_ranks_before(one, other);
}

static void add_to_backlog(snav *engine, desktop_backlog *backlog, const snav_candidate *entry) {
    if (backlog->count == backlog->room) {
        uint32_t room = 2 * backlog->room + 256;
        void *items = room > backlog->room ? realloc(backlog->items, room * sizeof *entry) : NULL;
        if (!items) {
            snav_fail(engine, SNAV_OUT_OF_MEMORY);
            return;
        }
        backlog->items = items;
        backlog->room = room;
    }
    ((snav_candidate *)backlog->items)[backlog->count++] = *entry;
}

/* Scans once, and measures each entry that may rank below the bound as soon as it is offered. */
static void gather_ring(snav *engine, snav_seeker *seeker, desktop_backlog *backlog) {
    snav_shortlist *offered = &seeker->lists.nearest.blocks;
    snav_shortlist *entries = &seeker->lists.nearest.entries;
    seeker->misses = SNAV_CAREFUL;
    snav_ranking_begin(seeker);
    offered->horizon.distance = backlog->bound;
    offered->horizon.number = 0;
    while (seeker->stage == SNAV_SCANNING && !engine->fault) {
        snav_ranking_scan(engine, seeker);
        if (!offered->count)
            continue;
        offered->count = 0;
        entries->items[0] = offered->items[0];
        entries->count = 1;
        snav_ranking_measure(engine, seeker);
        if (seeker->stage == SNAV_MEASURING_STREET) {
            while (!engine->fault && snav_pinpoint_step(engine, seeker))
                continue;
            snav_ranking_settle(seeker);
        }
        if (entries->count && entries->items->rank.distance < backlog->bound)
            add_to_backlog(engine, backlog, entries->items);
        seeker->stage = SNAV_SCANNING;
    }
    if (backlog->count)
        qsort(backlog->items, backlog->count, sizeof(snav_candidate), compare_candidates);
}

/* Gives the core's own state the last word on where the search stands. */
static int take_from_backlog(snav *engine, snav_seeker *seeker, desktop_backlog *backlog) {
    snav_rank *next = &seeker->as.ranking.next_result;
    uint32_t end_of_grade = (backlog->grade + 1) << SNAV_GRADE_SHIFT;
    if (backlog->next < backlog->count) {
        const snav_candidate *entry = (snav_candidate *)backlog->items + backlog->next++;
        if (snav_ranks_before(&entry->rank, next))
            return SNAV_BUSY; /* it was under two words */
        seeker->lists.nearest.entries.items[0] = *entry;
        seeker->lists.nearest.entries.count = 1;
        snav_entry_read(engine, &seeker->index, entry->rank.number, &seeker->entry);
        return !engine->fault && snav_ranking_take(engine, seeker) ? SNAV_OK : SNAV_BUSY;
    }
    backlog->count = backlog->next = 0;
    if (backlog->bound) {
        next->distance = backlog->bound;
        next->number = 0;
    }
    if (backlog->bound != end_of_grade) {
        uint32_t radius = snav_low_bits(next->distance, SNAV_GRADE_SHIFT);
        uint32_t step = 2 * radius + FIRST_RING;
        backlog->bound =
            step < end_of_grade - next->distance ? next->distance + step : end_of_grade;
        gather_ring(engine, seeker, backlog);
        return SNAV_BUSY;
    }
    backlog->given = backlog->bound = 0;
    if (backlog->grade < seeker->last_grade)
        snav_ranking_begin(seeker);
    else
        snav_round_begin(seeker, backlog->grade + 1);
    return SNAV_BUSY;
}

int desktop_next_result(snav *engine, snav_search *search, desktop_backlog *backlog,
                        snav_result *result) {
    snav_seeker *seeker = SNAV_STATE_OF(snav_seeker, search);
    if (backlog->given >= RESULTS_ONE_BY_ONE && seeker->stage != SNAV_NOT_SEEKING) {
        int32_t query_fault = snav_set_query_aside(engine);
        int status = take_from_backlog(engine, seeker, backlog);
        if (status == SNAV_OK)
            snav_result_describe(engine, seeker, result);
        return snav_seeker_pause(engine, seeker, query_fault, status);
    }
    int status = SNAV_BUSY;
    for (uint32_t left = STEPS_BETWEEN_PAUSES; status == SNAV_BUSY && left; left--)
        status = snav_next_result(engine, search, result);
    if (status == SNAV_OK && seeker->stage == SNAV_RANKING) {
        uint32_t grade = seeker->as.ranking.next_result.distance >> SNAV_GRADE_SHIFT;
        backlog->given = grade == backlog->grade ? backlog->given + 1 : 1;
        backlog->grade = grade;
    }
    return status;
}

void desktop_backlog_free(desktop_backlog *backlog) {
    free(backlog->items);
    backlog->items = NULL;
    backlog->count = backlog->room = 0;
}
